"""Train one model of a user's function, or write its training notes for a command to train it."""

import pickle
from collections.abc import Sequence
from pathlib import Path

import cloudpickle
import polars as pl

from pitchspell.corpora.selection import selected
from pitchspell.errors import PitchspellError, naming
from pitchspell.files import replacing, write_text
from pitchspell.notes import with_names
from pitchspell.storage import read_csv, read_table, to_csv
from pitchspell.study.jobs.provenance import imported_versions, stamp
from pitchspell.study.jobs.speller_input import by_movement, given_columns, read_folds
from pitchspell.study.settings import TrainingSettings
from pitchspell.study.users_code import load_function, with_seed


def run(
    settings: TrainingSettings,
    notes: list[Path],
    folds: Path | None = None,
    splits: Sequence[Path] = (),
    model: Path | None = None,
    csv: Path | None = None,
    receipt: Sequence[Path] = (),
) -> None:
    """Write the `model` together with its provenance, or else the training notes as `csv`."""
    fold_of = read_folds(folds) if folds else {}
    with naming(f"training {settings.algorithm}"):
        table = _training_notes(settings, notes, fold_of, splits)
        if csv:
            write_text(csv, to_csv(table))
        if model:
            trained = None
            if not folds or settings.fold in fold_of.values():  # a corpus may have fewer works than folds
                print(f"Training {settings.algorithm} on {len(table):,} notes", flush=True)
                train = load_function(settings.target)
                trained = train(by_movement(table), **with_seed(settings.parameters, settings.seed))
            try:
                content = cloudpickle.dumps(
                    (stamp("training", settings, versions=imported_versions()), trained)
                )
            except (pickle.PicklingError, TypeError) as error:
                raise PitchspellError(f"the model cannot be stored: {error}") from error
            with replacing(model) as temporary:
                temporary.write_bytes(content)


def _training_notes(
    settings: TrainingSettings, notes: list[Path], fold_of: dict[str, int], splits: Sequence[Path]
) -> pl.DataFrame:
    """Return the notes of the other folds, or those that ``train_on`` names, with their written names."""
    tables = []
    for path in notes:
        corpus, table = path.parent.name, read_table(path)
        movements = table.select("movement").unique()
        for parts in (parts for split in splits if len(parts := read_csv(split).filter(corpus=corpus))):
            movements = movements.join(parts, "movement", "left")
        seen = [name for name, fold in fold_of.items() if fold != settings.fold]
        table = table.filter(pl.col("movement").is_in(seen or selected(corpus, movements, settings.train_on)))
        if table.is_empty():
            raise PitchspellError(f"train_on selects no movement of {corpus}")
        # Two corpora may have movements of the same name.
        table = with_names(table).with_columns(movement=f"{corpus}/" * (len(notes) > 1) + pl.col("movement"))
        tables.append(given_columns(table, settings.uses).with_columns(table["name"], table["fifths"]))
    return pl.concat(tables)
