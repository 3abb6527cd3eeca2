import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchspell import PitchspellError, spell
from pitchspell.algorithms import chew_chen
from pitchspell.algorithms.base import Movement

RADII = {"line": 0, "spiral-2/15": math.sqrt(2 / 15), "spiral-15/2": math.sqrt(15 / 2)}
NOTE = st.tuples(
    st.integers(0, 40).map(lambda step: 125 * step),
    st.integers(48, 72),
    st.sampled_from([0, 125, 250, 500, 1100, 4000]),
)
PARAMETERS = st.builds(
    chew_chen.Parameters,
    ws=st.integers(1, 8),
    wr=st.integers(0, 4),
    f=st.sampled_from([0, 0.25, 0.3, 0.5, 1]),
    chunk_ms=st.sampled_from([250, 500, 700]),
    mode=st.sampled_from(["sounding", "starting"]),
    min_index=st.sampled_from([-22, -15, -4]),
    max_index=st.sampled_from([7, 19, 26]),
    geometry=st.sampled_from(list(RADII)),
)


def movement(notes):
    onset, midi, duration = np.array(sorted(notes)).T.copy()
    return Movement(onset, duration, midi, np.ones_like(midi))


def spell_in_the_spiral_array(notes, p):
    """The algorithm as its authors state it: points in three dimensions, and every piece of every note."""

    def point(index):
        angle = index * math.pi / 2
        return np.array([RADII[p.geometry] * math.sin(angle), RADII[p.geometry] * math.cos(angle), index])

    def spell_towards(target, chunk):
        for piece in chunk:
            names = [k for k in range(p.min_index, p.max_index + 1) if (7 * k - piece["midi"]) % 12 == 0]
            distances = [math.dist(point(k), target) for k in names]
            piece["index"] = next(
                k for k, d in zip(names, distances, strict=True) if d < min(distances) + 1e-9
            )

    def centre(first, last):
        pieces = [piece for j in chunks if first <= j <= last for piece in chunks[j]]
        weights = [piece["weight"] for piece in pieces]
        points = [point(piece["index"]) for piece in pieces]
        return np.average(points, 0, weights) if pieces else point(p.initial_index)

    chunks, pieces_of_notes = {}, []
    for onset, duration, midi in zip(*notes[:3], strict=True):
        end, size = onset + max(duration, 1), p.chunk_ms
        weights = {onset // size: end - onset}
        if p.mode == "sounding":
            touched = range(onset // size, math.ceil(end / size))
            weights = {j: min(end, (j + 1) * size) - max(onset, j * size) for j in touched}
        pieces_of_notes.append([{"midi": midi, "weight": weight} for weight in weights.values()])
        for j, piece in zip(weights, pieces_of_notes[-1], strict=True):
            chunks.setdefault(j, []).append(piece)

    for j, chunk in sorted(chunks.items()):
        spell_towards(centre(j - p.ws, j - 1), chunk)
        if j == min(chunks):
            spell_towards(centre(j, j), chunk)
        elif p.wr > 0:
            spell_towards(p.f * centre(j - p.wr + 1, j) + (1 - p.f) * centre(0, j - 1), chunk)
        elif p.f < 1:
            spell_towards(centre(0, j - 1), chunk)

    histories = [[piece["index"] for piece in reversed(pieces)] for pieces in pieces_of_notes]
    return [max(latest_first, key=latest_first.index) for latest_first in histories]


@settings(max_examples=150)
@given(st.lists(NOTE, min_size=1, max_size=20).map(movement), PARAMETERS)
def test_agrees_with_the_spiral_array_in_three_dimensions(notes, parameters):
    assert chew_chen.spell(notes, parameters).tolist() == spell_in_the_spiral_array(notes, parameters)


@given(st.lists(NOTE, min_size=1, max_size=20).map(movement), st.lists(PARAMETERS, max_size=8))
def test_many_settings_at_once_give_what_each_gives_alone(notes, many):
    together = [fifths.tolist() for fifths in chew_chen.spell_many(notes, many)]
    assert together == [chew_chen.spell(notes, parameters).tolist() for parameters in many]


def test_equivalent_settings_are_spelt_once():
    cumulative = chew_chen.Parameters(f=0)
    many = [cumulative, replace(cumulative, geometry="spiral-2/15"), chew_chen.Parameters(ws=0)]
    first, *others = chew_chen.spell_many(movement([(0, 60, 500)]), many)
    assert all(fifths is first for fifths in others)


def test_a_tie_goes_to_the_flatter_name():
    assert spell([62, 68], algorithm="ccop01") == ["D4", "Ab4"]


def test_the_context_decides():
    assert spell([64, 71, 68], algorithm="ccop01")[-1] == "G#4"
    assert spell([65, 60, 68], algorithm="ccop01")[-1] == "Ab4"


def test_notes_held_for_a_day_are_not_cut_into_pieces():
    count = 50_000
    names = spell([64, 71] * count, range(2 * count), [86_000_000] * 2 * count, algorithm="ccop01")
    assert names == ["E4", "B4"] * count


def test_too_many_chunks_are_refused():
    with pytest.raises(PitchspellError, match="2 million chunks"):
        spell([60, 62], [0, 3_600_000], algorithm="ccop01", chunk_ms=1)


@pytest.mark.parametrize(
    "parameters",
    [{"ws": -1}, {"f": 1.5}, {"ws": 0, "f": 1}, {"chunk_ms": 0}, {"min_index": 16}, {"max_index": 10**9}],
)
def test_bad_parameters_are_refused_by_name(parameters):
    with pytest.raises(PitchspellError, match=next(iter(parameters))):
        spell([60], algorithm="ccop01", **parameters)
