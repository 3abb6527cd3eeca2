from collections import Counter
from dataclasses import replace

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from music21 import converter

import pitchspell
from pitchspell.formats.midi.reader import Sequence
from pitchspell.notation import engraving
from pitchspell.pitch import spell_from


def sequence(notes, metres=(), **columns):
    """`notes` are onset, length and pitch, with times in quarter notes."""
    table = pl.DataFrame(
        notes, {"onset_quarters": float, "duration_quarters": float, "midi": int}, orient="row"
    )
    table = table.with_columns(
        movement=pl.lit("Air"), voice=1, fifths=spell_from(pl.col("midi"), -3), **columns
    )
    return Sequence(table, [(0, 60)], list(metres), {})


def engraved(sequence):
    return etree.fromstring(engraving.engrave(sequence, "test"))


@pytest.fixture
def read_back(tmp_path):
    def read(sequence):
        (path := tmp_path / "score.musicxml").write_bytes(engraving.engrave(sequence, "test"))
        return pitchspell.read(path)

    return read


def test_held_notes_triplets_and_ties_keep_their_times(read_back):
    notes = [(0, 7, 60), (0, 1 / 3, 64), (1 / 3, 1 / 3, 65), (2 / 3, 1 + 7 / 12, 67), (2.25, 0.25, 70)]
    times = read_back(sequence(notes, [(0, 3, 4)])).select("onset", "duration", "midi", "bar").rows()
    assert times == [
        (0, 7000, 60, 1),
        (0, 333, 64, 1),
        (333, 334, 65, 1),
        (667, 1583, 67, 1),
        (2250, 250, 70, 1),
    ]


def test_loose_playing_is_tidied(read_back):
    notes = read_back(sequence([(0.03, 0.9, 60), (0.96, 0.95, 62), (2.05, 0, 64)]))
    assert notes.select("onset", "duration").rows() == [(0, 1000), (1000, 1000), (2000, 250)]


def test_a_time_signature_in_mid_bar_makes_an_upbeat(read_back):
    assert read_back(sequence([(beat, 1, 67) for beat in range(5)], [(1, 3, 4)]))["bar"].to_list() == [
        1,
        2,
        2,
        2,
        3,
    ]


@settings(max_examples=15)
@given(
    notes=st.lists(
        st.tuples(st.floats(0, 8), st.floats(0, 5), st.integers(21, 108)), min_size=1, max_size=12
    ),
    metres=st.lists(
        st.tuples(st.floats(0, 8), st.integers(1, 13), st.sampled_from([2, 4, 8, 16])), max_size=2
    ),
)
def test_no_note_is_lost_or_renamed(read_back, notes, metres):
    music = sequence(notes, metres)
    pitches = [Counter(table.select("midi", "fifths").rows()) for table in (read_back(music), music.notes)]
    assert pitches[0] == pitches[1]


def test_accidentals_follow_the_signature_and_the_bar():
    notes = [(beat, 1, midi) for beat, midi in enumerate([70, 71, 71, 70, 66, 66, 65, 70])]
    signs = [note.findtext("accidental") for note in engraved(sequence(notes, key_signature=-1)).iter("note")]
    assert signs == [None, "natural", None, "flat", "sharp", None, "natural", None]


def test_the_signature_changes_at_a_bar_line():
    music = sequence([(0, 4, 62), (4, 4, 62), (8, 4, 62)], key_signature=pl.Series([2, 2, -1]))
    assert [bar.findtext(".//fifths") for bar in engraved(music).iter("measure")] == ["2", None, "-1"]


def test_wide_music_gets_two_staves_that_music21_opens():
    score = converter.parseData(engraving.engrave(sequence([(0, 4, 36), (0, 4, 79)]), "test").decode())
    assert [(staff["Clef"][0].sign, staff.pitches[0].midi) for staff in score.parts] == [("G", 79), ("F", 36)]


def test_tracks_become_parts_whose_names_stay_text():
    music = replace(sequence([(0, 4, 60), (0, 4, 64)], part=pl.Series([1, 2])), track_names={2: "<b>&\x00"})
    assert [name.text.strip() for name in engraved(music).iter("part-name")] == ["", "<b>&"]


def test_a_table_is_written_at_the_tempo_of_its_commonest_step():
    onsets = [round(1000 / 3 * step) for step in range(8)]
    notes = pl.DataFrame(
        {"onset": onsets, "duration": 333, "midi": 60, "fifths": 0, "voice": 1, "movement": "a"}
    )
    score = engraved(engraving.as_sequence(notes))
    assert (score.findtext(".//per-minute"), {kind.text for kind in score.iter("type")}) == ("90", {"eighth"})


@pytest.mark.parametrize(
    ("notes", "message"), [([], "no notes"), ([(500, 1, 60)], "limit of 100 notes and bars")]
)
def test_refusals(monkeypatch, notes, message):
    monkeypatch.setattr(engraving, "MAX_SYMBOLS", 100)
    with pytest.raises(pitchspell.PitchspellError, match=message):
        engraved(sequence(notes))
