"""The beat and metre of each note, which every format must give alike."""

import pytest
from musescore_files import metre, mscx
from music21 import converter, corpus

import pitchspell

# An upbeat, a bar of 6/8, and a bar of 3/4 that a repeat sign cuts in two.
KERN = "**kern\n*M6/8\n8c\n=1\n4.d\n8e\n4f\n=2\n*M3/4\n2g\n=:|!\n4a\n=3\n2.b\n*-\n"
ABC = "X:1\nM:6/8\nL:1/8\nK:C\nC|D3 E F2|[M:3/4]G4:|A2|B6|\n"
MEI_BARS = [
    '<note pname="c" oct="4" dur="8"/>',
    '<note pname="d" oct="4" dur="4" dots="1"/>'
    '<note pname="e" oct="4" dur="8"/><note pname="f" oct="4" dur="4"/>',
    '<note pname="g" oct="4" dur="2"/>',
    '<note pname="a" oct="4" dur="4"/>',
    '<note pname="b" oct="4" dur="2" dots="1"/>',
]
MUSEDATA = (
    "Group memberships: score\n$  Q:2 T:6/8\nC4     1\nmeasure 1\nD4     3\nE4     1\nF4     2\n$  T:3/4\n"
    "measure 2\nG4     4\nmheavy2\nA4     2\nmeasure 3\nB4     6\n/END\n"
)
MUSESCORE = mscx(f"{metre(6, 8)} C4/8 | D4/4. E4/8 F4/4 | {metre(3, 4)} G4/2 | A4/4 | B4/2.")
for length in ("1/8", "6/8", "2/4", "1/4"):
    MUSESCORE = MUSESCORE.replace("<Measure>", f'<Measure len="{length}">', 1)
EXPECTED = [(2.6667, "6/8"), (1, "6/8"), (2, "6/8"), (2.3333, "6/8"), (1, "3/4"), (3, "3/4"), (1, "3/4")]


def mei():
    bars = [f'<measure><staff n="1"><layer>{notes}</layer></staff></measure>' for notes in MEI_BARS]
    bars.insert(2, '<scoreDef meter.count="3" meter.unit="4"/>')
    return (
        '<mei xmlns="http://www.music-encoding.org/ns/mei"><music><body><mdiv><score>'
        '<scoreDef meter.count="6" meter.unit="8"><staffGrp><staffDef n="1"/></staffGrp></scoreDef>'
        f"<section>{''.join(bars)}</section></score></mdiv></body></music></mei>"
    )


def musicxml():
    bars = ""
    for sign, notes in [("68", "C1"), ("", "D3 E1 F2"), ("34", "G4"), ("", "A2"), ("", "B6")]:
        time = sign and f"<time><beats>{sign[0]}</beats><beat-type>{sign[1]}</beat-type></time>"
        bars += f"<measure><attributes><divisions>2</divisions>{time}</attributes>"
        for step, length in notes.split():
            bars += f"<note><pitch><step>{step}</step><octave>4</octave></pitch>"
            bars += f"<duration>{length}</duration></note>"
        bars += "</measure>"
    return f'<score-partwise><part id="a">{bars}</part></score-partwise>'


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.krn", KERN),
        ("a.abc", ABC),
        ("a.mscx", MUSESCORE),
        ("a.md2", MUSEDATA),
        ("a.mei", mei()),
        ("a.musicxml", musicxml()),
    ],
)
def test_upbeats_compound_metres_and_split_bars(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert pitchspell.read(tmp_path / name, beats=True).select("beat", "metre").rows() == EXPECTED
    assert "beat" not in pitchspell.read(tmp_path / name)


def test_without_a_time_signature_beats_are_quarter_notes(tmp_path):
    (tmp_path / "a.krn").write_text("**kern\n2c\n4d\n=\n4e\n*-\n")
    assert pitchspell.read(tmp_path / "a.krn", beats=True).select("beat", "metre").rows() == [
        (1, None),
        (3, None),
        (1, None),
    ]


def test_beats_agree_with_music21_on_a_chorale():
    path = corpus.getWork("bach/bwv66.6")
    soprano = converter.parse(path, forceSource=True).parts[0].stripTies().recurse().notes
    assert pitchspell.read(path, beats=True).filter(part=1)["beat"].to_list() == [n.beat for n in soprano]
