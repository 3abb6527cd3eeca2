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
from pitchspell.study.planning.needs import checked_need
from pitchspell.study.planning.signatures import Signature, signature_of

_SPELLERS = "pitchspell.study.jobs.spellers"


@dataclass(frozen=True)
class Keys:
    """The further keys of an entry, divided between us, its speller and its training function."""

    needs: dict[str, Any]
    parameters: dict[str, Any] = field(default_factory=dict)
    training_parameters: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Source:
    """The key of an entry that names its speller. `target` is the value of that key."""

    target: str

    kind: ClassVar[str]
    needs: ClassVar[tuple[str, ...]] = ("uses", "depends")  # those that it can have
    is_ours: ClassVar[bool] = False  # if so, it is quick to run again, and its job scores it too

    def divide(self, name: str, keys: Mapping[str, Any], options: Collection[str]) -> Keys:
        """Return the checked keys of the entry `name`. `options` are the keys that the study has taken."""
        needs, rest = self._checked_needs(keys)
        check_names("key", rest, [*options, *self.needs])
        return Keys(needs)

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

    @property
    def method(self) -> str:
        """Return a few words that tell a reader whose speller it is."""
        return f"own {self.kind}"

    def _checked_needs(self, keys: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        needs = {key: self._need(key, value) for key, value in keys.items() if key in NEEDS}
        return needs, {key: value for key, value in keys.items() if key not in needs}

    def _need(self, key: str, value: Any) -> Any:
        if key not in self.needs:
            kinds = " or ".join(kind for kind, source in SOURCES.items() if key in source.needs)
            raise PitchspellError(f"{key}: only an entry with {kinds} can have it")
        return checked_need(key, value)


class Preset(Source):
    kind, is_ours = "preset", True

    def divide(self, name: str, keys: Mapping[str, Any], options: Collection[str]) -> Keys:
        needs, overrides = self._checked_needs(keys)
        preset = presets.resolve(self.target, overrides)
        if needs.get("uses") and set(needs["uses"]) not in map(set, preset["can_use"]):
            choices = " or ".join(f"[{', '.join(columns)}]" for columns in preset["can_use"])
            raise PitchspellError(f"uses: {self.target} can use {choices or 'no further column'}")
        return Keys(needs | {"uses": needs.get("uses") or tuple(preset["uses"])}, preset["parameters"])

    @property
    def modules(self) -> dict[str, str]:
        return {"speller": f"{_SPELLERS}.presets", "family": self.code}

    @property
    def code(self) -> str:
        return str(presets.resolve(self.target, {})["module"])

    @property
    def method(self) -> str:
        return str(presets.resolve(self.target, {})["credit"])


class Function(Source):
    kind, needs = "function", (*Source.needs, "train")

    def divide(self, name: str, keys: Mapping[str, Any], options: Collection[str]) -> Keys:
        """A function gets every key that it can take, even one that also means something to us."""
        spell, needs = signature_of(self.target), {}
        for key in (key for key in NEEDS if key in keys and key not in spell.names):
            try:
                needs[key] = self._need(key, keys[key])
            except PitchspellError as error:
                # The value may be meant for the function's ``**keywords``, unless it waits for a model.
                if not spell.takes_any or (key == "train" and "model" in spell.required - set(keys)):
                    raise
                warn(f"{name}: {error}; so only {self.target} gets this key")
        train = signature_of(needs["train"]) if "train" in needs else Signature(takes_any=False)
        if "train" in needs and not spell.takes("model"):
            raise PitchspellError(f"{self.target} needs a parameter named model, for the result of train")
        others, ours = [key for key in keys if key not in needs], [*options, *NEEDS]
        for key in (key for key in others if key not in {*spell.names, *train.names, *ours}):
            if not (spell.takes_any or train.takes_any):
                check_names("key", [key], {*spell.names, *train.names, *ours})
            for meant in get_close_matches(key, ours, n=1, cutoff=0.8):
                warn(f"{name}: only your function gets the key {key!r}; did you mean {meant!r}?")
        _check_given(self.target, spell, [*keys, "model"] if "train" in needs else keys)
        _check_given(needs.get("train", ""), train, others)
        taken = {key: value for key, value in keys.items() if spell.takes(key)}
        return Keys(needs, taken, {key: keys[key] for key in others if train.takes(key)})

    @property
    def modules(self) -> dict[str, str]:
        return {"speller": f"{_SPELLERS}.functions"}

    @property
    def code(self) -> str:
        return self.target.partition(":")[0]


class Command(Source):
    kind, needs = "command", (*Source.needs, "conda", "container")

    def divide(self, name: str, keys: Mapping[str, Any], options: Collection[str]) -> Keys:
        divided = super().divide(name, keys, options)
        if not ("{notes}" in self.target and "{spellings}" in self.target):
            raise PitchspellError("a command must contain {notes} and {spellings}")
        return divided

    @property
    def modules(self) -> dict[str, str]:
        return {"speller": f"{_SPELLERS}.commands"}

    def files(self) -> list[Path]:
        return files_named_in(self.target)


class Rule(Source):
    kind = "rule"


SOURCES = {source.kind: source for source in (Preset, Function, Command, Rule)}
NEEDS = tuple(dict.fromkeys(key for source in SOURCES.values() for key in source.needs))


def _check_given(function: str, signature: Signature, keys: Iterable[str]) -> None:
    if missing := sorted(signature.required.difference(keys)):
        raise PitchspellError(f"{function} needs a value for {' and '.join(missing)}")
