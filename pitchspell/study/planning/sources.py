"""Where an entry's names come from. Each kind of source checks itself, and says what it runs and watches.

A new kind is a class here, a row in `SOURCES` and in the config's schema, and a module in `jobs.spellers`.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any, ClassVar

from pitchspell.errors import PitchspellError, check_names, warn
from pitchspell.study.planning import presets
from pitchspell.study.planning.commands import files_named_in
from pitchspell.study.planning.keys import KEYS, checked_value, download_path
from pitchspell.study.planning.signatures import Signature, signature_of

_SPELLERS = "pitchspell.study.jobs.spellers"
# These were ours before a training function could take them, and so they still are.
_NEVER_FOR_TRAINING = ("uses", "depends", "train")


@dataclass(frozen=True)
class Keys:
    """The further keys of an entry, divided between us, its speller and its training function."""

    ours: dict[str, Any]
    parameters: dict[str, Any] = field(default_factory=dict)
    training_parameters: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Source:
    """The key of an entry that names its speller. `target` is the value of that key."""

    entry: str
    target: str

    kind: ClassVar[str]
    lacks: ClassVar[tuple[str, ...]] = ()  # the `KEYS` that make no sense for it
    is_ours: ClassVar[bool] = False  # if so, it is quick to run again, and its job scores it too

    def divide(self, keys: Mapping[str, Any], options: Collection[str]) -> Keys:
        """Return the checked keys of its entry. `options` are the keys that the study has taken."""
        check_names("key", keys, [*options, *KEYS])
        ours = {key: self._checked(key, value) for key, value in keys.items()}
        return Keys(ours, _downloaded(ours))

    @property
    def modules(self) -> dict[str, str]:
        """Return the modules that its job imports by name."""
        return {"speller": f"{_SPELLERS}.names"}

    @property
    def code(self) -> str | None:
        """Return the module in which its own code begins."""
        return None

    def files(self) -> list[Path]:
        """Return the files that it seems to read."""
        return []

    def _checked(self, key: str, value: Any) -> Any:
        if key in self.lacks:
            kinds = " or ".join(kind for kind, source in SOURCES.items() if key not in source.lacks)
            raise PitchspellError(f"{key}: only an entry with {kinds} can have it")
        return checked_value(self.entry, key, value)


class Preset(Source):
    kind, lacks, is_ours = "preset", ("train", "conda", "container"), True

    def divide(self, keys: Mapping[str, Any], options: Collection[str]) -> Keys:
        own = presets.resolve(self.target, {})["parameters"].keys() - _NEVER_FOR_TRAINING
        ours = {key: self._checked(key, keys[key]) for key in keys if key in KEYS and key not in own}
        overrides = _downloaded(ours) | {key: value for key, value in keys.items() if key not in ours}
        preset = presets.resolve(self.target, overrides)
        if ours.get("uses") and set(ours["uses"]) not in map(set, preset["can_use"]):
            choices = " or ".join(f"[{', '.join(columns)}]" for columns in preset["can_use"])
            raise PitchspellError(f"uses: {self.target} can use {choices or 'no further column'}")
        defaults = {key: preset[key] for key in ("label", "citation", "caveat", "trained_on")}
        return Keys(
            defaults | ours | {"uses": ours.get("uses") or tuple(preset["uses"])}, preset["parameters"]
        )

    @property
    def modules(self) -> dict[str, str]:
        return {"speller": f"{_SPELLERS}.presets", "family": self.code}

    @property
    def code(self) -> str:
        return str(presets.resolve(self.target, {})["module"])


class Function(Source):
    kind, lacks = "function", ("conda", "container")

    def divide(self, keys: Mapping[str, Any], options: Collection[str]) -> Keys:
        """A function gets every key that it can take. One that it names then means nothing to us."""
        spell, train, ours = signature_of(self.target), Signature(takes_any=False), {}
        for key in sorted(filter(KEYS.__contains__, keys), key=lambda key: key != "train"):
            if key in spell.names or (key in train.names and key not in _NEVER_FOR_TRAINING):
                continue
            try:
                ours[key] = self._checked(key, keys[key])
            except PitchspellError as error:
                # The value may be meant for a function's ``**keywords``, unless it waits for a model.
                is_taken = spell.takes_any or (train.takes_any and key not in _NEVER_FOR_TRAINING)
                if not is_taken or (key == "train" and "model" in spell.required - set(keys)):
                    raise
                warn(f"{self.entry}: {error}; so only {self.target} gets this key")
            train = signature_of(ours["train"]) if "train" in ours else train
        if "train" in ours and not spell.takes("model"):
            raise PitchspellError(f"{self.target} needs a parameter named model, for the result of train")
        keys, known = {**_downloaded(ours), **keys}, {*spell.names, *train.names, *options, *KEYS}
        for key in (key for key in keys if key not in known):
            if not (spell.takes_any or train.takes_any):
                check_names("key", [key], known)
            for meant in get_close_matches(key, [*options, *KEYS], n=1, cutoff=0.8):
                warn(f"{self.entry}: only your function gets the key {key!r}; did you mean {meant!r}?")
        for_training = [
            key for key in keys if train.takes(key) and not (key in ours and key in _NEVER_FOR_TRAINING)
        ]
        _check_given(self.target, spell, [*keys, "model"] if "train" in ours else keys)
        _check_given(ours.get("train", ""), train, for_training)
        return Keys(ours, {k: keys[k] for k in keys if spell.takes(k)}, {k: keys[k] for k in for_training})

    @property
    def modules(self) -> dict[str, str]:
        return {"speller": f"{_SPELLERS}.functions"}

    @property
    def code(self) -> str:
        return self.target.partition(":")[0]


class Command(Source):
    kind, lacks = "command", ("train",)

    def divide(self, keys: Mapping[str, Any], options: Collection[str]) -> Keys:
        if not ("{notes}" in self.target and "{spellings}" in self.target):
            raise PitchspellError("a command must contain {notes} and {spellings}")
        return super().divide(keys, options)

    @property
    def modules(self) -> dict[str, str]:
        return {"speller": f"{_SPELLERS}.commands"}

    def files(self) -> list[Path]:
        return files_named_in(self.target)


class Rule(Source):
    kind, lacks = "rule", ("train", "conda", "container", "downloads")


SOURCES = {source.kind: source for source in (Preset, Function, Command, Rule)}


def _downloaded(ours: Mapping[str, Any]) -> dict[str, str]:
    """Return the path of each download, as a parameter of its name."""
    return {name: download_path(download) for name, download in ours.get("downloads", {}).items()}


def _check_given(function: str, signature: Signature, keys: Iterable[str]) -> None:
    if missing := sorted(signature.required.difference(keys)):
        raise PitchspellError(f"{function} needs a value for {' and '.join(missing)}")
