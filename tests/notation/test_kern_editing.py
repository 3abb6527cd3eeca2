"""A changed kern file differs only in the changed notes and in the accidentals that they affect.

In these scores a space ends a line, a comma parts two spines, and + parts the notes of a chord.
"""

import codecs

import polars as pl
import pytest

from pitchspell import read
from pitchspell.formats import read_all_columns
from pitchspell.notation.editing import open_score
from pitchspell.notes import with_names
from pitchspell.pitch import parse_name


def kern(text):
    return text.translate(str.maketrans(" ,+", "\n\t ")) + "\n"


@pytest.fixture
def changed(tmp_path):
    """Return the bytes of a file after the first note with one name has got another."""

    def change(data, old, new):
        (path := tmp_path / "a.krn").write_bytes(data)
        score, (fifths, midi) = open_score(path, "kern"), parse_name(new)
        assert score.notes.equals(read_all_columns(path, None, None))
        row = with_names(score.notes)["name"].index_of(old)
        assert score.change(pl.DataFrame({"row": [row], "midi": [midi], "fifths": [fifths]})) == 1
        path.write_bytes(score.to_bytes("krn"))
        assert new in with_names(read(path))["name"]
        return path.read_bytes()

    return change


@pytest.mark.parametrize(
    ("before", "old", "new", "after"),
    [
        ("(8g-L' 8gnJ)", "Gb4", "F#4", "(8f#L' 8gJ)"),
        ("4c 4c 4c 4cc = 4c", "C4", "C#4", "4c# 4cn 4c 4cc = 4c"),
        ("*k[b-] 4b- 4b-", "Bb4", "B4", "*k[b-] 4bn 4b-"),
        ("*k[b-] 4bn 4b 4b-X", "B4", "Bb4", "*k[b-] 4b- 4bn 4b-X"),
        ("4B#", "B#3", "C4", "4c"),
        ("4c", "C4", "C2", "4CC"),
        ("4d#X", "D#4", "Eb4", "4e-X"),
        ("4d#X 4dnX", "D#4", "D4", "4d 4dnX"),
        ("4d#y", "D#4", "Eb4", "4e-"),
        ("4dy 4dy", "D4", "D#4", "4d# 4dn"),
        ("4d#yy", "D#4", "Eb4", "4e-yy"),
        ("4f# 4f#y", "F#4", "G4", "4g 4f#"),
        ("4f# 4fni", "F#4", "G4", "4g 4fni"),
        ("4f/# 4en-", "F#4", "Gb4", "4g-/ 4en-"),
        ("4d♯", "D#4", "Eb4", "4e-"),
        ("[2g- = 1g-_ = 4g-] 4f", "Gb4", "F#4", "[2f# = 1f#_ = 4f#] 4fn"),
        ("4r+4c+e+g-", "Gb4", "G4", "4r+4c+e+g"),
        ("8qf 4f", "F4", "F#4", "8qf# 4fn"),
        ("*^ 4f,2a 4g,. *x,*x 4f,4r *v,*v", "F4", "F#4", "*^ 4f#,2a 4g,. *x,*x 4fn,4r *v,*v"),
        ("*ITrd1c2 4a#", "A#4", "Bb4", "*ITrd1c2 4b-"),
        ("4f *- **kern 4a# 4b", "A#4", "Bb4", "4f *- **kern 4b- 4bn"),
    ],
)
def test_only_the_note_and_the_signs_that_it_affects_change(changed, before, old, new, after):
    assert changed(kern(f"**kern {before} *-").encode(), old, new).decode() == kern(f"**kern {after} *-")


def test_other_staves_and_other_kinds_of_spine_stay(changed):
    score = "**text,**kern,**kern a+f,{},,4a f,4r,4f *-,*-,*-"
    assert changed(kern(score.format("4f")).encode(), "F4", "F#4").decode() == kern(score.format("4f#"))


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("encoding", "mark"),
    [("utf-8", b""), ("utf-8", codecs.BOM_UTF8), ("utf-16-le", codecs.BOM_UTF16_LE), ("latin-1", b"")],
)
def test_all_other_bytes_stay(changed, encoding, mark, line_end):
    def saved(note):
        text = f"!!!OTL: Étude\x81\x85 4g-\n\n**kern\t**text\n {note} \tlà\n*-\t*-"
        return mark + text.replace("\n", line_end).encode(encoding)

    assert changed(saved("4g-"), "Gb4", "F#4") == saved("4f#")


def test_a_note_has_its_part_name_staff_and_line(tmp_path):
    labels = '*ICstr,*,*,* *Iviola,*Ivioln,*I:Flauto,* *,*I"Violin+I,*,* *staff3,*staff2,*,*'
    (path := tmp_path / "a.krn").write_text(kern(f"{'**kern,' * 3}**kern {labels} 4c,4d,4e,4f *-,*-,*-,*-"))
    places = map(open_score(path, "kern").place, range(4))
    assert [(place.part_name, place.staff, place.line) for place in places] == [
        ("viola", 3, 6),
        ("Violin I", 2, 6),
        ("Flauto", None, 6),
        (None, None, 6),
    ]
