import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pitchspell
from pitchspell.algorithms.learned import online
from pitchspell.errors import PitchspellError
from pitchspell.spelling.live import LiveSpeller

SPELLERS = [
    ("learned-live", {}),
    ("learned-live", {"key": "Gb"}),
    ("ps13s1", {"k_post": 1}),
    ("ps13s1", {"k_pre": 3, "k_post": 1}),
    ("ps13s1", {"k_pre": 0, "k_post": 1}),
]
NOTE = st.tuples(st.integers(0, 40).map(lambda step: 60 * step), st.integers(0, 127))


def pushed(speller, notes):
    return [speller.push(midi, onset) for onset, midi in notes]


def batch(notes, algorithm, **parameters):
    onsets, midi = zip(*notes, strict=True)
    return pitchspell.spell(midi, onsets, algorithm=algorithm, time_unit="ms", **parameters)


def wandering(count):
    random = np.random.default_rng(0)
    return sorted(zip(random.integers(0, 100 * count, count), random.integers(40, 80, count), strict=True))


@pytest.mark.parametrize(("algorithm", "parameters"), SPELLERS)
@settings(max_examples=15)
@given(notes=st.lists(NOTE, min_size=1, max_size=60).map(sorted))
def test_pushes_give_the_names_of_the_batch_call(algorithm, parameters, notes):
    assert pushed(LiveSpeller(algorithm, **parameters), notes) == batch(notes, algorithm, **parameters)


def test_pushes_agree_with_a_batch_call_of_several_chunks(monkeypatch):
    monkeypatch.setattr(online, "_CHUNK", 333)
    notes = wandering(1500)
    assert pushed(LiveSpeller(), notes) == batch(notes, "learned-live")


@pytest.mark.parametrize("algorithm", ["learned-live", "ps13s1"])
def test_memory_does_not_grow(algorithm):
    speller, notes = LiveSpeller(algorithm), wandering(1000)
    pushed(speller, notes[:100])
    size = len(pickle.dumps(speller))
    pushed(speller, notes[100:])
    assert len(pickle.dumps(speller)) <= size + 16


def test_a_melody_needs_no_onsets():
    speller = LiveSpeller()
    assert [speller.push(midi) for midi in (67, 70, 74, 66, 67)] == ["G4", "Bb4", "D5", "F#4", "G4"]


@pytest.mark.parametrize(
    ("algorithm", "parameters"), [("learned", {}), ("ps13", {}), ("ps13s1", {"k_post": 2}), ("fixed-lof", {})]
)
def test_other_algorithms_are_refused(algorithm, parameters):
    with pytest.raises(PitchspellError, match="cannot spell live"):
        LiveSpeller(algorithm, **parameters)


@pytest.mark.parametrize(
    ("midi", "onset", "message"),
    [
        (128, 600, "midi must"),
        (60.5, 600, "midi must"),
        ("60", 600, "midi must"),
        (True, 600, "midi must"),
        (float("nan"), 600, "midi must"),
        (60, float("nan"), "onset must"),
        (60, 10**400, "onset must"),
        (60, "600", "onset must"),
        (60, 499, "must not decrease"),
    ],
)
def test_a_bad_note_is_refused_and_forgotten(midi, onset, message):
    speller = LiveSpeller()
    pushed(speller, [(0, 67), (500, 70)])
    with pytest.raises(PitchspellError, match=message):
        speller.push(midi, onset)
    assert pushed(speller, [(500, 74), (1000, 66)]) == ["D5", "F#4"]
