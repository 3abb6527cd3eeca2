"""What every registered algorithm must do. A new family is picked up without any change here."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pitchspell
from pitchspell.algorithms import registry
from pitchspell.pitch import parse_name

pytestmark = [
    pytest.mark.parametrize("preset", registry.presets()),
    pytest.mark.filterwarnings("ignore:.*goes by times alone"),
]

# Coarse times, so that chords, unisons and zero durations are common.
NOTE = st.tuples(
    st.integers(0, 127),
    st.integers(0, 24).map(lambda step: 125 * step),
    st.sampled_from([0, 1, 125, 500, 2000]),
    st.integers(1, 3),
)


@pytest.fixture
def spell(preset, needs):
    def names(notes):
        columns = np.array(notes, dtype=int).reshape(-1, 4).T
        return pitchspell.spell(*columns, algorithm=preset, **needs(preset))

    return names


def assert_sounds_as(names, notes):
    assert [parse_name(name)[1] for name in names] == [note[0] for note in notes]


@settings(max_examples=12)
@given(notes=st.lists(NOTE, max_size=30), data=st.data())
def test_each_note_gets_a_name_that_sounds_as_it_in_any_order(spell, notes, data):
    shuffled = data.draw(st.permutations(notes))
    names = spell(notes)
    assert_sounds_as(names, notes)
    assert sorted(zip(notes, names, strict=True)) == sorted(zip(shuffled, spell(shuffled), strict=True))


@pytest.mark.parametrize(
    "notes",
    [
        pytest.param([], id="empty"),
        pytest.param([(61, 0, 500, 1)], id="one note"),
        pytest.param([(60, 0, 0, 1), (63, 0, 0, 1), (66, 500, 0, 1)], id="zero durations"),
        pytest.param([(68, 0, 500, 1), (68, 0, 500, 2), (68, 0, 500, 2), (69, 500, 500, 1)], id="unisons"),
        pytest.param([(66, 10**12, 500, 1), (67, 10**12 + 500, 500, 1)], id="late first onset"),
        pytest.param([(66, 0, 500, 1), (67, 3_600_000, 500, 1)], id="an hour of silence"),
        pytest.param([(midi, 0, 500, 1) for midi in range(128)], id="cluster"),
    ],
)
def test_awkward_input(spell, notes):
    assert_sounds_as(spell(notes), notes)
