"""The models of a trained entry. There is one for each seed and training set; a fold is one kind of set."""

from collections.abc import Sequence
from typing import NamedTuple

from pitchspell.study.planning import paths
from pitchspell.study.planning.entries import Entry

ONCE = "_once"  # stands for the corpus in the path of a model that serves all corpora
LABELS = r"(?:\d+|all)(?:-seed-\d+)?"


class Model(NamedTuple):
    fold: int | None  # the one that it must not see, or None if it is trained once
    seed: int | None

    @property
    def label(self) -> str:
        """Return its name in paths."""
        return f"{self.fold or 'all'}" + ("" if self.seed is None else f"-seed-{self.seed}")

    @classmethod
    def parse(cls, label: str) -> "Model":
        fold, _, seed = label.partition("-seed-")
        return cls(None if fold == "all" else int(fold), int(seed) if seed else None)


def models_of(entry: Entry, folds: int) -> list[Model]:
    """Return an entry's models, by seed and then by fold."""
    if not entry.training.train:
        return []
    seeds: Sequence[int | None] = entry.training.seeds or [None]
    if entry.training.train_on:
        return [Model(None, seed) for seed in seeds]
    return [Model(fold, seed) for seed in seeds for fold in range(1, folds + 1)]


def model_pattern(entry: Entry) -> str:
    """Return where its models lie. A command's is a folder, with the command's own file or folder in it."""
    return filled_for(paths.MODEL_FOLDER if entry.is_trained_elsewhere else paths.MODEL, entry)


def filled_for(pattern: str, entry: Entry) -> str:
    """Return a path of a model with what its entry decides filled in."""
    corpus = ONCE if entry.training.train_on else "{corpus}"
    return pattern.format(corpus=corpus, algorithm=entry.name, fold="{fold}")


def names_patterns(entry: Entry, folds: int) -> list[str]:
    """Return the files of names that our job takes from elsewhere, for one variant: one for each model."""
    if entry.source.written_names:
        return [entry.source.written_names]
    names = paths.NAMES.replace("{algorithm}", entry.name)
    return [names.replace(".csv", f"/{model.label}.csv") for model in models_of(entry, folds)] or [names]
