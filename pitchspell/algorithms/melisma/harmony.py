"""Melisma's *harmony*: cut the music into segments, and give each a root and a spelling.

Notes are snapped to beats and fused into *tones*. A *slice* is a stretch in which the same tones sound, and
beats cut it into *segments*. Roots and spellings are *tonal pitch classes* (TPCs): the line of fifths with
C = 2. The search rounds towards zero, so its results depend on that origin.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.melisma import quicksort, search
from pitchspell.algorithms.melisma.events import Beats, Notes, Order, by_pitch
from pitchspell.algorithms.melisma.search import Records
from pitchspell.pitch import Ints, spell_from

TPC_OF_C = 2
_HALF_LIFE = 2  # seconds in which the weight of the past halves
# The strong-beat penalty, for a change of root: weight / (the beat's period in seconds) - constant.
_SBP_WEIGHT, _SBP_CONSTANT = 2, 1.5
# The ornamental-dissonance penalty, a polynomial in the seconds until a tone resolves by step.
_ODP_CONSTANT, _ODP_LINEAR_FACTOR, _ODP_QUADRATIC_FACTOR = 2, 3, 1
_UNRESOLVED_SECONDS = 10.0  # if it never does
_ACCENT_FACTOR = 1.4  # times the root of the beat's period, reduces that penalty on weak beats
_VOICE_LEADING_TIME = 1000  # milliseconds within which a semitone step makes a tone lean
_LEAST_MASS = 1e-200  # keeps the spelling centre defined through a long silence
_HELD, _STRUCK = 1, 2
_NEVER = 2**62
_LONE_PERIOD = (600, 600, 600, 1200, 2400)  # milliseconds by level, if no other beat is as strong


class Harmony(NamedTuple):
    """The output of harmony."""

    owners: Notes  # the one note that stands for each tone, by pitch and onset; the others get no name
    fifths: Ints  # of each owner
    times: Ints  # the start of each segment, then the end of the last
    states: Records  # the chosen `search.STATE` of each segment
    repaired: bool  # the original program would have given up

    def chord_changes(self) -> Ints:
        """Return the times at which the root changes, in milliseconds and in ascending order."""
        return self.times[1 + np.flatnonzero(np.diff(self.states["root"]))]


class _Tones(NamedTuple):
    """The tones in order of pitch, and the slices in which they sound."""

    midi: Ints
    first: NDArray[np.int32]  # the slice in which each tone is struck
    last: NDArray[np.int32]  # and the one before which it ends
    time: Ints  # at which each slice starts, then the end of the last
    period: Ints  # of the beat at that time

    def sounding(self) -> Ints:
        """Return the number of tones in each slice."""
        return np.cumsum(np.bincount(self.first, minlength=len(self.time)) - np.bincount(self.last))

    def slices(self, start: int, stop: int) -> Records:
        """Return twelve `search.PITCH_CLASS` for each slice from `start` until before `stop`."""
        slices, sounding = (
            np.zeros((stop - start, 12), search.PITCH_CLASS),
            np.zeros((stop - start, 128), np.int8),
        )
        next_heard = np.full(128 + 2, _NEVER)  # by pitch; negative pitches wrap round to the spare places too
        _describe_slices(*self, start, sounding, next_heard, np.empty(128, np.int64), slices)
        return slices


def analyse(notes: Notes, beats: Beats, har_var_factor: float, order: Order) -> Harmony:
    """Return the roots and names of `notes`, given their `beats`, of which there must be two or more.

    `har_var_factor` is the penalty per second for each fifth between a root and the recent roots.
    """
    owners, start, end = _tones(notes, beats, order)
    states, bounds = _search(owners.midi, start, end, beats, har_var_factor)

    # Where the original gives up, an early note joins the first beat and a tone keeps its first name.
    window = states["window"].astype(np.int64) - TPC_OF_C
    segment_of = np.cumsum(np.bincount(bounds)) - 1
    struck, released = segment_of[start], segment_of[end]
    fifths = window[struck] + (spell_from(owners.midi, 0) - window[struck]) % 12
    repaired = notes.onset.min() < beats.time[0] or _is_respelt(fifths, struck, released, window)
    return Harmony(owners, fifths, beats.time[bounds], states, bool(repaired))


def _search(midi: Ints, start: Ints, end: Ints, beats: Beats, har_var_factor: float) -> tuple[Records, Ints]:
    """Return the best state of each segment, and the beats that bound the segments, given the tones."""
    is_cut = np.zeros(len(beats.time), np.bool_)
    is_cut[start] = is_cut[end] = True
    slice_of, period = np.cumsum(is_cut, dtype=np.int32) - 1, _periods(beats)
    tones = _Tones(midi, slice_of[start], slice_of[end], beats.time[is_cut], period[is_cut])

    is_bound = is_cut.copy()
    _mark_segments(beats.level, start.min(), end.max(), is_bound)
    bounds = np.flatnonzero(is_bound)
    segments = np.empty(len(bounds) - 1, search.SEGMENT)
    segments["slice"], segments["opens_slice"] = slice_of[bounds[:-1]], is_cut[bounds[:-1]]
    segments["seconds"] = np.diff(beats.time[bounds]) / 1000
    segments["change_cost"] = np.maximum(0, 1000 * _SBP_WEIGHT / period[bounds[:-1]] - _SBP_CONSTANT)
    segments["distance_cost"] = har_var_factor * segments["seconds"]
    segments["sounding"] = tones.sounding()[segments["slice"]]
    _weigh_past(segments)
    del slice_of, period, bounds  # a long movement needs the room
    return search.best_analysis(segments, tones.slices), np.flatnonzero(is_bound)


def _tones(notes: Notes, beats: Beats, order: Order) -> tuple[Notes, Ints, Ints]:
    """Return each tone's owner, and the beats on which it starts and ends.

    The owner is the longest of the notes that start the tone, and `order` decides between equals.
    """
    if order == "published":
        notes = notes.take(notes.event_order())
    notes = notes._replace(offset=notes.first_releases())
    start = np.searchsorted(beats.time, notes.onset, side="right") - 1
    start = np.clip(start, 0, len(beats.time) - 2)
    end = np.maximum(np.searchsorted(beats.time, notes.offset, side="right") - 1, start + 1)
    duration = notes.offset - notes.onset
    if order == "published":
        # On each beat the off events come first, and then the on events from the longest note down.
        span = duration.max() + 1
        rows = quicksort.event_order((start + 1) * span - duration, end * span)
    else:
        rows = np.lexsort((-notes.onset, -duration))
    rows = rows[np.argsort(by_pitch(notes.midi, start)[rows], kind="stable")]
    midi, start, end = notes.midi[rows], start[rows], end[rows]
    reach = np.maximum.accumulate(by_pitch(midi, end))
    first = np.flatnonzero(np.append(True, by_pitch(midi, start)[1:] >= reach[:-1]))
    return notes.take(rows[first]), start[first], np.maximum.reduceat(end, first)


def _periods(beats: Beats) -> Ints:
    """Return each beat's mean distance in milliseconds to its neighbours among beats at least as strong."""
    period = np.empty_like(beats.time)
    for level, lone_period in enumerate(_LONE_PERIOD):
        strong = np.flatnonzero(beats.level >= level)
        gaps = np.diff(beats.time[strong])
        sides = np.concatenate((gaps[:1], gaps, gaps[-1:]))
        period[strong] = (sides[:-1] + sides[1:]) // 2 if len(gaps) else lone_period
    return period


@kernel
def _mark_segments(level: Ints, first: int, last: int, is_bound: NDArray[np.bool_]) -> None:
    """Mark the beats from `first` to `last` that bound segments. Those that bound slices are marked already.

    A segment ends with its slice, or on a beat at least as strong as the one it starts on.
    """
    opening = level[first]
    for beat in range(first, last):
        if is_bound[beat] or level[beat] >= opening:
            is_bound[beat], opening = True, level[beat]


@kernel
def _describe_slices(
    midi: Ints,
    first: NDArray[np.int32],
    last: NDArray[np.int32],
    time: Ints,
    period: Ints,
    start: int,
    sounding: NDArray[np.int8],
    next_heard: Ints,
    pitches: Ints,
    slices: Records,
) -> None:
    """Fill in the `slices` from `start` on, from the fields of `_Tones`. The rest is working space."""
    stop = start + len(slices)
    for tone in range(len(midi)):
        for i in range(max(first[tone], start), min(last[tone], stop)):
            sounding[i - start, midi[tone]] = _STRUCK if i == first[tone] else _HELD
        if last[tone] > stop:
            next_heard[midi[tone]] = min(next_heard[midi[tone]], time[max(first[tone], stop)])

    time, period = time[start:], period[start:]
    for i in range(len(slices) - 1, -1, -1):
        count = 0
        for pitch in range(midi[0], midi[-1] + 1):
            pitches[count] = pitch
            count += sounding[i, pitch] != 0
        accent = min(1.0, _ACCENT_FACTOR * math.sqrt(period[i] / 1000))
        for pitch in pitches[:count]:
            below, above = next_heard[pitch - 1], next_heard[pitch + 1]
            step = min(min(below, above), min(next_heard[pitch - 2], next_heard[pitch + 2]))
            wait = _UNRESOLVED_SECONDS if step == _NEVER else (step - time[i]) / 1000
            cost = (_ODP_CONSTANT + _ODP_LINEAR_FACTOR * wait + _ODP_QUADRATIC_FACTOR * wait * wait) * accent
            tones = slices[i, (7 * pitch + TPC_OF_C) % 12]
            tones["sounding"] += 1
            tones["ornament_cost"] += cost
            if sounding[i, pitch] == _STRUCK:
                tones["struck"] += 1
                tones["struck_ornament_cost"] += cost
                if min(below, above) <= time[i + 1] + _VOICE_LEADING_TIME:
                    tones["leaning_down"] += below <= above
                    tones["leaning_up"] += below > above
        for pitch in pitches[:count]:
            next_heard[pitch] = time[i]


@kernel
def _weigh_past(segments: Records) -> None:
    """Fill in the masses: the seconds of tones and of roots before each segment, fading with time."""
    tone_mass = root_mass = 0.0
    for segment in segments:
        segment["tone_mass"], segment["root_mass"] = tone_mass, root_mass
        fading = 2.0 ** (-segment["seconds"] / _HALF_LIFE)
        tone_mass = max(_LEAST_MASS, (tone_mass + segment["sounding"] * segment["seconds"]) * fading)
        root_mass = (root_mass + segment["seconds"]) * fading


@kernel
def _is_respelt(fifths: Ints, struck: Ints, released: Ints, window: Ints) -> bool:
    """Return whether any tone's name leaves the window of a segment in which it sounds."""
    for tone in range(len(fifths)):
        for segment in range(struck[tone], released[tone]):
            if not 0 <= fifths[tone] - window[segment] < 12:
                return True
    return False
