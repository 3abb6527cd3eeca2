"""Where an entry's names come from. Each kind of source checks itself, and says what it runs and watches.

A new kind is a class here, a row in `SOURCES` and in the config's schema, and a module in `jobs.spellers`.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any, ClassVar

from pitchspell.errors import PitchspellError, check_names, naming, warn
from pitchspell.study.planning import presets
from pitchspell.study.planning.commands import files_named_in
from pitchspell.study.planning.keys import KEYS, checked_function, checked_value, download_path
from pitchspell.study.planning.signatures import Signature, signature_of

_SPELLERS = "pitchspell.study.jobs.spellers"
# These were ours before a training function could take them, and so they still are.
_NEVER_FOR_TRAINING = ("uses", "depends", "train")
_TRAINING = ("train", "train_on", "seeds")
_ENVIRONMENT = ("conda", "container")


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
        return Keys({key: self._checked(key, value) for key, value in keys.items()})

    @property
    def modules(self) -> dict[str, str]:
        """Return the modules that its job imports by name."""
        return {"speller": f"{_SPELLERS}.names"}

    @property
    def code(self) -> str | None:
        """Return the module in which its own code begins."""
        return None

    @property
    def written_names(self) -> str | None:
        """Return the path of its names for a ``{corpus}`` and ``{variant}``, if no job writes them."""
        return None

    def files(self, text: str) -> list[Path]:
        """Return the files that its target, or its text for ``train``, seems to read."""
        return []

    def inputs(self, parameters: Mapping[str, Any]) -> list[str]:
        """Return the files that it is known to read, and that another rule may make."""
        return []

    def _checked(self, key: str, value: Any) -> Any:
        if key in self.lacks:
            kinds = " or ".join(kind for kind, source in SOURCES.items() if key not in source.lacks)
            raise PitchspellError(f"{key}: only an entry with {kinds} can have it")
        return checked_value(self.entry, key, value)


class Preset(Source):
    kind, lacks, is_ours = "preset", (*_TRAINING, *_ENVIRONMENT), True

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

    def inputs(self, parameters: Mapping[str, Any]) -> list[str]:
        return [parameters[name] for name in presets.resolve(self.target, {})["files"] if parameters[name]]


class Function(Source):
    kind = "function"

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
        if "seeds" in ours and "train" in ours and not train.takes("seed"):
            raise PitchspellError(f"{ours['train']} needs a parameter named seed, for each of the seeds")
        # A job puts each model's own seed in place of this one.
        keys = {
            **_downloaded(ours),
            **keys,
            **({"seed": None} if "seeds" in ours and "train" in ours else {}),
        }
        known = {*spell.names, *train.names, *options, *KEYS, *["seed"] * ("seeds" in ours)}
        for key in (key for key in keys if key not in known):
            if not (spell.takes_any or train.takes_any):
                check_names("key", [key], known)
            for meant in get_close_matches(key, [*options, *KEYS], n=1, cutoff=0.8):
                warn(f"{self.entry}: only your function gets the key {key!r}; did you mean {meant!r}?")
        for_spelling = [
            key
            for key in keys
            if spell.takes(key, is_ours=key in ours or (key == "seed" and "seeds" in ours))
        ]
        for_training = [key for key in keys if train.takes(key, is_ours=key in ours)]
        for_training = [key for key in for_training if not (key in ours and key in _NEVER_FOR_TRAINING)]
        _check_given(self.target, spell, [*keys, "model"] if "train" in ours else keys)
        _check_given(ours.get("train", ""), train, for_training)
        return Keys(ours, {k: keys[k] for k in for_spelling}, {k: keys[k] for k in for_training})

    @property
    def modules(self) -> dict[str, str]:
        return {"speller": f"{_SPELLERS}.functions"}

    @property
    def code(self) -> str:
        return self.target.partition(":")[0]

    def _checked(self, key: str, value: Any) -> Any:
        if key != "train":
            return super()._checked(key, value)
        with naming(key):
            return checked_function(value)


class Command(Source):
    kind = "command"

    def divide(self, keys: Mapping[str, Any], options: Collection[str]) -> Keys:
        """A further key is a parameter, if one of its commands has a placeholder of that name."""
        train = str(keys.get("train", ""))
        given = {key: keys[key] for key in keys if key not in KEYS and f"{{{key}}}" in self.target + train}
        ours = super().divide({key: keys[key] for key in keys if key not in given}, options).ours
        _check_placeholders("a command", self.target, "notes", "spellings", *["model"] * bool(train))
        if train:
            _check_placeholders("train", train, "notes", "model", *["seed"] * ("seeds" in ours))
        if "{seed}" in train and "seeds" not in ours and "seed" not in given:
            raise PitchspellError("train has {seed}, so the entry needs seeds")
        given |= _downloaded(ours)
        return Keys(ours, given, {key: value for key, value in given.items() if f"{{{key}}}" in train})

    @property
    def modules(self) -> dict[str, str]:
        return {"speller": f"{_SPELLERS}.commands"}

    def files(self, text: str) -> list[Path]:
        return files_named_in(text)


class Rule(Source):
    kind, lacks = "rule", (*_TRAINING, *_ENVIRONMENT, "downloads", "threads", "resources")


class Predictions(Source):
    kind, lacks = "predictions", Rule.lacks

    def divide(self, keys: Mapping[str, Any], options: Collection[str]) -> Keys:
        _check_placeholders("predictions", str(self.target), "corpus", "variant")
        if re.search("[{}]", re.sub("{corpus}|{variant}", "", self.target)):
            raise PitchspellError("predictions can have only {corpus} and {variant} in braces")
        return super().divide(keys, options)

    @property
    def written_names(self) -> str:
        return str(Path(self.target).expanduser())


SOURCES = {source.kind: source for source in (Preset, Function, Command, Rule, Predictions)}


def _downloaded(ours: Mapping[str, Any]) -> dict[str, str]:
    """Return the path of each download, as a parameter of its name."""
    return {name: download_path(download) for name, download in ours.get("downloads", {}).items()}


def _check_placeholders(what: str, text: str, *names: str) -> None:
    if not all(f"{{{name}}}" in text for name in names):
        raise PitchspellError(f"{what} must contain {' and '.join(f'{{{name}}}' for name in names)}")


def _check_given(function: str, signature: Signature, keys: Iterable[str]) -> None:
    if missing := sorted(signature.required.difference(keys)):
        raise PitchspellError(f"{function} needs a value for {' and '.join(missing)}")
