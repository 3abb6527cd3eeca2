"""What the explorer knows of each movement: every algorithm's counts, and the notes in a packed form."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from pitchspell.evaluation.passages import Passage, find_passages
from pitchspell.notes import movement_rows
from pitchspell.pitch import Ints


class Run(NamedTuple):
    """One algorithm's work on a corpus."""

    spelt: Ints  # for each scored note, after the shift
    shifts: Mapping[str, int]  # by movement


class Movement(NamedTuple):
    """One movement. The page has room for all its notes, for the wrong ones, or for the `counts` alone."""

    counts: dict[str, Any]  # its names, and lists with a number for each algorithm
    passages: list[list[Passage]]  # of each algorithm
    all_notes: str
    wrong_notes: str  # those that at least one algorithm spells wrongly


def describe_movements(notes: pl.DataFrame, movements: pl.DataFrame, runs: Sequence[Run]) -> list[Movement]:
    """Return each movement of `notes`, which is from `mistakes.compared`.

    `movements` is the corpus's table that names their composers.
    """
    composers = dict(movements.select("movement", "composer").iter_rows())
    bars = notes["bar"] if "bar" in notes else pl.repeat(None, len(notes), dtype=pl.Int32, eager=True)
    onset, duration, midi, written = (notes[n].to_numpy() for n in ("onset", "duration", "midi", "written"))
    bar, has_bar = bars.fill_null(0).to_numpy(), bars.is_not_null().to_numpy()
    described = []
    for name, rows in movement_rows(notes).items():
        own, start = written[rows], int(onset[rows[0]])
        spelt = np.array([run.spelt[rows] for run in runs])
        passages = [find_passages(own, names) for names in spelt]
        counts = {
            "name": name,
            "composer": composers[name],
            "notes": len(rows),
            "start": start,
            "bars": bool(has_bar[rows].all()),
            "errors": np.count_nonzero(spelt != own, axis=1).tolist(),
            "inPassages": [sum(passage.errors for passage in found) for found in passages],
            "shifts": [run.shifts[name] for run in runs],
        }
        places = [np.arange(len(rows)), onset[rows] - start, bar[rows]]
        matrix = np.vstack([*places, duration[rows], midi[rows], own, spelt - own], dtype="<i4")
        wrong = matrix[:, (spelt != own).any(axis=0)]
        described.append(Movement(counts, passages, _pack(matrix, len(places)), _pack(wrong, len(places))))
    return described


def _pack(matrix: Ints, rising: int) -> str:
    """Return a matrix with a column per note as text, which `unpack` in notes.js reads.

    The first `rising` rows are stored as differences, which are small and compress well.
    """
    differences = matrix.copy()
    differences[:rising, 1:] -= matrix[:rising, :-1]
    return base64.b64encode(zlib.compress(differences.tobytes())).decode()
