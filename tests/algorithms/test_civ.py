from itertools import pairwise, product

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchspell import PitchspellError, spell, spell_table
from pitchspell.algorithms import civ
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.civ import model
from pitchspell.algorithms.engine import split_movements

# Cheap changes of key, so that even a few notes modulate.
PARAMETERS = st.builds(
    civ.Parameters,
    weights=st.sampled_from(["theory", "estimated"]),
    key_change=st.sampled_from([0, 100, 1200]),
    key_distance=st.sampled_from([0, 20, 200]),
)


def movements(onsets, max_size):
    note = st.tuples(onsets, st.integers(60, 71), st.integers(1, 2))
    return st.lists(note, min_size=1, max_size=max_size).map(movement)


def movement(notes):
    onset, midi, voice = np.array(sorted(notes)).T.copy()
    return Movement(onset, np.full_like(onset, 400), midi, voice)


def bars_and_links(notes):
    windows = ((notes.onset - notes.onset[0]) // 1000).tolist()
    links = {}
    for voice in set(notes.voice):
        chain = np.flatnonzero(notes.voice == voice)
        links |= {note: before for before, note in pairwise(chain) if windows[note] - windows[before] <= 1}
    return [sorted(set(windows)).index(window) for window in windows], links


def cost_of(notes, p, keys, readings):
    """Of an analysis; `keys` holds a key for each bar, or an array of alternatives."""
    (bars, links), costs = bars_and_links(notes), model.note_costs(p.weights)
    changes = model.key_change_costs(p.key_change, p.key_distance, p.mode_change)
    total = sum(changes[before, after] for before, after in pairwise(keys))
    for note, bar in enumerate(bars):
        here = notes.midi[note] % 12, readings[note]
        cost = costs.entry[keys[bar], *here]
        if (before := links.get(note)) is not None:
            step = costs.step[keys[bar], notes.midi[before] % 12, readings[before], *here]
            cost = np.where(keys[bars[before]] == keys[bar], step, cost)
        total = total + cost
    return total


@given(movements(st.sampled_from([0, 500, 1000, 1500, 2000]), 6), PARAMETERS, st.booleans())
def test_agrees_with_brute_force(notes, parameters, with_a_gap):
    notes = notes._replace(onset=notes.onset + 1000 * with_a_gap * (notes.onset == 2000))
    bars = max(bars_and_links(notes)[0]) + 1
    every_key_path = np.ix_(*[range(24)] * bars)
    every_reading = product(range(2), repeat=len(notes.midi))
    least = min(cost_of(notes, parameters, every_key_path, readings).min() for readings in every_reading)
    assert civ.analyse(notes, parameters).cost == least


@settings(max_examples=60)
@given(movements(st.integers(0, 12_000), 40), PARAMETERS)
def test_the_analysis_has_the_cost_that_is_claimed(notes, parameters):
    cost, bar, key, degree = civ.analyse(notes, parameters)
    lower = model.note_costs(parameters.weights).degree[key[bar], notes.midi % 12, 0]
    assert cost_of(notes, parameters, key, (degree - lower) // 12) == cost


@pytest.mark.parametrize(
    ("weights", "tonic", "steps", "total"),
    [("theory", 180, [37, 109, 23], 301_792), ("estimated", 162, [51, 86, 74], 274_993)],
)
def test_note_costs(weights, tonic, steps, total):
    def step(minor, before, after):
        degrees = list(model.DEGREES[minor])
        return model.costs(modes[minor].step)[degrees.index(before), degrees.index(after)]

    modes = model.probabilities(weights)
    assert model.costs(modes[0].entry)[list(model.DEGREES[0]).index(0)] == tonic
    assert [step(0, 6, 1), step(1, -4, 1), step(1, 5, 0)] == steps
    assert sum(model.costs(table).sum() for mode in modes for table in mode) == total


def test_key_change_costs():
    costs = model.key_change_costs(1200, 200, 50)
    g_major, a_minor, c_minor, f_sharp_major = 7, 21, 12, 6
    assert costs[0, [g_major, a_minor, c_minor, f_sharp_major]].tolist() == [1400, 1250, 1450, 2400]
    assert costs.sum() == 1_012_800


@pytest.mark.parametrize(("weights", "name", "cost"), [("theory", "Ab4", 2575), ("estimated", "G#4", 2543)])
def test_a_chromatic_melody_stays_in_c_major(weights, name, cost):
    midi = [60, 64, 67, 65, 66, 67, 69, 68, 67, 71, 72]
    notes = movement((400 * i, pitch, 1) for i, pitch in enumerate(midi))
    analysis = civ.analyse(notes, civ.Parameters(weights))
    assert (analysis.cost, set(analysis.key)) == (cost, {0})
    names = spell(midi, notes.onset, algorithm="civ", weights=weights)
    assert names == f"C4 E4 G4 F4 F#4 G4 A4 {name} G4 B4 C5".split()


def test_keys_change_enharmonically_eight_accidentals_from_home():
    scale = [0, 2, 4, 5, 7, 9, 11, 12, 7, 4, 0, 0] * 2
    tonics = [0, 0, 0, *(7 * fifths % 12 for fifths in range(1, 13))]
    names = spell([60 + tonic + step for tonic in tonics for step in scale], algorithm="civ")
    found = [name[:-1] for name in names[len(scale) // 2 :: len(scale)]]
    assert " ".join(found) == "C C C G D A E B F# C# Ab Eb Bb F C"


def scales(*tonics):
    midi = [60 + tonic + step for tonic in tonics for step in [0, 2, 4, 5, 7, 9, 11, 12, 7, 4, 0, 0] * 2]
    return pl.DataFrame({"midi": midi, "onset": 500 * np.arange(len(midi))})


def test_each_note_has_the_signature_of_its_bars_key():
    spelt = spell_table(scales(3, 3, 7), algorithm="civ")
    assert spelt["name", "key_signature"][[12, -12]].rows() == [("Eb4", -3), ("G4", 1)]


def test_a_key_beyond_seven_sharps_has_a_signature_that_can_be_written():
    spelt = spell_table(scales(11, 11, 8), algorithm="civ")
    assert spelt["name", "key_signature"][[12, -12]].rows() == [("B4", 5), ("G#4", 7)]


def test_thousands_of_voices():
    line, voices = [64, 68, 71, 69, 68, 66, 63, 64], 3000
    onsets = np.tile(np.arange(len(line)) * 500, voices)
    names = spell(
        line * voices, onsets, voices=np.repeat(np.arange(voices) * 1000, len(line)), algorithm="civ"
    )
    assert names == ["E4", "G#4", "B4", "A4", "G#4", "F#4", "D#4", "E4"] * voices


@pytest.mark.parametrize("parameters", [{"window_ms": 0}, {"key_change": -1}, {"weights": "trained"}])
def test_bad_parameters_are_refused_by_name(parameters):
    with pytest.raises(PitchspellError, match=next(iter(parameters))):
        spell([60], algorithm="civ", **parameters)


@pytest.mark.parametrize(
    ("weights", "three", "clean", "noisy"),
    [
        ("theory", [42_083, 1_619_778, 1_247_483], 38_295_592, 38_221_750),
        ("estimated", [45_411, 1_513_106, 1_165_402], 38_539_209, 38_444_124),
    ],
)
def test_least_costs_on_the_published_corpus(meredith, weights, three, clean, noisy):
    def costs(variant):
        parts = split_movements(meredith(variant))
        return {name: civ.analyse(notes, civ.Parameters(weights)).cost for name, _, notes in parts}

    found = costs("clean")
    names = "bachbgchoral030201m", "beetbhsymno302m", "haydndoversyms-10004m"
    assert [found[name] for name in names] == three
    assert (sum(found.values()), sum(costs("noisy").values())) == (clean, noisy)
