"""Find each window's spelling of least penalty by branch and bound.

A window is a list of *items*, one for each different label (see `windows`): first the *fixed* ones, which
have names from earlier windows, then the *free* ones. A *side* is a range of names that a candidate spelling
may use. The result is that of scoring every candidate in Meredith's order and keeping the first of the best.
Names here count from G𝄫 = 0 to A𝄪 = 30, so that they can index tables.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.cambouropoulos.parameters import WIDEST, Parameters
from pitchspell.algorithms.cambouropoulos.windows import Windows
from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.pitch import Ints

_NAMES = 31
_G_FLAT, _F, _C, _A_SHARP = 7, 12, 13, 23  # names below G♭ or above A♯ are remote
_SIDE_WIDTH = 24  # G𝄫 to A♯, or G♭ to A𝄪
_MAX_OPTIONS = 3  # names of one pitch class
_NONE = -1
_INFINITY = 2**62
_LATENESS_BOUND = 256  # above any sum of places in a window


class _Rules(NamedTuple):
    """The parameters as tables and flags, which a kernel can take."""

    penalty: Ints  # of each pair of names
    grade: Ints  # of the interval between each pair; all 0 without the tie-break
    options: Ints  # for each side and pitch class: the names to try, then _NONE
    sharpest: Ints  # name of each side
    respell: bool
    adjacent: bool
    merge: bool  # free items of one pitch class share a name
    shortcut: bool
    name_per_pitch: bool
    name_per_class: bool
    keep_side: bool


class _Items(NamedTuple):
    """The items of one window. The arrays are allocated once and used for every window."""

    midi: Ints
    name: Ints  # in the best candidate so far
    trial: Ints  # the name in the candidate being built
    same_class: Ints  # an earlier free item whose name this one copies, or _NONE
    tried: Ints  # how many of its options have been tried
    penalty: Ints  # of the trial names before this item


def spell_windows(midi: Ints, label: Ints, windows: Windows, parameters: Parameters) -> Ints:
    """Return each note's position on the line of fifths (C = 0), in the order of `midi`.

    In each of `windows`, the notes with the same `label` are one item. `parameters` gives the penalties.
    """
    items = _Items(*np.zeros((len(_Items._fields), parameters.size + 1), np.int64))
    item_of = np.full(label.max() + 1, _NONE)
    names = np.zeros(len(midi), np.int64)
    _slide(midi, label, windows, item_of, items, _rules(parameters), names)
    return names - _C


@lru_cache(maxsize=64)
def _rules(parameters: Parameters) -> _Rules:
    """Return the tables and flags for these parameters."""
    names = np.arange(_NAMES)
    remote = ((names < _G_FLAT) | (names > _A_SHARP)).astype(np.int64)
    distance = np.minimum(abs(names[:, None] - names), WIDEST)
    parsimony = np.array([0, parameters.e1, parameters.e2])[remote[:, None] + remote]

    sides = [names] if parameters.candidates == "all" else [names[:_SIDE_WIDTH], names[-_SIDE_WIDTH:]]
    options = np.full((len(sides), 12, _MAX_OPTIONS + 1), _NONE)
    for side, allowed in enumerate(sides):
        for pitch_class in range(12):
            found = allowed[7 * (allowed - _C) % 12 == pitch_class]
            # Likely names first: the sooner a good candidate is found, the more is pruned.
            options[side, pitch_class, : len(found)] = found[np.argsort(remote[found], kind="stable")]

    return _Rules(
        penalty=parameters.interval_costs()[distance] + parsimony,
        grade=parameters.interval_grades()[distance] * parameters.tiebreak,
        options=options,
        sharpest=np.array([allowed[-1] for allowed in sides]),
        respell=parameters.prefix == "respelled",
        adjacent=parameters.pairs == "adjacent",
        merge=parameters.merges_classes(),
        shortcut=parameters.shortcut,
        name_per_pitch=parameters.restrict == "pitches",
        name_per_class=parameters.restrict == "classes",
        keep_side=parameters.restrict == "side",
    )


@kernel
def _slide(
    midi: Ints, label: Ints, windows: Windows, item_of: Ints, items: _Items, rules: _Rules, names: Ints
) -> None:
    """Write each note's name. `item_of` is working space that gives the item of each label in a window."""
    for w in range(len(windows.start)):
        start, commit, end = windows.start[w], windows.commit_end[w], windows.end[w]
        named = windows.commit_end[w - 1] if w else 0
        first_free = start if rules.respell else named

        # A fixed item takes its name, and its place in the list, from its label's latest note.
        for note in range(start, first_free):
            item_of[label[note]] = note
        count = 0
        for note in range(start, first_free):
            if item_of[label[note]] == note:
                item_of[label[note]] = count
                items.midi[count] = midi[note]
                items.name[count] = items.trial[count] = names[note]
                count += 1
        fixed = count
        for note in range(first_free, end):
            if item_of[label[note]] == _NONE:
                item_of[label[note]] = count
                items.midi[count] = midi[note]
                count += 1

        if not (rules.shortcut and _take_shortcut(items, fixed, count, rules)):
            _search(items, fixed, count, rules)
        for note in range(named, commit):
            names[note] = items.name[item_of[label[note]]]
        for note in range(start, end):
            item_of[label[note]] = _NONE


@helper
def _take_shortcut(items: _Items, fixed: int, count: int, rules: _Rules) -> bool:
    """Name the free items with flats, or else with sharps, and return whether either has no penalty."""
    for flattest in (_G_FLAT, _F):
        total = 0
        for i in range(count):
            if i >= fixed:
                items.name[i] = flattest + (7 * items.midi[i] + _C - flattest) % 12
            for other in range(max(i - 1, 0) if rules.adjacent else 0, i):
                total += rules.penalty[items.name[other], items.name[i]]
        if total == 0:
            return True
    return False


@helper
def _search(items: _Items, fixed: int, count: int, rules: _Rules) -> None:
    """Write the best names of the free items, from `fixed` to `count`, into ``items.name``.

    The search is depth first, and `i` is the item that it is naming.
    """
    midi, name, trial, same_class, tried, penalty = items
    options, pair_penalty = rules.options, rules.penalty
    for i in range(fixed, count):
        same_class[i] = _NONE
        for other in range(fixed, i if rules.merge else fixed):
            if (midi[i] - midi[other]) % 12 == 0:
                same_class[i] = other

    least = best_rank = _INFINITY
    for side in range(len(options)):
        i = fixed
        tried[i] = penalty[i] = 0
        while i >= fixed:
            if i == count:
                if _permitted(midi, trial, count, side, rules):
                    rank = _rank(trial, fixed, count, side, rules)
                    if penalty[i] < least or rank < best_rank:
                        least, best_rank = penalty[i], rank
                        for free in range(fixed, count):
                            name[free] = trial[free]
                i -= 1
                continue
            if same_class[i] == _NONE:
                trial[i] = options[side, midi[i] % 12, tried[i]]
            else:
                trial[i] = _NONE if tried[i] else trial[same_class[i]]
            if trial[i] == _NONE:
                i -= 1
                continue
            tried[i] += 1
            total = penalty[i]
            for other in range(max(i - 1, 0) if rules.adjacent else 0, i):
                total += pair_penalty[trial[other], trial[i]]
            if total <= least:  # an equal penalty may still win on rank
                i += 1
                tried[i], penalty[i] = 0, total


@helper
def _permitted(midi: Ints, trial: Ints, count: int, side: int, rules: _Rules) -> bool:
    """Return whether a complete candidate obeys the parameter ``restrict``."""
    if rules.keep_side:
        for i in range(count):
            if not 0 <= rules.sharpest[side] - trial[i] < _SIDE_WIDTH:
                return False
    if not (rules.name_per_pitch or rules.name_per_class):
        return True
    spare_names = 0
    for i in range(count):
        new_pitch = new_name = 1
        for other in range(i):
            new_pitch &= (midi[other] - midi[i]) % 12 != 0 if rules.name_per_class else midi[other] != midi[i]
            new_name &= trial[other] != trial[i]
        spare_names += new_pitch - new_name
    return spare_names >= 0


@helper
def _rank(trial: Ints, fixed: int, count: int, side: int, rules: _Rules) -> int:
    """Return a number that orders candidates of equal penalty, the best lowest.

    They are ordered by how often an interval is worse than the one before, then by how late that happens,
    then by Meredith's order of enumeration. That order compares the names from the first free item if there
    are two sides, and otherwise from the last.
    """
    worsenings = lateness = 0
    for i in range(fixed, count - 2):
        if rules.grade[trial[i + 1], trial[i + 2]] > rules.grade[trial[i], trial[i + 1]]:
            worsenings += 1
            lateness += i - fixed
    rank = _LATENESS_BOUND * worsenings + lateness
    for i in range(count - fixed):
        item = fixed + i if len(rules.sharpest) == 2 else count - 1 - i
        rank = _MAX_OPTIONS * rank + (rules.sharpest[side] - trial[item]) // 12
    return 2 * rank + side
