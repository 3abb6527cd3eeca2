"""Find the played note that each note of MuseScore's score stands for.

MuseScore moves notes to beats of its own and may lose some, but it keeps their pitches and their order.
"""

import numpy as np
import polars as pl

from pitchspell.pitch import Floats, Ints


def match(written: pl.DataFrame, played: pl.DataFrame) -> Ints:
    """Return the row of `played` for each row of `written`. Both are note tables in order of onset.

    A note whose pitch was never played gets -1.
    """
    times, onsets = (notes["onset"].to_numpy().astype(float) for notes in (written, played))
    pitches = [
        (
            np.flatnonzero(written["midi"].to_numpy() == midi),
            np.flatnonzero(played["midi"].to_numpy() == midi),
        )
        for midi in written["midi"].unique()
    ]
    # The pitches that kept all their notes show how the two clocks run against each other.
    whole = [(rows, others) for rows, others in pitches if len(rows) == len(others)]
    ends = [(np.array([0, len(times) - 1]), np.array([0, len(onsets) - 1]))]
    rows, others = (np.sort(np.concatenate(side)) for side in zip(*whole, *ends, strict=True))
    expected = np.interp(times, times[rows], onsets[others])
    matches = np.full(len(times), -1)
    for rows, others in pitches:
        if len(others):
            matches[rows] = others[_in_order(expected[rows], onsets[others])]
    return matches


def _in_order(times: Floats, candidates: Floats) -> Ints:
    """Return the index of a near candidate for each time, a different one for each if there are enough."""
    nearest = np.searchsorted((candidates[1:] + candidates[:-1]) / 2, times)
    if (spare := len(candidates) - len(times)) < 0:
        return nearest
    ranks = np.arange(len(times))
    return ranks + np.maximum.accumulate(np.clip(nearest - ranks, 0, spare))
