"""Tie an entry to the hand-written Snakemake rule that spells for it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pitchspell.errors import check_names, naming
from pitchspell.study.depends import digests, files_named_in
from pitchspell.study.entries import Algorithm


def own_rule(algorithm: Algorithm, rules: Mapping[str, Any]) -> dict[str, Any]:
    """Return the ``text`` of an entry's rule, its ``params`` and the files that are its ``inputs``.

    The rule also gets the digests of the entry's `depends` as a param, so that Snakemake reruns it when they
    change. Raise `PitchspellError` if it is not among the `rules`.
    """
    with naming(f"config: algorithms: {algorithm.name}"):
        check_names("rule", [algorithm.target], rules)
    rule = rules[algorithm.target]
    params = [value for value in rule.params if isinstance(value, str | float | int | list | dict | Path)]
    if algorithm.depends:
        rule.set_params(lambda wildcards: digests(algorithm.depends))
    beside = [name for name in (rule.script, rule.notebook, rule.conda_env) if isinstance(name, str | Path)]
    files = [
        *(file for file in rule.input if not (file.is_callable() or file.contains_wildcard())),
        *(Path(str(rule.basedir), name) for name in beside),
        *files_named_in(rule.shellcmd or ""),
    ]
    text = rule.shellcmd or rule.script or rule.notebook or rule.wrapper or rule.run_func_src
    return {"text": str(text), "params": params, "inputs": list(map(str, files))}
