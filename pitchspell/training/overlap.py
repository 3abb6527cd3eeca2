"""Find movements that hold the same music, whatever their title, key, tempo or edition.

A movement's fingerprints are its runs of intervals: along the top line, along the bass, and through all
its notes. Two movements match if they share a fair part of the shorter one's.
"""

from collections.abc import Iterable

import numpy as np
import polars as pl
from numpy.lib.stride_tricks import sliding_window_view

from pitchspell.algorithms.engine import split_movements
from pitchspell.pitch import Ints

_RUN = 17  # intervals; the most that fit in 64 bits
_LEAST_VARIETY = 6  # different intervals in a run: scales, trills and arpeggios belong to everyone
LEAST_SHARE = 0.05
_LEAST_SHARED = 12


def fingerprints(notes: pl.DataFrame) -> pl.DataFrame:
    """Return a row for each ``movement`` and ``run``, with the movement's number of ``runs``."""
    tables = []
    for movement, _, music in split_movements(notes):
        runs = movement_runs(music.onset, music.midi)
        tables.append(pl.DataFrame({"run": runs}).with_columns(movement=pl.lit(movement), runs=len(runs)))
    return pl.concat(tables)


def movement_runs(onset: Ints, midi: Ints) -> Ints:
    """Return the different runs of one movement, each as a number."""
    onset, midi = np.divmod(np.unique(onset * 128 + midi), 128)
    lowest = np.flatnonzero(np.diff(onset, prepend=onset[0] - 1))
    return np.unique(np.concatenate([_runs(line) for line in (midi, midi[lowest], midi[lowest - 1])]))


def matches(ours: pl.DataFrame, theirs: pl.DataFrame) -> pl.DataFrame:
    """Return each ``movement``, its ``match``, and their ``shared`` runs, from two tables of fingerprints."""
    return (
        ours.join(theirs.rename({"movement": "match"}), on="run")
        .group_by("movement", "match")
        .agg(shared=pl.len(), share=pl.len() / pl.min_horizontal("runs", "runs_right").first())
        .filter(pl.col("shared") >= _LEAST_SHARED, pl.col("share") >= LEAST_SHARE)
        .sort("movement", "match")
    )


def joined_works(works: dict[str, str], pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Return the work of each movement, with the works of each pair of movements made into one."""
    for one, other in pairs:
        kept, merged = sorted((works[one], works[other]))
        if kept != merged:
            works = {name: kept if work == merged else work for name, work in works.items()}
    return works


def _runs(line: Ints) -> Ints:
    intervals: Ints = np.diff(line) % 12
    intervals = intervals[intervals != 0]  # editions differ in ties and doublings
    if len(intervals) < _RUN:
        return np.empty(0, np.int64)
    windows = sliding_window_view(intervals, _RUN)
    variety = np.bitwise_count(np.bitwise_or.reduce(1 << windows, axis=1))
    runs: Ints = windows[variety >= _LEAST_VARIETY] @ 12 ** np.arange(_RUN)
    return runs
