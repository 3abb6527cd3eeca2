"""One entry of ``config/algorithms.yaml``, checked."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pitchspell.corpora.columns import FURTHER_COLUMNS
from pitchspell.errors import PitchspellError, check_names, naming, warn
from pitchspell.study import presets
from pitchspell.study.functions import Signature, signature_of

_KINDS = ("preset", "function", "command", "rule", "mean_of")
_OPTIONS = ("variants", "counting", "headline", "seconds")
# What an entry may ask for, and the kinds of entry that may ask for it.
_NEEDS = {
    "uses": ("preset", "function", "command", "rule"),
    "depends": ("preset", "function", "command", "rule"),
    "train": ("function",),
    "conda": ("command",),
    "container": ("command",),
}


@dataclass(frozen=True)
class Algorithm:
    """One entry of ``config/algorithms.yaml``. ``config/README.md`` explains the keys."""

    name: str
    kind: str  # one of _KINDS
    target: Any  # the value of that key
    parameters: Mapping[str, Any]
    variants: tuple[str, ...] = ("clean", "noisy")
    counting: str = "shifts"
    headline: bool = False
    seconds: float = 2
    uses: tuple[str, ...] = ()
    depends: tuple[str, ...] = ()
    train: str | None = None
    train_parameters: Mapping[str, Any] = field(default_factory=dict)
    conda: str | None = None
    container: str | None = None

    @property
    def has_environment(self) -> bool:
        """Return whether its command runs in a conda environment or a container of its own."""
        return bool(self.conda or self.container)

    @property
    def is_spelt_by_rule(self) -> bool:
        """Return whether another rule writes its names, which leaves only the scoring to our job."""
        return self.kind == "rule" or self.has_environment

    @property
    def given(self) -> list[str]:
        """Return what it is given beyond the usual five columns, in the words that the tables use."""
        return [*self.uses, *(["training"] if self.train else [])]


def checked_entry(name: str, entry: Mapping[str, Any]) -> Algorithm:
    """Return the algorithm that an entry describes. Raise `PitchspellError` for its first mistake."""
    kinds = [key for key in _KINDS if key in entry]
    if len(kinds) > 1:
        raise PitchspellError(f"give only one of {' and '.join(kinds)}")
    if not kinds and name not in presets.preset_names():
        check_names("key", [key for key in entry if key not in (*_OPTIONS, *_NEEDS)], _KINDS)
    kind = kinds[0] if kinds else "preset"
    target = entry.get(kind, name)
    options = {key: value for key, value in entry.items() if key in _OPTIONS}
    rest = {key: value for key, value in entry.items() if key not in _KINDS + _OPTIONS}
    if kind == "function":
        return _with_function(Algorithm(name, kind, target, rest, **options))

    needs = {key: _need(key, rest.pop(key), kind) for key in _NEEDS if key in rest}
    algorithm = Algorithm(name, kind, target, rest, **options, **needs)
    if kind == "preset":
        return replace(algorithm, uses=_used_by_preset(algorithm))
    check_names("key", rest, (*_OPTIONS, *_NEEDS))
    if kind == "command" and not ("{notes}" in target and "{spellings}" in target):
        raise PitchspellError("a command must contain {notes} and {spellings}")
    return algorithm


def _need(key: str, value: Any, kind: str) -> Any:
    """Return the checked value of one of the `_NEEDS`."""
    with naming(key):
        if kind not in _NEEDS[key]:
            raise PitchspellError(f"only an entry with {' or '.join(_NEEDS[key])} can have it")
        if key in ("uses", "depends"):
            value = [value] if isinstance(value, str) else value
            if not (isinstance(value, list) and all(isinstance(item, str) for item in value)):
                raise PitchspellError(f"expected a list of names, got {value!r}")
        elif not isinstance(value, str):
            raise PitchspellError(f"expected text, got {value!r}")

        if key == "uses":
            check_names("column", value, FURTHER_COLUMNS)
            return tuple(column for column in FURTHER_COLUMNS if column in value)
        if key == "depends":
            _check_paths(value)
            return tuple(value)
        if key == "train":
            if not re.fullmatch(r"[\w.]+:\w+", value):
                raise PitchspellError(f"expected module:function, got {value!r}")
            signature_of(value)
        if key == "conda" and value.endswith((".yaml", ".yml")):  # anything else names an environment
            _check_paths([value])
        return value


def _check_paths(paths: list[str]) -> None:
    for path in paths:
        if not Path(path).exists():
            raise PitchspellError(f"there is no file or folder {path}")


def _used_by_preset(algorithm: Algorithm) -> tuple[str, ...]:
    preset = presets.resolve(algorithm.target, algorithm.parameters)
    if algorithm.uses and set(algorithm.uses) not in map(set, preset["can_use"]):
        choices = " or ".join(f"[{', '.join(columns)}]" for columns in preset["can_use"])
        raise PitchspellError(f"uses: {algorithm.target} can use {choices or 'no further column'}")
    return algorithm.uses or tuple(preset["uses"])


def _with_function(algorithm: Algorithm) -> Algorithm:
    """Return a function's entry, with its further keys divided between us, it and its training function.

    A function gets every key that it can take, even one that also means something to us.
    """
    keys, spell = algorithm.parameters, signature_of(algorithm.target)
    needs = {}
    for key in (key for key in _NEEDS if key in keys and key not in spell.names):
        try:
            needs[key] = _need(key, keys[key], "function")
        except PitchspellError as error:
            # The value may be meant for the function's ``**keywords``, unless it waits for a model.
            if not spell.takes_any or (key == "train" and "model" in spell.required - set(keys)):
                raise
            warn(f"{algorithm.name}: {error}; so only {algorithm.target} gets this key")
    train = signature_of(needs["train"]) if "train" in needs else Signature(takes_any=False)
    if "train" in needs and not spell.takes("model"):
        raise PitchspellError(f"{algorithm.target} needs a parameter named model, for the result of train")
    others = [key for key in keys if key not in needs]
    not_taken = [key for key in others if not (spell.takes(key) or train.takes(key))]
    check_names("key", not_taken, {*spell.names, *train.names, *_OPTIONS, *_NEEDS})
    _check_given(algorithm.target, spell, [*keys, "model"] if "train" in needs else keys)
    if "train" in needs:
        _check_given(needs["train"], train, others)
    return replace(
        algorithm,
        parameters={key: value for key, value in keys.items() if spell.takes(key)},
        train_parameters={key: keys[key] for key in others if train.takes(key)},
        **needs,
    )


def _check_given(function: str, signature: Signature, keys: Iterable[str]) -> None:
    if missing := sorted(signature.required.difference(keys)):
        raise PitchspellError(f"{function} needs a value for {' and '.join(missing)}")
