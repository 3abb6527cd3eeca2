"""Melisma's *meter*: find the beats, and move the notes onto a grid of *pips* 35 ms apart."""

from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.melisma import levels
from pitchspell.algorithms.melisma.events import Beats, Notes, by_pitch
from pitchspell.pitch import Floats, Ints

_PIP = 35
_LONGEST_TACTUS = 1600


class Setting(NamedTuple):
    shortest_tactus: int = 400  # milliseconds
    upper_levels: bool = True
    bonus: float = 0.2  # for a pip with notes, and for a division in two
    switch_cost: float = 0.3  # for dividing neighbouring beats differently
    upwards: bool = False  # the order of a chord's notes, which decides their salience


NORMAL = Setting()
# The original reads these constants from a file, in single precision, and that decides some ties.
FIRST_PASS = Setting(420, False, float(np.float32(0.2)), float(np.float32(0.3)))
SECOND_PASS = Setting(upwards=True)


class Meter(NamedTuple):
    beats: Beats
    notes: Notes  # on the grid, without those that it leaves no length
    shift: int  # taken from every time, so that the first onset is 0


def analyse(notes: Notes, setting: Setting, chord_changes: Ints | None = None) -> Meter | None:
    """The beats of some notes; None if they are too short to have two beats, or to last a pip."""
    shift = int(notes.onset.min())
    notes = notes._replace(onset=notes.onset - shift, offset=notes.offset - shift)
    notes = notes.take(
        np.argsort(notes.onset * 128 + (1 if setting.upwards else -1) * notes.midi, stable=True)
    )
    end, salience = _ends_and_salience(notes.onset, notes.first_releases(), notes.midi)
    pip = _join_neighbours(_nearest_pip(notes.onset))
    kept = _longest_of_unisons(notes._replace(onset=_PIP * pip, offset=_PIP * _nearest_pip(end)))

    occupied, group, sizes = np.unique(pip, return_inverse=True, return_counts=True)
    weight, top_weight = np.zeros((2, _nearest_pip(end).max() + 1))
    weight[occupied] = np.sqrt(sizes) * (np.bincount(group, salience) / sizes) + setting.bonus
    top_weight[occupied] = np.sqrt(sizes) * 0.5 + setting.bonus
    if chord_changes is not None:
        changes = _nearest_pip(chord_changes)
        changes = changes[changes < len(weight)]
        weight[changes] += 1
        top_weight[changes] += 1
    beats = _beats(weight, top_weight, setting)
    return Meter(beats, kept, shift) if beats is not None and len(kept.midi) else None


def _beats(weight: Floats, top_weight: Floats, setting: Setting) -> Beats | None:
    mean_interval = (setting.shortest_tactus + _LONGEST_TACTUS) / 2000
    tactus = levels.tactus(weight, _tactus_ranges(setting.shortest_tactus), mean_interval)
    if len(tactus) < 2:
        return None
    divided = levels.divide(weight, tactus, setting.bonus, setting.switch_cost)
    pips = levels.divide(weight, divided, setting.bonus, setting.switch_cost)
    above = [divided, tactus]
    if setting.upper_levels:
        bars = tactus[levels.group(weight[tactus], 0.0)]
        above += [bars, bars[levels.group(top_weight[bars], 0.5)]]
    return Beats(_PIP * pips, np.bincount(np.searchsorted(pips, np.concatenate(above)), minlength=len(pips)))


def _tactus_ranges(shortest: float) -> tuple[tuple[int, int], ...]:
    ranges = []
    while 1.8 * shortest <= _LONGEST_TACTUS:
        ranges.append((round(shortest / _PIP), round(1.8 * shortest / _PIP)))
        shortest *= 1.1
    return tuple(ranges)


def _nearest_pip(time: Ints) -> Ints:
    return (time + _PIP // 2) // _PIP


def _join_neighbours(pip: Ints) -> Ints:
    """Move every second pip of a run of occupied ones back, so that a spread chord counts as one."""
    run_start = np.maximum.accumulate(np.where(np.diff(pip, prepend=-2) > 1, pip, 0))
    return pip - (pip - run_start) % 2


def _longest_of_unisons(notes: Notes) -> Notes:
    order = np.lexsort((-notes.offset, notes.onset * 128 + notes.midi))
    is_first = np.diff(by_pitch(notes.midi, notes.onset)[order], prepend=-1) != 0
    return notes.take(order[is_first & (notes.offset > notes.onset)[order]])


@kernel
def _ends_and_salience(onset: Ints, release: Ints, midi: Ints) -> tuple[Ints, Floats]:
    """A note ends when its pitch is released or struck again. Its salience is its length in seconds, or
    the time to the next note within a major sixth if that is longer, and at most 1."""
    count = len(midi)
    end = np.empty(count, np.int64)
    next_onset = np.full(128, 2**62)
    last_end = 0
    for i in range(count - 1, -1, -1):
        end[i] = min(release[i], next_onset[midi[i]])
        last_end = max(last_end, end[i])
        next_onset[midi[i]] = onset[i]

    salience = np.empty(count)
    next_onset = np.full(128, last_end)
    for i in range(count - 1, -1, -1):
        follower = last_end if i < count - 1 else onset[i]
        for pitch in range(max(0, midi[i] - 9), min(128, midi[i] + 10)):
            follower = min(follower, next_onset[pitch])
        salience[i] = min(1000, max(end[i], follower) - onset[i]) / 1000
        next_onset[midi[i]] = onset[i]
    return end, salience
