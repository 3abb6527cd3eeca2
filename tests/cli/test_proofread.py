import base64
import json
import subprocess
import sys
from pathlib import Path

import lxml.html
import pytest
from music21 import converter, instrument, key, stream

import pitchspell
from pitchspell.errors import percent_sure
from pitchspell.notation.excerpts import MARK

RIGHT = "g4 b- d' b- a c' b- a g d f# a g1"
WRONG = "g4 b- d' b- a c' a# a g d g- a g1"


def write_score(name, *parts):
    """Each part is an instrument, a key signature and TinyNotation, at written pitch."""
    score = stream.Score()
    for player, sharps, notes in parts:
        part = converter.parse(f"tinyNotation: {notes}")
        part.measure(1).keySignature = key.KeySignature(sharps)
        part.insert(0, player)
        part.atSoundingPitch = False
        score.insert(0, part)
    score.write("musicxml", name)


def named(player, name):
    player.partName = name
    return player


def test_a_finding_has_its_place_and_its_names_as_on_the_page(run):
    clarinet = named(instrument.Clarinet(), "Clarinet <i>")
    write_score("duo.musicxml", (clarinet, 0, "6/8 a8 c' e' c' b a b a b a- e a- a2."))
    rows = json.loads(run("proofread duo.musicxml --to json").stdout)
    assert all(row.pop("confidence") > 0.9 for row in rows)
    place = {"movement": "duo", "part": 1, "part_name": "Clarinet <i>", "staff": 1, "bar": 2}
    names = {"written": "Ab4", "suggested": "G#4"}
    assert [dict(list(row.items())[:9]) for row in sorted(rows, key=lambda row: row["onset"])] == [
        place | names | {"beat": 2, "onset": 2250},
        place | names | {"beat": 2.667, "onset": 2750},
    ]


def test_a_slip_in_an_upbeat_is_on_the_last_beat(run):
    air = "**kern *k[b-e-] *M4/4 4g- =1 4g 4b- 4dd 4b- = 4a 4cc 4b- 4a = 4g 4d 4f# 4a = 1g *-"
    Path("air.krn").write_text(air.replace(" ", "\n"))
    (row,) = json.loads(run("proofread air.krn --to json").stdout)
    assert (row["bar"], row["beat"], row["suggested"]) == (0, 4, "F#4")


def test_neighbouring_findings_are_one_row_on_the_terminal(run, score_file):
    score_file("score.musicxml", f"{WRONG} {RIGHT} {WRONG.replace('a#', 'b-')}", -2)
    heading, _, _, _, *rows = run("proofread score.musicxml").stdout.splitlines()
    assert heading == "3 doubtful notes in 2 places, the surest first:"
    assert sorted(row.split()[-7:-1] for row in rows if "2-3" in row) == [
        ["3", "A#4", "Gb4", "Bb4", "F#4", "2"]
    ]


def test_check_sets_the_status(run, score_file):
    score_file("scores/right.musicxml", RIGHT, -2)
    assert run("proofread scores --check").stdout == "No slips found.\n"
    score_file("scores/wrong.musicxml", WRONG, -2)
    assert "wrong" in run("proofread scores --check", 1).stdout
    run("proofread scores --check --min-confidence 1")


def test_a_corrected_score_differs_only_in_its_slips(run, score_file):
    score_file("score.musicxml", WRONG, -2)
    assert "corrected 2 notes" in run("proofread score.musicxml -o out.musicxml").stderr
    assert run("proofread out.musicxml").stdout == "No slips found.\n"
    before, after = (pitchspell.read(name) for name in ("score.musicxml", "out.musicxml"))
    assert before.drop("movement", "fifths").equals(after.drop("movement", "fifths"))
    assert after.filter(before["fifths"] != after["fifths"])["fifths"].to_list() == [-2, 6]
    assert "add --overwrite" in run("proofread score.musicxml -o score.musicxml", 1).stderr
    assert "--overwrite corrects nothing by itself" in run("proofread score.musicxml --overwrite").stderr
    run("proofread score.musicxml -o score.musicxml --overwrite")
    assert Path("score.musicxml").read_bytes() == Path("out.musicxml").read_bytes()


@pytest.mark.parametrize("name", ["<b>.musicxml", "<b>.krn"])
def test_the_page_draws_each_bar_twice_and_keeps_names_as_text(run, name):
    pytest.importorskip("verovio", reason="needs the extra `pages`")
    if name.endswith("krn"):
        Path(name).write_text("**kern *k[b-e-] =1 4g 4b- 4dd 4b- =2 4a 4d 4g- 4a =3 1g *-".replace(" ", "\n"))
    else:
        write_score(name, (named(instrument.Flute(), "<script>"), -2, "4/4 g4 b- d' b- a d g- a g1"))
    run(f"proofread '{name}' -o page.html")
    page = lxml.html.parse("page.html")
    assert page.findtext(".//h1") == f"Proofreading of {name}"
    assert page.findtext(".//p") == "1 doubtful note, the surest first."
    assert page.findtext(".//h2") in ("<script>, bar 2", "Part 1, bar 2")
    assert page.findtext(".//li/b") == "G♭4 → F♯4"
    written, suggested = (base64.b64decode(source.split(",")[1]).decode() for source in page.xpath("//@src"))
    sharp = "#E262"  # in the Standard Music Font Layout
    assert (sharp in written, sharp in suggested, MARK in written, MARK in suggested) == (
        False,
        True,
        True,
        True,
    )


def test_the_page_says_how_to_get_its_engraver(run, score_file, monkeypatch):
    monkeypatch.setitem(sys.modules, "verovio", None)
    score_file("score.musicxml", WRONG, -2)
    assert "pip install verovio" in run("proofread score.musicxml -o page.html", 1).stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("song.mid", "song.mid: has no written names to proofread; 'pitchspell spell'"),
        ("song.mid -o out.musicxml", "needs one MusicXML file"),
        ("song.mid -o out.pdf", "must end in one of"),
    ],
)
def test_bad_input(run, midi_file, line, message):
    midi_file("song.mid", [60])
    assert message in run(f"proofread {line}", 1).stderr
    assert [path.name for path in Path().iterdir()] == ["song.mid"]


class TestRespellingDoesNoHarm:
    A_FLAT = "4/4 a-4 c' e'- a'- g' f' e'- d'- c' b- a-2"
    B_MAJOR = "4/4 b4 d'# f'# b' a'# g'# f'# e' d'# c'# b2"

    @pytest.mark.parametrize("sharps", [0, -4])
    def test_a_transposing_part_stays_on_its_readable_side(self, run, sharps):
        sax = instrument.AltoSaxophone(), sharps, self.A_FLAT
        write_score("solo.musicxml", sax)
        write_score("duo.musicxml", (instrument.Flute(), 5, self.B_MAJOR), sax)
        for name in ("solo", "duo"):
            assert f"{name}.musicxml: changed 0 of" in run(f"spell {name}.musicxml -o out.musicxml").stderr
        assert run("proofread duo.musicxml").stdout == "No slips found.\n"
        assert "11 of the errors of learned come from parts" in run("evaluate duo.musicxml -a learned").stdout

    def test_a_key_moves_signatures_and_chord_symbols_with_the_notes(self, run):
        from music21 import harmony

        part = converter.parse("tinyNotation: 4/4 f#4 a# c'# e'# b d'# f'# b d f# a d'")
        for bar, sharps, symbol in ((1, 6, "F#/A#"), (2, None, "B"), (3, 2, "D")):
            part.measure(bar).keySignature = sharps and key.KeySignature(sharps)
            part.measure(bar).insert(0, harmony.ChordSymbol(symbol))
        part.write("musicxml", "song.musicxml")
        assert "Warning" not in run("spell song.musicxml --key Gb -o out.musicxml").stderr
        notes = pitchspell.read("out.musicxml")
        assert notes["fifths"].to_list() == [-6, -2, -5, -1, -7, -3, -6, -7, 2, 6, 3, 2]
        assert notes.select("key_signature", "chord_tones").rows()[::4] == [
            (-6, "Gb Bb Db"),
            (-6, "Cb Eb Gb"),
            (2, "D F# A"),
        ]
        assert lxml.etree.parse("out.musicxml").xpath("//measure[@number<3]//accidental") == []

    def test_mark_colours_the_notes_that_change(self, run, score_file):
        score_file("score.musicxml", WRONG, -2)
        run("spell score.musicxml --mark -o out.musicxml")
        assert lxml.etree.parse("out.musicxml").xpath(f"//note[@color='{MARK}']//step/text()") == ["B", "F"]
        assert "name a .musicxml" in run("spell score.musicxml --mark", 1).stderr

    def test_a_well_spelt_score_that_changes_much_gets_a_pointer_to_proofread(self, run, score_file):
        score_file("good.musicxml", "c#4 e# g# c'# b# a# g# f# e# d# c#2 " * 2)
        assert "'pitchspell proofread'" in run("spell good.musicxml -o out.musicxml").stderr
        score_file("bad.musicxml", "c#4 f g# c'# c' a# g# f# f d# c#2 " * 2)
        assert "Warning" not in run("spell bad.musicxml -o out.musicxml").stderr


def test_any_file_name_prints_on_any_terminal(score_file, monkeypatch):
    for name in ("Dvořák", "other"):
        score_file(f"scores/{name}.musicxml", WRONG, -2)
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    command = [sys.executable, "-m", "pitchspell", "evaluate", "scores", "--list", "-a", "black-notes-sharp"]
    assert "Dvo\\u0159ák" in subprocess.check_output(command).decode("cp1252")


def test_a_confidence_is_never_shown_as_a_certainty():
    assert [percent_sure(confidence) for confidence in (0.6543, 0.9996, 1)] == ["65.4%", "99.9%", "99.9%"]


def write_kern(name, text):
    """A space ends a line, a comma parts two spines, and + parts the notes of a chord."""
    Path(name).write_text(text.translate(str.maketrans(" ,+", "\n\t ")))


def test_a_kern_file_is_respelt_together_with_its_key(run, midi_file):
    write_kern("sharps.krn", "**kern *k[f#c#g#d#a#e#] *F#: 4f# 4a# 4cc# 4ee# 4ff# *d#: 4dd# *-")
    write_kern("flats.krn", "**kern *k[b-e-a-d-g-c-] *G-: 4g- 4b- 4dd- 4ff 4gg- *e-: 4ee- *-")
    assert "changed 6 of 6" in run("spell sharps.krn --key 'Gb major' -o out.krn").stderr
    assert Path("out.krn").read_text() == Path("flats.krn").read_text()
    run("spell sharps.krn -o out/")
    assert [path.name for path in Path("out").iterdir()] == ["sharps.csv"]
    midi_file("song.mid", [60])
    assert "only a kern file can be written as kern" in run("spell song.mid -o song.krn", 1).stderr
    assert "--mark colours only" in run("spell sharps.krn --mark -o out.krn", 1).stderr


def test_a_wrong_pitch_is_not_hidden_under_a_better_name(run):
    chords = "4E-,4g+4b- 4C,4g+4cc 4AA-,4a-+4cc 4BB-,4f+4b- =2,=2 4e-,4g+4b- 4d#,4f+4b- 4B-,4f+4a- 4e-,4g+4b-"
    start = "**kern,**kern *k[b-e-a-],*k[b-e-a-] *M4/4,*M4/4 =1,=1"
    write_kern("a.krn", f"{start} {chords} =3,=3 2B-,2f+2dd 2E-,2g+2ee- *-,*-")
    (plain,), (wider,) = (
        json.loads(run(f"proofread a.krn {option} --to json").stdout) for option in ("", "--wrong-notes")
    )
    assert [(row["suggested"], row["likelier"], row["kind"]) for row in (plain, wider)] == [
        ("Eb4", "D4", "enharmonic"),
        ("D4", None, "accidental"),
    ]
