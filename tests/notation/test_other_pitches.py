"""A note of a MusicXML or MuseScore file gets another pitch.

The notation of these tests is explained in tests/helpers/musescore_files.py.
"""

import polars as pl
import pytest
from lxml import etree
from musescore_files import TABLATURE, mscx, part, sheet

from pitchspell import PitchspellWarning
from pitchspell.notation.editing import open_score
from pitchspell.pitch import parse_name

LINK = "<linkedTo>1</linkedTo>"


@pytest.fixture
def changed(tmp_path):
    """Return the text of a file after its first note has got this name."""

    def change(text, name):
        format, extension = ("musescore", "mscx") if "<museScore" in text else ("musicxml", "musicxml")
        (path := tmp_path / "a").write_text(text)
        score, (fifths, midi) = open_score(path, format), parse_name(name)
        assert score.change(pl.DataFrame({"row": [0], "midi": [midi], "fifths": [fifths]})) == 1
        return score.to_bytes(extension).decode()

    return change


@pytest.mark.parametrize(
    ("before", "name", "after"),
    [
        ("F4~ _F4 F4 G4", "F#4", "F#4~:Sharp _F#4 F4:Natural G4"),
        ("F#4:Sharp F#4 G4 G4", "G4", "G4 F#4:Sharp G4 G4"),
        ("F#4:Sharp F#4 F5 G4", "F#5", "F#5:Sharp F#4:Sharp F5:Natural G4"),
    ],
)
def test_ties_later_accidentals_and_excerpts_follow(changed, before, name, after):
    def score(music):
        return mscx(music, after=sheet(part((music, LINK))))

    assert changed(score(before), name) == score(after)


def test_a_tie_stays_on_its_note_when_the_order_of_a_chord_changes(changed):
    text = mscx("C4+E4~ C4+_E4")
    for end in ("next", "prev"):
        text = text.replace(f"<{end}/>", f"<{end}><location><fractions>1/4</fractions></location></{end}>")
    tree = etree.fromstring(changed(text, "C5").encode())
    assert [tree.findtext(f".//{end}/location/notes") for end in ("next", "prev")] == ["1", "-1"]


def test_linked_tablature_gets_the_new_fret(changed):
    def score(name, sign, fret):
        return mscx(part(name + sign, (f"{name}<fret>{fret}</fret><string>0</string>", LINK + TABLATURE)))

    assert changed(score("F4", "", 1), "F#4") == score("F#4", ":Sharp", 2)
    with pytest.warns(PitchspellWarning, match="not on the note's string"):
        assert "<fret>" not in changed(score("F4", "", 1), "D4")


def test_musicxml_keeps_its_ties_frets_and_later_notes(changed):
    def note(alter, tie="", sign="", fret=1):
        marks = f"<tie type={tie!r}/>" * bool(tie) + f"<accidental>{sign}</accidental>" * bool(sign)
        return (
            f"<note><pitch><step>F</step>{'<alter>1</alter>' * alter}<octave>4</octave></pitch>"
            f"<duration>1</duration>{marks}"
            f"<notations><technical><fret>{fret}</fret></technical></notations></note>"
        )

    def score(*notes):
        music = f"<attributes><divisions>1</divisions></attributes>{''.join(notes)}"
        return f"<score-partwise><part id='P'><measure>{music}</measure></part></score-partwise>"

    after = score(note(1, "start", "sharp", 2), note(1, "stop", fret=2), note(0, sign="natural"))
    assert changed(score(note(0, "start"), note(0, "stop"), note(0)), "F#4") == after
