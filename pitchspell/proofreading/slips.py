"""The library's entry point for proofreading."""

import warnings
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from pitchspell.algorithms.learned import offline
from pitchspell.algorithms.learned.chains import perceptron
from pitchspell.algorithms.learned.network import Weights, load_weights, shipped_weights
from pitchspell.errors import PitchspellError, PitchspellWarning
from pitchspell.pitch import Floats, Ints, pitch_names, without_triple_accidentals
from pitchspell.proofreading import MIN_CONFIDENCE
from pitchspell.proofreading.features import features
from pitchspell.proofreading.opinions import Page, opinions
from pitchspell.spelling import arguments
from pitchspell.spelling.signatures import followed
from pitchspell.spelling.tables import adapted

_BAR_MS = 2000  # where a table has no bars


class Heard(NamedTuple):
    """One movement of a table."""

    rows: Ints  # of the table, in the order of the page
    page: Page
    hearing: offline.ForwardPass


def proofread(
    notes: Any, *, min_confidence: float = MIN_CONFIDENCE, time_unit: str | None = None
) -> pl.DataFrame:
    """Find the notes whose written names are probably slips, such as G♭ for F♯.

    The written names are evidence, so the score's own enharmonic side is accepted, in each part.

    Parameters
    ----------
    notes
        A table such as `read` gives, or any that `spell_table` takes. It needs ``midi``, and the written
        names in ``fifths``, in ``name``, or in ``step`` and ``alter``. ``movement``, ``onset``, ``voice``,
        ``part``, ``bar``, ``key_signature`` and ``chord_tones`` are used if they are there.
    min_confidence
        From 0 to 1. A lower value finds more slips, and doubts more notes that are right.
    time_unit
        As for `spell`.

    Returns
    -------
    polars.DataFrame
        The suspect rows with all their columns, the surest first. ``suggested`` is the better name, at
        sounding pitch, and ``confidence`` the probability of a slip if one note in a hundred is one.

    Raises
    ------
    PitchspellError
        If the table has notes but no written names, or for bad input, naming the column and the value.
    """
    table = adapted(notes, time_unit, with_names=True)
    found = suspects(table.notes, min_confidence, table.time_unit)
    names = pl.Series(pitch_names(found["midi"], found["fifths"]), dtype=pl.String)
    rows: Ints = table.rows[found["row"].to_numpy()]
    return table.own[rows].with_columns(suggested=names, confidence=found["confidence"])


def suspects(
    notes: pl.DataFrame, min_confidence: float = MIN_CONFIDENCE, time_unit: str | None = "ms"
) -> pl.DataFrame:
    """Return the findings: each ``row``, its suggested ``midi`` and ``fifths``, and the ``confidence``."""
    if not arguments.is_number(min_confidence) or not 0 <= min_confidence <= 1:
        raise PitchspellError(f"min_confidence must be a number from 0 to 1, got {min_confidence!r:.60}")
    judged = [
        (rows, page.written, *judge(page, hearing))
        for rows, page, hearing in hear(notes, shipped_weights("learned"), time_unit)
    ]
    written, confidence = np.zeros((2, len(notes)))
    suggested = np.zeros(len(notes), np.int64)
    for rows, *columns in judged:
        written[rows], suggested[rows], confidence[rows] = columns
    midi = notes["midi"].cast(pl.Int64).to_numpy()
    if "chord_tones" in notes:  # a note that is written as its chord symbol says is right
        confidence[arguments.checked_chord_tones(notes["chord_tones"], midi) == written] = 0
    rows = np.flatnonzero((confidence >= min_confidence) & (confidence > 0))
    rows = rows[np.argsort(-confidence[rows], kind="stable")]
    return pl.DataFrame(
        {"row": rows, "midi": midi[rows], "fifths": suggested[rows], "confidence": confidence[rows]}
    )


def hear(notes: pl.DataFrame, network: Weights, time_unit: str | None = "ms") -> Iterator[Heard]:
    """Check a note table, and yield each movement with what the network makes of its pitches and onsets."""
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
        music = every_note.take(rows)
        with warnings.catch_warnings(action="ignore", category=PitchspellWarning):  # signatures are no slips
            told = followed(music, signature[rows], "notes")
        bars = np.cumsum(np.diff(bar[rows], prepend=bar[rows[0]]) != 0)
        page = Page(music.onset, music.midi, music.voice, part[rows], bars, written[rows], signature[rows])
        yield Heard(rows, page, offline.forward_pass(music.onset, music.midi, network, signature=told))


def judge(page: Page, hearing: offline.ForwardPass) -> tuple[Ints, Floats]:
    """Return each note's likeliest other name, and the probability that its written name is a slip."""
    view = opinions(page, hearing, shipped_weights("learned"))
    rows, inputs = features(page, view)
    confidence = np.zeros(len(page.midi))
    confidence[rows] = np.exp(-np.logaddexp(0, -perceptron(inputs, _weights(), "slip")))
    suggested = without_triple_accidentals(view.rival)
    return suggested, confidence * (suggested != page.written)


@cache
def _weights() -> Weights:
    return load_weights(Path(__file__).with_name("proofreader.npz"))


def _codes(column: pl.Series) -> Ints:
    """Return a number for each value of any type, which is the same for equal values."""
    return column.rank("dense").fill_null(0).to_numpy().astype(np.int64)
