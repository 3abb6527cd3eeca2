"""Cross-validation of a user's trained speller. Each fold has a model, which saw only the other folds."""

import pickle
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import cloudpickle
import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.files import replacing
from pitchspell.notes import with_names
from pitchspell.storage import read_csv
from pitchspell.study.functions import load_function
from pitchspell.study.speller_input import by_movement, given_columns


def read_folds(path: Path) -> dict[str, int]:
    """Return the fold of each movement."""
    return dict(read_csv(path, ("movement", "work")).select("movement", "fold").iter_rows())


def train(settings: Mapping[str, Any], notes: pl.DataFrame, folds: Mapping[str, int]) -> object:
    """Return what the training function makes of the other folds, or None if this fold is empty."""
    if settings["fold"] not in folds.values():  # the corpus has fewer works than folds
        return None
    seen = pl.col("movement").is_in([name for name, fold in folds.items() if fold != settings["fold"]])
    table = with_names(notes.filter(seen))
    table = given_columns(table, settings["uses"]).with_columns(table["name"], table["fifths"])
    return load_function(settings["target"])(by_movement(table), **settings["parameters"])


def save(model: object, provenance: Mapping[str, Any], path: Path) -> None:
    """Store a model with how it was made. Raise `PitchspellError` if it cannot be pickled."""
    try:
        content = cloudpickle.dumps((provenance, model))
    except (pickle.PicklingError, TypeError) as error:
        raise PitchspellError(f"the model cannot be stored: {error}") from error
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def load(folds: Path, paths: Sequence[Path]) -> tuple[dict[str, object], dict[str, Any]]:
    """Return the model for each movement, and the provenance of the training. `paths` are by fold."""
    stored = [pickle.loads(path.read_bytes()) for path in paths]
    return {name: stored[fold - 1][1] for name, fold in read_folds(folds).items()}, stored[0][0]
