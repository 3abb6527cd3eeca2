"""The rules that hold in every score format, each tried on one melody written in all three."""

import re
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pitchspell import limits
from pitchspell.errors import PitchspellError, PitchspellWarning
from pitchspell.formats import read
from pitchspell.formats.scores import kern, musedata, musicxml
from pitchspell.notes import with_names

pytestmark = pytest.mark.filterwarnings("error")

READERS = {".krn": kern, ".md": musedata, ".musicxml": musicxml}
# A melody is quarter notes. ~ marks the two ends of a tie, g a grace note, | a bar line and :| a repeat.
NOTE = re.compile(r"(g?)(~?)([A-G])(#*|b*)(\d)(~?)")


def as_kern(melody):
    lines = ["!!!COM: Fauré", "**kern", "*k[f#]", "=1"]
    for word in melody.split():
        if "|" in word:
            lines.append(f"={sum(line[0] == '=' for line in lines) + 1}{word}")
            continue
        grace, stop, letter, signs, octave, start = NOTE.fullmatch(word).groups()
        letters = letter.lower() * (int(octave) - 3) + letter * (4 - int(octave))
        tie = "_" if start and stop else "[" if start else "]" if stop else ""
        lines.append(f"4{letters}{signs.replace('b', '-')}{'q' * len(grace)}{tie}")
    return "\n".join([*lines, "*-", ""])


def as_musedata(melody):
    lines = ["Fauré", "Group memberships: score", "score: part 1 of 1", "$  K:1   Q:2   T:4/4", "measure 1"]
    for word in melody.split():
        if "|" in word:
            lines.append(f"measure {sum(line[0] == 'm' for line in lines) + 1}       {word}")
            continue
        grace, _, letter, signs, octave, start = NOTE.fullmatch(word).groups()
        lines.append(f"{grace + letter + signs.replace('b', 'f') + octave:<7}2{'-' * len(start)}")
    return "\n".join([*lines, "/END", ""])


def as_musicxml(melody):
    lines = [
        "<score-partwise><movement-title>Fauré</movement-title><part id='P1'><measure number='1'>",
        "<attributes><divisions>2</divisions><key><fifths>1</fifths></key></attributes>",
    ]
    for word in melody.split():
        if "|" in word:
            repeat = "<barline><repeat direction='backward'/></barline>" * (":" in word)
            lines.append(f"{repeat}</measure><measure number='{sum('<measure' in x for x in lines) + 1}'>")
            continue
        grace, stop, letter, signs, octave, start = NOTE.fullmatch(word).groups()
        alter = signs.count("#") - signs.count("b")
        pitch = f"<pitch><step>{letter}</step><alter>{alter}</alter><octave>{octave}</octave></pitch>"
        ties = "<tie type='stop'/>" * len(stop) + "<tie type='start'/>" * len(start)
        lines.append(
            f"<note>{'<grace/>' + pitch if grace else pitch + '<duration>2</duration>'}{ties}</note>"
        )
    return "\n".join([*lines, "</measure></part></score-partwise>", ""])


WRITERS = {".krn": as_kern, ".md": as_musedata, ".musicxml": as_musicxml}


@pytest.fixture(params=READERS)
def suffix(request):
    return request.param


@pytest.fixture
def table(tmp_path, suffix):
    def read_melody(melody):
        path = tmp_path / f"piece{suffix}"
        path.write_text(WRITERS[suffix](melody), encoding="utf-8")
        return with_names(read(path, beats=True))

    return read_melody


@pytest.mark.parametrize(
    ("melody", "expected"),
    [
        pytest.param("", [], id="no notes"),
        pytest.param("B#3 Cb4", [(0, 500, "B#3"), (500, 500, "Cb4")], id="the octave follows the letter"),
        pytest.param("C4~ ~C4~ | ~C4 C4", [(0, 1500, "C4"), (1500, 500, "C4")], id="a chain of ties"),
        pytest.param("G#4~ | ~Ab4", [(0, 1000, "G#4")], id="an enharmonic tie keeps the first name"),
        pytest.param("C4~ D4", [(0, 500, "C4"), (500, 500, "D4")], id="a tie to nothing"),
        pytest.param(
            "C4~ | ~C4 D4 :| ~C4",
            [(0, 1000, "C4"), (1000, 500, "D4"), (1500, 500, "C4")],
            id="a tie into a second ending",
        ),
        pytest.param(
            "C4~ D4 C4 ~C4",
            [(0, 500, "C4"), (500, 500, "D4"), (1000, 500, "C4"), (1500, 500, "C4")],
            id="a tie does not reach over its own pitch",
        ),
        pytest.param("C4 :| D4", [(0, 500, "C4"), (500, 500, "D4")], id="a repeat is read once"),
        pytest.param(
            "C4 gF#4 G4", [(0, 500, "C4"), (500, 0, "F#4"), (500, 500, "G4")], id="a grace note takes no time"
        ),
        pytest.param("gE4~ ~E4", [(0, 500, "E4")], id="a grace note tied to its main note"),
    ],
)
def test_shared_rules(table, melody, expected):
    assert table(melody).select("onset", "duration", "name").rows() == expected


def test_every_column(table):
    columns = "movement", "midi", "fifths", "voice", "bar", "part", "key_signature"
    assert table("F#4 | Bb2").select(columns).rows() == [
        ("piece", 66, 6, 1, 1, 1, 1),
        ("piece", 46, -2, 1, 2, 1, 1),
    ]


def test_an_impossible_pitch_is_refused_with_its_line(table):
    with pytest.raises(PitchspellError, match=r"piece\.\w+, line \d+: impossible pitch"):
        table("C4 B9")


def test_too_many_notes_are_refused(table, monkeypatch):
    monkeypatch.setattr(limits, "MAX_NOTES", 3)
    with pytest.raises(PitchspellError, match="limit of 2 million notes"):
        table("C4 D4 E4 F4")


def test_too_long_a_movement_is_refused(table, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LENGTH_MS", 1999)
    with pytest.raises(PitchspellError, match="limit of 24 hours"):
        table("C4 D4 E4 F4")


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, table, suffix, encoding, newline):
    melody = "C4 F#4~ | ~F#4"
    text = WRITERS[suffix](melody)
    if suffix == ".musicxml":
        text = f"<?xml version='1.0' encoding='{encoding.removesuffix('-sig').replace('n-1', 'n1')}'?>{text}"
    path = tmp_path / "saved" / f"piece{suffix.upper()}"
    path.parent.mkdir()
    path.write_text(text, encoding=encoding, newline=newline)
    assert with_names(read(path, beats=True)).equals(table(melody))


@pytest.mark.parametrize("content", [b"", b"Dear Clara,\n", bytes(range(256))])
def test_other_content_is_refused(tmp_path, suffix, content):
    path = tmp_path / f"letter{suffix}"
    path.write_bytes(content)
    with pytest.raises(PitchspellError, match="letter"):
        READERS[suffix].read(path)


@given(st.data())
def test_a_file_that_is_cut_off_never_passes_in_silence(tmp_path, suffix, data):
    text = WRITERS[suffix]("C4 D4 | E4 F4").rstrip()
    path = tmp_path / f"cut{suffix}"
    path.write_text(text[: data.draw(st.integers(0, len(text) - 1))], encoding="utf-8")
    with pytest.raises((PitchspellError, PitchspellWarning), match="cut"):
        READERS[suffix].read(path)


SPLINTERS = [
    *(bytes([byte]) for byte in b"\t\n \x00\xff0-.%&$[]=<>"),
    *(b"9" * 30, b"*^", b"*v", b"*x", b"*+", b"*-", b"**kern", b"*MM0", b"Q:0", b"X:", b"back   9", b"/END"),
    *(b"<chord/>", b"<backup/>", b"<pitch/>", b"<divisions>0</divisions>", b"<sound tempo='0'/>", b"nan"),
]
EDITS = st.tuples(
    st.integers(0, 2000), st.integers(0, 12), st.sampled_from(SPLINTERS) | st.binary(max_size=3)
)


@given(st.lists(EDITS, min_size=1, max_size=3))
def test_a_damaged_file_gives_notes_or_a_message(tmp_path, suffix, edits):
    data = WRITERS[suffix]("C4 gD4 F#4~ | ~F#4 Bb2 :| E5").encode()
    for place, length, splinter in edits:
        place %= len(data)
        data = data[:place] + splinter + data[place + length :]
    path = tmp_path / f"damaged{suffix}"
    path.write_bytes(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PitchspellWarning)
        try:
            outcome = READERS[suffix].read(path)["midi"].is_between(0, 127).all()
        except PitchspellError as error:
            outcome = str(error).startswith(str(path))
    assert outcome
