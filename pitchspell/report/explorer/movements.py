"""What the explorer knows of each movement: every algorithm's counts, and the notes in a packed form."""

import base64
import zlib
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import polars as pl

from pitchspell.evaluation.measures import ERRORS, LOCAL, MEASURES, Measure
from pitchspell.evaluation.mistakes import shift_column
from pitchspell.notes import movement_rows
from pitchspell.pitch import Ints

# The indices of its first and last notes, and how far its names lie from the written ones, after the shift.
Passage: TypeAlias = tuple[int, int, int]


class ShownMovement(NamedTuple):
    """One movement. The page has room for all its notes, for the wrong ones, or for the `counts` alone."""

    counts: dict[str, Any]  # its names, and lists with a number for each algorithm
    passages: list[list[Passage]]  # of each algorithm
    all_notes: str
    wrong_notes: str  # those that at least one algorithm spells wrongly


def describe_movements(
    movements: pl.DataFrame, runs: Sequence[tuple[pl.DataFrame, pl.DataFrame]]
) -> list[ShownMovement]:
    """Return each scored movement of a corpus, whose table `movements` has their composers and titles.

    Each of the `runs` is its notes from `mistakes.compared`, and its errors per movement.
    """
    notes, listed = runs[0][0], movements.rows_by_key("movement", named=True, unique=True)
    bars = notes["bar"] if "bar" in notes else pl.repeat(None, len(notes), dtype=pl.Int32, eager=True)
    onset, duration, midi, written = (notes[n].to_numpy() for n in ("onset", "duration", "midi", "written"))
    bar, has_bar = bars.fill_null(0).to_numpy(), bars.is_not_null().to_numpy()

    def after_shifts(measure: Measure) -> Ints:
        """Return, for each run and note, how far the shifted name lies from the written one."""
        return np.array([(run["spelt"] + run[shift_column(measure)]).to_numpy() - written for run, _ in runs])

    distances, local = after_shifts(ERRORS), after_shifts(LOCAL)
    scores = [errors.rows_by_key("movement", named=True, unique=True) for _, errors in runs]
    columns = {name: name for measure in MEASURES for name in measure.counts} | {"shifts": "shift"}
    described = []
    for name, rows in movement_rows(notes).items():
        start, title = int(onset[rows[0]]), listed[name]["title"]
        counts = {
            "name": name,
            "composer": listed[name]["composer"],
            "title": None if f"/{title}/" in f"/{name}/" else title,  # not if it is only the file's name
            "notes": len(rows),
            "start": start,
            "bars": bool(has_bar[rows].all()),
        } | {key: [run[name][column] for run in scores] for key, column in columns.items()}
        passages = list(map(_passages, distances[:, rows] - local[:, rows]))
        places = [np.arange(len(rows)), onset[rows] - start, bar[rows]]
        matrix = np.vstack(
            [*places, duration[rows], midi[rows], written[rows], distances[:, rows]], dtype="<i4"
        )
        wrong = matrix[:, (distances[:, rows] | local[:, rows]).any(axis=0)]
        described.append(
            ShownMovement(counts, passages, _pack(matrix, len(places)), _pack(wrong, len(places)))
        )
    return described


def _passages(sides: Ints) -> list[Passage]:
    """Return the stretches of notes that local errors forgive. `sides` has the distance forgiven to each."""
    edges = [0, *(np.flatnonzero(np.diff(sides)) + 1).tolist(), len(sides)]
    return [(first, end - 1, int(sides[first])) for first, end in pairwise(edges) if sides[first]]


def _pack(matrix: Ints, rising: int) -> str:
    """Return a matrix with a column per note as text, which `unpack` in notes.js reads.

    The first `rising` rows are stored as differences, which are small and compress well.
    """
    differences = matrix.copy()
    differences[:rising, 1:] -= matrix[:rising, :-1]
    return base64.b64encode(zlib.compress(differences.tobytes())).decode()
