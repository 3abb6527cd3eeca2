"""The beam search for each segment's root and *window*: the twelve TPCs from which its tones are named.

All states live in one pool. Its tail is the beam, extensions are written behind that, and states that no
survivor descends from are swept out from time to time.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel

Record: TypeAlias = Any
Records: TypeAlias = NDArray[Any]

_LOWEST_WINDOW, _HIGHEST_WINDOW = -24, 23
_BEAM = 10.0  # states further below the best are dropped
_SPREAD_COST, _RESPELLING_COST, _LEANING_COST = 0.3, 1000.0, 3.0
_ROOT_REACH = 13  # a new root is nearer than this to the root centre

# Chord tones, as fifths above the root, and how well each fits. Any other tone is an ornament.
_CHORD_TONES = np.array([0, 1, 4, -3, -2, -5, -6])
_FIT = np.array([5, 3, 2, 1, -3, -5, -5])
# Only roots from 4 below a window to 17 above it have chord tones in it. A table's ends stand for the rest.
_ROOTS_BELOW, _ROOTS = 5, 24

# Clusters leave the beam almost nothing to prune. So a state costs a credit, each segment earns some, and
# the beam is narrowed when they run out.
_MAX_STATES = 2**16
_MAX_CREDIT = 2**19
_CREDIT_PER_SEGMENT = 500
_GRADES = 64  # into which scores are sorted to narrow it
_SWEEP_AT = 2**15
# In hours of silence no analysis gains on another. Once their pasts fill this many states, all but the last
# few segments are decided.
_MAX_HISTORY = 2**18
_UNDECIDED_SEGMENTS = 200


def _record(**fields: Any) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


SEGMENT = _record(
    seconds=float,
    change_cost=float,  # of a new root
    distance_cost=float,  # of each fifth between the root and its centre
    tone_mass=float,  # how much the past weighs in the spelling centre
    root_mass=float,
    sounding=np.int32,
    slice=np.int32,
    opens_slice=bool,  # otherwise nothing is struck
)
# The tones of one slice that share a TPC modulo 12.
PITCH_CLASS = _record(
    ornament_cost=float,
    struck_ornament_cost=float,
    sounding=np.int8,
    struck=np.int8,
    leaning_down=np.int8,
    leaning_up=np.int8,
)
STATE = _record(
    score=float, spelling_centre=float, root_centre=float, parent=np.int32, root=np.int16, window=np.int16
)
# What a window implies for a segment, counting TPCs from the window. Windows 12 apart share it.
_WINDOW = _record(
    kept=(float, _ROOTS),  # fit less ornament costs, by root, if the root stays
    changed=(float, _ROOTS),  # the same, less the change cost, if it changes
    best=float,
    total=np.int64,  # of the TPCs
    squares=np.int64,
    lowest_held=np.int64,
    highest_held=np.int64,
    leaning=np.int64,  # a bit for each TPC that leans
)


def best_analysis(segments: Records, slices: Records) -> Records:
    """The `STATE` of each segment in the best analysis found."""
    return _search(segments, slices, np.empty(8 * _SWEEP_AT, STATE), np.empty(12, _WINDOW))


@kernel
def _search(segments: Records, slices: Records, pool: Records, windows: Records) -> Records:
    hopeful = np.empty(_MAX_STATES, pool.dtype)
    buckets = np.empty(64 * _MAX_STATES, np.int32)  # at most half full, with 26 roots for each state
    first = last = best = int(np.int64(0))  # a literal 0 would compile every callee twice
    credit, sweep_at = _MAX_CREDIT, _SWEEP_AT
    for k in range(len(segments)):
        segment, tones = segments[k], slices[segments[k]["slice"]]
        _tabulate(segment, tones, windows)
        if k == 0:
            last, best = _start(segment, tones, windows, pool)
            continue
        credit = min(_MAX_CREDIT, max(0, credit - (last - first)) + _CREDIT_PER_SEGMENT)
        limit = min(_MAX_STATES, credit)
        if last > sweep_at:
            if sweep_at > 3 * (k + _MAX_HISTORY):
                _settle(pool, first, last, best)
            freed = _sweep(pool, first, last)
            first, last, best = first - freed, last - freed, best - freed
            sweep_at = max(_SWEEP_AT, 3 * last)
        room = last + 2 * _ROOT_REACH * (last - first) + 2 * limit
        if room >= len(pool):
            larger = np.empty(2 * room, pool.dtype)
            for i in range(last):
                larger[i] = pool[i]
            pool = larger

        # The best state goes first, only to set a bar that most extensions will miss.
        bar = -np.inf
        for trial in (True, False):
            parents = (best, best + 1) if trial else (first, last)
            end = last
            for lowest in range(_LOWEST_WINDOW, _HIGHEST_WINDOW + 1):
                if not (tones[lowest % 12]["sounding"] if segment["sounding"] else lowest == 0):
                    continue  # a window starts at its flattest tone
                window = windows[lowest % 12]
                count = _spell(segment, tones, window, lowest, pool, parents, bar, hopeful)
                if count:
                    count, bar = _choose_roots(segment, window, hopeful, count, bar, pool, end)
                    if not trial:
                        end = _merge(segment, pool, end, end + count, bar, buckets)
                    if end - last > 2 * limit:
                        end, _ = _prune(pool, last, end, bar, limit)
        first = last
        last, best = _prune(pool, last, end, bar, limit)

    path = np.empty(len(segments), pool.dtype)
    for k in range(len(segments) - 1, -1, -1):
        path[k] = pool[best]
        best = pool[best]["parent"]
    return path


@kernel
def _tabulate(segment: Record, tones: Records, windows: Records) -> None:
    """Fill in the windows whose flattest TPC sounds, and window 0 for a silence."""
    opens = segment["opens_slice"]
    cost = struck_cost = 0.0
    for tone in tones:
        cost += tone["ornament_cost"]
        struck_cost += tone["struck_ornament_cost"] * opens
    for lowest in range(12):
        if not (tones[lowest]["sounding"] if segment["sounding"] else lowest == 0):
            continue
        window = windows[lowest]
        for root in range(_ROOTS):
            window["kept"][root] = -struck_cost
            window["changed"][root] = -cost - segment["change_cost"]
        total, squares, leaning, lowest_held, highest_held = 0, 0, 0, 99, -99
        for tpc in range(12):
            tone = tones[lowest + tpc - 12]
            if not tone["sounding"]:
                continue
            total += tone["sounding"] * tpc
            squares += tone["sounding"] * tpc * tpc
            leaning |= (opens and tone["leaning_down"] + tone["leaning_up"] > 0) << tpc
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
        window["best"], window["total"], window["squares"], window["leaning"] = best, total, squares, leaning
        window["lowest_held"], window["highest_held"] = lowest_held, highest_held


@kernel
def _column(root_above_window: int) -> int:
    return min(max(root_above_window + _ROOTS_BELOW, 0), _ROOTS - 1)


@kernel
def _leaning_cost(tone: Record, tpc: int, centre: float) -> float:
    """A tone that falls a semitone should not be far sharp of the centre, nor one that rises far flat."""
    faults: int = tone["leaning_down"] * (tpc > centre + 4) + tone["leaning_up"] * (tpc < centre - 4)
    return _LEANING_COST * faults


@kernel
def _start(segment: Record, tones: Records, windows: Records, pool: Records) -> tuple[int, int]:
    """The first segment has no past, so every root is tried with every seed for the spelling centre.
    Returns the number of states, and the best."""
    count = best = 0
    seconds, sounding = segment["seconds"], segment["sounding"]
    for lowest in range(_LOWEST_WINDOW, _HIGHEST_WINDOW + 1):
        if not tones[lowest % 12]["sounding"]:
            continue
        window = windows[lowest % 12]
        for root in range(-4, 8):
            for seed in range(root - 5, root + 7):
                centre = (seed + seconds * (window["total"] + sounding * lowest)) / (1 + sounding * seconds)
                state = pool[count]
                state["score"] = window["kept"][_column(root - lowest)]
                for tpc in range(lowest, lowest + 12):
                    state["score"] -= _leaning_cost(tones[tpc % 12], tpc, centre)
                state["spelling_centre"], state["root_centre"] = centre, root
                state["parent"], state["root"], state["window"] = count, root, lowest
                if state["score"] > pool[best]["score"]:
                    best = count
                count += 1
    return count, best


@kernel
def _spell(
    segment: Record,
    tones: Records,
    window: Record,
    lowest: int,
    pool: Records,
    parents: tuple[int, int],
    bar: float,
    hopeful: Records,
) -> int:
    """Extend the parents by a window. Those that the best root could lift to the bar go into `hopeful`."""
    seconds, sounding, mass = segment["seconds"], segment["sounding"], segment["tone_mass"]
    total = window["total"] + sounding * lowest
    squares = window["squares"] + lowest * (window["total"] + total)
    flattest, sharpest = lowest + window["highest_held"] - 11, lowest + window["lowest_held"]
    needed = bar - window["best"]
    count = 0
    for parent in range(parents[0], parents[1]):
        old = pool[parent]
        spread = squares + old["spelling_centre"] * (sounding * old["spelling_centre"] - 2 * total)
        respelt = (old["window"] < flattest) | (old["window"] > sharpest)
        score = old["score"] - _SPREAD_COST * seconds * spread - _RESPELLING_COST * respelt
        hopeful[count]["score"], hopeful[count]["parent"] = score, parent
        count += score >= needed  # a branch here would be unpredictable
    for i in range(count):
        state, old = hopeful[i], pool[hopeful[i]["parent"]]
        state["spelling_centre"] = (old["spelling_centre"] * mass + seconds * total) / (
            mass + sounding * seconds
        )
        state["root_centre"], state["root"], state["window"] = old["root_centre"], old["root"], lowest
    for tpc in range(12 if count else 0):
        if window["leaning"] >> tpc & 1:
            tone = tones[(lowest + tpc) % 12]
            for i in range(count):
                hopeful[i]["score"] -= _leaning_cost(tone, lowest + tpc, hopeful[i]["spelling_centre"])
    return count


@kernel
def _choose_roots(
    segment: Record, window: Record, hopeful: Records, count: int, bar: float, pool: Records, start: int
) -> tuple[int, float]:
    """Write to `pool`, from `start`, each hopeful state with each root that reaches the bar. Returns how
    many there are, and the new bar."""
    lowest, cost, end = hopeful[0]["window"], segment["distance_cost"], start
    top, flattest, sharpest = -np.inf, np.inf, -np.inf
    for i in range(count):
        state = hopeful[i]
        root, centre = state["root"], state["root_centre"]
        top, flattest, sharpest = max(top, state["score"]), min(flattest, centre), max(sharpest, centre)
        score = state["score"] + window["kept"][_column(root - lowest)] - cost * abs(root - centre)
        pool[end] = state
        pool[end]["score"] = score
        end += score >= bar
        bar = max(bar, score - _BEAM)
    for root in range(math.floor(flattest - _ROOT_REACH) + 1, math.ceil(sharpest + _ROOT_REACH)):
        gain = window["changed"][_column(root - lowest)]
        if top + gain - cost * max(flattest - root, root - sharpest, 0.0) < bar:
            continue
        for i in range(count):
            state = hopeful[i]
            distance = abs(root - state["root_centre"])
            score = state["score"] + gain - cost * distance
            if score >= bar and root != state["root"] and distance < _ROOT_REACH:
                pool[end] = state
                pool[end]["score"], pool[end]["root"] = score, root
                end += 1
                bar = max(bar, score - _BEAM)
    return end - start, bar


@kernel
def _bucket(state: Record) -> int:
    centres = (int(5 * state["spelling_centre"]) << 16) + int(5 * state["root_centre"])
    return (centres << 16) + int(state["root"])


@kernel
def _merge(
    segment: Record, pool: Records, start: int, end: int, bar: float, buckets: NDArray[np.int32]
) -> int:
    """Move the root centres of one window's states. Of those that then agree in root and, to a fifth of a
    step, in both centres, keep the best. Returns the new end."""
    size = 8  # of an open hash table
    while size < 2 * (end - start):
        size *= 2
    for slot in range(size):
        buckets[slot] = 0
    seconds, mass, kept = segment["seconds"], segment["root_mass"], start
    for i in range(start, end):
        state = pool[i]
        if state["score"] < bar:
            continue
        state["root_centre"] = (state["root_centre"] * mass + seconds * state["root"]) / (mass + seconds)
        bucket = _bucket(state)
        slot = (bucket * 0x61C8864680B583EB >> 40) & (size - 1)
        while buckets[slot] and _bucket(pool[buckets[slot]]) != bucket:
            slot = (slot + 1) & (size - 1)
        if not buckets[slot]:
            buckets[slot], pool[kept] = kept, state
            kept += 1
        elif state["score"] > pool[buckets[slot]]["score"]:
            pool[buckets[slot]] = state
    return kept


@kernel
def _prune(pool: Records, start: int, end: int, bar: float, limit: int) -> tuple[int, int]:
    """Keep the states that reach the bar, raised if need be to leave `limit`. Returns the new end, and the
    best state."""
    if end - start > limit:
        above = np.zeros(_GRADES, np.int64)  # states by grade of score, and then by grade or better
        for i in range(start, end):
            if pool[i]["score"] >= bar:
                above[min(int((pool[i]["score"] - bar) / _BEAM * _GRADES), _GRADES - 1)] += 1
        grade = _GRADES - 1
        while grade > 0 and above[grade] + above[grade - 1] <= limit:
            above[grade - 1] += above[grade]
            grade -= 1
        bar += _BEAM * grade / _GRADES
    best = kept = start
    for i in range(start, end):
        if pool[i]["score"] >= bar and kept - start < limit:
            pool[kept] = pool[i]
            if pool[kept]["score"] > pool[best]["score"]:
                best = kept
            kept += 1
    return kept, best


@kernel
def _settle(pool: Records, first: int, last: int, best: int) -> None:
    """Give up the states of the beam that parted from the best long ago."""
    for i in range(first, last):
        ancestor, best_ancestor = i, best
        for _ in range(_UNDECIDED_SEGMENTS):
            ancestor, best_ancestor = pool[ancestor]["parent"], pool[best_ancestor]["parent"]
        if ancestor != best_ancestor:
            pool[i]["score"], pool[i]["parent"] = -np.inf, pool[best]["parent"]


@kernel
def _sweep(pool: Records, first: int, last: int) -> int:
    """Close up the beam and its ancestors, and return the number of places freed."""
    place = np.zeros(last, np.int32)
    for i in range(last - 1, -1, -1):
        if i >= first or place[i]:
            place[i] = place[pool[i]["parent"]] = 1
    kept = 0
    for i in range(last):
        if place[i]:
            place[i], pool[kept] = kept, pool[i]
            pool[kept]["parent"] = place[pool[kept]["parent"]]
            kept += 1
    return last - kept
