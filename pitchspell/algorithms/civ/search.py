"""Find the analysis of least cost, a key for each bar and a degree for each note, in linear time.

A change of key cuts every link between notes, so an analysis is a series of *stretches* in one key, within
which each voice is an independent chain with two readings of each note. For each key the search carries the
few stretches that can still win. A stretch is summed up by its total cost and, for each voice, its *margin*:
how much more it costs to end that voice on the second reading than on the first.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.civ.model import KEYS, NoteCosts
from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.pitch import Ints

# Real music needs a handful. Should a key ever need more than this, its costliest stretch is dropped, which
# keeps the time linear at the risk of missing the least cost.
_MAX_STRETCHES = 16
_INFINITY = 2**62
_LOW, _HIGH = 0, 1  # the two readings of a note


class Analysis(NamedTuple):
    """A key for each bar and a degree for each note, numbered as in `model`."""

    cost: int  # in hundredths of a nat
    bar: Ints  # of each note
    key: Ints  # of each bar
    degree: Ints  # of each note


class LinkedNotes(NamedTuple):
    """The notes of a movement, as the model sees them."""

    pitch_class: Ints
    voice: Ints  # numbered from 0
    link: Ints  # the note before in the voice, or -1
    bar: Ints
    bar_start: Ints  # the first note of each bar, then the number of notes, twice


def analyse(notes: Movement, window_ms: int, costs: NoteCosts, key_change: Ints) -> Analysis:
    """Return the analysis of `notes` with the least sum of note `costs` and `key_change` costs.

    `window_ms` is as for `link_notes`, and `key_change` is a table from key to key.
    """
    linked = link_notes(notes, window_ms)
    slots = np.tile(np.arange(_MAX_STRETCHES), (KEYS, 1))
    margins = np.zeros((_MAX_STRETCHES, KEYS, linked.voice.max() + 1), np.int16)
    bars, count = len(linked.bar_start) - 2, len(linked.bar)
    least, began = np.full((bars, KEYS), _INFINITY), np.zeros((bars, KEYS), np.int32)
    total, first_bar = np.zeros((2, KEYS, _MAX_STRETCHES), np.int64)
    live, key, degree = np.zeros(KEYS, np.int64), np.empty(bars, np.int64), np.empty(count, np.int64)
    _find_stretches(linked, costs, key_change, slots, margins, live, total, first_bar, least, began)
    key[-1] = least[-1].argmin()
    _trace_keys(least, began, key_change, key)
    _find_degrees(
        linked, key[linked.bar], costs, np.zeros((count, 2), np.int64), np.zeros((count, 2), np.int64), degree
    )
    return Analysis(int(least[-1].min()), linked.bar, key, degree)


def link_notes(notes: Movement, window_ms: int) -> LinkedNotes:
    """Return `notes` divided into bars, and each linked to the one before it in its voice.

    Time is cut into windows of `window_ms` milliseconds, and those in which a note starts stand for bars.
    A voice starts afresh after a window without it.
    """
    count = len(notes.midi)
    window = (notes.onset - notes.onset[0]) // window_ms
    starts_bar = np.diff(window, prepend=-1) > 0
    bar = np.cumsum(starts_bar) - 1

    order = notes.by_voice()
    same_voice = notes.voice[order[1:]] == notes.voice[order[:-1]]
    voice, link = np.zeros(count, np.int64), np.full(count, -1)
    voice[order[1:]] = np.cumsum(~same_voice)
    link[order[1:]] = np.where(same_voice & (np.diff(window[order]) <= 1), order[:-1], -1)

    bar_start = np.append(np.flatnonzero(starts_bar), [count, count])
    return LinkedNotes(notes.midi % 12, voice, link, bar, bar_start)


@kernel
def _find_stretches(
    notes: LinkedNotes,
    costs: NoteCosts,
    key_change: Ints,
    slots: Ints,
    margins: NDArray[np.int16],
    live: Ints,
    total: Ints,
    first_bar: Ints,
    least: Ints,
    began: NDArray[np.int32],
) -> None:
    """Write, by bar and key, the `least` cost of the music so far, and the bar in which its stretch `began`.

    The rest is working space. Each stretch has a numbered slot, with its `margins`, `total` and `first_bar`.
    Each key's row of `slots` lists first the `live` ones, oldest first, and then the free ones.
    """
    pitch_class, voice, link, _, bar_start = notes
    entry, step = costs.entry, costs.step
    for bar in range(len(least)):
        for key in range(KEYS):
            new = slots[key, live[key]]
            total[key, new], _ = _best_change(least, bar - 1, key, key_change) if bar else (0, key)
            first_bar[key, new] = bar
            live[key] += 1

            for place in range(live[key]):
                slot = slots[key, place]
                first_note, cost = bar_start[first_bar[key, slot]], total[key, slot]
                for note in range(bar_start[bar], bar_start[bar + 1]):
                    here = pitch_class[note]
                    low, high = entry[key, here, _LOW], entry[key, here, _HIGH]
                    if link[note] >= first_note:
                        move, margin = step[key, pitch_class[link[note]]], margins[slot, key, voice[note]]
                        low = min(move[_LOW, here, _LOW], move[_HIGH, here, _LOW] + margin)
                        high = min(move[_LOW, here, _HIGH], move[_HIGH, here, _HIGH] + margin)
                        cost -= min(margin, 0)
                    cost += min(low, high)
                    margins[slot, key, voice[note]] = high - low
                total[key, slot] = cost
                if cost < least[bar, key]:
                    least[bar, key], began[bar, key] = cost, first_bar[key, slot]
            live[key] = _prune(notes, bar + 1, key, live[key], slots, total, margins)


@kernel
def _trace_keys(least: Ints, began: NDArray[np.int32], key_change: Ints, keys: Ints) -> None:
    """Write each bar's key in the analysis of least cost, given that of the last bar."""
    key = keys[-1]
    start = began[-1, key]
    for bar in range(len(keys) - 1, -1, -1):
        if bar < start:
            _, key = _best_change(least, bar, key, key_change)
            start = began[bar, key]
        keys[bar] = key


@helper
def _best_change(least: Ints, bar: int, key: int, key_change: Ints) -> tuple[int, int]:
    """Return the least cost of changing to `key` after `bar`, and the key to change from."""
    cost, source = _INFINITY, 0
    for other in range(KEYS):
        if other != key and least[bar, other] + key_change[other, key] < cost:
            cost, source = least[bar, other] + key_change[other, key], other
    return cost, source


@helper
def _prune(
    notes: LinkedNotes,
    next_bar: int,
    key: int,
    live: int,
    slots: Ints,
    total: Ints,
    margins: NDArray[np.int16],
) -> int:
    """Drop each stretch that another beats whatever follows, and return how many are left."""
    voice, link = notes.voice, notes.link
    start, end = notes.bar_start[next_bar], notes.bar_start[next_bar + 1]
    dropped = costliest = 0  # `dropped` has a bit for each place
    left = live
    for place in range(live):
        slot = slots[key, place]
        if total[key, slot] >= total[key, slots[key, costliest]]:
            costliest = place
        for rival_place in range(live):
            rival = slots[key, rival_place]
            # The older stretch wins a tie. Each voice that goes on can only narrow the rival's lead.
            lead = total[key, slot] - total[key, rival] + (rival_place < place)
            for note in range(start, end):
                if lead <= 0:
                    break
                if 0 <= link[note] < start:
                    own, theirs = margins[slot, key, voice[note]], margins[rival, key, voice[note]]
                    lead -= max(max(theirs, 0) - max(own, 0), min(own, 0) - min(theirs, 0))
            if lead > 0:
                dropped |= 1 << place
                left -= 1
                break
    if left == _MAX_STRETCHES:
        dropped = 1 << costliest

    kept = 0
    for place in range(live):
        if not dropped >> place & 1:
            slots[key, kept], slots[key, place] = slots[key, place], slots[key, kept]
            kept += 1
    return kept


@kernel
def _find_degrees(
    notes: LinkedNotes, key: Ints, costs: NoteCosts, least: Ints, source: Ints, degree: Ints
) -> None:
    """Write each note's best `degree`, given its key. The lower degree wins a tie, from the last note back.

    By note and reading, `least` is working space for the cost and `source` for the reading before.
    """
    pitch_class, link, step = notes.pitch_class, notes.link, costs.step
    for note in range(len(key)):
        here, before = pitch_class[note], link[note]
        for reading in (_LOW, _HIGH):
            least[note, reading] = costs.entry[key[note], here, reading]
            if before >= 0 and key[before] == key[note]:
                low = least[before, _LOW] + step[key[note], pitch_class[before], _LOW, here, reading]
                high = least[before, _HIGH] + step[key[note], pitch_class[before], _HIGH, here, reading]
                least[note, reading], source[note, reading] = min(low, high), high < low

    for note in range(len(key) - 1, -1, -1):
        reading, before = _HIGH if least[note, _HIGH] < least[note, _LOW] else _LOW, link[note]
        degree[note] = costs.degree[key[note], pitch_class[note], reading]
        if before >= 0 and key[before] == key[note]:
            least[before, 1 - source[note, reading]] = _INFINITY  # rules out the other reading
