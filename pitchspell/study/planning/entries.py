"""One entry of ``config/algorithms.yaml``, with its flat keys sorted into independent parts.

``config/README.md`` explains the keys.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from pitchspell.corpora.corpus import Corpus
from pitchspell.errors import PitchspellError, check_names
from pitchspell.study.planning import presets
from pitchspell.study.planning.keys import KEYS, checked_value
from pitchspell.study.planning.sources import SOURCES, Command, Predictions, Rule, Source

KINDS = (*SOURCES, "mean_of")
_OPTIONS = ("variants", "counting", "headline", "seconds")


@dataclass(frozen=True)
class Needs:
    uses: Sequence[str] = ()
    depends: Sequence[str] = ()
    downloads: Mapping[str, Corpus] = field(default_factory=dict)
    requires: str | None = None
    conda: str | None = None
    container: str | None = None
    threads: int = 1
    resources: Mapping[str, int | str] = field(default_factory=dict)


@dataclass(frozen=True)
class Training:
    train: str | None = None
    train_on: Sequence[str] = ()
    seeds: Sequence[int] = ()
    trained_on: Sequence[str] = ()  # on loading, this also gets the items of `train_on`
    parameters: Mapping[str, Any] = field(default_factory=dict)

    @property
    def corpora(self) -> list[str]:
        """Return the names of the corpora from which it has learned."""
        return corpora_in(self.trained_on)


@dataclass(frozen=True)
class About:
    label: str
    citation: str = ""
    caveat: str = ""


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """Whatever has rows in the tables."""

    name: str
    about: About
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
    training: Training
    corpora: Sequence[str] | None = None
    extended: bool = False

    @property
    def has_environment(self) -> bool:
        """Return whether it runs in a conda environment or a container of its own."""
        return bool(self.needs.conda or self.needs.container)

    @property
    def is_spelt_elsewhere(self) -> bool:
        """Return whether our job only checks and stores names that were written elsewhere."""
        return isinstance(self.source, Rule | Predictions) or self.has_environment

    @property
    def is_trained_elsewhere(self) -> bool:
        """Return whether a shell command trains it, and not a job of ours."""
        return isinstance(self.source, Command) or self.has_environment

    @property
    def is_plain_preset(self) -> bool:
        """Return whether it is one of our spellers, and asks nothing special of a cluster."""
        return self.source.is_ours and self.needs.threads == 1 and not self.needs.resources

    @property
    def given(self) -> list[str]:
        """Return what it is given beyond the usual five columns, in the words that the tables use."""
        return [*self.needs.uses, *(["training"] if self.training.train or self.training.trained_on else [])]


def checked_entry(name: str, entry: Mapping[str, Any]) -> Entry | Mean:
    """Return what an entry describes. Raise `PitchspellError` for its first mistake."""
    kinds = [key for key in KINDS if key in entry]
    if "function" in kinds and "predictions" in kinds:  # the name was free for a parameter before it was ours
        kinds.remove("predictions")
    if len(kinds) > 1:
        raise PitchspellError(f"give only one of {' and '.join(kinds)}")
    options = {key: value for key, value in entry.items() if key in _OPTIONS}
    rest = {key: value for key, value in entry.items() if key not in (*kinds, *options)}
    if kinds == ["mean_of"]:
        check_names("key", rest, [*_OPTIONS, "label", "citation"])
        about = {"label": "expected count"} | {key: checked_value(name, key, rest[key]) for key in rest}
        return Mean(entry["mean_of"], name=name, about=About(**about), **options)
    if not kinds and name not in presets.preset_names():
        check_names("key", [key for key in rest if key not in KEYS], KINDS)
    source = SOURCES[kinds[0]](name, entry[kinds[0]]) if kinds else SOURCES["preset"](name, name)
    keys = source.divide(rest, _OPTIONS)
    ours: dict[str, Any] = {"label": f"own {source.kind}", "parameters": keys.training_parameters} | keys.ours

    for key in (key for key in ("train_on", "seeds") if key in ours and "train" not in ours):
        if key not in keys.parameters:
            raise PitchspellError(f"{key} needs train. For a model that is already trained, use trained_on")
        del ours[key]  # it is meant for the function's ``**keywords``

    def part(kind: Any) -> Any:
        return kind(**{each.name: ours.pop(each.name) for each in fields(kind) if each.name in ours})

    return Entry(
        source, keys.parameters, part(Needs), part(Training), name=name, about=part(About), **options, **ours
    )


def corpora_in(items: Sequence[str]) -> list[str]:
    """Return the corpora that the items of ``train_on`` or ``trained_on`` name."""
    return list(dict.fromkeys(item.partition(":")[0] for item in items))
