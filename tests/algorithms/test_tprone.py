from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchspell import PitchspellError, spell
from pitchspell.algorithms import tprone
from pitchspell.algorithms.base import Movement

NOTE = st.tuples(
    st.integers(0, 12) | st.integers(0, 80_000_000), st.integers(60, 71), st.sampled_from([0, 1, 2, 3, 5000])
)
PARAMETERS = st.builds(
    tprone.Parameters,
    window=st.sampled_from(["all", 1, 5]),
    tie=st.sampled_from(["sharp", "flat"]),
    offset=st.sampled_from([0, -2, 0.5]),
    lowest=st.sampled_from([-25, -2]),
    highest=st.sampled_from([9, 33]),
)


def spell_in_fractions(notes, p):
    centre, spelt = 3, []
    for onset, midi, duration in notes:
        context = [note for note in spelt if note[0] < onset][0 if p.window == "all" else -p.window :]
        weighted = [(Fraction(length, onset - start), name) for start, length, name in context]
        if mass := sum(weight for weight, _ in weighted):
            centre = sum(weight * name for weight, name in weighted) / mass
        names = [name for name in range(p.lowest, p.highest + 1) if (name - 7 * midi - 1) % 12 == 0]
        distances = {name: abs(name - centre - Fraction(p.offset)) for name in names}
        spelt.append((onset, duration, min(sorted(names, reverse=p.tie == "sharp"), key=distances.get)))
    return [name - 1 for *_, name in spelt]


@settings(max_examples=150)
@given(st.lists(NOTE, min_size=1, max_size=25).map(sorted), PARAMETERS)
def test_agrees_with_exact_fractions(notes, parameters):
    onset, midi, duration = np.array(notes).T.copy()
    fifths = tprone.spell(Movement(onset, duration, midi, np.ones_like(midi)), parameters)
    assert fifths.tolist() == spell_in_fractions(notes, parameters)


def test_each_name_pulls_the_centre_towards_it():
    names = spell([64, 68, 71, 63, 60], [0, 0, 200, 300, 400], [200, 200, 100, 100, 200], algorithm="tpr1a")
    assert names == ["E4", "G#4", "B4", "D#4", "B#3"]


@pytest.mark.parametrize(("preset", "name"), [("tpr1a", "G#4"), ("tpr1d", "Ab4")])
def test_a_tie_is_still_a_tie_after_hours_of_one_note(preset, name):
    count = 200_000
    onsets = np.arange(count + 1) * 400
    assert spell([62] * count + [68], onsets, np.full(count + 1, 333), algorithm=preset)[-1] == name


@pytest.mark.parametrize("parameters", [{"window": 0}, {"window": 10**6}, {"lowest": 23}, {"highest": 10**6}])
def test_bad_parameters_are_refused_by_name(parameters):
    with pytest.raises(PitchspellError, match=next(iter(parameters))):
        spell([60], algorithm="tpr1a", **parameters)
