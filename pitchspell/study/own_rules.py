"""Tie an entry to the hand-written Snakemake rule that spells for it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pitchspell.errors import check_names, naming
from pitchspell.study.commands import files_named_in
from pitchspell.study.depends import digests
from pitchspell.study.entries import Algorithm
from pitchspell.study.sources import source_hash


class _Unwritten(dict[str, Any]):
    """A param that Snakemake compares between runs, but that adds no text where a rule says ``{params}``."""

    def __str__(self) -> str:
        return ""


def own_rule(algorithm: Algorithm, rules: Mapping[str, Any]) -> dict[str, Any]:
    """Return the ``text`` and ``params`` of an entry's rule, its ``inputs`` and its scripts' ``source_hash``.

    The rule also gets a param, so that Snakemake reruns it after a change that it would not notice: to the
    entry's `depends`, a file that the command names, or a module that a script imports. Raise
    `PitchspellError` if it is not among the `rules`.
    """
    with naming(f"config: algorithms: {algorithm.name}"):
        check_names("rule", [algorithm.target], rules)
    rule = rules[algorithm.target]
    params = [value for value in rule.params if isinstance(value, str | float | int | list | dict | Path)]
    declared = [Path(file) for file in rule.input if not (file.is_callable() or file.contains_wildcard())]
    names = (name for name in (rule.script, rule.notebook, rule.conda_env) if isinstance(name, str | Path))
    beside = [Path(str(rule.basedir), name) for name in names]
    named = [file for file in files_named_in(rule.shellcmd or "") if file not in declared]
    files = [*declared, *beside, *named]
    code = source_hash(files=tuple(file for file in files if file.suffix == ".py" and file.is_file()))
    rule.set_params(lambda _: _Unwritten(files=digests([*named, *algorithm.depends]), source_hash=code))
    text = rule.shellcmd or rule.script or rule.notebook or rule.wrapper or rule.run_func_src
    return {"text": str(text), "params": params, "inputs": list(map(str, files)), "source_hash": code}
