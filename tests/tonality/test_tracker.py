import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from music21 import corpus

import pitchspell
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.learned import offline
from pitchspell.keys import parse_key
from pitchspell.tonality.rivals import FINDERS

# I IV V7 I, and i iv V7 i.
MAJOR = [[48, 64, 67, 72], [53, 65, 69, 72], [55, 65, 67, 71], [48, 64, 67, 72]]
MINOR = [[48, 63, 67, 72], [53, 65, 68, 72], [55, 65, 67, 71], [48, 63, 67, 72]]
TWINKLE = [60, 60, 67, 67, 69, 69, 67, 65, 65, 64, 64, 62, 62, 60]


def chords(*passages):
    """Each passage is a cadence, its transposition, and how often it is played."""
    played = [np.add(chord, up) for cadence, up, times in passages for chord in cadence * times]
    onset = np.repeat(600 * np.arange(len(played)), 4)
    return pl.DataFrame({"onset": onset, "duration": 600, "midi": np.concatenate(played)})


def keys(notes):
    found = pitchspell.find_keys(notes)
    return found["key"].unique().item(), found["local_key"].rle().struct["value"].to_list()


@pytest.fixture(scope="module")
def chorale():
    return pitchspell.read(corpus.getWork("bach/bwv66.6")).select("onset", "duration", "midi")


@pytest.mark.parametrize(
    ("midi", "key"),
    [
        (TWINKLE, "C major"),
        ([67, 70, 74, 66, 67], "G minor"),
        ([65, 67, 69, 70, 72, 74, 76, 77], "F major"),
        ([62, 64, 65, 67, 69, 70, 73, 74], "D minor"),
    ],
)
def test_a_tune_has_one_key(midi, key):
    assert keys({"midi": midi}) == (key, [key])


def test_a_piece_modulates_and_comes_home():
    notes = chords((MAJOR, 3, 4), (MAJOR, -2, 8), (MINOR, 0, 8), (MAJOR, 3, 4))
    assert keys(notes) == ("Eb major", ["Eb major", "Bb major", "C minor", "Eb major"])


def test_a_chorale_is_in_its_minor_key_though_it_begins_in_major_and_ends_on_a_major_chord(chorale):
    home, local = keys(chorale)
    assert (home, local[0], local[-1]) == ("F# minor", "A major", "F# minor")


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.integers(-12, 12), st.integers(0, 100), st.integers(30, 160))
def test_transposing_a_piece_transposes_its_keys(chorale, semitones, start, length):
    notes = chorale[start : start + length]
    before, after = map(pitchspell.find_keys, (notes, notes.with_columns(pl.col("midi") + semitones)))
    for column in ("key", "local_key"):
        for old, new in set(zip(before[column], after[column], strict=True)):
            moved = parse_key(old)._replace(signature=parse_key(old).signature + 7 * semitones)
            assert moved.number == parse_key(new).number


@pytest.mark.parametrize("semitones", range(12))
@pytest.mark.parametrize("cadence", [MAJOR, MINOR])
def test_the_tonic_has_the_name_that_the_speller_gives_it(cadence, semitones):
    notes = chords((cadence, semitones, 2))
    key, _ = keys(notes)
    assert key.split()[0] == pitchspell.spell_table(notes)["name"][0][:-1]
    assert pitchspell.spell_table(notes, key=key)["name"].equals(pitchspell.spell_table(notes)["name"])


@pytest.mark.parametrize("key", ["C# major", "Db major"])
def test_the_names_in_the_table_choose_the_side_and_stay(key):
    named = pitchspell.spell_table(chords((MAJOR, 1, 2)), key=key)
    found = pitchspell.find_keys(named)
    assert (found["key"][0], found["local_key"][0]) == (key, key)
    assert found.drop("key", "local_key").equals(named)


@pytest.mark.parametrize("sharps", [6, -6])
def test_a_signature_chooses_the_side_if_it_is_to_be_followed_even_where_one_note_has_a_name(sharps):
    notes = chords((MAJOR, 6, 2)).with_columns(key_signature=sharps)
    for table in (notes, notes.with_columns(fifths=pl.when(pl.int_range(pl.len()) == 0).then(sharps))):
        found = pitchspell.find_keys(table, follow_signatures=True)
        assert parse_key(found["key"][0]).signature == sharps


@pytest.mark.parametrize("key", ["F# major", "Gb major"])
def test_notes_without_names_keep_to_the_side_of_those_that_have_them(key):
    notes = pitchspell.spell_table(chords((MAJOR, 6, 4), (MAJOR, 1, 8), (MAJOR, 6, 4)), key=key)
    home, local = keys(notes.select("onset", "midi", pl.when(pl.col("onset") < 2400).then("fifths")))
    assert (home, local[0], local[-1], len(local)) == (key, key, key, 3)


def test_a_key_beyond_seven_sharps_is_named_on_the_other_side():
    named = pitchspell.spell_table(chords((MAJOR, 8, 2))).select("onset", "midi", pl.col("fifths") + 12)
    assert keys(named)[0] == "Ab major"


@pytest.mark.parametrize(
    "midi",
    [
        [60, 64, 67],
        [60, 67, 72, 67] * 10,
        list(range(48, 85)),
        list(range(48, 85, 2)) * 3,
        [64, 65, 67, 61, 66, 63, 68, 62, 71, 72, 69, 70] * 4,
        np.random.default_rng(0).integers(40, 90, 400).tolist(),
    ],
    ids=["short", "fifths", "chromatic scale", "whole tones", "twelve-note row", "random"],
)
def test_music_that_is_too_short_or_has_no_key_gets_none(midi):
    assert keys({"midi": midi}) == (None, [None])


def test_each_movement_has_its_own_key_and_the_rows_keep_their_order():
    parts = {"a": chords((MAJOR, 2, 2)), "b": chords((MINOR, 5, 2)), "c": chords((MAJOR, 0, 1))[:2]}
    notes = pl.concat(part.with_columns(movement=pl.lit(name)) for name, part in parts.items())
    shuffled = pd.DataFrame(
        notes.sample(fraction=1, shuffle=True, seed=1).rename({"midi": "pitch"}).to_dict()
    )
    found = pitchspell.find_keys(shuffled)
    assert found["pitch"].to_list() == list(shuffled["pitch"])
    assert set(found["movement", "key"].rows()) == {("a", "D major"), ("b", "F minor"), ("c", None)}


def test_no_notes_give_no_rows():
    found = pitchspell.find_keys(pl.DataFrame(schema={"midi": int}))
    assert (len(found), found.schema["key"], found.schema["local_key"]) == (0, pl.String, pl.String)


def test_a_long_movement_has_the_same_keys_in_chunks(monkeypatch):
    notes = chords((MAJOR, 0, 8), (MINOR, 4, 6), (MAJOR, 0, 8))
    whole = pitchspell.find_keys(notes)
    monkeypatch.setattr(offline, "_CHUNK", 100)
    assert pitchspell.find_keys(notes).equals(whole)


@pytest.mark.parametrize("finder", FINDERS)
@pytest.mark.parametrize(("cadence", "key"), [(MAJOR, "D major"), (MINOR, "D minor")])
def test_every_rival_finds_the_key_of_a_cadence(finder, cadence, key):
    notes = chords((cadence, 2, 4)).with_columns(voice=pl.int_range(pl.len()) % 4)
    music = Movement(*(notes[name].to_numpy().astype(np.int64) for name in Movement._fields))
    home, local = FINDERS[finder](music, music.onset // 2400)
    assert {home, *local[:-12]} == {parse_key(key).number}  # the last notes have little context
