"""One entry of ``config/algorithms.yaml``, with its flat keys sorted into independent parts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pitchspell.errors import PitchspellError, check_names
from pitchspell.study.planning import presets
from pitchspell.study.planning.needs import Needs
from pitchspell.study.planning.sources import NEEDS, SOURCES, Rule, Source

_OPTIONS = ("variants", "counting", "headline", "seconds")


@dataclass(frozen=True)
class Training:
    function: str
    parameters: Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """Whatever has rows in the tables. ``config/README.md`` explains the keys."""

    name: str
    variants: Sequence[str] = ("clean", "noisy")
    counting: str = "shifts"
    headline: bool = False
    seconds: float = 2


@dataclass(frozen=True)
class Mean(Algorithm):
    """The mean of other algorithms' counts. It spells nothing."""

    parts: Sequence[str]


@dataclass(frozen=True)
class Entry(Algorithm):
    """A speller."""

    source: Source
    parameters: Mapping[str, Any]
    needs: Needs
    training: Training | None

    @property
    def has_environment(self) -> bool:
        """Return whether it runs in a conda environment or a container of its own."""
        return bool(self.needs.conda or self.needs.container)

    @property
    def is_spelt_elsewhere(self) -> bool:
        """Return whether another rule writes its names, so that our job only checks and stores them."""
        return isinstance(self.source, Rule) or self.has_environment

    @property
    def given(self) -> list[str]:
        """Return what it is given beyond the usual five columns, in the words that the tables use."""
        return [*self.needs.uses, *(["training"] if self.training else [])]


def checked_entry(name: str, entry: Mapping[str, Any]) -> Entry | Mean:
    """Return what an entry describes. Raise `PitchspellError` for its first mistake."""
    kinds = [key for key in (*SOURCES, "mean_of") if key in entry]
    if len(kinds) > 1:
        raise PitchspellError(f"give only one of {' and '.join(kinds)}")
    options = {key: value for key, value in entry.items() if key in _OPTIONS}
    rest = {key: value for key, value in entry.items() if key not in (*kinds, *options)}
    if kinds == ["mean_of"]:
        check_names("key", rest, _OPTIONS)
        return Mean(entry["mean_of"], name=name, **options)
    if not kinds and name not in presets.preset_names():
        check_names("key", [key for key in rest if key not in NEEDS], [*SOURCES, "mean_of"])
    source = SOURCES[kinds[0]](entry[kinds[0]]) if kinds else SOURCES["preset"](name)
    keys = source.divide(name, rest, _OPTIONS)
    training = Training(keys.needs.pop("train"), keys.training_parameters) if "train" in keys.needs else None
    return Entry(source, keys.parameters, Needs(**keys.needs), training, name=name, **options)
