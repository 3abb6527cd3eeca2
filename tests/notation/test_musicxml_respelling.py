"""In these tests a note is its name, with ~ for a tie onwards and its printed accidental after a colon.
Before it, _ ends a tie, ^ puts it on the second staff and % makes it a cue note."""

import re

import pytest
from renaming import renamed

from pitchspell.pitch import letter_and_alter, parse_name

CLARINET = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"


def note(text):
    if text.startswith("<"):
        return text
    marks, name, octave, sign = re.fullmatch(r"([_^%]?)([A-G][#b]*)(\d)~?(?::([\w()-]+))?", text).groups()
    letter, alter = letter_and_alter(parse_name(name)[0])
    brackets = ' parentheses="yes"' if "(" in text else ""
    lines = [
        *["<cue/>"] * (marks == "%"),
        "<pitch>",
        f" <step>{letter}</step>",
        *[f" <alter>{alter}</alter>"] * (alter != 0),
        f" <octave>{octave}</octave>",
        "</pitch>",
        "<duration>1</duration>",
        *['<tie type="stop"/>'] * (marks == "_"),
        *['<tie type="start"/>'] * ("~" in text),
        "<type>quarter</type>",
        *([f"<accidental{brackets}>{sign.strip('()')}</accidental>"] if sign else []),
        f"<staff>{2 if marks == '^' else 1}</staff>",
        "<lyric><text>là &amp; là</text></lyric>",
    ]
    return '<note default-x="12">\n ' + "\n ".join(lines) + "\n</note>"


def score(music, sharps, attributes):
    first = (
        f"<attributes><divisions>1</divisions><key><fifths>{sharps}</fifths></key>{attributes}</attributes>"
    )
    bars = "".join(
        f'<measure number="{number}">{first * (number == 1)}{"".join(map(note, bar.split()))}</measure>'
        for number, bar in enumerate(music.split("|"), 1)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 4.0 Partwise//EN" "partwise.dtd">\n'
        f'<score-partwise><!-- kept --><part id="P1">{bars}</part></score-partwise>\n'
    )


@pytest.fixture
def respelt(tmp_path):
    """The file and the count of changes, after the named spellings have replaced their enharmonic twins."""

    def respell(text, names, encoding="UTF-8"):
        path = tmp_path / "score.musicxml"
        path.write_bytes(text.replace("UTF-8", encoding).encode(encoding))
        opened, changed = renamed(path, "musicxml", names)
        return opened.to_bytes("musicxml").decode(encoding).replace(encoding, "UTF-8"), changed

    return respell


BACK = "<backup><duration>2</duration></backup>"
CASES = {
    "the signature has it": (-1, "A#4:sharp", "Bb", "Bb4", 1),
    "once in each bar": (0, "A#4:sharp A#4 | A#4:sharp", "Bb", "Bb4:flat Bb4 | Bb4:flat", 3),
    "a natural becomes necessary": (0, "A#4:sharp B4 B5", "Bb", "Bb4:flat B4:natural B5", 1),
    "a natural becomes needless": (0, "Gb4:flat G4:natural", "F#", "F#4:sharp G4", 1),
    "a white key against the signature": (1, "E#4:sharp F#4", "F", "F4:natural F#4:sharp", 1),
    "the octave follows the letter": (0, "C4 B4", "B# Cb", "B#3:sharp Cb5:flat", 2),
    "double accidentals": (0, "G4 A4", "F## Bbb", "F##4:double-sharp Bbb4:flat-flat", 2),
    "never triple ones": (0, "Ab4:flat", "F###", "G#4:sharp", 1),
    "courtesy elsewhere stays": (0, "E4:natural A#4:sharp", "Bb", "E4:natural Bb4:flat", 1),
    "a bracketed accidental follows its note": (-1, "A#4:(sharp)", "Bb", "Bb4:(flat)", 1),
    "ties": (0, "A#4~:sharp | _A#4 A#4:sharp", "Bb", "Bb4~:flat | _Bb4 Bb4:flat", 2),
    "a natural after a tie": (0, "A#4~:sharp | _A#4 B4", "Bb", "Bb4~:flat | _Bb4 B4:natural", 1),
    "an enharmonic tie": (0, "G#4~:sharp | _Ab4:flat", "G#", "G#4~:sharp | _G#4", 1),
    "each staff by itself": (0, "A#4:sharp ^B4", "Bb", "Bb4:flat ^B4", 1),
    "voices share a staff": (0, f"C5 B4 {BACK} A#4:sharp", "Bb", f"C5 B4:natural {BACK} Bb4:flat", 1),
    "cue notes": (0, "C5 %A#4:sharp B4", "Bb", "C5 %Bb4:flat B4:natural", 1),
}


@pytest.mark.filterwarnings("ignore:.*cue note")
@pytest.mark.parametrize(("sharps", "before", "names", "after", "changes"), CASES.values(), ids=CASES)
def test_only_spellings_and_their_accidentals_change(respelt, sharps, before, names, after, changes):
    assert respelt(score(before, sharps, ""), names) == (score(after, sharps, ""), changes)


def test_tablature_is_respelt_with_its_staff(respelt):
    tablature = '<clef number="2"><sign>TAB</sign></clef>'
    before, after = (
        score(f"^{name} ^C5 {BACK} {name}:{sign} C5", 0, tablature)
        for name, sign in (("A#4", "sharp"), ("Bb4", "flat"))
    )
    assert respelt(before, "Bb") == (after, 1)


def test_a_percussion_staff_is_not_respelt(respelt):
    text = score("C5 ^A#4:sharp", 0, '<clef number="2"><sign>percussion</sign></clef>')
    with pytest.warns(UserWarning, match="unpitched"):
        assert respelt(text, "Bb") == (text, 0)


def test_a_transposing_part_stays_at_written_pitch(respelt):
    before, after = (score(music, 0, CLARINET) for music in ("C5 A#4:sharp", "C5 Bb4:flat"))
    assert respelt(before, "Bb Ab") == (after, 1)


@pytest.mark.parametrize("encoding", ["UTF-16", "ISO-8859-1"])
def test_lyrics_survive_any_encoding(respelt, encoding):
    assert respelt(score("A#4:sharp", 0, ""), "Bb", encoding)[0] == score("Bb4:flat", 0, "")
