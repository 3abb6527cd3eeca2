"""Choose some movements of a corpus, as the keys ``train_on`` and ``trained_on`` name them."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

import polars as pl

TRAINING_PARTS = ("train", "validation")  # of a split


def selected(corpus: str, movements: pl.DataFrame, items: Sequence[str]) -> list[str]:
    """Return the names of those `movements` of a corpus that one of the `items` stands for.

    An item is ``CORPUS`` for all of them, ``CORPUS:training`` for those whose ``part`` is for training, or
    ``CORPUS:PATTERN`` for those whose names match a glob.
    """
    patterns = [item.partition(":")[2] or "*" for item in items if item.partition(":")[0] == corpus]
    parts = movements["part"] if "part" in movements else [TRAINING_PARTS[0]] * len(movements)
    return [
        name
        for name, part in zip(movements["movement"], parts, strict=True)
        if any(part in TRAINING_PARTS if each == "training" else fnmatchcase(name, each) for each in patterns)
    ]
