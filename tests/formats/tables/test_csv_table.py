import polars as pl
import pytest

import pitchspell
from pitchspell import PitchspellError, PitchspellWarning, limits
from pitchspell.formats.tables import csv_table, delimited
from pitchspell.notes import note_table, with_names
from pitchspell.storage import to_csv

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")

CLEAN = "onset,duration,midi\n0,500,60\n500,1250,66\n"
NOTES = [(0, 500, 60), (500, 1250, 66)]


def read(text, columns=("onset", "duration", "midi"), **options):
    return csv_table.from_bytes(text.encode(), **options).select(columns).rows()


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " "),
        CLEAN.replace(",", " , "),
        "sep=;\n" + CLEAN.replace(",", ";"),
        'My notes, by "pitch\n\n' + CLEAN,
        "onset,duration,midi,\n\n0,500,60,\n,,,\n# the second bar\n500,1250,66,\n\n",
        "onset,duration,midi\n0,500,60\nonset,duration,midi\n500,1250,66",
        '"MIDI","Velocity","Duration","ONSET"\n"66",1,1250,500\n60.0,1,500,0\n',
        "onset_ms,duration_ms,pitch\n0,500,60\n500,1250,66\n",
        "onset_sec,duration_sec,pitch\n0,0.5,60\n.5,1.250,66\n",
        "Onset (s);Duration (s);Pitch\n0;0,5;60\n0,5;1,250;66\n",
        "onset;duration;midi\n0,0;500,0;60\n500,0;1.250;66\n",
        "onset;duration;midi\n0;500;60\n500;1\u00a0250;66\n",
        "start,end,pitch\n0,500,60\n500,1750,66\n",
        "start_s,end,note\n0,0.5,C4\n0.5,1.75,F♯4\n",
        "onset_beat,duration_beat,onset_sec,duration_sec,pitch\n0,1,0,0.5,60\n1,1,0.5,1.25,66\n",
    ],
)
def test_ways_to_write_the_same_notes(text):
    assert read(text) == NOTES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_file_as_a_spreadsheet_saves_it(tmp_path, encoding):
    path = tmp_path / "Notes.CSV"
    path.write_bytes(f"Étude;;\n{CLEAN.replace(',', ';')}".replace("\n", "\r\n").encode(encoding))
    assert pitchspell.read(path).rows() == [("Notes", *note, 1, None) for note in NOTES]


@pytest.mark.parametrize(
    ("rows", "notes"),
    [("0,0.5,60\n0.5,1.25,66", NOTES), ("0,1,60\n1,2,66", [(0, 1000, 60), (1000, 2000, 66)])],
)
def test_times_that_look_like_seconds_give_a_notice_that_names_the_option(rows, notes):
    text = f"onset,duration,midi\n{rows}"
    with pytest.warns(PitchspellWarning, match="look like seconds.*--time-unit"):
        assert read(text) == notes
    assert read(text, time_unit="s") == notes


def test_doubtful_times_are_milliseconds_with_a_notice():
    text = "onset,duration,midi\n0,1,60\n60,1,66"
    with pytest.warns(PitchspellWarning, match="may be seconds.*--time-unit"):
        assert read(text) == read(text, time_unit="ms") == [(0, 1, 60), (60, 1, 66)]


def test_unit_in_the_header_overrules_the_option():
    assert read("onset_ms,duration,midi\n500,2,60", time_unit="s") == [(500, 2000, 60)]


@pytest.mark.parametrize(
    ("text", "notice", "notes"),
    [
        ("pitch\n66\n60", "as a melody", [(0, 500, 66), (500, 500, 60)]),
        ("pitch,duration\n60,500\n66,1250", "as a melody", NOTES),
        ("onset,pitch\n0,60\n250,66", "no duration", [(0, 250, 60), (250, 500, 66)]),
        ("onset_beat,duration_beat,pitch\n0,1,60\n1,2.5,66", "in beats", NOTES),
        ("onset,duration_beats,midi\n0,1,60\n1,2.5,66", "in beats", NOTES),
        ("onset,duration,midi,bar\n0,500,60,1\n500,1250,66,1a", "row 3, column 'bar'", NOTES),
    ],
)
def test_assumptions_are_announced(text, notice, notes):
    with pytest.warns(PitchspellWarning, match=notice):
        assert read(text) == notes


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("0,500,60.5", "row 5, column 'midi': '60.5'"),
        ("0,500,200", "row 5, column 'midi': '200'"),
        ("0,-500,60", "row 5, column 'duration': '-500' is a negative"),
        ("soon,500,60", "row 5, column 'onset': 'soon' is not a number"),
        ("inf,500,60", "row 5, column 'onset'"),
        ("1e30,500,60", "row 5, column 'onset'.*too large"),
        ("0,500", "row 5, column 'midi': an empty cell"),
        ("0,5,500,60", "row 5: 4 cells under 3 headers"),
        ('"1,500",500,60', "row 5, column 'onset'.*thousands separator"),
        ("1.500,500,60", "row 5, column 'onset'.*thousands separator"),
        ('0,"500,60\n0,500,60', "row 5: a quotation mark"),
        ("90000000,500,60", "24 hours"),
        pytest.param("0," * 2**20, "row 5: longer than", id="endless row"),
    ],
)
def test_bad_cell_is_named_by_row_and_column(row, message):
    with pytest.raises(PitchspellError, match=message):
        read(f"{CLEAN}\n{row}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("0,500,60\n", "no header"),
        ("onset,midi,MIDI\n0,60,61", "two columns"),
        ("onset_us,midi\n0,60", "no column is headed onset"),
        ("onset_tick,midi\n0,60", "seconds or milliseconds"),
        ("start,end,midi\n500,0,60", "row 2, column 'end'"),
        ("onset,midi,name\n0,60,C#4", "row 2, column 'name'.*does not sound"),
        ("onset,name\n0,B-1", "row 2, column 'name'.*write flats with b"),
        ("beat,midi\n0,60", "no column is headed onset"),
        ("movement,onset,midi\nAir,0,60\n,500,62", "row 3, column 'movement': an empty cell"),
        ("onset,name\n0,C#", "row 2, column 'name'.*octave"),
    ],
)
def test_bad_table_is_refused_with_the_cause(text, message):
    with pytest.raises(PitchspellError, match=f"standard input.*{message}"):
        read(text)


def test_header_alone_is_an_empty_table():
    assert read("movement,onset,duration,midi,voice,name\n") == []


def test_voices_may_be_labels_even_across_batches(monkeypatch):
    monkeypatch.setattr(delimited, "BATCH_ROWS", 2)
    text = "onset,duration,midi,voice\n0,500,60,Alto\n0,500,48,Bass\n500,500,50,Bass"
    assert read(text, ["midi", "voice"]) == [(48, 2), (60, 1), (50, 2)]


def test_too_many_notes_are_refused_before_the_rest_is_read(monkeypatch):
    monkeypatch.setattr(delimited, "BATCH_ROWS", 2)
    monkeypatch.setattr(limits, "MAX_NOTES", 1)
    with pytest.raises(PitchspellError, match="2 million notes"):
        read(CLEAN + "never,read,at all")


@pytest.mark.parametrize(
    "title", ["=1+1", "-a", "@b", "\tc", "<script>", 'a, "b"\nc', "007", "NA", "'Tis", "#1"]
)
def test_our_own_csv_reads_back_with_its_title_as_text(title):
    columns = {
        "onset": [0, 500],
        "duration": [500, 0],
        "midi": [60, 61],
        "voice": [2, 1],
        "fifths": [12, None],
    }
    notes = note_table({"movement": title, **columns, "bar": [0, 1], "key_signature": [7, None]}, "test")
    printed = with_names(notes).drop("fifths").with_columns(confidence=pl.lit(0.5))
    assert csv_table.from_bytes(to_csv(printed).encode()).equals(notes)


def test_guess_at_the_code_page_of_a_title_is_announced():
    with pytest.warns(PitchspellWarning, match="Windows-1252"):
        notes = csv_table.from_bytes("movement,onset,duration,midi\nÉtude,0,500,60".encode("cp1252"))
    assert notes["movement"].to_list() == ["Étude"]


@pytest.mark.parametrize(
    ("text", "notes"),
    [
        ("onset_sec,duration,midi\n0,30,60\n30,30,62", [(0, 30_000, 60), (30_000, 30_000, 62)]),
        ("onset_ms,duration,midi\n0,10,60\n500,10,62", [(0, 10, 60), (500, 10, 62)]),
    ],
)
def test_unit_in_one_header_holds_for_the_other(text, notes):
    assert read(text) == notes


def test_times_may_be_declared_as_quarter_notes():
    assert read("onset,duration,midi\n0,1,60\n1,2.5,66", time_unit="quarters") == NOTES


@pytest.mark.parametrize(
    ("headers", "cells", "fifths"),
    [
        ("midi,note", "61,Db4", -5),
        ("pitch,midi", "C#4,61", 7),
        ("midi,name", "61,Bass", None),
        ("midi,pitch", "61,277.2", None),
    ],
)
def test_names_are_taken_from_the_column_that_holds_some(headers, cells, fifths):
    assert read(f"onset,duration,{headers}\n0,500,{cells}", ["midi", "fifths"]) == [(61, fifths)]


@pytest.mark.parametrize("text", ["note,duration\nC4,500\nF#4,1250", "midi,dur,legend\n60,500,a\n66,1250,b"])
def test_melody_needs_no_onsets(text):
    with pytest.warns(PitchspellWarning, match="as a melody"):
        assert read(text) == NOTES


@pytest.mark.parametrize(
    ("headers", "first", "second", "voices"),
    [
        ("part", "1st violin", "2nd violin", [1, 2]),
        ("part,voice", "Oboe,1", "Horn,1", [1, 2]),
        ("part,voice", "1,7", "2,3", [7, 3]),
    ],
)
def test_parts_do_not_share_a_voice(headers, first, second, voices):
    text = f"onset,duration,midi,{headers}\n0,500,60,{first}\n0,500,64,{second}"
    assert read(text, ["voice"]) == [(voice,) for voice in voices]


def test_pieces_are_movements():
    assert read("piece,onset,duration,midi\na,0,500,60\nb,0,500,61", ["movement"]) == [("a",), ("b",)]
