import csv

import mido
import pytest
from lxml import etree

import pitchspell
from pitchspell import PitchspellError
from pitchspell.pitch import to_fifths

CLOCK = "info(midiClockUnits,480).\ninfo(midiClockRate,500000).\n"
OLD = """meta(keySignature,Db Maj/Bb min,1,0.0).
meta(keySignature,C# min,2,4.0).
snote(n2-1,[F,x],4,2:1,0,1/4,4.0,5.0,[])-note(n2,[G,n],4,960,1440,1440,64).
snote(n1-1,[D,b],4,1:1,0,1/4,0.0,1.0,[])-note(n0,[C,#],4,0,480,480,64).
insertion-note(n1,[C,#],4,480,960,960,64).
snote(n3-1,[A,n],4,2:2,0,1/4,5.0,6.0,[])-deletion.
"""
NEW = """scoreprop(keySignature,Db,1:1,0,0.0000).
scoreprop(keySignature,E,2:1,0,4.0000).
snote(n1-1,[D,b],4,1:1,0,1/4,0.0000,1.0000,[v1,staff1])-note(n0,61,0,480,64,0,0).
insertion-note(n1,61,480,960,64,0,0).
snote(n2-1,[F,x],4,2:1,0,1/4,4.0000,5.0000,[v1,staff1])-note(n2,67,960,1440,64,0,0).
"""


@pytest.fixture
def performance(tmp_path):
    file = mido.MidiFile(ticks_per_beat=100)
    track = file.add_track()
    for pitch in (61, 61, 67):
        track += [mido.Message("note_on", note=pitch), mido.Message("note_off", note=pitch, time=100)]
    file.save(tmp_path / "played.mid")
    return tmp_path / "played.mid"


@pytest.mark.parametrize("alignment", [OLD, NEW])
def test_played_notes_take_the_scores_names_and_extra_notes_have_none(performance, alignment):
    performance.with_suffix(".match").write_text(CLOCK + alignment)
    notes = pitchspell.read(performance, format="asap").select("onset", "fifths", "bar", "key_signature")
    assert notes.rows() == [(0, -5, 1, -5), (500, None, None, None), (1000, 13, 2, 4)]


def test_wrong_note_has_no_name(performance):
    performance.with_suffix(".match").write_text(CLOCK + NEW.replace("[F,x]", "[F,#]"))
    assert pitchspell.read(performance, format="asap")["fifths"].to_list() == [-5, None, None]


@pytest.mark.parametrize(
    ("alignment", "cause"),
    [
        (None, "needs its alignment, played.match"),
        (NEW, "not a match file"),
        (CLOCK + NEW.replace("67,960", "67,700"), "another performance"),
        (CLOCK + NEW[:-20], "line 7"),
    ],
)
def test_unusable_alignment_is_refused(performance, alignment, cause):
    if alignment:
        performance.with_suffix(".match").write_text(alignment)
    with pytest.raises(PitchspellError, match=cause):
        pitchspell.read(performance, format="asap")


@pytest.mark.parametrize("name", ["Bach/Fugue/bwv_864/SunD01M", "Schumann/Kreisleriana/7/JohannsonP08"])
def test_names_are_those_of_the_score_by_the_data_sets_other_alignment(mirror, name):
    path = mirror / "asap" / f"{name}.mid"
    written = {
        note.get("id"): to_fifths(note.findtext("pitch/step"), int(note.findtext("pitch/alter", "0")))
        for note in etree.parse(path.with_name("xml_score.musicxml")).iterfind(".//note[pitch]")
    }
    with (mirror / "asap" / f"{name}_note_alignments/note_alignment.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["midi_id"] != "deletion"]
    rows.sort(key=lambda row: (int(row["pitch"]), float(row["onset"])))
    expected = [written.get(row["xml_id"].rpartition("-")[0]) for row in rows]
    assert pitchspell.read(path, format="asap").sort("midi", "onset")["fifths"].to_list() == expected
