"""The beam search for each segment's root and *window*: the twelve TPCs from which its tones are named.

All states live in one pool. Its tail is the beam, extensions are written behind that, and states that no
survivor descends from are swept out from time to time.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel

Records: TypeAlias = NDArray[Any]


def _record(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


SEGMENT = _record(seconds=np.float64, change_cost=np.float64, slice=np.int32, opens_slice=np.bool_)
# The tones of one slice that share a TPC modulo 12.
PITCH_CLASS = _record(
    ornament_cost=np.float64,
    struck_ornament_cost=np.float64,
    sounding=np.int8,
    struck=np.int8,
    leaning_down=np.int8,
    leaning_up=np.int8,
)
STATE = _record(
    score=np.float64,
    spelling_centre=np.float64,
    root_centre=np.float64,
    parent=np.int32,
    root=np.int16,
    window=np.int16,
)

_LOWEST_WINDOW, _HIGHEST_WINDOW = -24, 23
_BEAM = 10.0  # states further below the best are dropped
_SPREAD_COST, _RESPELLING_COST, _LEANING_COST = 0.3, 1000.0, 3.0

# Chord tones, as fifths above the root, and how well each fits. Any other tone is an ornament.
_CHORD_TONES = np.array([0, 1, 4, -3, -2, -5, -6])
_FIT = np.array([5, 3, 2, 1, -3, -5, -5])
# Only roots from 4 below a window to 17 above it have chord tones in it. A table's ends stand for the rest.
_ROOTS_BELOW, _ROOTS = 5, 24
_MAX_ROOTS = 26  # that one state can move to

# What a window implies, counting TPCs from the window. Windows 12 apart share it.
_WINDOW = np.dtype(
    [
        ("kept", np.float64, _ROOTS),  # fit less ornament costs, by root, if the root stays
        ("changed", np.float64, _ROOTS),  # the same, and less the change cost, if it changes
        ("best", np.float64),
        ("total", np.int64),  # of the TPCs
        ("squares", np.int64),
        ("lowest_held", np.int64),
        ("highest_held", np.int64),
        ("allowed", np.bool_),
    ],
    align=True,
)

# Clusters and atonal runs leave the beam almost nothing to prune. So a state costs one credit, and each
# segment earns some; only when they run out is the beam narrowed.
_MAX_STATES = 2**16
_MAX_CREDIT = 2**30
_CREDIT_PER_SEGMENT = 500


def best_analysis(segments: Records, slices: Records, root_distance: float) -> Records:
    """The `STATE` of each segment in the best analysis found."""
    return _search(segments, slices, root_distance, np.empty(2**18, STATE), np.empty(12, _WINDOW))


@kernel
def _search(
    segments: Records, slices: Records, root_distance: float, pool: Records, windows: Records
) -> Records:
    work = np.empty((2, _MAX_STATES))
    live = np.empty(_MAX_STATES, np.int32)
    buckets = np.empty(4 * 32 * _MAX_STATES, np.int32)
    first = last = best = np.int64(0)
    tone_mass = root_mass = 0.0
    credit, sweep_at = _MAX_CREDIT, 2**15
    for k in range(len(segments)):
        segment = segments[k]
        tones = slices[segment["slice"]]
        sounding = _tabulate(segment, tones, windows)
        if k == 0:
            last = _start(segment, tones, sounding, windows, pool)
            for i in range(last):
                if pool[i]["score"] > pool[best]["score"]:
                    best = i
        else:
            credit = min(_MAX_CREDIT, credit - (last - first) + _CREDIT_PER_SEGMENT)
            limit = max(_CREDIT_PER_SEGMENT, min(_MAX_STATES, credit))
            if last > sweep_at:
                freed = _sweep(pool, first, last)
                first, last, best = first - freed, last - freed, best - freed
                sweep_at = max(2**15, 3 * last)
            room = last + _MAX_ROOTS * (last - first) + 2 * limit
            if room > len(pool):
                larger = np.empty(2 * room, pool.dtype)
                for i in range(last):
                    larger[i] = pool[i]
                pool = larger
            end, best = _advance(
                segment, tones, sounding, windows, tone_mass, root_mass, root_distance,
                pool, first, last, best, limit, work, live, buckets,
            )  # fmt: skip
            first, last = last, end
        fading = 2.0 ** (-segment["seconds"] / 2)
        # The floor keeps the centre defined through a long silence.
        tone_mass = max(1e-200, (tone_mass + sounding * segment["seconds"]) * fading)
        root_mass = (root_mass + segment["seconds"]) * fading

    path = np.empty(len(segments), pool.dtype)
    for k in range(len(segments) - 1, -1, -1):
        path[k] = pool[best]
        best = pool[best]["parent"]
    return path


@kernel
def _tabulate(segment: Any, tones: Records, windows: Records) -> int:
    """Fill in `windows` for a segment, and return its number of tones."""
    sounding, present, cost, struck_cost = 0, 0, 0.0, 0.0
    opens = segment["opens_slice"]
    for tpc in range(12):
        sounding += tones[tpc]["sounding"]
        cost += tones[tpc]["ornament_cost"]
        struck_cost += tones[tpc]["struck_ornament_cost"] * opens
    for lowest in range(12):
        window = windows[lowest]
        window["allowed"] = tones[lowest]["sounding"] > 0 or (lowest == 0 and sounding == 0)
        if not window["allowed"]:
            continue
        for root in range(_ROOTS):
            window["kept"][root] = -struck_cost
            window["changed"][root] = -cost - segment["change_cost"]
        total, squares, lowest_held, highest_held = 0, 0, 99, -99
        for tpc in range(12):
            tone = tones[tpc + lowest - 12]
            if tone["sounding"] == 0:
                continue
            total += tone["sounding"] * tpc
            squares += tone["sounding"] * tpc * tpc
            if tone["sounding"] > tone["struck"] * opens:
                lowest_held, highest_held = min(lowest_held, tpc), tpc
            for i in range(len(_FIT)):
                root = tpc - _CHORD_TONES[i] + _ROOTS_BELOW
                fit = segment["seconds"] * (tone["sounding"] * _FIT[i])
                window["kept"][root] += fit + tone["struck_ornament_cost"] * opens
                window["changed"][root] += fit + tone["ornament_cost"]
        best = -np.inf
        for root in range(_ROOTS):
            best = max(best, window["kept"][root])
        window["best"], window["total"], window["squares"] = best, total, squares
        window["lowest_held"], window["highest_held"] = lowest_held, highest_held
    return sounding


@kernel
def _column(root: int, lowest: int) -> int:
    return min(max(root - lowest + _ROOTS_BELOW, 0), _ROOTS - 1)


@kernel
def _leaning_cost(tones: Records, lowest: int, centre: float) -> float:
    """A tone that moves down a semitone should not be far sharp of the centre, nor one that rises far flat."""
    count = 0
    for tpc in range(lowest, lowest + 12):
        tone = tones[(tpc + 24) % 12]
        count += tone["leaning_down"] * (tpc > centre + 4) + tone["leaning_up"] * (tpc < centre - 4)
    return _LEANING_COST * count


@kernel
def _put(
    state: Any, score: float, spelling_centre: float, root_centre: float, parent: int, root: int, window: int
) -> None:
    state["score"], state["spelling_centre"], state["root_centre"] = score, spelling_centre, root_centre
    state["parent"], state["root"], state["window"] = parent, root, window


@kernel
def _start(segment: Any, tones: Records, sounding: int, windows: Records, pool: Records) -> int:
    """The first segment has no past, so every seed for the spelling centre is tried with every root."""
    count, seconds = 0, segment["seconds"]
    for lowest in range(_LOWEST_WINDOW, _HIGHEST_WINDOW + 1):
        window = windows[lowest % 12]
        if not window["allowed"]:
            continue
        for root in range(-4, 8):
            for seed in range(root - 5, root + 7):
                centre = (seed + seconds * (window["total"] + sounding * lowest)) / (1 + sounding * seconds)
                score = window["kept"][_column(root, lowest)] - _leaning_cost(tones, lowest, centre)
                _put(pool[count], score, centre, float(root), count, root, lowest)
                count += 1
    return count


@kernel
def _advance(
    segment,
    tones,
    sounding,
    windows,
    tone_mass,
    root_mass,
    root_distance,
    pool,
    first,
    last,
    best,
    limit,
    work,
    live,
    buckets,
):
    seconds = segment["seconds"]
    leaning = 0
    for tpc in range(12):
        leaning += (tones[tpc]["leaning_down"] + tones[tpc]["leaning_up"]) * segment["opens_slice"]
    bar = -np.inf
    end = last
    for begin, stop in ((best, best + 1), (first, last)):
        end = last
        for lowest in range(_LOWEST_WINDOW, _HIGHEST_WINDOW + 1):
            window = windows[(lowest + 24) % 12]
            if not window["allowed"] or (sounding == 0 and lowest != 0):
                continue
            total = window["total"] + sounding * lowest
            squares = window["squares"] + lowest * (window["total"] + total)
            count = 0
            for i in range(begin, stop):
                state = pool[i]
                centre = state["spelling_centre"]
                score = state["score"] - _SPREAD_COST * seconds * (
                    squares + centre * (sounding * centre - 2 * total)
                )
                moved = state["window"] - lowest
                score -= _RESPELLING_COST * (
                    (moved > window["lowest_held"]) | (moved + 11 < window["highest_held"])
                )
                work[0, count], live[count] = score, i
                count += score + window["best"] >= bar
            if count == 0:
                continue
            start = end
            top, flattest, sharpest = -np.inf, np.inf, -np.inf
            for n in range(count):
                state = pool[live[n]]
                centre = (state["spelling_centre"] * tone_mass + seconds * total) / (
                    tone_mass + sounding * seconds
                )
                if leaning:
                    work[0, n] -= _leaning_cost(tones, lowest, centre)
                work[1, n] = centre
                top = max(top, work[0, n])
                root, h = state["root"], state["root_centre"]
                flattest, sharpest = min(flattest, h), max(sharpest, h)
                score = (
                    work[0, n]
                    + window["kept"][_column(root, lowest)]
                    - root_distance * seconds * abs(root - h)
                )
                _put(pool[end], score, centre, h, live[n], root, lowest)
                end += score >= bar
                bar = max(bar, score - _BEAM)
            for root in range(math.floor(flattest - 12), math.ceil(sharpest + 12) + 1):
                gain = window["changed"][_column(root, lowest)]
                if top + gain < bar:
                    continue
                for n in range(count):
                    state = pool[live[n]]
                    h = state["root_centre"]
                    score = work[0, n] + gain - root_distance * seconds * abs(root - h)
                    if score >= bar and root != state["root"] and abs(root - h) < 13:
                        _put(pool[end], score, work[1, n], h, live[n], root, lowest)
                        end += 1
                        bar = max(bar, score - _BEAM)
            if stop - begin < last - first:
                end = last
                continue
            end = _merge(pool, start, end, bar, seconds, root_mass, buckets)
            if end - last > 2 * limit:
                end = _prune(pool, last, end, bar, limit)[0]
    return _prune(pool, last, end, bar, limit)


@kernel
def _bucket(state: Any) -> int:
    return (state["root"] << 40) + (int(5 * state["spelling_centre"]) << 20) + int(5 * state["root_centre"])


@kernel
def _merge(pool, start, end, bar, seconds, root_mass, buckets):
    size = 8
    while size < 2 * (end - start):
        size *= 2
    for slot in range(size):
        buckets[slot] = 0
    kept = start
    for i in range(start, end):
        state = pool[i]
        if state["score"] < bar:
            continue
        state["root_centre"] = (state["root_centre"] * root_mass + seconds * state["root"]) / (
            root_mass + seconds
        )
        bucket = _bucket(state)
        slot = (bucket * 0x61C8864680B583EB >> 40) & (size - 1)
        while buckets[slot] and _bucket(pool[buckets[slot]]) != bucket:
            slot = (slot + 1) & (size - 1)
        if not buckets[slot]:
            buckets[slot] = kept
            pool[kept] = state
            kept += 1
        elif state["score"] > pool[buckets[slot]]["score"]:
            pool[buckets[slot]] = state
    return kept


@kernel
def _prune(pool, first, last, bar, limit):
    best = kept = first
    for i in range(first, last):
        if pool[i]["score"] >= bar and kept - first < limit:
            pool[kept] = pool[i]
            if pool[kept]["score"] > pool[best]["score"]:
                best = kept
            kept += 1
    return kept, best


@kernel
def _sweep(pool: Records, first: int, last: int) -> int:
    """Close up the ancestors of the beam, and return the number of places freed."""
    place = np.zeros(last, np.int32)
    for i in range(last - 1, -1, -1):
        if i >= first or place[i]:
            place[i] = place[pool[i]["parent"]] = 1
    kept = 0
    for i in range(last):
        if place[i]:
            place[i] = kept
            pool[kept] = pool[i]
            pool[kept]["parent"] = place[pool[kept]["parent"]]
            kept += 1
    return last - kept
