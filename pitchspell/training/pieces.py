"""Movements as arrays, with what the network should learn from their notation."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from pitchspell.algorithms.learned.live_sides import CENTRES
from pitchspell.algorithms.learned.paths import Paths
from pitchspell.notes import drop_unisons
from pitchspell.pitch import Ints
from pitchspell.storage import read_csv, read_table
from pitchspell.training.settings import EARLY_COMPOSERS
from pitchspell.training.split import work_of

UNKNOWN = 99  # key signature
_LEAST_NOTES = 20


class Piece(NamedTuple):
    """A movement or an excerpt, with one value for each note in each column."""

    onset: Ints
    midi: Ints
    voice: Ints
    fifths: Ints
    offset: Ints  # the enharmonic changes so far, added up: a multiple of 12
    signature: Ints
    minor: Ints

    def take(self, rows: Ints | slice) -> "Piece":
        """Return the notes in these rows, in the order of `rows`."""
        return Piece(*(column[rows] for column in self))


def pieces_of_part(
    notes: Sequence[Path], works: Path, part: str, early_weight: float = 1
) -> list[tuple[Piece, float]]:
    """Return the pieces of one part of the split, each with a share that makes its editions count once."""
    table, found = read_csv(works), []
    for path in sorted(notes):
        copies = dict(
            table.filter(corpus=path.parent.name, part=part).select("movement", "copies").iter_rows()
        )
        for movement, piece in pieces(read_table(path).filter(pl.col("movement").is_in(list(copies)))):
            weight = early_weight if work_of(movement).startswith(EARLY_COMPOSERS) else 1
            found.append((piece, weight / int(copies[movement])))
    return found


def pieces(notes: pl.DataFrame) -> Iterator[tuple[str, Piece]]:
    """Yield each movement without its unisons. A file of several is cut where the bar numbers restart."""
    # Horns and drums are written without a signature, and other parts may take the enharmonic one.
    usual = pl.col("key_signature").drop_nulls().mode().sort().first()
    for (movement,), table in notes.drop_nulls("fifths").group_by("movement", maintain_order=True):
        restarts = (pl.col("bar") <= 1) & (pl.col("bar").shift() > 8)
        table = table.with_columns(section=restarts.fill_null(False).cum_sum())
        table = table.with_columns(signature=usual.over("section", "bar").fill_null(UNKNOWN))
        apart = (pl.col("key_signature") - pl.col("signature")).fill_null(0)
        table = drop_unisons(table.with_columns(pl.col("fifths") - apart * (apart.abs() == 12)))
        for section in table.partition_by("section"):
            if len(section) >= _LEAST_NOTES:
                columns = section.select("onset", "midi", "voice", "fifths", "signature").cast(pl.Int64)
                yield str(movement), _labelled(*(column.to_numpy(writable=True) for column in columns))


def _labelled(onset: Ints, midi: Ints, voice: Ints, fifths: Ints, signature: Ints) -> Piece:
    minor = _minor(fifths, signature)
    return Piece(onset, midi, voice, fifths, enharmonic_offsets(fifths), signature, minor)


def enharmonic_offsets(fifths: Ints) -> Ints:
    """Return what to subtract from the names to write a piece without any enharmonic change."""
    scores = -np.minimum((fifths[:, None] - CENTRES) ** 2, 100).astype(np.float32) / np.float32(20)
    # A jump costs less than four steps, so a modulation by eight fifths is one by four the other way.
    path = Paths(len(CENTRES), step_cost=4).best(scores, np.full(len(fifths), 12, np.float32))
    moves = np.diff(path, prepend=path[0])
    return np.cumsum(np.where(abs(moves) == 12, moves, 0))


def _minor(fifths: Ints, signature: Ints) -> Ints:
    """Return, under each key signature, whether the minor's tonic and dominant outnumber the major's."""
    section = np.cumsum(np.diff(signature, prepend=signature[0]) != 0)
    degree = fifths - signature
    votes = np.isin(degree, (3, 4)).astype(int) - np.isin(degree, (0, 1))
    minor: Ints = (np.bincount(section, votes) > 0).astype(np.int64)[section]
    return minor
