"""Read a corpus's files into one note table, a table of movements and a table of problems."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import polars as pl

from pitchspell import formats
from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.titles import title_of
from pitchspell.errors import PitchspellError, PitchspellWarning
from pitchspell.notes import OPTIONAL_SCHEMA, SCHEMA, drop_unisons

MOVEMENT_COLUMNS = ("movement", "composer", "title", "source", "licence")
PROBLEM_COLUMNS = ("source", "outcome", "reason")  # the outcome is excluded, skipped or warning


@dataclass(frozen=True)
class Conversion:
    """The three tables that are made from a corpus."""

    notes: pl.DataFrame
    movements: pl.DataFrame
    problems: pl.DataFrame


def convert(
    corpus: Corpus, root: Path, edition: str = "clean", progress: Callable[[int, int], None] | None = None
) -> Conversion:
    """Read an edition of the corpus from the folder `root`, and return its tables.

    An unreadable file is listed as a problem, and does not stop the rest. `progress` is called with the
    number of files done and their total. Raise `PitchspellError` if no file can be used.
    """
    files = corpus.movement_files(root, edition)
    tables, movements = [], []
    problems = [(pattern, "excluded", reason) for pattern, reason in corpus.exclude.items()]
    problems += [(pattern, "warning", "the pattern selects no file") for pattern in corpus.unmatched(root)]
    for done, (name, file) in enumerate(files.items(), 1):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", PitchspellWarning)
            try:
                table = _read(corpus, root / file, name)
            except PitchspellError as error:
                problems.append((file, "skipped", _without_root(error, root)))
            else:
                tables.append(table)
                composer, held = corpus.composer_of(name), table["movement"].unique(maintain_order=True)
                # Of several pieces in one file, the head names only the first.
                title = (title_of(root / file) if len(held) == 1 else None) or PurePosixPath(name).name
                movements += [(movement, composer, title, file, corpus.licence) for movement in held]
        ours = (warning.message for warning in caught if warning.category is PitchspellWarning)
        problems += [(file, "warning", _without_root(message, root)) for message in ours]
        if progress:
            progress(done, len(files))
    if not tables:
        causes = (f"; the first: {reason}" for _, outcome, reason in problems if outcome == "skipped")
        raise PitchspellError(f"{corpus.name}: none of its {len(files)} files can be used{next(causes, '')}")
    return Conversion(
        pl.concat(tables, how="diagonal"),
        pl.DataFrame(movements, dict.fromkeys(MOVEMENT_COLUMNS, pl.String), orient="row"),
        pl.DataFrame(problems, dict.fromkeys(PROBLEM_COLUMNS, pl.String), orient="row"),
    )


def _read(corpus: Corpus, path: Path, name: str) -> pl.DataFrame:
    table = formats.read(path, format=corpus.format, time_unit=corpus.time_unit, beats=True)
    table = table.select(column for column in SCHEMA | OPTIONAL_SCHEMA if column in table)
    if table.is_empty():
        raise PitchspellError(f"{path}: no notes")
    if table["fifths"].is_null().all():
        raise PitchspellError(f"{path}: no written pitch names to score against")
    several = table["movement"].n_unique() > 1
    table = table.with_columns(movement=f"{name}/" + pl.col("movement") if several else pl.lit(name))
    return drop_unisons(table) if corpus.drop_unisons else table


def _without_root(message: object, root: Path) -> str:
    """Return the message without `root`, so that tables do not depend on where the files were."""
    return str(message).replace(f"{root}/", "")
