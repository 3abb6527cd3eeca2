import pytest

import pitchspell
from pitchspell import PitchspellError, PitchspellWarning
from pitchspell.notes import with_names

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")

HEAD = "X:1\nT:Tune\nM:2/4\nL:1/4\n"
MEI = """<?xml version="1.0" encoding="UTF-8"?>
<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="4.0.0"><music><body><mdiv><score>
<scoreDef meter.count="2" meter.unit="4" key.sig="1s">
<staffGrp><staffDef n="1" lines="5" clef.shape="G" clef.line="2" {}/></staffGrp></scoreDef><section>
<measure n="1"><staff n="1"><layer n="1">{}</layer></staff></measure></section>
</score></mdiv></body></music></mei>"""


@pytest.fixture
def read(tmp_path):
    def notes(text, name="tune.abc"):
        (tmp_path / name).write_text(text)
        return with_names(pitchspell.read(tmp_path / name))

    return notes


@pytest.mark.parametrize(
    ("music", "notes"),
    [
        ("K:D\nF c|=F F|F2|", "0:F#4 500:C#5 1000:F4 1500:F4 2000:F#4"),
        ("K:C\n[^FA] F|^G g|C2|", "0:F#4 0:A4 500:F#4 1000:G#4 1500:G5 2000:C4"),
        ("K:C\n%%propagate-accidentals pitch\n^G g|C2|D2|", "0:G#4 500:G#5 1000:C4 2000:D4"),
        ("K:C\n^F2-|F F|C2|", "0:F#4 1500:F4 2000:C4"),
        ("K:C\n[CE]2-|[C-E]2|C2|", "0:C4 0:E4"),
        ("K:C\nB2|[K:F] B2|B2|", "0:B4 1000:Bb4 2000:Bb4"),
        ("K:C\nC2|Z2|x D|", "0:C4 3500:D4"),
        ('K:C\n|:"Am"A2|1 !fermata!B2:|2 c2|]', "0:A4 1000:B4 2000:C5"),
        ("Q:1/4=60\nK:C\nC2|{E}D2|F2|", "0:C4 2000:D4 2000:E4 4000:F4"),
        ("K:C\nV:1\nc2|\nV:2\nC2|\n[V:1] d2|\n[V:2] D2|", "0:C4 0:C5 1000:D4 1000:D5"),
        ("K:C\nC2|D2|\nw:a b\n\nA dance from Cavan\n", "0:C4 1000:D4"),
    ],
)
def test_abc(read, music, notes):
    rows = read(HEAD + music).select("onset", "name").rows()
    assert " ".join(f"{onset}:{name}" for onset, name in rows) == notes


def test_abc_has_bars_and_keys(read):
    assert read(HEAD + "K:Ador\nA|B2|c2|").select("bar", "key_signature").rows() == [(0, 1), (1, 1), (2, 1)]


def test_each_tune_is_a_movement_even_if_they_share_a_number(read):
    notes = read(f"{HEAD}K:C\nC2|\n\n{HEAD}K:G\nF2|")
    assert notes.select("movement", "name").rows() == [("tune-1", "C4"), ("tune-2", "F#4")]


def test_abc_transposition_is_not_ignored_silently(read):
    with pytest.warns(PitchspellWarning, match=r"^[^:]*tune.abc, line 5: the transposition"):
        read(HEAD + "K:C transpose=-2\nC2|")


def test_stray_line_in_an_abc_header_is_ignored_with_a_warning(read):
    with pytest.warns(PitchspellWarning, match="line 5: ignored"):
        assert read(HEAD + "N bar 2 is |fe|\nK:C\nC2|")["name"].to_list() == ["C4"]


def test_mei_ties_are_joined(read):
    note = '<note pname="f" oct="4" dur="4" accid.ges="s" tie="{}"/>'
    notes = read(MEI.format("", note.format("i") + note.format("t")), "a.xml")
    assert notes.select("duration", "name", "key_signature").rows() == [(1000, "F#4", 1)]


def test_mei_transposing_part_is_at_sounding_pitch(read):
    notes = read(MEI.format('trans.semi="-2" trans.diat="-1"', '<note pname="c" oct="5" dur="2"/>'), "a.mei")
    assert notes.select("name", "key_signature").rows() == [("Bb4", -1)]


def test_mei_key_signature_applies_to_notes_that_do_not_repeat_it(read):
    notes = '<note pname="f" oct="4" dur="8"/><note pname="c" oct="4" dur="8" accid="s"/>'
    notes += '<note pname="c" oct="4" dur="8"/><note pname="f" oct="4" dur="8" accid="n"/>'
    assert read(MEI.format("", notes), "a.mei")["name"].to_list() == ["F#4", "C#4", "C#4", "F4"]


def test_quarter_tone_is_left_out_with_a_warning(read):
    notes = '<note pname="c" oct="4" dur="4" accid="nu"/><note pname="d" oct="4" dur="4"/>'
    with pytest.warns(PitchspellWarning, match="bar 1: quarter tone"):
        assert read(MEI.format("", notes), "a.mei")["name"].to_list() == ["D4"]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.abc", "", "empty"),
        ("a.abc", "Dear all", "no notes"),
        ("a.abc", HEAD + "K:C\nC2 & E2|", "line 6: .*overlays"),
        ("a.abc", HEAD + "K:C\nC99999999|", "line 6: impossible length"),
        ("a.abc", "X:1\nM:20000/4\nK:C\nC|", "line 2: impossible field"),
        ("a.mei", "<mei", "music21 cannot read it"),
        ("a.mei", '<!DOCTYPE mei [<!ENTITY a "b">]><mei>&a;</mei>', "entities"),
        ("a.capx", "not a zip", "zip archive cannot be read"),
    ],
)
def test_unreadable_file_is_named_with_the_cause(read, name, text, cause):
    with pytest.raises(PitchspellError, match=f"{name}.*{cause}"):
        read(text, name)
