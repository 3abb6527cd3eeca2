"""The library's entry point for proofreading."""

from typing import Any

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints, pitch_name, pitch_names
from pitchspell.proofreading import MIN_CONFIDENCE
from pitchspell.proofreading.page import pages
from pitchspell.proofreading.verdicts import SCHEMA, findings
from pitchspell.spelling import arguments
from pitchspell.spelling.tables import adapted


def proofread(
    notes: Any,
    *,
    min_confidence: float = MIN_CONFIDENCE,
    time_unit: str | None = None,
    wrong_notes: bool = False,
) -> pl.DataFrame:
    """Find the notes whose written names are probably slips, such as G♭ for F♯.

    The written names are evidence, so the score's own enharmonic side is accepted, in each part. Wrong
    rhythms and missing or extra notes are not looked for.

    Parameters
    ----------
    notes
        A table such as `read` gives, or any that `spell_table` takes. It needs ``midi``, and the written
        names in ``fifths``, in ``name``, or in ``step`` and ``alter``. ``movement``, ``onset``, ``duration``,
        ``voice``, ``part``, ``bar``, ``key_signature`` and ``chord_tones`` are used if they are there.
    min_confidence
        From 0 to 1. A lower value finds more slips, and doubts more notes that are right.
    time_unit
        As for `spell`.
    wrong_notes
        Whether to look for wrong pitches too, such as a forgotten accidental or a note on the wrong line.

    Returns
    -------
    polars.DataFrame
        The suspect rows with all their columns, the surest first. ``suggested`` is the better name, at
        sounding pitch, and ``confidence`` goes from 0 to 1. ``kind`` is ``enharmonic`` if the suggestion is
        the same pitch, and otherwise ``accidental``, ``letter`` or ``octave``. Without `wrong_notes` it is
        always the same pitch, and ``likelier`` names another pitch where that is the likelier correction.

    Raises
    ------
    PitchspellError
        If the table has notes but no written names, or for bad input, naming the column and the value.
    """
    table = adapted(notes, time_unit, with_names=True)
    found = suspects(table.notes, min_confidence, table.time_unit, wrong_notes=wrong_notes)
    rows: Ints = table.rows[found["row"].to_numpy()]
    likelier = zip(found["likelier_midi"], found["likelier_fifths"], strict=True)
    added = {
        "suggested": pl.Series(pitch_names(found["midi"], found["fifths"]), dtype=pl.String),
        "confidence": found["confidence"],
        "kind": found["kind"],
        "likelier": pl.Series(
            [None if midi is None else pitch_name(midi, fifths) for midi, fifths in likelier], dtype=pl.String
        ),
    }
    # Earlier releases had neither column, and returned a caller's own as they were.
    kept = () if wrong_notes else {"kind", "likelier"}.intersection(table.own.columns)
    return table.own[rows].with_columns(**{name: added[name] for name in added if name not in kept})


def suspects(
    notes: pl.DataFrame,
    min_confidence: float = MIN_CONFIDENCE,
    time_unit: str | None = "ms",
    *,
    wrong_notes: bool = False,
) -> pl.DataFrame:
    """Return the findings of `proofread`, each with its ``row``, and with pitches as numbers."""
    if not arguments.is_number(min_confidence) or not 0 <= min_confidence <= 1:
        raise PitchspellError(f"min_confidence must be a number from 0 to 1, got {min_confidence!r:.60}")
    if not isinstance(wrong_notes, bool | np.bool_):
        raise PitchspellError(f"wrong_notes must be True or False, got {wrong_notes!r:.60}")
    movements = list(pages(notes, time_unit))
    tone = np.full(len(notes), np.nan)
    if "chord_tones" in notes:
        tone = arguments.checked_chord_tones(notes["chord_tones"], notes["midi"].cast(pl.Int64).to_numpy())
    found = [pl.DataFrame(schema=SCHEMA)]
    for rows, page in movements:
        judged = np.flatnonzero(
            tone[rows] != page.written
        )  # a note that is as its chord symbol says is right
        if len(own := findings(page, judged, min_confidence, wrong_notes=wrong_notes)):
            found.append(own.with_columns(row=rows[own["row"].to_numpy()]))
    return pl.concat(found).sort("confidence", "row", descending=[True, False])
