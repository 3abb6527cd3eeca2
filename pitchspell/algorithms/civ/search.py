"""Find the analysis of least cost, a key for each bar and a degree for each note, in linear time.

A change of key cuts every link between notes, so an analysis is a series of *stretches* in one key, within
which each voice is an independent chain with two readings of each note. For each key the search carries the
few stretches that can still win. A stretch is summed up by its total cost and, for each voice, its *lean*:
how much more it costs to end that voice on the second reading than on the first.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import Movement, kernel
from pitchspell.algorithms.civ.model import NoteCosts
from pitchspell.pitch import Ints

# Real music needs a handful. Should a key ever need more than this, its costliest stretch is dropped, which
# keeps the time linear at the risk of missing the least cost.
_MAX_STRETCHES = 16
_UNBEATEN = 2**62


class Analysis(NamedTuple):
    cost: int
    bar: Ints  # of each note
    key: Ints  # of each bar
    degree: Ints  # of each note


class _Score(NamedTuple):
    pitch_class: Ints
    voice: Ints  # numbered from 0
    link: Ints  # the note before in the voice, or -1
    bar_start: Ints  # the first note of each bar, then the number of notes, twice


def analyse(notes: Movement, window_ms: int, costs: NoteCosts, key_change: Ints) -> Analysis:
    """Windows in which a note starts stand for bars. A voice starts afresh after a window without it."""
    count = len(notes.midi)
    window = (notes.onset - notes.onset[0]) // window_ms
    starts_bar = np.diff(window, prepend=-1) > 0
    bar = np.cumsum(starts_bar) - 1

    order = notes.by_voice()
    same_voice = notes.voice[order[1:]] == notes.voice[order[:-1]]
    voice, link = np.zeros(count, np.int64), np.full(count, -1)
    voice[order[1:]] = np.cumsum(~same_voice)
    link[order[1:]] = np.where(same_voice & (np.diff(window[order]) <= 1), order[:-1], -1)

    score = _Score(notes.midi % 12, voice, link, np.append(np.flatnonzero(starts_bar), [count, count]))
    leans = np.zeros((_MAX_STRETCHES, 24, voice.max() + 1), np.int16)
    cost, key = _find_keys(score, costs, key_change, leans)
    return Analysis(cost, bar, key, _find_degrees(score, key[bar], costs))


@kernel
def _find_keys(
    score: _Score, costs: NoteCosts, key_change: Ints, leans: NDArray[np.int16]
) -> tuple[int, Ints]:
    pitch_class, voice, link, bar_start = score
    entry, step = costs.entry, costs.step
    bars = len(bar_start) - 2
    least = np.zeros((bars, 24), np.int64)  # cost of the music so far, ending in each key
    began = np.zeros((bars, 24), np.int64)  # first bar of the stretch that achieves it

    # A key's stretches occupy the first `live` of its slots, oldest first.
    live = np.zeros(24, np.int64)
    slots = np.zeros((24, _MAX_STRETCHES), np.int64)
    total = np.zeros((24, _MAX_STRETCHES), np.int64)
    first_bar = np.zeros((24, _MAX_STRETCHES), np.int64)
    for key in range(24):
        for slot in range(_MAX_STRETCHES):
            slots[key, slot] = slot

    for bar in range(bars):
        for key in range(24):
            new = slots[key, live[key]]
            total[key, new] = _best_change(least, bar - 1, key, key_change)[0] if bar else 0
            first_bar[key, new] = bar
            live[key] += 1

            least[bar, key] = _UNBEATEN
            for place in range(live[key]):
                slot = slots[key, place]
                first_note, cost = bar_start[first_bar[key, slot]], total[key, slot]
                for note in range(bar_start[bar], bar_start[bar + 1]):
                    here = pitch_class[note]
                    low, high = entry[key, here, 0], entry[key, here, 1]
                    if link[note] >= first_note:
                        before, lean = pitch_class[link[note]], leans[slot, key, voice[note]]
                        low = min(step[key, before, 0, here, 0], step[key, before, 1, here, 0] + lean)
                        high = min(step[key, before, 0, here, 1], step[key, before, 1, here, 1] + lean)
                        cost -= min(lean, 0)
                    cost += min(low, high)
                    leans[slot, key, voice[note]] = high - low
                total[key, slot] = cost
                if cost < least[bar, key]:
                    least[bar, key], began[bar, key] = cost, first_bar[key, slot]
            live[key] = _prune(score, bar + 1, key, live[key], slots, total, leans)

    key = 0
    for other in range(24):
        if least[bars - 1, other] < least[bars - 1, key]:
            key = other
    cost, start = least[bars - 1, key], began[bars - 1, key]
    keys = np.zeros(bars, np.int64)
    for bar in range(bars - 1, -1, -1):
        if bar < start:
            key = _best_change(least, bar, key, key_change)[1]
            start = began[bar, key]
        keys[bar] = key
    return cost, keys


@kernel
def _best_change(least: Ints, bar: int, key: int, key_change: Ints) -> tuple[int, int]:
    """The least cost of changing to `key` after `bar`, and the key to change from."""
    cost, source = _UNBEATEN, 0
    for other in range(24):
        if other != key and least[bar, other] + key_change[other, key] < cost:
            cost, source = least[bar, other] + key_change[other, key], other
    return cost, source


@kernel
def _prune(
    score: _Score, next_bar: int, key: int, live: int, slots: Ints, total: Ints, leans: NDArray[np.int16]
) -> int:
    """Drop each stretch that another beats whatever follows, and return how many are left."""
    _, voice, link, bar_start = score
    start, end = bar_start[next_bar], bar_start[next_bar + 1]
    dropped = costliest = 0  # a bit for each place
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
                    own, theirs = leans[slot, key, voice[note]], leans[rival, key, voice[note]]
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
def _find_degrees(score: _Score, key: Ints, costs: NoteCosts) -> Ints:
    """The best degrees, given each note's key. A tie goes to the lower degree, from the last note back."""
    pitch_class, link, step = score.pitch_class, score.link, costs.step
    least = np.zeros((len(key), 2), np.int64)
    source = np.zeros((len(key), 2), np.int64)  # the reading of the note before that achieves it
    for note in range(len(key)):
        here, before = pitch_class[note], link[note]
        for reading in range(2):
            least[note, reading] = costs.entry[key[note], here, reading]
            if before >= 0 and key[before] == key[note]:
                low = least[before, 0] + step[key[note], pitch_class[before], 0, here, reading]
                high = least[before, 1] + step[key[note], pitch_class[before], 1, here, reading]
                least[note, reading], source[note, reading] = min(low, high), high < low

    degree = np.zeros(len(key), np.int64)
    for note in range(len(key) - 1, -1, -1):
        reading, before = int(least[note, 1] < least[note, 0]), link[note]
        degree[note] = costs.degree[key[note], pitch_class[note], reading]
        if before >= 0 and key[before] == key[note]:
            least[before, 1 - source[note, reading]] = _UNBEATEN
    return degree
