"""The counts of Meredith (2006), sections 8.1 and 8.2: tied votes in PS13, and names close to their context.

The paper does not define closeness. Here a name's *distance* is its mean distance on the line of fifths from
the names that PS13 gave to the other notes of its context. A name is the *closest* if each rival is further.
The measure was fixed before it was computed, and is not fitted to the paper's counts.
"""

from collections import Counter
from dataclasses import replace

import numpy as np
import polars as pl

from pitchspell.algorithms import ps13
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.engine import split_movements
from pitchspell.evaluation.scoring import SHIFTS, count_errors
from pitchspell.pitch import Ints

_PS13 = ps13.FAMILY.presets["ps13"]


def statistics(notes: pl.DataFrame) -> pl.DataFrame:
    """Return each ``statistic`` with its ``computed`` count, for a note table in its standard order."""
    counts: Counter[str] = Counter()
    for _, rows, movement in split_movements(notes):
        counts.update(_count(movement, notes["fifths"].gather(rows).to_numpy()))
    return pl.DataFrame({"statistic": list(counts), "computed": list(counts.values())})


def _count(notes: Movement, written: Ints) -> dict[str, int]:
    """Return the counts of one movement, by their labels in data/published/statistics."""
    spelt, by_time = ps13.spell(notes, _PS13), ps13.spell(notes, replace(_PS13, ties="nearest"))
    right = _on_side_of(spelt, written)
    wrong, wrong_by_time = spelt != right, by_time != _on_side_of(by_time, written)
    names, votes = ps13.candidates(notes, _PS13)
    leading = votes == votes.max(axis=1, keepdims=True)
    tied = leading.sum(axis=1) > 1
    ties = np.flatnonzero(tied).tolist()
    settled = np.array([_is_closest(right[i], names[i, leading[i]], spelt, i) for i in ties], np.bool_)
    # The distance is convex, so a name that beats its two enharmonic neighbours beats all.
    errors = np.flatnonzero(wrong).tolist()
    mendable = [_is_closest(right[i], right[i] + np.array(SHIFTS), spelt, i) for i in errors]
    return {
        "tied notes": len(ties),
        "movements with tied notes": int(tied.any()),
        "tied notes that PS13 misspells": int(wrong[ties].sum()),
        "tied notes that PS13B misspells": int(wrong_by_time[ties].sum()),
        "tied notes whose right name is not the closest": int((~settled).sum()),
        "tied notes that PS13 misspells, whose right name is the closest": int((settled & wrong[ties]).sum()),
        "errors of PS13 whose right name is the closest": sum(mendable),
    }


def _on_side_of(spelt: Ints, written: Ints) -> Ints:
    """Return the written names, moved to the enharmonic side on which `spelt` is scored."""
    return written - SHIFTS[np.argmin(count_errors(spelt, written))]


def _is_closest(name: int, candidates: Ints, spelt: Ints, note: int) -> bool:
    """Return whether `name` is among a note's `candidates`, and closer to its context than the rest."""
    context = np.append(spelt[max(0, note - _PS13.k_pre) : note], spelt[note + 1 : note + _PS13.k_post])
    distance = abs(candidates[:, None] - context).sum(axis=1)
    return np.array_equal(candidates[distance == distance.min()], [name])
