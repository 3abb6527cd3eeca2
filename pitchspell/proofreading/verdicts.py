"""Choose between a note's respelling and its other pitches, and say how sure that is."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pitchspell.algorithms.learned.network import shipped_weights
from pitchspell.pitch import Floats, Ints
from pitchspell.proofreading import MIN_CONFIDENCE
from pitchspell.proofreading.page import Page, doublings
from pitchspell.proofreading.respellings.network import UNDOUBTED, forward_pass, respellings
from pitchspell.proofreading.wrong_notes.corrections import FIFTHS, KINDS, SEMITONES
from pitchspell.proofreading.wrong_notes.network import correction_odds, shipped_network

SCHEMA = pl.Schema(
    {
        "row": pl.Int64,
        "midi": pl.Int64,
        "fifths": pl.Int64,
        "confidence": pl.Float64,
        "kind": pl.String,
        "likelier_midi": pl.Int64,
        "likelier_fifths": pl.Int64,
    }
)
_MOVES = np.flatnonzero(SEMITONES != 0)
_SHARPER, _FLATTER = (FIFTHS.tolist().index(fifths) for fifths in (12, -12))
_THRESHOLD = np.log(MIN_CONFIDENCE / (1 - MIN_CONFIDENCE))
# A doubted name keeps at least these log odds, so that asking for wrong notes too loses no finding. Below the
# threshold, that floor falls without a step, or a distant edit could bring a finding out of nowhere.
_STILL_REPORTED, _STEEPNESS = _THRESHOLD + 0.1, 3


def findings(page: Page, rows: Ints, min_confidence: float, *, wrong_notes: bool) -> pl.DataFrame:
    """Return the findings among these rows of a page, which must be in ascending order."""
    names, odds = respellings(page, forward_pass(page, shipped_weights("learned")))
    if not wrong_notes:
        rows = rows[is_reported(odds[rows], min_confidence)]
    if not len(rows):  # the second network need not even be loaded
        return pl.DataFrame(schema=SCHEMA)
    names, odds, midi, written = names[rows], odds[rows], page.midi[rows], page.written[rows]

    corrections, notes = correction_odds(page, rows, shipped_network()), np.arange(len(rows))
    best = _MOVES[corrections[:, _MOVES].argmax(axis=1)]
    of_pitch, of_name = (
        corrections[notes, best],
        corrections[notes, np.where(names > written, _SHARPER, _FLATTER)],
    )
    of_name[names == written] = -np.inf
    other_midi, other_fifths, group = midi + SEMITONES[best], written + FIFTHS[best], doublings(page)[rows]
    likelier = np.isin(group, group[of_pitch > of_name]) & np.isfinite(of_pitch)  # doublings stay together
    if wrong_notes:
        # Both networks have a say in a respelling. An odd name also speaks for the other pitch.
        least = _STILL_REPORTED + _STEEPNESS * np.minimum(odds - _THRESHOLD, 0)
        mean = np.maximum((np.maximum(odds, UNDOUBTED) + of_name) / 2, least)
        odds = np.where(np.isfinite(of_name), mean, odds)
        odds = np.where(likelier, np.maximum(of_pitch, odds), odds)
    moved, shown = likelier & wrong_notes, likelier & (not wrong_notes)
    columns = {
        "row": rows,
        "midi": np.where(moved, other_midi, midi),
        "fifths": np.where(moved, other_fifths, names),
        "confidence": _probability(odds),
        "kind": np.where(moved, KINDS[best], "enharmonic"),
        "likelier_midi": np.where(shown, other_midi, np.nan),
        "likelier_fifths": np.where(shown, other_fifths, np.nan),
    }
    kept = is_reported(odds, min_confidence)
    if not kept.any():
        return pl.DataFrame(schema=SCHEMA)
    table = pl.DataFrame({name: column[kept] for name, column in columns.items()}, nan_to_null=True)
    return table.cast(SCHEMA)


def is_reported(odds: Floats, min_confidence: float) -> NDArray[np.bool_]:
    """Return which of these log odds make a finding."""
    return np.isfinite(odds) & (_probability(odds) >= min_confidence)


def _probability(odds: Floats) -> Floats:
    return np.exp(-np.logaddexp(0, -odds))
