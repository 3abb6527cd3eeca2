"""The beam search for each segment's root and *window*: the twelve TPCs from which its tones are named.

A *state* is an analysis up to some segment. It has two *centres*, the fading means of its names and of its
roots. The *threshold* is the score that a new state must reach to stay in the beam.

All states live in one array, the *pool*. Its tail is the beam, and extensions are written behind that. From
time to time the pool is compacted, by removing the states that are not ancestors of the beam.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.pitch import Ints

Record: TypeAlias = Any
Records: TypeAlias = NDArray[Any]

_LOWEST_WINDOW, _WINDOWS = -24, 48  # both multiples of 12
_PRUNING_CUTOFF = 10.0  # states further below the best are dropped
_BUCKETS_PER_UNIT_OF_COG = 5  # states merge if their centres (of gravity) agree to 1/5 of a step
_TPC_VAR_FACTOR = 0.3  # the penalty per second for a name's squared distance from the spelling centre
_VOICE_LEADING_PENALTY = 3.0
_VOICE_LEADING_REACH = 4  # fifths from the spelling centre within which it is not charged
_RESPELLING_PENALTY = 1000.0  # for renaming a held tone
_FIRST_ROOTS = (-4, 8)  # the range of the first segment's root: G♭ to B
_ROOT_REACH = 13  # a new root is nearer than this to the root centre

# Chord tones, as fifths above the root, and how well each fits. Any other tone is an ornament.
_CHORD_TONES = np.array([0, 1, 4, -3, -2, -5, -6])
_COMPAT_VALUES = np.array([5, 3, 2, 1, -3, -5, -5])
# Only roots from 4 below a window to 17 above it have chord tones in it. A table's ends stand for the rest.
_ROOTS_BELOW, _ROOTS = 5, 24

# Clusters leave the beam almost nothing to prune. So there is a budget of states, to which each segment
# adds, and the beam is narrowed when it runs out.
_MAX_STATES = 2**16
_MAX_BUDGET = 2**19
_BUDGET_PER_SEGMENT = 500
_SCORE_BINS = 64  # into which scores are sorted to narrow it
_SLICES_AT_ONCE = 2**16  # that are described, which bounds the memory that they take
_COMPACT_AT = 2**15  # states in the pool
_MOST_GROWTH = 2**19  # states that it gains before it is compacted again, unless it is several times as large
_MOST_BUCKETS = 32 * _MAX_STATES  # more than a window can have states, with 26 roots for each
_ROUNDING = 1e-3  # more than rounding can add to a score
_HASH_MULTIPLIER = 0x61C8864680B583EB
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
    root_mass=float,  # and in the root centre
    sounding=np.int32,  # the number of tones
    slice=np.int32,
    opens_slice=bool,  # otherwise nothing is struck
)
# The tones of one slice that share a TPC modulo 12.
PITCH_CLASS = _record(
    ornament_cost=float,
    struck_ornament_cost=float,
    sounding=np.int8,
    struck=np.int8,
    leaning_down=np.int8,  # struck tones that are followed by the semitone below
    leaning_up=np.int8,
)
STATE = _record(
    score=float, spelling_centre=float, root_centre=float, parent=np.int32, root=np.int16, window=np.int16
)
# What a window implies for a segment, counting TPCs from the window. Windows 12 apart share it.
_WINDOW = _record(
    kept=(float, _ROOTS),  # fit less ornament costs, by root, if the root stays
    changed=(float, _ROOTS),  # the same, less the change cost, if it changes
    best=float,  # the greatest of these
    total=np.int64,  # of the TPCs
    squares=np.int64,  # the sum of their squares
    lowest_held=np.int64,
    highest_held=np.int64,
    leaning=np.int64,  # a bit for each TPC that leans
)
# Neighbouring states of the beam that have the same window.
_GROUP = _record(
    start=np.int64,
    end=np.int64,
    top=float,  # the best score
    flattest=float,  # of the spelling centres
    sharpest=float,
)
_BUCKET = _record(key=np.int64, state=np.int64)  # an entry of a hash table; state 0 means that it is free


class _Beam(NamedTuple):
    """How far the search has come. The beam is ``pool[first:last]``, and `best` is its best state."""

    segment: int  # the next one
    first: int
    last: int
    best: int
    budget: int


def best_analysis(segments: Records, describe: Callable[[int, int], Records]) -> Records:
    """Return the `STATE` of each segment in the best analysis found.

    `segments` holds a `SEGMENT` for each segment, in order of time. `describe` returns twelve `PITCH_CLASS`
    records for each slice from one number until before another.
    """
    # Unused room costs no memory, but a pool that has to grow is held twice for a moment.
    pool, compact_at = np.empty(8 * _COMPACT_AT + 3 * len(segments), STATE), _COMPACT_AT
    windows, groups, candidates = (
        np.empty(12, _WINDOW),
        np.empty(_WINDOWS, _GROUP),
        np.empty(_MAX_STATES, STATE),
    )
    buckets, bins = np.empty(_MOST_BUCKETS, _BUCKET), np.empty(_SCORE_BINS, np.int64)
    beam = _Beam(0, 0, 0, 0, _MAX_BUDGET)
    described, ancestors = range(0), 0  # the latter are the states that the last compaction left
    while beam.segment < len(segments):
        k, first, last, best, budget = beam
        if (needed := int(segments[k]["slice"])) not in described:
            described = range(needed, min(needed + _SLICES_AT_ONCE, int(segments[-1]["slice"]) + 1))
            slices = describe(described.start, described.stop)
        if last > compact_at:
            if ancestors > k + _MAX_HISTORY:
                _drop_old_rivals(pool, first, last, best)
            freed = _compact(pool, first, last, np.zeros(last, np.int32))
            first, last, best = first - freed, last - freed, best - freed
            ancestors, compact_at = last, max(_COMPACT_AT, last + min(2 * last, max(_MOST_GROWTH, last // 4)))
        if (room := _room(first, last)) >= len(pool):
            pool, smaller = np.empty(2 * room, STATE), pool
            pool[:last] = smaller[:last]
            del smaller
        work = (pool, windows, groups, candidates, buckets, bins)
        beam = _Beam(
            *_search(segments, slices, described.start, k, first, last, best, budget, compact_at, *work)
        )
    # The best state and its ancestors, one for each segment, are the analysis.
    _compact(pool, beam.best, beam.best + 1, np.zeros(beam.best + 1, np.int32))
    pool.resize(len(segments), refcheck=False)
    return pool


@kernel
def _search(
    segments: Records,
    slices: Records,
    first_slice: int,
    k: int,
    first: int,
    last: int,
    best: int,
    budget: int,
    compact_at: int,
    pool: Records,
    windows: Records,
    groups: Records,
    candidates: Records,
    buckets: Records,
    bins: Ints,
) -> tuple[int, int, int, int, int]:
    """Go on from segment `k`, until the `slices` end or the pool needs care. Return the new `_Beam`."""
    while k < len(segments) and last <= compact_at and _room(first, last) < len(pool):
        segment = segments[k]
        if segment["slice"] - first_slice == len(slices):
            break
        tones = slices[segment["slice"] - first_slice]
        _tabulate(segment, tones, windows)
        budget = min(_MAX_BUDGET, max(0, budget - (last - first)) + _BUDGET_PER_SEGMENT)
        limit, threshold = min(_MAX_STATES, budget), -np.inf
        end = last if k else _start(segment, tones, windows, pool)
        # The best state goes first, only to set a threshold that most extensions will miss.
        for turn in range(2 if k else 0):
            trial = turn == 0
            parents = groups[: _group(pool, best if trial else first, best + 1 if trial else last, groups)]
            # A trial begins near the state's own window, where it soon finds a score that rules out the rest.
            begin = pool[best]["window"] - _LOWEST_WINDOW + _WINDOWS - 6 if trial else 0
            for step in range(begin, begin + _WINDOWS):
                lowest = step % _WINDOWS + _LOWEST_WINDOW
                if not (tones[step % 12]["sounding"] if segment["sounding"] else lowest == 0):
                    continue  # a window starts at its flattest tone
                window = windows[step % 12]
                count = _spell(segment, tones, window, lowest, pool, parents, threshold, candidates)
                if count:
                    cutoff = 0.0 if trial else _PRUNING_CUTOFF
                    chosen = candidates[:count]
                    stop, threshold = _choose_roots(segment, window, chosen, threshold, cutoff, pool, end)
                    if not trial:
                        end = _merge(segment, pool, end, stop, threshold, buckets)
                    if end - last > 2 * limit:
                        end, _ = _prune(pool, last, end, threshold, limit, bins)
            if trial:
                threshold -= _PRUNING_CUTOFF
        first = last
        last, best = _prune(pool, last, end, threshold, limit, bins)
        k += 1
    return k, first, last, best, budget


@helper
def _room(first: int, last: int) -> int:
    """Return the size of pool that is sure to hold the extensions of a beam."""
    return last + 2 * _ROOT_REACH * (last - first) + 2 * _MAX_STATES


@helper
def _group(pool: Records, start: int, end: int, groups: Records) -> int:
    """Describe the states from `start` to `end`, which are in order of window, and count their groups."""
    count = 0
    while start < end:
        group, window = groups[count], pool[start]["window"]
        group["start"], top, flattest, sharpest = start, -np.inf, np.inf, -np.inf
        while start < end and pool[start]["window"] == window:
            centre = pool[start]["spelling_centre"]
            top, flattest, sharpest = (
                max(top, pool[start]["score"]),
                min(flattest, centre),
                max(sharpest, centre),
            )
            start += 1
        group["end"], group["top"], group["flattest"], group["sharpest"] = start, top, flattest, sharpest
        count += 1
    return count


@helper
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
            window["kept"][root], window["changed"][root] = -struck_cost, -cost - segment["change_cost"]
        total = squares = leaning = 0
        lowest_held, highest_held = 99, -99  # with nothing held, these rule out no window
        for tpc in range(12):
            tone = tones[lowest + tpc - 12]
            if not tone["sounding"]:
                continue
            total += tone["sounding"] * tpc
            squares += tone["sounding"] * tpc * tpc
            leaning |= (opens and tone["leaning_down"] + tone["leaning_up"] > 0) << tpc
            if tone["sounding"] > tone["struck"] * opens:
                lowest_held, highest_held = min(lowest_held, tpc), tpc
            for i in range(len(_CHORD_TONES)):
                root = tpc - _CHORD_TONES[i] + _ROOTS_BELOW
                fit = segment["seconds"] * (tone["sounding"] * _COMPAT_VALUES[i])
                window["kept"][root] += fit + tone["struck_ornament_cost"] * opens
                window["changed"][root] += fit + tone["ornament_cost"]
        best = -np.inf
        for root in range(_ROOTS):
            best = max(best, window["kept"][root])
        window["best"] = best
        window["total"], window["squares"], window["leaning"] = total, squares, leaning
        window["lowest_held"], window["highest_held"] = lowest_held, highest_held


@helper
def _column(root_above_window: int) -> int:
    """Return a root's place in the tables of a window."""
    return min(max(root_above_window + _ROOTS_BELOW, 0), _ROOTS - 1)


@helper
def _leaning_cost(tone: Record, tpc: int, centre: float) -> float:
    """Return the penalty for tones that fall a semitone from far sharp of `centre`, or rise from far flat."""
    too_sharp, too_flat = tpc > centre + _VOICE_LEADING_REACH, tpc < centre - _VOICE_LEADING_REACH
    return _VOICE_LEADING_PENALTY * np.float64(
        tone["leaning_down"] * too_sharp + tone["leaning_up"] * too_flat
    )


@helper
def _start(segment: Record, tones: Records, windows: Records, pool: Records) -> int:
    """Write the states of the first segment to `pool`, and return their number.

    That segment has no past, so each root is tried with each of its degrees from ♭2 to ♯4 as a *seed* for
    the spelling centre.
    """
    count, seconds, sounding = 0, segment["seconds"], segment["sounding"]
    for lowest in range(_LOWEST_WINDOW, _LOWEST_WINDOW + _WINDOWS):
        if not tones[lowest % 12]["sounding"]:
            continue
        window = windows[lowest % 12]
        for root in range(*_FIRST_ROOTS):
            for seed in range(root - 5, root + 7):
                centre = (seed + seconds * (window["total"] + sounding * lowest)) / (1 + sounding * seconds)
                state = pool[count]
                state["score"] = window["kept"][_column(root - lowest)]
                for tpc in range(lowest, lowest + 12):
                    state["score"] -= _leaning_cost(tones[tpc % 12], tpc, centre)
                state["spelling_centre"], state["root_centre"] = centre, root
                state["parent"], state["root"], state["window"] = count, root, lowest
                count += 1
    return count


@helper
def _spell(
    segment: Record,
    tones: Records,
    window: Record,
    lowest: int,
    pool: Records,
    parents: Records,
    threshold: float,
    candidates: Records,
) -> int:
    """Extend the groups of `parents` by the window from `lowest`, and return the number of `candidates`.

    An extension is written to `candidates` only if the best root could lift it to the threshold.
    """
    seconds, sounding, mass = segment["seconds"], segment["sounding"], segment["tone_mass"]
    total = window["total"] + sounding * lowest
    squares = window["squares"] + lowest * (window["total"] + total)
    flattest, sharpest = lowest + window["highest_held"] - 11, lowest + window["lowest_held"]
    needed, new_mass = threshold - window["best"], mass + sounding * seconds
    count, mean, weight = 0, total / max(sounding, 1), _TPC_VAR_FACTOR * seconds
    for g in range(len(parents)):
        group = parents[g]
        respelling = 0.0 if flattest <= pool[group["start"]]["window"] <= sharpest else _RESPELLING_PENALTY
        centre = min(
            max(mean, group["flattest"]), group["sharpest"]
        )  # no state of the group has a better one
        spread = squares + centre * (sounding * centre - 2 * total)
        if group["top"] - weight * spread - respelling < needed - _ROUNDING:
            continue
        for parent in range(group["start"], group["end"]):
            centre = pool[parent]["spelling_centre"]
            spread = squares + centre * (sounding * centre - 2 * total)
            score = pool[parent]["score"] - weight * spread - respelling
            candidates[count]["score"], candidates[count]["parent"] = score, parent
            count += score >= needed  # a branch here would be unpredictable
    for i in range(count):
        state, old = candidates[i], pool[candidates[i]["parent"]]
        state["spelling_centre"] = (old["spelling_centre"] * mass + seconds * total) / new_mass
        state["root_centre"], state["root"], state["window"] = old["root_centre"], old["root"], lowest
    for tpc in range(12 if count else 0):
        if window["leaning"] >> tpc & 1:
            tone = tones[(lowest + tpc) % 12]
            for i in range(count):
                candidates[i]["score"] -= _leaning_cost(tone, lowest + tpc, candidates[i]["spelling_centre"])
    return count


@helper
def _choose_roots(
    segment: Record,
    window: Record,
    candidates: Records,
    threshold: float,
    cutoff: float,
    pool: Records,
    start: int,
) -> tuple[int, float]:
    """Write to `pool`, from `start`, each candidate with each root that reaches the threshold.

    Return the end of the new states, and the new threshold, which stays `cutoff` below the best score.
    """
    lowest, cost, end = candidates[0]["window"], segment["distance_cost"], start
    top, flattest, sharpest = -np.inf, np.inf, -np.inf
    for state in candidates:
        root, centre = state["root"], state["root_centre"]
        top, flattest, sharpest = max(top, state["score"]), min(flattest, centre), max(sharpest, centre)
        score = state["score"] + window["kept"][_column(root - lowest)] - cost * abs(root - centre)
        pool[end] = state
        pool[end]["score"] = score
        end += score >= threshold
        threshold = max(threshold, score - cutoff)
    for root in range(math.floor(flattest - _ROOT_REACH) + 1, math.ceil(sharpest + _ROOT_REACH)):
        gain = window["changed"][_column(root - lowest)]
        if top + gain - cost * max(max(flattest - root, root - sharpest), 0.0) < threshold:
            continue
        for state in candidates:
            distance = abs(root - state["root_centre"])
            score = state["score"] + gain - cost * distance
            if score >= threshold and root != state["root"] and distance < _ROOT_REACH:
                pool[end] = state
                pool[end]["score"], pool[end]["root"] = score, root
                end += 1
                threshold = max(threshold, score - cutoff)
    return end, threshold


@helper
def _merge(segment: Record, pool: Records, start: int, end: int, threshold: float, buckets: Records) -> int:
    """Move the root centres of one window's states, keep the best of each bucket, and return the new end.

    States share a bucket if they have the same root and nearly the same centres.
    """
    size = 8  # of an open hash table
    while size < min(4 * (end - start), len(buckets)):
        size *= 2
    for slot in range(size):
        buckets[slot]["state"] = 0
    seconds, mass, kept = segment["seconds"], segment["root_mass"], start
    # A loop of its own, so that the look-ups need not wait for the division.
    for i in range(start, end):
        state = pool[i]
        state["root_centre"] = (state["root_centre"] * mass + seconds * state["root"]) / (mass + seconds)
    for i in range(start, end):
        state = pool[i]
        if state["score"] < threshold:
            continue
        spelling = np.int64(_BUCKETS_PER_UNIT_OF_COG * state["spelling_centre"])
        roots = np.int64(_BUCKETS_PER_UNIT_OF_COG * state["root_centre"])
        key = (spelling << 32) + (roots << 16) + state["root"]
        slot = (key * _HASH_MULTIPLIER >> 40) & (size - 1)  # the high bits are the best mixed
        while buckets[slot]["state"] and buckets[slot]["key"] != key:
            slot = (slot + 1) & (size - 1)
        bucket = buckets[slot]
        if not bucket["state"]:
            bucket["key"], bucket["state"], pool[kept] = key, kept, state
            kept += 1
        elif state["score"] > pool[bucket["state"]]["score"]:
            pool[bucket["state"]] = state
    return kept


@helper
def _prune(pool: Records, start: int, end: int, threshold: float, limit: int, above: Ints) -> tuple[int, int]:
    """Keep the states that reach the threshold, and return the new end and the best state.

    If need be, the threshold is raised so that at most `limit` states are left. `above` is working space for
    the number of states in each bin of scores, and later in that bin or a better one.
    """
    if end - start > limit:
        for i in range(_SCORE_BINS):
            above[i] = 0
        for i in range(start, end):
            height = (pool[i]["score"] - threshold) / _PRUNING_CUTOFF
            if height >= 0:
                above[min(math.floor(height * _SCORE_BINS), _SCORE_BINS - 1)] += 1
        worst = _SCORE_BINS - 1
        while worst > 0 and above[worst] + above[worst - 1] <= limit:
            above[worst - 1] += above[worst]
            worst -= 1
        threshold += _PRUNING_CUTOFF * worst / _SCORE_BINS
    best = kept = start
    for i in range(start, end):
        if pool[i]["score"] >= threshold and kept - start < limit:
            pool[kept] = pool[i]
            if pool[kept]["score"] > pool[best]["score"]:
                best = kept
            kept += 1
    return kept, best


@kernel
def _drop_old_rivals(pool: Records, first: int, last: int, best: int) -> None:
    """Give up the states of the beam that parted from the best long ago."""
    for i in range(first, last):
        ancestor, best_ancestor = i, best
        for _ in range(_UNDECIDED_SEGMENTS):
            ancestor, best_ancestor = pool[ancestor]["parent"], pool[best_ancestor]["parent"]
        if ancestor != best_ancestor:
            pool[i]["score"], pool[i]["parent"] = -np.inf, pool[best]["parent"]


@kernel
def _compact(pool: Records, first: int, last: int, place: NDArray[np.int32]) -> int:
    """Move the beam and its ancestors to the front of the pool, and return the number of places freed.

    `place` is working space, with a zero for each state.
    """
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
