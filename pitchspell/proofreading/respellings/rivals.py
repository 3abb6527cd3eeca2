"""Find the rival of each written name, by the network of `learned` and on the side that the score takes."""

from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.learned import offline, sides
from pitchspell.algorithms.learned.evidence import names
from pitchspell.algorithms.learned.network import Weights
from pitchspell.algorithms.viterbi import best_path
from pitchspell.pitch import Floats, Ints
from pitchspell.proofreading.page import Page

_SHIFTS = np.array([0, -12, 12])  # of a part's side from that of the rest
_SHIFT_COST = 3.0  # in names: a part changes side only for more than twice so many different ones


class Rivals(NamedTuple):
    """One value for each note."""

    rival: Ints  # the likeliest name other than the written one
    doubt: Floats  # the log odds of the rival against the written name
    centre: Ints  # on the side of the note's part
    shift: Ints  # how far that side is from the rest of the score's


def rivals(page: Page, passed: offline.ForwardPass, weights: Weights) -> Rivals:
    """Return the rivals on a page, whose pitches and onsets alone made `passed`."""
    midi, found, parts, rows = passed.midi, passed.found, passed.parts, passed.rows
    centre, _ = sides.choose(parts, weights, hint=page.written[passed.distinct])
    centres = parts.of_notes(centre)
    on_sides = [names(midi, found, centres + shift, weights) for shift in _SHIFTS]
    likeliest, sureness = (np.stack(columns, axis=1)[rows] for columns in zip(*on_sides, strict=True))

    side = _sides_of_parts(page, likeliest == page.written[:, None])
    notes = np.arange(len(side))
    name, sure = likeliest[notes, side], sureness[notes, side].astype(np.float64).clip(1e-6, 1 - 1e-6)
    own_centre, agreed = centres[rows] + _SHIFTS[side], name == page.written
    rival = np.where(agreed, name + np.where(name > own_centre, -12, 12), name)
    return Rivals(rival, np.log(sure / (1 - sure)) * np.where(agreed, -1, 1), own_centre, _SHIFTS[side])


def _sides_of_parts(page: Page, agreeing: Floats) -> Ints:
    """Return each note's index in `_SHIFTS`. A harp or a clarinet may be written on the other side."""
    # A name has one vote in each bar, since one slip is often repeated.
    _, group, repeats = np.unique(
        (page.part * (page.bar[-1] + 1) + page.bar) * 12 + page.midi % 12,
        return_inverse=True,
        return_counts=True,
    )
    order = np.argsort(page.part, kind="stable")
    scores = (agreeing + 0.02 * (_SHIFTS == 0)) / repeats[group, None]
    costs = np.where(
        np.diff(page.part[order], prepend=-1)[:, None] == 0, _SHIFT_COST, _SHIFT_COST * (_SHIFTS != 0)
    )
    side = np.empty_like(order)
    side[order] = best_path(scores[order], costs)
    return side
