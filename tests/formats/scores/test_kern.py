import pytest

from pitchspell.errors import PitchspellError, PitchspellWarning
from pitchspell.formats.scores import kern
from pitchspell.notes import with_names

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path):
    """Reads kern in which ; ends a line and a comma stands for a tab, and gives the columns asked for."""

    def read_text(text, *columns):
        path = tmp_path / "piece.krn"
        path.write_text(text.replace("; ", "\n").replace(", ", "\t"))
        return with_names(kern.read(path)).select(*columns or ("onset", "duration", "name")).rows()

    return read_text


def test_spines_split_twice_and_joined(read):
    text = "**kern; 4c; *^; 2d, 4f; *, *^; ., 8g, 4b; ., 8a, .; *v, *v, *v; 4e; *-"
    assert read(text, "onset", "name", "voice") == [
        (0, "C4", 1),
        (500, "D4", 1),
        (500, "F4", 2),
        (1000, "G4", 2),
        (1000, "B4", 3),
        (1250, "A4", 2),
        (1500, "E4", 1),
    ]


def test_exchanged_spines_keep_their_kind_and_part(read):
    text = "**kern, **text, **kern; 2C, a, 4e; *, *x, *x; ., 4f, be; *-, *-, *-"
    assert read(text, "onset", "name", "part") == [(0, "C3", 2), (0, "E4", 1), (500, "F4", 1)]


def test_spines_added_and_ended(read):
    text = "**kern; 4c; *+; *, **kern; 4d, 2g; 4e, .; *-, *; 4a; *-"
    assert read(text, "onset", "name", "part") == [
        (0, "C4", 1),
        (500, "D4", 1),
        (500, "G4", 2),
        (1000, "E4", 1),
        (1500, "A4", 2),
    ]


def test_an_expansion_list_is_not_followed(read):
    assert read("**kern; *>[A,A,B]; *>A; 4c; *>B; 4d; *-") == [(0, 500, "C4"), (500, 500, "D4")]


def test_ties_in_chords_and_across_a_split(read):
    text = "**kern; [4c [4e 4g; *^; 4e] 4g, 4c_; *v, *v; =2; 4c]; *-"
    assert read(text) == [(0, 1500, "C4"), (0, 1000, "E4"), (0, 500, "G4"), (500, 500, "G4")]


def test_a_tie_reaches_from_a_spread_chord(read):
    assert read("**kern; [8c; [8e; 4c] 4e]; *-") == [(0, 1000, "C4"), (250, 750, "E4")]


def test_ties_in_unison_stay_in_their_voices(read):
    text = "**kern; *^; [4c, [4c; 2c], 4c]; ., 4r; *v, *v; *-"
    assert read(text, "duration", "voice") == [(1000, 2), (1500, 1)]


@pytest.mark.parametrize(
    ("rhythm", "duration"),
    [("0", 4000), ("00", 8000), ("0.", 6000), ("4..", 875), ("12", 167), ("20", 100), ("3%2", 1333)],
)
def test_durations(read, rhythm, duration):
    assert read(f"**kern; {rhythm}c; 4r; *-") == [(0, duration, "C4")]


def test_tuplets_meet_plain_notes_exactly(read):
    sevens = "; ".join(["28c, 4e", *["28c, ."] * 6] * 300)
    notes = read(f"**kern, **kern; *MM97, *MM97; {sevens}; *-, *-", "onset", "name")
    assert [onset for onset, name in notes if name == "C4"][::7] == [t for t, name in notes if name == "E4"]


def test_lyrics_dynamics_and_null_lines_take_no_time(read):
    text = "**kern, **dynam, **text; 2c, f, a; ., >, .; 4ree, ., .; ., p, .; 4d, ff, 4e; *-, *-, *-"
    assert read(text) == [(0, 1000, "C4"), (1500, 500, "D4")]


def test_a_grace_note_beside_a_note_in_another_spine(read):
    text = "**kern, **kern; 2C, 8qd; ., 4e; ., 4f; *-, *-"
    assert read(text, "onset", "name") == [(0, "C3"), (0, "D4"), (0, "E4"), (500, "F4")]


def test_tempo_changes_inside_a_note(read):
    text = "**kern, **kern; *MM60, *MM60; 2C, 4e; *, *MM240; ., 4f; *-, *-"
    assert read(text) == [(0, 1250, "C3"), (0, 1000, "E4"), (1000, 250, "F4")]


def test_a_transposing_part_is_already_at_sounding_pitch(read):
    assert read("**kern; *Iclars; *ITrd1c2; *k[b-e-]; 4b-; *-", "name", "key_signature") == [("Bb4", -2)]


def test_parts_bars_and_key_signatures(read):
    text = "**kern, **kern; *part1, *part1; 4C, 4e; =1, =1; *k[b-], *k[b-f#]; 4D, 4f; *-, *-"
    assert read(text, "name", "voice", "part", "bar", "key_signature") == [
        ("C3", 2, 1, 0, None),
        ("E4", 1, 1, 0, None),
        ("D3", 2, 1, 1, -1),
        ("F4", 1, 1, 1, None),
    ]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("**kern, **kern; *clefX, *; 4e, 4r; 4e, 4c; *-, *-", r"line 3: unpitched note .*\(and 1 more\)"),
        ("**kern, **kern; *Itrngl, *; 4e, 4r; 4r, 4c; *-, *-", "line 3: unpitched note"),
        ("**kern; 4Re; 4ctR; *-", "line 2: unpitched note"),
        ("**kern; *Igong; *clefF4; 4e; *Itimpa; 4c; *-", "line 4: unpitched note"),
        ("**kern; *IdrumS; *ICidio; 4e; *Iglock; 4c; *-", "line 4: unpitched note"),
        ("**kern; *clefX; 4e; *clefG2; 4c; *-", "line 3: unpitched note"),
        ("**kern; 4r; *^; *S/sic, *S/ossia; 4c, 4d; *S/fin, *S/fin; *v, *v; *-", "line 5: note of an ossia"),
        ("**kern; 4fd; 4c; *-", "line 2: a note with the letters of two pitches was left out: '4fd'"),
        ("**kern; 4; 4c; *-", "line 2: a duration without a pitch"),
        ("**kern; 4r; ??; 4c; *-", "line 3: a token that is neither note nor rest"),
        ("**kern, **kern; 2r, 4r; 4c, 4r; *-, *-", "line 3: durations do not add up"),
        ("**kern; *MM[Largo]; 4r; 4c; *-", "line 2: a tempo that is not a number"),
    ],
)
def test_omissions_and_repairs_are_reported(read, text, warning):
    with pytest.warns(PitchspellWarning, match=f"piece.krn, {warning}"):
        assert read(text) == [(500, 500, "C4")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("**kern, **kern; 4c; *-, *-", "line 2: 1 tokens for 2 spines"),
        ("**kern; 4C########; *-", "line 2: impossible pitch: C with 8 sharps"),
        ("**kern, **kern; *x, *; *-, *-", r"line 2: \*x needs a second spine"),
        ("**mens; sc; *-", r"no \*\*kern spine"),
        ("**kern; 1%999999c; *-", "limit of 24 hours"),
        pytest.param("**kern; " + "4c " * 400_000, "line 2: the line is longer", id="an endless line"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(PitchspellError, match=message):
        read(text)


def test_line_numbers_hold_in_a_large_file(read):
    with pytest.raises(PitchspellError, match="line 30002: 2 tokens"):
        read("**kern; " + f"!! {'x' * 80}; " * 30_000 + "4c, 4d; *-")


def test_typographic_accidentals_count(read):
    assert read("**kern; 4c♯; 4e♭; 4f𝄪; 4b\u2013; *-", "name") == [("C#4",), ("Eb4",), ("F##4",), ("Bb4",)]


def test_spines_separated_by_spaces_are_refused_as_such(read):
    with pytest.raises(PitchspellError, match=r"line 1: .*tabs, not spaces"):
        read("**kern  **kern; 4c  4e; *-  *-")
