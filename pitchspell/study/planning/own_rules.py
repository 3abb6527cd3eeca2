"""Tie an entry to the hand-written Snakemake rule that spells for it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pitchspell.errors import check_names, naming
from pitchspell.study.digests import digests
from pitchspell.study.planning.code import source_files, source_hash
from pitchspell.study.planning.commands import files_named_in
from pitchspell.study.planning.entries import Entry


class _Unwritten(dict[str, Any]):
    """A param that Snakemake compares between runs, but that adds no text where a rule says ``{params}``."""

    def __str__(self) -> str:
        return ""


def own_rule(entry: Entry, rules: Mapping[str, Any]) -> tuple[dict[str, Any], set[Path]]:
    """Return what the provenance says of an entry's rule, and the files that must not change while it runs.

    The rule also gets a param, so that Snakemake reruns it after a change that it would not notice: to the
    entry's `depends`, a file that the command names, or a module that a script imports. Raise
    `PitchspellError` if it is not among the `rules`.
    """
    with naming(f"config: algorithms: {entry.name}"):
        check_names("rule", [entry.source.target], rules)
    rule = rules[entry.source.target]
    params = [value for value in rule.params if isinstance(value, str | float | int | list | dict | Path)]
    declared = [Path(file) for file in rule.input if not (file.is_callable() or file.contains_wildcard())]
    names = (name for name in (rule.script, rule.notebook, rule.conda_env) if isinstance(name, str | Path))
    beside = [Path(str(rule.basedir), name) for name in names]
    named = [file for file in files_named_in(rule.shellcmd or "") if file not in declared]
    files = [*declared, *beside, *named]
    code = source_files((), None, tuple(file for file in files if file.suffix == ".py" and file.is_file()))
    watched = _Unwritten(files=digests([*named, *entry.needs.depends]), source_hash=source_hash(code))
    rule.set_params(lambda _: watched)
    text = rule.shellcmd or rule.script or rule.notebook or rule.wrapper or rule.run_func_src
    record = {
        "text": str(text),
        "params": params,
        "inputs": list(map(str, files)),
        "source_hash": source_hash(code),
    }
    # A declared input may be made by another rule in the same run.
    return record, {*code, *named, *beside, Path(rule.snakefile)} - {file.resolve() for file in declared}
