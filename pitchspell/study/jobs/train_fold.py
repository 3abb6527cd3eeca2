"""Train a user's speller on all folds of a corpus but one."""

import pickle
from pathlib import Path

import cloudpickle
import polars as pl

from pitchspell.errors import PitchspellError, naming
from pitchspell.files import replacing
from pitchspell.notes import with_names
from pitchspell.storage import read_table
from pitchspell.study.jobs.provenance import imported_versions, stamp
from pitchspell.study.jobs.speller_input import by_movement, given_columns, read_folds
from pitchspell.study.settings import TrainingSettings
from pitchspell.study.users_code import load_function


def run(settings: TrainingSettings, notes: Path, folds: Path, model: Path) -> None:
    """Write the `model` that will spell the fold in the settings, together with its provenance."""
    fold_of, trained = read_folds(folds), None
    print(
        work := f"Training {settings.algorithm} on {settings.corpus}, without fold {settings.fold}",
        flush=True,
    )
    with naming(work):
        if settings.fold in fold_of.values():  # a corpus may have fewer works than folds
            seen = pl.col("movement").is_in([name for name, fold in fold_of.items() if fold != settings.fold])
            table = with_names(read_table(notes).filter(seen))
            table = given_columns(table, settings.uses).with_columns(table["name"], table["fifths"])
            trained = load_function(settings.target)(by_movement(table), **settings.parameters)
        try:
            content = cloudpickle.dumps((stamp("training", settings, versions=imported_versions()), trained))
        except (pickle.PicklingError, TypeError) as error:
            raise PitchspellError(f"the model cannot be stored: {error}") from error
    with replacing(model) as temporary:
        temporary.write_bytes(content)
