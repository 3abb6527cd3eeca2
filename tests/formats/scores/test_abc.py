import pytest
from hypothesis import given
from hypothesis import strategies as st

import pitchspell
from pitchspell import PitchspellError, PitchspellWarning
from pitchspell.notes import with_names
from pitchspell.pitch import class_name, letter_and_alter, to_midi

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")

HEAD = "X:1\nT:Tune\nM:2/4\nL:1/4\n"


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
        ("K:C\n[^FA] F|F2|", "0:F#4 0:A4 500:F#4 1000:F4"),
        ("K:C\n%%propagate-accidentals octave\n^G g|", "0:G#4 500:G5"),
        ("K:C\n%%propagate-accidentals not\n^G G|", "0:G#4 500:G4"),
        ("K:C\n^B [K:F] B|", "0:B#4 500:Bb4"),
        ("K:C\nC2|\nw:| a cab\nD2|\nE:|", "0:C4 1000:D4 2000:E4"),
        ("K:C\nC!D:|!E", "0:C4 500:D4 1000:E4"),
        ("U:h=!trill!\nK:C\nhC", "0:C4"),
        ("K:C clef=G2-8\nC", "0:C3"),
        ("V:1 t=-2\n+:octave=1\nK:C\nC", "0:Bb4"),
        ("K:C\n%%propagate-accidentals pitch\n^G g|C2|D2|", "0:G#4 500:G#5 1000:C4 2000:D4"),
        ("K:C\n^F2-|F F|C2|", "0:F#4 1500:F4 2000:C4"),
        ("K:C\n[CE]2-|[C-E]2|C2|", "0:C4 0:E4"),
        ("K:C\nB2|[K:F] B2|B2|", "0:B4 1000:Bb4 2000:Bb4"),
        ("K:C\nC2|Z2|x D|", "0:C4 3500:D4"),
        ('K:C\n|:"Am"A2|1 !fermata!B2:|2 c2|]', "0:A4 1000:B4 2000:C5"),
        ("Q:1/4=60\nK:C\nC2|{E}D2|F2|", "0:C4 2000:D4 2000:E4 4000:F4"),
        ("K:C\nV:1\nc2|\nV:2\nC2|\n[V:1] d2|\n[V:2] D2|", "0:C4 0:C5 1000:D4 1000:D5"),
        ("K:C\nC2|D2|\nw:a b\n\nA dance from Cavan\n", "0:C4 1000:D4"),
        ("K:C\nHC JD|uE ~F|+trill+G +f+.A|y B|", "0:C4 500:D4 1000:E4 1500:F4 2000:G4 2500:A4 3000:B4"),
        ("U:W=!coda!\nK:C\nWC “^a face”D|", "0:C4 500:D4"),
        ("K:C\nC>D|E<{A}F|G>>A|", "0:C4 750:D4 1000:E4 1250:F4 1250:A4 2000:G4 2875:A4"),
        ("K:C\nC/D//E3/4 F/2|", "0:C4 250:D4 375:E4 750:F4"),
        ("K:C\n(3CDE|(3:2:2F2G|A", "0:C4 333:D4 667:E4 1000:F4 1667:G4 2000:A4"),
        ("K:C\n(5z/z/z/z/z/C", "500:C4"),
        ("M:6/8\nK:C\n(5z/z/z/z/z/C", "750:C4"),
        ("K:C\n[C2E]/ +DF+ G,,|c'", "0:C4 0:E4 500:D4 500:F4 1000:G2 1500:C6"),
        ("K:C\nc d & ^C2|C2|", "0:C#4 0:C5 500:D5 1000:C4"),
        ("K:C\nC[L:1/8]D[Q:1/4=60]E F|", "0:C4 500:D4 750:E4 1250:F4"),
        ("K:C\n%%begintext\nA bad | egg\n%%endtext\nC % D\n[r:ace]E", "0:C4 500:E4"),
        ("K:D transpose=-2\nF", "0:E4"),
        ("V:T clef=treble-8\nV:B octave=-2\nK:C\nV:B\nd\nV:T\nc", "0:D3 0:C4"),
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


@pytest.mark.parametrize(
    ("key", "scale", "sharps"),
    [
        ("F#m", "C# D E F# G# A B", 3),
        ("Bb minor", "C Db Eb F Gb Ab Bb", -5),
        ("E DORIAN", "C# D E F# G A B", 2),
        ("Dmix=f", "C D E F G A B", 0),
        ("D Phr ^f", "C D Eb F# G A Bb", None),
        ("D exp _b _e", "C D Eb F G A Bb", -2),
        ("D =c clef=bass", "C D E F# G A B", 1),
        ("D treble =f", "C# D E F G A B", None),
        ("D exp=f^g", "C D E F G# A B", None),
        ("G#", "C# D# E# F## G# A# B#", 8),
        ("Hp", "C# D E F# G A B", 2),
        ("none", "C D E F G A B", 0),
        ("", "C D E F G A B", 0),
        ("G\nK:bass", "C D E F# G A B", 1),
    ],
)
def test_every_form_of_key(read, key, scale, sharps):
    notes = read(f"{HEAD}K:{key}\nCDEFGAB")
    assert " ".join(name[:-1] for name in notes["name"]) == scale
    assert set(notes["key_signature"]) == {sharps}


def test_an_inline_key_does_not_hide_the_bar_line(read):
    assert read(HEAD + "K:G\nG F | [K:F] G B |]")["bar"].to_list() == [1, 1, 2, 2]


def test_the_files_header_holds_for_every_tune(read):
    assert read("L:1/2\n\nX:1\nK:C\nC\n\nX:2\nL:1/4\nK:C\nC\n\nX:3\nK:C\nC")["duration"].to_list() == [
        1000,
        500,
        1000,
    ]


def test_a_transposition_in_the_files_header_gives_a_warning(read):
    with pytest.warns(PitchspellWarning, match="line 3: the transposition is not applied"):
        assert read("1999\n\n%%transpose 2\n\nX:1\nK:C\nC")["movement"].to_list() == ["tune"]


def test_chord_symbols_are_told_from_annotations(read):
    notes = read(HEAD + 'K:C\nC "E7"D|"^Gently"E "Fine"F|"Bb(Gm)"G "N.C."A|')
    assert notes["chord_tones"].to_list() == [None, *["E G# B D"] * 3, "Bb D F", None]


@given(st.lists(st.tuples(st.sampled_from("CDEFGAB"), st.text(".~HJLMOPRSTuv", max_size=2)), min_size=1))
def test_no_decoration_adds_or_removes_a_note(read, notes):
    tune = HEAD + "K:C\n" + "".join(marks + letter for letter, marks in notes)
    assert read(tune)["name"].to_list() == [f"{letter}4" for letter, _ in notes]


@pytest.mark.parametrize(
    ("music", "warning"),
    [
        ("N bar 2 is |fe|\nK:C\nC2|", "line 5: ignored what may be music"),
        ("K:C\nC2|\n\nDEF", "line 8: ignored what may be music"),
        ("K:C\nC2|\nPlay twice, then fade", "line 7: ignored words among the music"),
        ("K:C\nkC2|", "line 6: ignored a letter that no U: field defines: 'k'"),
        ("K:C\n[C#]|", "line 6: ignored what is not ABC: '#'"),
        ("K:C\nC!DE!|", "line 6: took for a decoration what may be notes"),
        ("K:CM\nC|", "line 5: M was taken as minor"),
        ("K:C clef=viola\nC|", "line 5: an unknown clef"),
        ("K:C\nV:1 ^c\nC|", "line 6: a part of the voice's field"),
        ("K:C shift=cG\nC2|", "line 5: the transposition is not applied"),
        ("K:C blues\nC2|", "line 5: a part of the key"),
        ("K:C\nC ^/D|", "line 6: quarter tone"),
        ("K:C\nC [K:perc] D|", "line 6: unpitched"),
        ("K:C\nC#|", "line 6: ignored what is not ABC: '#'"),
        ('K:C\n"G7?"C|', "line 6: a chord symbol"),
    ],
)
def test_what_is_not_understood_gives_a_warning(read, music, warning):
    with pytest.warns(PitchspellWarning, match=f"tune.abc, {warning}"):
        assert read(HEAD + music)["name"].to_list() == ["C4"]


@pytest.mark.parametrize(
    ("music", "warning", "names"),
    [
        ("K:C\n^G g|", "line 6: an accidental was not applied in another octave", ["G#4", "G5"]),
        ("K:C\nC2|\n\nD2|", "line 8: took music after an empty line", ["C4", "D4"]),
        ("CDE\n\nX:2\nK:C\nF", "line 5: ignored what may be music", ["F4"]),
    ],
)
def test_a_doubtful_reading_gives_a_warning(read, music, warning, names):
    with pytest.warns(PitchspellWarning, match=f"tune.abc, {warning}"):
        assert read(HEAD + music)["name"].to_list() == names


@given(
    st.integers(-7, 7),
    st.lists(st.tuples(st.integers(-8, 12), st.integers(2, 6), st.integers(1, 6), st.booleans()), min_size=1),
)
def test_a_melody_reads_back_from_only_the_accidentals_that_it_needs(read, sharps, melody):
    signature = dict(map(letter_and_alter, range(sharps - 1, sharps + 6)))
    music, in_bar = "", {}
    for fifths, octave, length, ends_bar in melody:
        letter, alter = letter_and_alter(fifths)
        if in_bar.get((letter, octave), signature[letter]) != alter:
            music += "^" * alter + "_" * -alter or "="
        in_bar = {} if ends_bar else in_bar | {(letter, octave): alter}
        music += letter + "'" * (octave - 4) + "," * (4 - octave) + str(length) + "|" * ends_bar
    notes = read(f"{HEAD}I:propagate-accidentals octave\nK:{class_name(sharps)}\n{music}")
    assert notes.select("fifths", "midi", "duration").rows() == [
        (fifths, to_midi(*letter_and_alter(fifths), octave), 500 * length)
        for fifths, octave, length, _ in melody
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("Dear all", "no notes"),
        (HEAD + "K:H\nC|", "line 5: 'H' is not a key"),
        (HEAD + "K:C\nC99999999|", "line 6: impossible length"),
        (HEAD + "K:C\nC/0|", "line 6: impossible length"),
        ("X:1\nM:20000/4\nK:C\nC|", "line 2: impossible field"),
    ],
)
def test_unreadable_file_is_named_with_the_cause(read, text, cause):
    with pytest.raises(PitchspellError, match=f"tune.abc.*{cause}"):
        read(text)
