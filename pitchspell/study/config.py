"""Check the workflow's configuration, so that a mistake stops the run before any job."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from pitchspell.algorithms import registry
from pitchspell.corpora.corpus import Corpus
from pitchspell.errors import PitchspellError, naming, unknown
from pitchspell.evaluation.sweeps import expand_grid
from pitchspell.files import write_text
from pitchspell.formats import FORMATS
from pitchspell.formats.source import encoding_of, read_bytes, read_text
from pitchspell.study.sources import find_module

_KINDS = ("preset", "function", "command", "rule", "mean_of")
_OPTIONS = ("variants", "counting", "headline", "seconds")


@dataclass(frozen=True)
class Algorithm:
    """One entry of ``config/algorithms.yaml``."""

    name: str
    kind: str  # one of _KINDS
    target: Any  # the value of that key
    parameters: Mapping[str, Any]
    variants: tuple[str, ...] = ("clean", "noisy")
    counting: str = "shifts"
    headline: bool = False
    seconds: float = 2


@dataclass(frozen=True)
class Sweep:
    """One entry of ``config/sweeps.yaml``."""

    preset: str
    grid: Any
    sample: int | None = None
    batches: int = 1


@dataclass(frozen=True)
class Config:
    """The whole configuration, checked. ``config/README.md`` explains the keys."""

    mirrors: list[str]
    headline: list[str]
    further_corpora: list[str]
    further_variants: list[str]
    noise_seeds: list[int]
    tempi: list[float]
    resampling: dict[str, int]
    corpora: dict[str, Corpus]
    algorithms: dict[str, Algorithm]
    sweeps: dict[str, Sweep]


def as_utf8(path: Path, copies: Path = Path(".snakemake/pitchspell-config")) -> Path:
    """Return a config file, or its copy in the folder `copies` if it is not UTF-8, which Snakemake needs."""
    if encoding_of(read_bytes(path)) == "utf-8":
        return path
    write_text(copies / path.name, read_text(path))
    return copies / path.name


def check_yaml(path: Path) -> None:
    """Raise `PitchspellError`, naming the line, if a file is malformed or repeats a key.

    Snakemake would not say where the fault is, and lets a repeated key replace the first.
    """
    try:
        pending = [yaml.compose(read_text(path), getattr(yaml, "CSafeLoader", yaml.SafeLoader))]
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise PitchspellError(f"{place}: {getattr(error, 'problem', error)}") from error
    while pending:
        if isinstance(node := pending.pop(), yaml.MappingNode):
            seen = set()
            for key, value in node.value:
                if str(key.value) in seen:
                    raise PitchspellError(
                        f"{path}, line {key.start_mark.line + 1}: {key.value!r} is there twice"
                    )
                seen.add(str(key.value))
                pending.append(value)


def check_own_rules(config: Config, rules: set[str]) -> None:
    """Raise `PitchspellError` if an algorithm names a hand-written rule that is not among `rules`."""
    for algorithm in config.algorithms.values():
        if algorithm.kind == "rule":
            with naming(f"config: algorithms: {algorithm.name}"):
                _check_names("rule", [algorithm.target], rules - set(config.algorithms))


def load(raw: Mapping[str, Any], schema: Path) -> Config:
    """Return Snakemake's config, checked against the JSON schema in the file `schema` and against itself.

    Raise `PitchspellError`, naming the key, for the first mistake.
    """
    _check_schema(raw, schema)
    corpora, algorithms, sweeps = {}, {}, {}
    for name, entry in raw["corpora"].items():
        with naming(f"config: corpora: {name}"):
            corpora[name] = _corpus(name, entry)
    for name, entry in raw["algorithms"].items():
        with naming(f"config: algorithms: {name}"):
            algorithms[name] = _algorithm(name, entry or {})
            if algorithms[name].kind == "mean_of":
                _check_names("algorithm", algorithms[name].target, set(raw["algorithms"]) - {name})
    for name, entry in raw["sweeps"].items():
        with naming(f"config: sweeps: {name}"):
            sweeps[name] = _sweep(entry)
    with naming("config: headline"):
        _check_names("algorithm", raw["headline"], set(algorithms))
    with naming("config: further_corpora"):
        _check_names("corpus", raw["further_corpora"], set(corpora))
    headline = list(dict.fromkeys([*raw["headline"], *(a.name for a in algorithms.values() if a.headline)]))
    for name in headline:
        if algorithms[name].kind == "mean_of":
            raise PitchspellError(f"config: headline: {name} is an expected count, with no spellings")
        if "clean" not in algorithms[name].variants:
            raise PitchspellError(f"config: headline: {name} must run on the variant clean")
    return Config(
        **{**raw, "headline": headline, "corpora": corpora, "algorithms": algorithms, "sweeps": sweeps}
    )


def _check_schema(raw: Mapping[str, Any], schema: Path) -> None:
    validator = jsonschema.Draft202012Validator(yaml.safe_load(schema.read_text(encoding="utf-8")))
    # A misspelt key also leaves a required one missing, and the misspelling is the better thing to report.
    errors = sorted(validator.iter_errors(raw), key=lambda error: error.validator != "additionalProperties")
    if not errors:
        return
    error: Any = errors[0]
    with naming(": ".join(map(str, ["config", *error.absolute_path]))):
        if error.validator == "additionalProperties":
            _check_names("key", list(error.instance), set(error.schema["properties"]))
        raise PitchspellError(error.message)


def _check_names(kind: str, names: list[str], valid: set[str]) -> None:
    for name in names:
        if name not in valid:
            raise unknown(kind, name, valid)


def _corpus(name: str, entry: Mapping[str, Any]) -> Corpus:
    if sum(key in entry for key in ("repository", "folder", "package")) != 1:
        raise PitchspellError("give exactly one of repository, folder and package")
    if "format" in entry:
        _check_names("format", [entry["format"]], set(FORMATS))
    return Corpus(name, **entry)


def _algorithm(name: str, entry: Mapping[str, Any]) -> Algorithm:
    kinds = [key for key in _KINDS if key in entry]
    if len(kinds) > 1:
        raise PitchspellError(f"give only one of {' and '.join(kinds)}")
    if not kinds and name not in registry.presets() and entry:
        _check_names("key", [key for key in entry if key not in _OPTIONS], set(_KINDS))
    kind = kinds[0] if kinds else "preset"
    target = entry.get(kind, name)
    parameters = {key: value for key, value in entry.items() if key not in _KINDS + _OPTIONS}
    options = {key: value for key, value in entry.items() if key in _OPTIONS}
    if kind == "preset":
        registry.speller(target, parameters)
    elif kind == "function":
        find_module(target.partition(":")[0])
    else:
        _check_names("key", list(parameters), set(_OPTIONS))
    if kind == "command" and not ("{notes}" in target and "{spellings}" in target):
        raise PitchspellError("a command must contain {notes} and {spellings}")
    return Algorithm(name, kind, target, parameters, **options)


def _sweep(entry: Mapping[str, Any]) -> Sweep:
    sweep = Sweep(**entry)
    settings = expand_grid(sweep.grid)
    if sweep.batches > len(settings):
        raise PitchspellError(f"{sweep.batches} batches are too many for {len(settings)} settings")
    for setting in settings:
        registry.speller(sweep.preset, setting)
    return sweep
