"""Train one model of a user's function, or do what comes before and after a command that trains one."""

import pickle
import re
from collections.abc import Sequence
from pathlib import Path

import cloudpickle
import polars as pl

from pitchspell.corpora.selection import selected
from pitchspell.errors import PitchspellError, naming
from pitchspell.files import replacing, write_text
from pitchspell.notes import with_names
from pitchspell.storage import read_csv, read_table, to_csv, write_table
from pitchspell.study.digests import digests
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
    trained: Path | None = None,
    record: Path | None = None,
    receipt: Sequence[Path] = (),
) -> None:
    """Write the training notes as `csv`, or a `model`, or the `record` of what a command has `trained`.

    A record is a table of the libraries that the training had. Its provenance says how the model was made.
    """
    fold_of = read_folds(folds) if folds else {}
    with naming(f"training {settings.algorithm}"):
        if csv:
            write_text(csv, to_csv(_training_notes(settings, notes, fold_of, splits)))
        if model:
            is_needed = not folds or settings.fold in fold_of.values()  # there may be fewer works than folds
            _store(is_needed and _train(settings, _training_notes(settings, notes, fold_of, splits)), model)
    if record:
        versions = _listed_versions(trained / "libraries.txt") if trained else imported_versions()
        table = pl.DataFrame(
            list(versions.items()), {"library": pl.String, "version": pl.String}, orient="row"
        )
        write_table(table, record, stamp("training", settings, files=digests([model] if model else [])))


def _train(settings: TrainingSettings, notes: pl.DataFrame) -> object:
    print(f"Training {settings.algorithm} on {len(notes):,} notes", flush=True)
    return load_function(settings.target)(by_movement(notes), **with_seed(settings.parameters, settings.seed))


def _store(model: object, path: Path) -> None:
    try:
        content = cloudpickle.dumps(model)
    except (pickle.PicklingError, TypeError) as error:
        raise PitchspellError(f"the model cannot be stored: {error}") from error
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def _listed_versions(path: Path) -> dict[str, str]:
    """Read lines with a name and a version, and the names of conda's files, NAME-VERSION-BUILD.json."""
    listed = path.read_text(encoding="utf-8", errors="replace")
    conda = re.findall(r"^(\S+)-([^-\s]+)-[^-\s]+\.json$", listed, re.MULTILINE)
    return dict(conda + re.findall(r"^(\S+) (\S+)$", listed, re.MULTILINE))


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
