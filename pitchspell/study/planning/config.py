"""Check the workflow's configuration, so that a mistake stops the run before any job."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from pitchspell.corpora.corpus import Corpus
from pitchspell.errors import PitchspellError, check_names, naming, warn
from pitchspell.formats import FORMATS
from pitchspell.study.memo import remembered
from pitchspell.study.planning import presets
from pitchspell.study.planning.config_files import read_yaml
from pitchspell.study.planning.entries import Algorithm, Entry, Mean, checked_entry, corpora_in
from pitchspell.study.planning.sources import Function, Predictions, Rule

Checked = TypeVar("Checked")

_SECTIONS = ("corpora", "algorithms", "sweeps")
_ANALYSES = "train_keys.analyses"  # named in the cache as the download of an entry is


@dataclass(frozen=True)
class Sweep:
    """One entry of ``config/sweeps.yaml``."""

    grid: Any
    preset: str | None = None
    entry: str | None = None
    corpus: str | None = None
    sample: int | None = None
    batches: int = 1
    trials: Sequence[Entry] = ()  # for a sweep of an entry, that entry with each setting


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
    folds: int = 5
    song_analyses: Corpus | None = None

    @cached_property
    def entries(self) -> dict[str, Entry]:
        """Return the algorithms that spell, and then the trials of the sweeps."""
        trials = {trial.name: trial for sweep in self.sweeps.values() for trial in sweep.trials}
        return {name: entry for name, entry in self.algorithms.items() if isinstance(entry, Entry)} | trials

    @cached_property
    def means(self) -> dict[str, Mean]:
        """Return the others."""
        return {name: mean for name, mean in self.algorithms.items() if isinstance(mean, Mean)}

    @cached_property
    def ranked(self) -> list[str]:
        """Return the algorithms of the leaderboard: the headline ones, and the extended ones."""
        return list(
            dict.fromkeys([*self.headline, *(name for name, e in self.entries.items() if e.extended)])
        )

    @cached_property
    def fetched(self) -> dict[str, Corpus]:
        """Return the corpora and all other downloads, by their names in the cache."""
        downloads = (each for entry in self.entries.values() for each in entry.needs.downloads.values())
        return self.corpora | {each.name: each for each in (*downloads, self.song_analyses) if each}


def load(raw: Mapping[str, Any], schema: Path) -> Config:
    """Return Snakemake's config, checked against the JSON schema in the file `schema` and against itself.

    An entry whose value is False is left out. Raise `PitchspellError`, naming the key, for the first mistake.
    """
    raw = json.loads(json.dumps(raw, default=str))  # as a cluster job will get it
    _check_schema({k: _for_schema(v) if k in _SECTIONS else v for k, v in raw.items()}, read_yaml(schema))
    corpora = _checked(raw, "corpora", _corpus)
    algorithms = _checked(raw, "algorithms", lambda name, keys: _algorithm(name, keys, raw))
    algorithms = {
        name: entry for name, entry in algorithms.items() if not _lacks_part(entry, raw["algorithms"])
    }
    for algorithm in algorithms.values():
        if isinstance(algorithm, Mean):
            with naming(f"config: algorithms: {algorithm.name}"):
                _check_parts(algorithm, algorithms)
    with naming("config: further_corpora"):
        check_names("corpus", raw["further_corpora"], raw["corpora"])
    with naming("config: headline"):
        check_names("algorithm", raw["headline"], raw["algorithms"])
        headline = _headline(raw["headline"], algorithms)
    checked: dict[str, Any] = {
        "headline": headline,
        "further_corpora": [name for name in raw["further_corpora"] if name in corpora],
        "corpora": corpora,
        "algorithms": algorithms,
        "sweeps": _checked(raw, "sweeps", lambda name, keys: _sweep(name, keys, raw)),
    }
    if analyses := raw.get("song_analyses"):
        with naming("config: song_analyses"):
            checked["song_analyses"] = _corpus(_ANALYSES, analyses)
    return Config(**{**raw, **checked})


def _for_schema(section: Any) -> Any:
    """Return a section without its false entries. The published corpus must be named, but may be false."""
    if not isinstance(section, dict):
        return section
    kept = {name: entry for name, entry in section.items() if entry is not False}
    return {"meredith": {}} | kept if section.get("meredith") is False else kept


def _checked(
    raw: Mapping[str, Any], section: str, check: Callable[[str, Any], Checked]
) -> dict[str, Checked]:
    entries = {}
    for name, entry in raw[section].items():
        if entry is not False:
            with naming(f"config: {section}: {name}"):
                entries[name] = check(name, entry or {})
    return entries


@remembered
def _check_schema(raw: Mapping[str, Any], schema: Mapping[str, Any]) -> None:
    import jsonschema

    # A misspelt key also leaves a required one missing, and the misspelling is the better thing to report.
    errors = jsonschema.Draft202012Validator(schema).iter_errors(raw)
    error: Any = min(errors, key=lambda error: error.validator != "additionalProperties", default=None)
    if error is None:
        return
    with naming(": ".join(map(str, ["config", *error.absolute_path]))):
        if error.validator == "additionalProperties":
            check_names("key", error.instance, error.schema["properties"])
        raise PitchspellError(error.message)


def _algorithm(name: str, keys: Mapping[str, Any], raw: Mapping[str, Any]) -> Entry | Mean:
    """Return the `checked_entry`, with the corpora that it names checked too."""
    entry = checked_entry(name, keys)
    if isinstance(entry, Mean):
        return entry
    corpora = raw["corpora"]
    # Only the entry's own keys are checked, since we have the sketches of a family's training corpora.
    for key in (key for key in ("corpora", "train_on", "trained_on") if key in keys):
        named = entry.corpora if key == "corpora" else getattr(entry.training, key)
        try:
            check_names("corpus", corpora_in(named or ()), corpora)
        except PitchspellError as error:
            entry = _left_to_the_function(entry, key, error)
    training = entry.training
    # The rest of a divided corpus is kept for testing, or overlaps other corpora.
    items = [
        f"{item}:training" if (corpora.get(item) or {}).get("split") else item for item in training.train_on
    ]
    return replace(
        entry, training=replace(training, train_on=items, trained_on=[*training.trained_on, *items])
    )


def _left_to_the_function(entry: Entry, key: str, error: PitchspellError) -> Entry:
    """Return the entry without our meaning of `key`, if its function has a parameter of that name.

    Such entries were written before we gave the key a meaning. For any other entry, raise the `error`.
    """
    if not isinstance(entry.source, Function) or key not in {*entry.parameters, *entry.training.parameters}:
        raise error
    warn(f"{entry.name}: {key}: {error}; so only your function gets this key")
    if key == "corpora":
        return replace(entry, corpora=None)
    unset: dict[str, Any] = {key: ()}
    return replace(entry, training=replace(entry.training, **unset))


def _headline(listed: list[str], algorithms: Mapping[str, Algorithm]) -> list[str]:
    marked = (algorithm.name for algorithm in algorithms.values() if algorithm.headline)
    headline = [name for name in dict.fromkeys([*listed, *marked]) if name in algorithms]
    for name in headline:
        if isinstance(algorithms[name], Mean):
            raise PitchspellError(f"{name} is an expected count, with no spellings")
        if "clean" not in algorithms[name].variants:
            raise PitchspellError(f"{name} must run on the variant clean")
    return headline


def _lacks_part(algorithm: Algorithm, entries: Mapping[str, Any]) -> bool:
    """Return whether an algorithm is the mean of one that is left out, and so must be left out too."""
    return isinstance(algorithm, Mean) and any(entries.get(part) is False for part in algorithm.parts)


def _check_parts(mean: Mean, algorithms: Mapping[str, Algorithm]) -> None:
    check_names("algorithm", mean.parts, set(algorithms) - {mean.name})
    for part in mean.parts:
        if isinstance(entry := algorithms[part], Entry) and (entry.needs.uses or entry.training.train):
            raise PitchspellError(
                f"{part} is given {' and '.join(entry.given)}, so it cannot be part of a mean"
            )


def _corpus(name: str, entry: Mapping[str, Any]) -> Corpus:
    if sum(key in entry for key in ("repository", "folder", "package")) != 1:
        raise PitchspellError("give exactly one of repository, folder and package")
    if "format" in entry:
        check_names("format", [entry["format"]], FORMATS)
    try:
        re.compile(entry.get("work") or "")
    except re.error as error:
        raise PitchspellError(f"work is not a regular expression: {error}") from error
    return Corpus(name, **entry)


def _sweep(name: str, keys: Mapping[str, Any], raw: Mapping[str, Any]) -> Sweep:
    sweep = Sweep(**keys)
    check_names("corpus", filter(None, [sweep.corpus]), raw["corpora"])
    if bool(sweep.preset) == bool(sweep.entry):
        raise PitchspellError("give either preset or entry")
    if sweep.preset and sweep.batches > (count := presets.count_settings(sweep.preset, sweep.grid)):
        raise PitchspellError(f"{sweep.batches} batches are too many for {count} settings")
    if not sweep.entry:
        return sweep
    check_names("algorithm", [sweep.entry], raw["algorithms"])
    if sweep.sample or sweep.batches > 1:
        raise PitchspellError("sample and batches are only for a preset")
    trials, base = [], raw["algorithms"][sweep.entry]
    for run, setting in enumerate(presets.settings_of(sweep.grid) if base is not False else ()):
        trial = _algorithm(sweep.entry, {**(base or {}), **setting}, raw)
        if not isinstance(trial, Entry) or isinstance(trial.source, Rule | Predictions):
            raise PitchspellError(f"{sweep.entry} has no parameters to vary")
        if sweep.corpus in corpora_in(trial.training.train_on):
            raise PitchspellError(f"{sweep.entry} is trained on {sweep.corpus}, so choose another corpus")
        trials.append(replace(trial, name=f"_{name}.{run}", corpora=None, extended=False))
    return replace(sweep, trials=trials)
