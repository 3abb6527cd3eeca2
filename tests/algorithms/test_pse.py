from itertools import product

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pitchspell
from pitchspell import PitchspellError, PitchspellWarning
from pitchspell.algorithms import pse
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.pse import keys, passing_notes, search
from pitchspell.pitch import parse_name, pitch_names


def key(sharps, minor=False):
    return 2 * (sharps + 7) + minor


def table(music, voice=1):
    """Bars are divided by |, and the notes of a chord are joined by +."""
    rows = [
        (2000 * bar + 100 * place, 100, parse_name(name)[1], voice, bar, name)
        for bar, chords in enumerate(music.split("|"), 1)
        for place, chord in enumerate(chords.split())
        for name in chord.split("+")
    ]
    return pl.DataFrame(rows, ["onset", "duration", "midi", "voice", "bar", "written"], orient="row")


def spell(notes):
    return pitchspell.spell_table(notes, algorithm="pse")


def one_bar(midi, chords=None):
    midi = np.array(midi)
    return search.in_steps(midi, np.arange(len(midi)) if chords is None else chords, 0 * midi, 0 * midi)


@pytest.mark.parametrize(
    ("music", "sharps"),
    [
        ("E4 F#4 G#4 A4 | B4 C#5 D#5 E5 | E4+G#4+B4 A4 F#4 D#4 | E4", 4),
        ("F4 G4 Ab4 Bb4 | C5 Db5 E5 F5 | Eb5 Db5 C5 Bb4 | Ab4 G4 F4", -4),
        ("F#4 G#4 A4 B4 | C#5 D5 E#5 F#5 | E5 D5 C#5 B4 | A4 G#4 F#4", 3),
    ],
)
def test_a_melody_gets_its_names_and_signature(music, sharps):
    spelt = spell(table(music))
    assert spelt["name"].to_list() == spelt["written"].to_list()
    assert set(spelt["key_signature"]) == {sharps}


def test_an_accidental_holds_in_every_octave_until_the_bar_ends():
    midi = np.array([66, 78, 66, 66])
    bars = search.in_steps(midi, np.arange(4), np.array([0, 0, 0, 1]), midi)
    costs, fifths = search.cheapest(bars, key(0), np.full(2, keys.NO_KEY), search.empty_nodes())
    assert (costs // keys.BASE**2).tolist() == [1, 1]
    assert len(set(fifths[:3])) == 1


def cost_by_the_rules(names, global_key, local_key):
    def tonality(index):
        sharps, minor = index // 2 - 7, index % 2
        natural, tonic = set(range(sharps - 1, sharps + 6)), sharps + 3 * minor
        scale = natural - {sharps + 1} | {sharps + 8} if minor else natural
        wide = natural | {sharps + 6, sharps + 8} if minor else natural
        return sharps, natural, scale, wide, range(tonic - 5, tonic + 7)

    sharps, signature, scale, *_ = tonality(global_key)
    wide, chromatic = (range(-15, 20), ()) if local_key == keys.NO_KEY else tonality(local_key)[3:]
    state, cost = {name % 7: name for name in signature}, [0, 0, 0]
    for name in names:
        printed, state[name % 7] = state[name % 7] != name, name
        foreign, accidental = printed and name not in scale, (name + 1) // 7
        cost[0] += max(abs(accidental), 1) * (foreign + (name not in wide))
        cost[1] += printed and name not in chromatic
        cost[2] += foreign and name in (-7, -8, 11, 12)
        cost[2] += (accidental < 0 <= sharps) or (sharps <= 0 < accidental)
    return cost


@settings(max_examples=150)
@given(
    steps=st.lists(st.tuples(st.integers(0, 4), st.integers(1, 2)), min_size=1, max_size=7),
    lowest=st.integers(48, 59),
    global_key=st.integers(0, 29),
    local_key=st.just(keys.NO_KEY) | st.integers(0, 29),
)
def test_the_search_finds_the_first_of_the_cheapest_spellings(steps, lowest, global_key, local_key):
    pitches, doublings = zip(*((lowest + step, notes) for step, notes in steps), strict=True)
    plainest_first = sorted(range(-15, 20), key=lambda name: (abs(name - 2), -name))
    choices = [[name for name in plainest_first if (7 * name - midi) % 12 == 0] for midi in pitches]

    def cost(names):
        doubled = [name for name, notes in zip(names, doublings, strict=True) for _ in range(notes)]
        return cost_by_the_rules(doubled, global_key, local_key)

    best = min(product(*choices), key=cost)
    bars = one_bar(np.repeat(pitches, doublings), np.repeat(range(len(steps)), doublings))
    costs, fifths = search.cheapest(bars, global_key, np.array([local_key]), search.empty_nodes())
    assert (keys.total(costs[:, None]), tuple(fifths)) == ([cost(best)], best)


@pytest.mark.parametrize("midi", [[60, 61] * 200, list(range(48, 84)), [61, 63, 66, 68, 70, 60, 62] * 9])
def test_the_search_never_expands_a_state_twice(midi):
    nodes = np.full((search.MOST_NODES, 4), -1)
    search.cheapest(one_bar(midi), key(0), np.array([keys.NO_KEY]), nodes)
    steps, expanded = [0], set()
    for state, _, parent, _ in nodes[1:].tolist():
        steps.append(steps[parent] + 1)
        assert (steps[-1], state) not in expanded
        expanded.add((steps[-1], state))
        if steps[-1] == len(midi):
            break
    assert steps[-1] == len(midi) < len(expanded)


def test_a_bar_with_too_many_notes_is_refused_by_its_number():
    notes = pl.DataFrame({"midi": 60, "bar": [6] + [7] * (search.MOST_NOTES + 1)})
    with pytest.raises(
        PitchspellError, match=r"bar 7 is too long for pse: .* more than 10,000 notes; divide"
    ):
        spell(notes)


def test_a_bar_with_too_many_states_is_refused_by_its_number():
    cadenza = np.random.default_rng(0).integers(60, 72, 5000).tolist()
    notes = pl.DataFrame({"midi": [60, *cadenza, 60], "bar": [11, *[12] * len(cadenza), 13]})
    with pytest.raises(PitchspellError, match=r"bar 12 is too long for pse: .* more than 250,000 states"):
        spell(notes)


def test_the_notes_of_a_chord_share_a_name_if_they_share_a_pitch_class():
    bars = one_bar([49, 60, 61, 62, 73, 61], np.array([0, 0, 0, 0, 0, 1]))
    assert bars.step.tolist() == [0, 1, 0, 2, 0, 3]
    assert bars.notes.tolist() == [3, 1, 1, 1]


def test_a_grace_note_comes_before_its_main_note():
    # In order of pitch, D♭ would follow C and lead nowhere. As a grace note it lies between two Cs.
    notes = table("C4 D4 E4 F4 | G4 A4 B4 C5 | C5 C5+Db5 B4 A4 | G4 F4 E4 D4")
    graced = notes.with_columns(duration=pl.when(pl.col("written") == "Db5").then(0).otherwise("duration"))
    apart = table("C4 D4 E4 F4 | G4 A4 B4 C5 | C5 Db5 C5 B4 A4 | G4 F4 E4 D4")
    for spelt in map(spell, (graced, apart)):
        assert spelt["name"].to_list() == spelt["written"].to_list()


@pytest.mark.parametrize(
    ("other", "steps"),
    [(key(1), 1), (key(0, True), 1), (key(-3, True), 1), (key(1, True), 2), (key(-3), 2), (key(6), 4)],
)
def test_distances_from_c_major(other, steps):
    assert keys.DISTANCE[key(0), other] == keys.DISTANCE[other, key(0)] == steps


def test_a_candidate_brings_its_enharmonic_twin():
    costs = np.ones((1, 30), np.int64)
    costs[0, [key(-5), key(4, True)]] = 0
    assert keys.global_candidates(costs) == [key(-5), key(4, True), key(7)]


def test_the_local_key_follows_the_costs_but_only_to_near_keys():
    costs = np.ones((3, 30), np.int64)
    costs[0], costs[1, [key(0), key(0, True), key(-1), key(-3, True)]], costs[2, key(7)] = 0, 2, 0
    assert keys.local_keys(costs, key(0)).tolist() == [key(0), key(1), key(1)]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("C4 Cb4 C4", "C4 B3 C4"),
        ("C4 C#4 C4", "C4 Db4 C4"),
        ("A4 A#4 C5", "A4 Bb4 C5"),
        ("E4 Eb4 C#4", "E4 D#4 C#4"),
        ("E4 Gb4 G4", "E4 F#4 G4"),
        ("C5 A#4 A4", "C5 Bb4 A4"),
        ("C4 C#4 D4", "C4 C#4 D4"),
        ("C4 C#4 E4", "C4 C#4 E4"),
        ("Ebb4 Eb4 Ebb4", "Ebb4 Fbb4 Ebb4"),
        ("Fbb4 Fb4 Fbb4", "Fbb4 Fb4 Fbb4"),
    ],
)
def test_a_passing_note_gets_its_own_letter(before, after):
    fifths, midi = np.transpose([parse_name(name) for name in before.split()])
    assert pitch_names(midi, passing_notes.rewrite(midi, fifths)) == after.split()


def test_an_occasional_voice_joins_the_staff_above():
    voice, bar = np.array([(1, 0), (3, 0), (1, 1), (2, 1), (3, 1), (1, 2), (3, 2), (4, 2)]).T
    staves = pse.staves(Movement(bar, bar, bar, voice), bar)
    assert [set(voice[rows]) for rows in staves] == [{1, 2}, {3, 4}]


def test_each_staff_is_spelt_alone():
    upper, lower = table("E4 F#4 G#4 A4 | B4 C#5 D#5 E5"), table("Ab2 Bb2 C3 Db3 | Eb3 F3 G3 Ab3", voice=2)
    spelt = spell(pl.concat([upper, lower]))
    assert spelt["name"].to_list() == spelt["written"].to_list()


def test_without_bars_windows_of_time_stand_in():
    midi = np.random.default_rng(0).integers(60, 72, 60)
    notes = pl.DataFrame({"midi": midi, "onset": 500 * np.arange(60), "duration": 500})
    with pytest.warns(PitchspellWarning, match="pse goes by times alone"):
        by_time = pitchspell.spell_table(notes, algorithm="pse", window_ms=3000)["name"].to_list()
    assert by_time == spell(notes.with_columns(bar=np.arange(60) // 6))["name"].to_list()
    assert by_time != spell(notes.with_columns(bar=np.arange(60) // 4))["name"].to_list()
    with pytest.raises(PitchspellError, match="window_ms must be 1 or more"):
        pitchspell.spell([60], algorithm="pse", window_ms=0)


def test_a_played_note_that_is_in_no_bar_stays_in_the_last_one():
    notes = table("E4 F#4 G#4 A4 | B4 C#5 D#5 E5")
    spelt = spell(notes.with_columns(notes["bar"].scatter([0, 5], None)))
    assert spelt["name"].to_list() == spelt["written"].to_list()
