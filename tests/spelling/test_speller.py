"""What keys, key signatures, chord symbols and the plain style do to a spelling."""

import warnings
from itertools import product

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pitchspell import LiveSpeller, PitchspellError, PitchspellWarning, spell, spell_table
from pitchspell.pitch import class_name, pitch_name

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")

ALGORITHMS = ["learned", "learned-live", "ps13"]
MODES = ["lydian", "major", "mixolydian", "dorian", "minor", "phrygian", "locrian"]  # by their tonic's fifths
F_MINOR = "F4 Ab4 C5 Db5 C5 Bb4 Ab4 G4 F4 E4 F4 Ab4 Bb4 G4 F4"
F_MINOR_MIDI = [65, 68, 72, 73, 72, 70, 68, 67, 65, 64, 65, 68, 70, 67, 65]


def followed(algorithm="learned", options=None, **columns):
    return spell_table(pl.DataFrame(columns), algorithm=algorithm, follow_signatures=True, **options or {})


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@given(st.integers(-7, 7), st.integers(0, 6), st.lists(st.integers(-1, 5), min_size=1, max_size=8))
def test_a_key_spells_its_own_scale(algorithm, signature, mode, degrees):
    key = f"{class_name(signature + mode - 1)} {MODES[mode]}"
    notes = [(60 + 7 * (signature + degree) % 12, signature + degree) for degree in degrees]
    names = spell([midi for midi, _ in notes], algorithm=algorithm, key=key)
    assert names == [pitch_name(*note) for note in notes]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_minor_key_spells_its_raised_degrees(algorithm):
    assert spell([65, 67], algorithm=algorithm, key="g# minor") == ["E#4", "F##4"]


@pytest.mark.parametrize("algorithm", ALGORITHMS[:2])
def test_a_chromatic_note_does_not_take_the_scale_with_it(algorithm):
    assert spell([63, 68, 70, 71, 63], algorithm=algorithm, key="E") == ["D#4", "G#4", "A#4", "B4", "D#4"]


def test_live_notes_keep_to_a_given_key_from_the_first():
    speller = LiveSpeller(key="Db major")
    assert [speller.push(midi) for midi in (66, 68, 66, 61)] == ["Gb4", "Ab4", "Gb4", "Db4"]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@given(st.integers(-14, 14), st.lists(st.integers(40, 90), min_size=1, max_size=40))
def test_a_signature_never_makes_a_triple_accidental(algorithm, signature, midi):
    with warnings.catch_warnings(action="ignore"):  # the notes may contradict it
        assert followed(algorithm, midi=midi, key_signature=signature)["fifths"].is_between(-15, 19).all()


@pytest.mark.parametrize("second", [-7, -6, 6, 7])
def test_a_short_passage_in_the_key_of_its_signature_takes_its_side(second):
    for first in range(-7, 8):
        signatures = np.repeat([first, second], 11)
        fifths = signatures + np.tile([0, 4, 1, 0, 5, 3, 1, -1, 4, 2, 0], 2)
        assert followed(midi=60 + 7 * fifths % 12, key_signature=signatures)["fifths"].to_list() == list(
            fifths
        )


def test_a_signature_that_the_notes_contradict_is_not_followed():
    with pytest.warns(PitchspellWarning, match=r"notes, at 0.0 s: the notes contradict .* of 4 sharps"):
        spelt = followed(midi=F_MINOR_MIDI, key_signature=4)
    assert (" ".join(spelt["name"]), set(spelt["key_signature"])) == (F_MINOR, {-4})


def test_only_the_contradicted_signature_is_dropped():
    c_sharp = [61, 65, 68, 73, 72, 70, 68, 66, 65, 63, 61]
    with pytest.warns(PitchspellWarning, match="at 5.5 s"):
        spelt = followed("ps13", midi=c_sharp + F_MINOR_MIDI, key_signature=[7] * 11 + [3] * 15)
    assert spelt["key_signature"].to_list() == [7] * 11 + [None] * 15
    assert spelt["name"][0] == "C#4"


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_chord_symbol_names_its_own_tones_whatever_the_signature(algorithm):
    columns = {"midi": [65, 68, 68, 65], "chord_tones": [None, "E G# B D", "F Ab C", "C# E# G#"]}
    names = followed(algorithm, key_signature=-3, **columns)["name"].to_list()
    assert names == ["F4", "G#4", "Ab4", "E#4"]


def test_chord_symbols_count_only_when_asked():
    notes = pl.DataFrame({"midi": [65, 68, 72], "chord_tones": "E# G# B#"})
    assert spell_table(notes)["name"].to_list() == ["F4", "Ab4", "C5"]


@pytest.mark.parametrize(("tones", "side"), [("F# A# C#", "G#4"), ("Gb Bb Db", "Ab4")])
def test_a_passing_note_is_on_the_side_of_its_chord_symbol(tones, side):
    assert followed(midi=[66, 68, 70, 73, 70, 66], chord_tones=tones)["name"][1] == side


def test_a_key_moves_the_chord_symbols_to_its_side():
    spelt = followed(options={"key": "Gb"}, midi=[66, 70, 73], chord_tones="F# A# C#")
    assert spelt["name"].to_list() == ["Gb4", "Bb4", "Db5"]


@pytest.mark.parametrize(
    ("tones", "message"), [(["C H"], "chord_tones 'C H': 'H' is not"), ([[1]], "must hold text")]
)
def test_unreadable_chord_tones_are_refused(tones, message):
    with pytest.raises(PitchspellError, match=message):
        followed(midi=[60], chord_tones=tones)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_plain_style_keeps_remote_names_only_in_the_signature(algorithm):
    assert spell([68, 67, 68], algorithm=algorithm, key="g# minor", plain=True) == ["G#4", "G4", "G#4"]
    assert spell([66, 65, 66], algorithm=algorithm, key="f# minor", plain=True) == ["F#4", "F4", "F#4"]
    assert spell([66, 65, 66], algorithm=algorithm, key="F# major", plain=True) == ["F#4", "E#4", "F#4"]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_plain_style_changes_nothing_else(algorithm):
    notes = pl.DataFrame({"midi": np.random.default_rng(0).integers(50, 80, 300), "key_signature": 2})
    usual, plain = (
        followed(algorithm, {"plain": plain}, **notes.to_dict())["fifths"] for plain in (False, True)
    )
    assert plain.is_between(-6, 10).all()
    assert ((plain == usual) == usual.is_between(-6, 10)).all()


def test_the_plain_style_live():
    speller = LiveSpeller(key="c# minor", plain=True)
    assert [speller.push(midi) for midi in (61, 60, 61)] == ["C#4", "C4", "C#4"]


def test_plain_must_be_a_truth_value():
    with pytest.raises(PitchspellError, match="plain must be True or False, got 'no'"):
        spell([60], plain="no")


TUNES = {  # in fifths above the tonic
    "blues": [0, -3, 0, -2, 1, -2, 0, -3, -1, -3, 0, -2, 1, -2, -3, 0, -2, 1, -2, 0, -3, -1, -3, 0],
    "rock": [0, 0, -3, -1, 0, -2, -2, -4, -2, 0, 1, -3, -1, 0] * 2,
    "dorian": [0, 2, -3, -1, 1, 3, -2, 0, -2, 3, 1, -3, 2, 0] * 2,
    "phrygian": [0, -5, -3, -5, 0, 1, -4, 1, -1, -3, -5, 0, -2, 0] * 2,
}


@pytest.mark.parametrize(
    ("algorithm", "tune"),
    # Live, a flat second as the second note is heard as a change of side.
    [pair for pair in product(ALGORITHMS, TUNES) if pair != ("learned-live", "phrygian")],
)
def test_a_tune_in_another_mode_stays_on_the_side_of_its_major_signature(algorithm, tune):
    for signature in (-5, -3, -2, 1, 4, 6):
        fifths = np.array(TUNES[tune]) + signature
        spelt = followed(algorithm, midi=60 + 7 * fifths % 12, key_signature=signature)
        assert (spelt["fifths"].to_list(), set(spelt["key_signature"])) == (list(fifths), {signature})


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_key_that_the_notes_contradict_is_followed_with_a_warning(algorithm):
    with pytest.warns(
        PitchspellWarning, match="contradict the given key, which has 4 sharps; it was followed"
    ):
        assert spell(F_MINOR_MIDI, algorithm=algorithm, key="E major")[1] in ("G#4", "Ab4")
    assert (
        spell([63 + 7 * fifths % 12 for fifths in TUNES["blues"]], algorithm=algorithm, key="Eb")[1] == "Gb4"
    )


@pytest.mark.parametrize("signature", [1, 2, 3, 4, 5, -3, -4, -5])
def test_a_major_tune_is_no_blues_of_another_key(signature):
    fifths = np.array([0, 4, 1, 0, -1, 3, 1, -1, 4, 2, 0, 5, -1, 4, 0] * 4) - 1  # in F major
    with pytest.warns(PitchspellWarning, match="so it was not followed"):
        spelt = followed(midi=60 + 7 * fifths % 12, key_signature=signature)
    assert set(spelt["key_signature"]) == {-1}
