from pathlib import Path

import polars as pl
import pytest
from click.testing import CliRunner
from music21 import harmony, instrument, note, stream

import pitchspell
from pitchspell import PitchspellWarning
from pitchspell.cli import main
from pitchspell.corpora.convert import convert
from pitchspell.corpora.corpus import Corpus
from pitchspell.formats.scores.chord_symbols import parse_symbol
from pitchspell.notation import music21_respelling
from pitchspell.notation.editing import open_score
from pitchspell.pitch import class_name

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")

NOTE = "<note><pitch><step>C</step><octave>4</octave></pitch><duration>2</duration></note>"
IN_B_FLAT = "<attributes><transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose></attributes>"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def symbol(step, kind="major", more="", alter=0):
    root = f"<root><root-step>{step}</root-step><root-alter>{alter}</root-alter></root>"
    return f"<harmony>{root}<kind>{kind}</kind>{more}</harmony>"


def degree(action, value, alter=0):
    numbers = f"<degree-value>{value}</degree-value><degree-alter>{alter}</degree-alter>"
    return f"<degree>{numbers}<degree-type>{action}</degree-type></degree>"


def save(*parts, name="a.musicxml"):
    start = "<measure number='1'><attributes><divisions>2</divisions></attributes>"
    body = "".join(f"<part>{start}{part}</measure></part>" for part in parts)
    Path(name).write_text(f"<score-partwise>{body}</score-partwise>")
    return Path(name)


def tones(*parts):
    return pitchspell.read(save(*parts)).sort("part", "onset")["chord_tones"].to_list()


@pytest.mark.parametrize(
    ("element", "names"),
    [
        (symbol("E", "dominant"), "E G# B D"),
        (symbol("B", "minor-sixth", alter=-1), "Bb Db F G"),
        (symbol("C", "diminished-seventh"), "C Eb Gb Bbb"),
        (symbol("D", "major-13th"), "D F# A C# E G B"),
        (symbol("A", "German", alter=-1), "Ab C Eb F#"),
        (symbol("G", "min7"), "G Bb D F"),
        (symbol("A", "minor", "<bass><bass-step>F</bass-step><bass-alter>1</bass-alter></bass>"), "A C E F#"),
        (symbol("C", "major", "<bass><bass-step>E</bass-step></bass>"), "C E G"),
        (symbol("G", "suspended-fourth", degree("add", 7)), "G C D F"),
        (symbol("C", "dominant", degree("add", 9, -1) + degree("add", 9, 1)), "C E G Bb Db D#"),
        (symbol("C", "minor-seventh", degree("alter", 5, -1) + degree("subtract", 3)), "C Gb Bb"),
        (symbol("C", "other", degree("add", 3, -1)), "C Eb"),
        (IN_B_FLAT + symbol("D", "dominant"), "C E G Bb"),
    ],
)
def test_musicxml_symbol(element, names):
    assert tones(element + NOTE) == [names]


def test_a_symbol_holds_from_its_offset_until_no_chord():
    music = symbol("C", more="<offset>2</offset>") + NOTE * 3 + symbol("C", "none") + NOTE
    assert tones(music) == [None, "C E G", "C E G", None]


def test_only_a_part_without_symbols_takes_those_of_others():
    found = tones(NOTE * 2, symbol("C") + NOTE * 2, NOTE + symbol("G") + NOTE)
    assert found == ["C E G", "G B D", "C E G", "C E G", None, "G B D"]


@pytest.mark.parametrize(
    "bad",
    [symbol("H"), symbol("C", "odd"), symbol("C", alter=0.5), symbol("C", more="<offset>x</offset>")],
)
def test_an_unreadable_symbol_ends_the_chord_before_it(bad):
    with pytest.warns(PitchspellWarning, match="line 1: a chord symbol that cannot be read"):
        assert tones(symbol("F") + NOTE + bad + NOTE) == ["F A C", None]


def test_a_score_without_symbols_has_no_column():
    numeral = "<harmony><function>V</function><kind>major</kind></harmony>"
    assert "chord_tones" not in pitchspell.read(save(numeral + NOTE))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Bb", "Bb D F"),
        ("F♯m7(♭5)", "F# A C E"),
        ("Cmaj9", "C E G B D"),
        ("CmMaj7", "C Eb G B"),
        ("Bdim7", "B D F Ab"),
        ("Bø", "B D F A"),
        ("G7sus4", "G C D F"),
        ("Dmadd9", "D F A E"),
        ("C6/9", "C E G A D"),
        ("C7+", "C E G# Bb"),
        ("E7#9/g#", "E G# B D F##"),
        ("A5", "A E"),
        ("N.C.", ""),
    ],
)
def test_printed_symbol(text, names):
    assert " ".join(map(class_name, parse_symbol(text))) == names


@pytest.mark.parametrize("text", ["Fine", "D.C.", "Coda", "AABB", "End", ""])
def test_words_are_not_symbols(text):
    assert parse_symbol(text) is None


def tables_given_to_the_speller(respell, *arguments):
    seen = []
    respell(*arguments, lambda notes: seen.append(notes) or notes)
    return seen


def test_a_stream_gives_its_symbols_at_sounding_pitch():
    part = stream.Part([instrument.Clarinet()])
    part.append([note.Note(), harmony.ChordSymbol("F#7"), note.Note(), harmony.NoChord(), note.Note()])
    part.atSoundingPitch = False
    (notes,) = tables_given_to_the_speller(music21_respelling.respell, part)
    assert notes["chord_tones"].to_list() == [None, "E G# B D", None]


def test_a_cue_note_has_the_symbol_of_its_own_time():
    cue = NOTE.replace("<pitch>", "<cue/><pitch>")
    with pytest.warns(PitchspellWarning, match="cue note"):
        score = open_score(save(symbol("F") + cue + symbol("G") + NOTE), "musicxml")
    assert (score.notes["chord_tones"].item(), score.cues["chord_tones"].item()) == ("G B D", "F A C")


@pytest.mark.parametrize("output", ["out.csv", "out.parquet"])
def test_the_column_survives_a_mixed_folder_and_respelling_in_place(output):
    Path("in").mkdir()
    save(NOTE, name="in/a.musicxml")
    save(NOTE + symbol("C", "minor") + NOTE, name="in/b.musicxml")
    for line in (f"notes in -o {output}", f"spell {output} -a ps13 -o {output} --overwrite"):
        result = CliRunner().invoke(main, line)
        assert result.exit_code == 0, result.output
    assert pitchspell.read(output)["chord_tones"].to_list() == [None, None, "C Eb G"]


def test_a_bad_cell_costs_only_the_column():
    Path("a.csv").write_text("onset,duration,midi,chord_tones\n0,500,60,C7\n")
    with pytest.warns(PitchspellWarning, match="row 2, column 'chord_tones'"):
        assert pitchspell.read("a.csv").select(pl.count("chord_tones"), "midi").row(0) == (0, 60)


def test_a_corpus_does_not_keep_the_column(tmp_path):
    save(symbol("C") + NOTE)
    assert "chord_tones" not in convert(Corpus("own", paths=["*.musicxml"]), tmp_path).notes
