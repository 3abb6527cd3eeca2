from dataclasses import replace
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchspell import PitchspellError, spell
from pitchspell.algorithms import cambouropoulos
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.cambouropoulos import windows

# The theme of Bach's Musical Offering.
THEME = [72, 75, 79, 80, 71, 79, 78, 77, 76, 75, 74, 73, 72, 71, 69, 67, 72, 77, 75, 74, 72]
PRESETS = cambouropoulos.FAMILY.presets
VERSIONS = PRESETS | {
    "too costly to merge": replace(PRESETS["cam01a"], e1=0, e2=9),
    "adjacent pitches": replace(PRESETS["camopt"], pairs="adjacent", candidates="all"),
    "no parsimony": replace(PRESETS["cam03u"], e1=0, e2=0),
}


def window_spans(keys, p):
    def different(start, end):
        return len(set(keys[start:end]))

    def latest_start(end, count):
        return max((start for start in range(end) if different(start, end) == count), default=0)

    named, third = 0, p.size // 3
    while named < len(keys):
        start = latest_start(named, third)
        end = max(end for end in range(len(keys) + 1) if different(start, end) <= p.size)
        if different(start, end) < p.size and p.window != "notes":
            start = latest_start(end, p.size)
        commit = end if end == len(keys) else latest_start(end, third)
        yield start, named, commit, end
        named = commit


def candidates(midi, p):
    """Each side's range (F = 0) with each of its spellings, in the order that settles ties."""
    sides = [range(18, -13, -1)] if p.candidates == "all" else [range(11, -13, -1), range(18, -6, -1)]
    found = []
    for number, side in enumerate(sides):
        options = [[name for name in side if (7 * name + 5 - pitch) % 12 == 0] for pitch in midi]
        for names in product(*options):
            digits = [option.index(name) for option, name in zip(options, names, strict=True)]
            found.append((digits[::-1] if p.candidates == "all" else digits, number, side, list(names)))
    return [(side, names) for _, _, side, names in sorted(found)]


def best_names(midi, fixed, p):
    costs, grades = p.interval_costs().tolist(), p.interval_grades().tolist()

    def penalty(names):
        pairs = combinations(names, 2) if p.pairs == "all" else pairwise(names)
        return sum(
            costs[min(abs(a - b), 13)] + (0, p.e1, p.e2)[(not -5 <= a <= 11) + (not -5 <= b <= 11)]
            for a, b in pairs
        )

    def worsenings(names):
        steps = [grades[min(abs(a - b), 13)] for a, b in pairwise(names)]
        places = [i for i, (a, b) in enumerate(pairwise(steps)) if b > a and p.tiebreak]
        return len(places), sum(places)

    def permitted(side, names):
        return {
            "none": True,
            "pitches": len(set(names)) <= len(set(midi)),
            "classes": len(set(names)) == len({pitch % 12 for pitch in midi}),
            "side": all(name in side for name in names),
        }[p.restrict]

    free = midi[len(fixed) :]
    for lowest in (-5, 0) if p.shortcut else ():
        names = fixed + [lowest + (7 * pitch + 1 - lowest) % 12 for pitch in free]
        if penalty(names) == 0:
            return names
    left = [names for side, names in candidates(free, p) if permitted(side, fixed + names)]
    return fixed + min(left, key=lambda names: (penalty(fixed + names), worsenings(names)))


def spell_exhaustively(midi, p):
    keys = {"notes": range(len(midi)), "pitches": midi, "classes": [pitch % 12 for pitch in midi]}[p.window]
    names = []
    for start, named, commit, end in window_spans(keys, p):
        first_free = named if p.prefix == "kept" else start
        fixed = sorted({keys[note]: note for note in range(start, first_free)}.values())
        items = {keys[note]: midi[note] for note in fixed}
        for note in range(first_free, end):
            items.setdefault(keys[note], midi[note])
        best = best_names(list(items.values()), [names[note] for note in fixed], p)
        names += [best[list(items).index(key)] for key in keys[named:commit]]
    return [name - 1 for name in names]


def assert_agrees_with_exhaustive_search(midi, parameters):
    steps = np.arange(len(midi))
    notes = Movement(steps, np.ones_like(steps), np.array(midi), np.ones_like(steps))
    assert cambouropoulos.spell(notes, parameters).tolist() == spell_exhaustively(midi, parameters)


@pytest.mark.parametrize("version", VERSIONS)
@settings(max_examples=8)
@given(midi=st.lists(st.integers(60, 76), min_size=1, max_size=24), size=st.sampled_from([3, 6]))
def test_agrees_with_exhaustive_search_in_small_windows(version, midi, size):
    assert_agrees_with_exhaustive_search(midi, replace(VERSIONS[version], size=size))


@pytest.mark.parametrize("preset", ["camopt", "cam01a", "cam03m", "cam03r"])
def test_agrees_with_exhaustive_search_at_full_size(preset):
    midi = np.random.default_rng(0).integers(55, 80, 30).tolist()
    assert_agrees_with_exhaustive_search(midi, PRESETS[preset])


@pytest.mark.parametrize(
    ("preset", "midi", "names"),
    [
        ("cam01a", THEME, "C Eb G Ab B G F# F E D# D C# C B A G C F D# D C"),
        ("camopt", THEME, "C D# G G# B G F# F E D# D C# C B A G C F D# D C"),
        ("cam03a", THEME, "C Eb G Ab B G F# F E D# D C# C B A G C F Eb D C"),
        ("cam03n", THEME, "C Eb G Ab B G F# F E D# D Db C B A G C F Eb D C"),
        ("cam9698b", THEME, "C Eb G Ab B G Gb F E D# D Db C B A G C F Eb D C"),
        pytest.param("cam03a", [61, 63, 66], "C# D# F#", id="the order decides"),
        pytest.param("cam03t", [61, 63, 66], "Db Eb Gb", id="the shortcut decides"),
        pytest.param("cam03e", [71, 75, 72], "B D# C", id="no tie-break"),
        pytest.param("cam03m", [71, 75, 72], "B Eb C", id="the tie-break decides"),
        pytest.param("cam03a", [60], "C", id="flat side first"),
        pytest.param("cam03i", [60], "B#", id="no pairs, no penalty"),
    ],
)
def test_melodies(preset, midi, names):
    assert [name[:-1] for name in spell(midi, algorithm=preset)] == names.split()


def test_windows_count_different_pitches():
    found = windows.of_labels(np.array(THEME), 9)
    assert list(zip(*found, strict=True)) == [(0, 8, 11), (5, 11, 14), (8, 21, 21)]


def test_the_last_window_reaches_back_to_fill_itself():
    found = windows.of_labels(np.array(THEME[:15]), 9)
    assert (found.start[-1], found.commit_end[-1], found.end[-1]) == (6, 15, 15)


@pytest.mark.parametrize(
    "parameters",
    [
        {"size": 10},
        {"size": 0},
        {"size": 300},
        {"size": 15, "pairs": "adjacent"},
        {"size": 15, "e2": 100},
        {"d": 0},
        {"e1": -1},
        {"prefix": "respelled"},
        {"tiebreak": True, "intervals": "fifths"},
        {"restrict": "side"},
    ],
)
def test_bad_parameters_are_refused_by_name(parameters):
    with pytest.raises(PitchspellError, match=rf"\b{next(iter(parameters))}\b"):
        spell([60], algorithm="camopt", **parameters)
