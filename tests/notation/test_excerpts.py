"""An excerpt has the bar of a finding with its other parts, and the next note."""

import pytest
from lxml import etree
from musescore_files import mscx, part

from pitchspell.notation.editing import open_score


def note(name, more=""):
    pitch = f"<pitch><step>{name[0]}</step><octave>{name[1]}</octave></pitch>" if name != "r" else "<rest/>"
    return f"<note>{pitch}<duration>1</duration><type>quarter</type>{more}</note>"


def clef(sign, staff=1):
    return f'<attributes><clef number="{staff}"><sign>{sign}</sign></clef></attributes>'


def musicxml(*parts):
    """Each part is a list of its bars."""
    start = "<measure><attributes><divisions>1</divisions></attributes>"
    music = (
        f"<part id='P{number}'>{start}{'</measure><measure>'.join(bars)}</measure></part>"
        for number, bars in enumerate(parts)
    )
    return f"<score-partwise>{''.join(music)}</score-partwise>"


@pytest.fixture
def opened(tmp_path):
    def score(format, text):
        (path := tmp_path / "a").write_text(text)
        return open_score(path, format)

    return score


def drawn(score, midi):
    return etree.fromstring(score.excerpt([score.notes["midi"].index_of(midi)]))


PARTS = ["C5 D5 | r E5 F5 | G5", "r r | A4 r r | r", "C3 G3 | F3 A3 B3 | C3"]
KERN = """**kern **kern **kern
4C 4r 4cc
4G 4r 4dd
= = =
4F 4a 4r
4A 4r 4ee
4B 4r 4ff
= = =
4C 4r 4gg
*- *- *-
"""
SCORES = {
    "musicxml": musicxml(*(["".join(map(note, bar.split())) for bar in each.split("|")] for each in PARTS)),
    "musescore": mscx(*(part(each.replace("r", "r/4")) for each in PARTS)),
    "kern": KERN.replace(" ", "\t"),
}


@pytest.mark.parametrize("format", SCORES)
def test_the_parts_that_play_are_drawn_up_to_the_next_note(opened, format):
    excerpt = drawn(opened(format, SCORES[format]), 74)
    letters = [["".join(bar.xpath(".//step/text()")) for bar in each] for each in excerpt.iter("part")]
    assert letters == [["CD", "E"], ["CG", "FA"]]
    assert excerpt.xpath("//note[@color]//step/text()") == ["D"]
    assert set(excerpt.xpath("//type/text()")) == {"quarter"}


def test_a_bar_is_drawn_with_the_last_clef_of_each_staff(opened):
    first = clef("F") + clef("G", 2) + note("C5") + clef("G") + note("C5")
    excerpt = drawn(opened("musicxml", musicxml([first, clef("C", 2) + note("D5")])), 74)
    assert {each.get("number"): each.findtext("sign") for each in excerpt.iter("clef")} == {
        "1": "G",
        "2": "C",
    }


def test_tablature_is_not_drawn(opened):
    score = opened("musicxml", musicxml([note("C5")], [clef("TAB") + note("E3")]))
    assert drawn(score, 72).xpath("//step/text()") == ["C"]
    assert score.place(0).bar is None


def test_kern_is_drawn_with_its_rhythm_clefs_and_accidentals(opened):
    text = "**kern *clefC3 *k[f#] *M2/4 8qg 12f# 12fn 12f *clefG2 8.b-y 16f#X *-"
    excerpt = drawn(opened("kern", text.replace(" ", "\n")), 66)
    tags = ("type", "accidental", "time-modification/actual-notes", "beam")
    assert [[each.findtext(tag) for tag in tags] for each in excerpt.iter("note")] == [
        ["eighth", None, None, None],
        ["eighth", None, "3", "begin"],
        ["eighth", "natural", "3", "continue"],
        ["eighth", None, "3", "end"],
        ["eighth", None, None, "begin"],
        ["16th", "sharp", None, "end"],
    ]
    assert excerpt.xpath("//clef/sign/text() | //tuplet/@type") == ["C", "start", "stop", "G"]
    assert [len(excerpt.findall(f".//{tag}")) for tag in ("grace", "dot")] == [1, 1]
