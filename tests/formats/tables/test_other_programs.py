"""Tables as transcription tools, data sets and other libraries write them."""

import json

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pitchspell
from pitchspell import PitchspellError, PitchspellWarning
from pitchspell.notes import with_names

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")

NOTES = [(0, 500, 67), (500, 1125, 70)]


@pytest.fixture
def read(tmp_path):
    def notes(text, name="a.csv", columns=("onset", "duration", "midi")):
        (tmp_path / name).write_text(text)
        return with_names(pitchspell.read(tmp_path / name)).select(columns).rows()

    return notes


@pytest.mark.parametrize(
    "text",
    [
        "start_time_s,end_time_s,pitch_midi,velocity,pitch_bend\n0.5,1.625,70,66,1,1,0\n0,0.5,67,80\n",
        "# onset_s offset_s pitch\n0 0.5 67\n0.5 1.625 70\n",
        "% columns: onset_s, offset_s, pitch\n0\t0.5\t67\n0.5\t1.625\t70\n",
        "# onset_s offset_s pitch\n1 0 0.5 67\n2 0.5 1.625 70\n",
        "#,onset_s,offset_s,pitch\n1,0,0.5,67\n2,0.5,1.625,70\n",
        pytest.param(f"onset,duration,midi,text\n0,500,67,{'a' * 140_000}\n500,1125,70,\n", id="long cell"),
    ],
)
def test_ways_to_write_the_same_notes(read, text):
    assert read(text) == NOTES


def test_a_cell_past_the_limit_is_refused_by_name(read):
    with pytest.raises(PitchspellError, match=r"row 2: .*limit of a million characters"):
        read('onset,midi,text\n0,60,"' + f"{'a' * 600_000}\n" * 2 + '"')


def test_a_spreadsheets_error_in_a_ragged_row_is_not_a_comment(read):
    with pytest.raises(PitchspellError, match="row 2, column 'start_s': '#DIV/0!'"):
        read("start_s,end_s,pitch,pitch_bend\n#DIV/0!,1,60,0,1\n")


def test_musicnet_is_read_by_its_beats(read):
    header = "start_time,end_time,instrument,note,start_beat,end_beat,note_value\n"
    with pytest.warns(PitchspellWarning, match="in beats"):
        assert read(header + "90,22140,1,67,0,1.0,Quarter\n22140,71752,1,70,1.0,2.25,Tied\n") == NOTES


def test_times_that_may_be_samples_give_a_warning(read):
    with pytest.warns(PitchspellWarning, match="may be samples"):
        read("start,end,note\n90,22140,67\n22140,71752,70\n")


def test_drums_are_left_out(read):
    text = "onset,duration,pitch,is_drum\n0,500,67,False\n0,9,36,{}\n500,1125,70,0\n"
    with pytest.warns(PitchspellWarning, match="left out 1 drum note"):
        assert read(text.format("TRUE")) == NOTES
    with pytest.raises(PitchspellError, match="row 3, column 'is_drum'"):
        read(text.format("snare"))


@pytest.mark.parametrize(
    ("header", "cells", "names"),
    [
        ("name", "B-4 E--3 G4", "Bb4 Ebb3 G4"),
        ("name", "B-1 E-3", "Bb1 Eb3"),
        ("name", "B-1 Eb3", "B-1 Eb3"),
        ("name,midi", "C-1,0 C-1,23 B-,70", "C-1 Cb1 Bb4"),
    ],
)
def test_a_dash_is_a_flat_or_an_octave(read, header, cells, names):
    rows = (f"{500 * index},500,{cell}\n" for index, cell in enumerate(cells.split()))
    assert read(f"onset,duration,{header}\n{''.join(rows)}", columns="name") == [(n,) for n in names.split()]


def test_a_trackers_naturals_are_not_taken_for_flats(read):
    with pytest.raises(PitchspellError, match="'C-4' may be a flat or a natural"):
        read("onset,duration,name\n0,500,C-4\n500,500,F#4\n")
    with pytest.warns(PitchspellWarning, match="took the dash in 'D-4' for a flat"):
        read("onset,duration,name\n0,500,D-4\n500,500,F#4\n")


def test_json(read):
    text = (
        '[{"start_s": 0, "dur_s": 0.5, "pitch": 67}, {"start_s": 0.5, "dur_s": 1.125, "pitch": 70, "x": [1]}]'
    )
    assert read(text, "a.json") == NOTES
    assert read("[]", "a.json") == []


@given(
    notes=st.lists(st.tuples(st.integers(0, 10**6), st.integers(1, 10**4), st.integers(0, 127)), min_size=1),
    indent=st.sampled_from([None, 2]),
)
def test_any_notes_read_back_from_json_in_seconds(read, notes, indent):
    objects = [{"pitch": midi, "start_s": at / 1000, "dur_s": length / 1000} for at, length, midi in notes]
    assert sorted(read(json.dumps(objects, indent=indent), "a.json")) == sorted(notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[\n{", "line 2: not valid JSON"),
        ('{"a": 1}', "not a list"),
        ('[{"midi": [1]}]', "row 1, column 'midi'"),
    ],
)
def test_bad_json_is_named_with_the_cause(read, text, cause):
    with pytest.raises(PitchspellError, match=f"a.json.*{cause}"):
        read(text, "a.json")


def test_an_unused_parquet_column_may_have_any_type(tmp_path):
    columns = {"onset": [0], "duration": [500], "midi": [67], "x": pa.array([1], pa.decimal256(60))}
    pq.write_table(pa.table(columns), tmp_path / "a.parquet")
    assert pitchspell.read(tmp_path / "a.parquet")["midi"].to_list() == [67]
