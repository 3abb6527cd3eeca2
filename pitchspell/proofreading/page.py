"""A movement as it is written, which is what the proofreader reads."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.pitch import Floats, Ints
from pitchspell.spelling import arguments

_BAR_MS = 2000  # where a table has no bars


class Page(NamedTuple):
    """The notes of a movement as they are written, in order of onset and pitch, and at sounding pitch."""

    onset: Ints
    duration: Ints
    midi: Ints
    voice: Ints
    part: Ints
    bar: Ints  # rises by 1 with each new bar
    written: Floats  # NaN for a note without a name
    signature: Floats  # of the note's own part, or NaN


def pages(notes: pl.DataFrame, time_unit: str | None = "ms") -> Iterator[tuple[Ints, Page]]:
    """Check a note table, and yield each movement's rows in the order of its page, and that page."""
    every_note, movements = arguments.checked_table(notes, time_unit)
    if (written := arguments.checked_names(notes, every_note.midi)) is None:
        raise PitchspellError("there are no written names to proofread; `spell` gives the notes some")
    signature = np.full(len(notes), np.nan)
    if "key_signature" in notes:
        signature = arguments.checked_signatures(notes["key_signature"])
    part = _codes(notes["part"]) if "part" in notes else np.unique(every_note.voice, return_inverse=True)[1]
    bar = (
        _codes(notes["bar"])
        if "bar" in notes and notes["bar"].n_unique() > 1
        else every_note.onset // _BAR_MS
    )
    for own in filter(len, movements.values()):
        rows = own[np.lexsort((every_note.midi[own], every_note.onset[own]))]
        bars = np.cumsum(np.diff(bar[rows], prepend=bar[rows[0]]) != 0)
        yield rows, Page(*every_note.take(rows), part[rows], bars, written[rows], signature[rows])


def doublings(page: Page) -> Ints:
    """Return a number for each note, which the notes of one name in a chord share.

    A chord's repeats in its bar count as that chord, or a correction could leave it with two spellings.
    """
    starts = np.flatnonzero(np.diff(page.onset, prepend=page.onset[0] - 1))
    classes = np.bitwise_or.reduceat(1 << page.midi % 12, starts)
    chords = page.bar * 2**12 + np.repeat(classes, np.diff(starts, append=len(page.onset)))
    names = np.unique(page.written, return_inverse=True)[1]
    numbers: Ints = np.unique(chords * (names.max() + 1) + names, return_inverse=True)[1]
    return numbers


def _codes(column: pl.Series) -> Ints:
    """Return a number for each value of any type, which is the same for equal values."""
    return column.rank("dense").fill_null(0).to_numpy().astype(np.int64)
