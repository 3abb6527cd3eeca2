import pytest

import pitchspell
from pitchspell import PitchspellError, PitchspellWarning
from pitchspell.formats.scores.dcml import analysed_keys
from pitchspell.keys import parse_key

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")

HEADER = "mc mn quarterbeats mc_onset timesig staff voice duration tied tremolo tpc midi"
# A bar, a first ending of one quarter note, and a second ending.
ENDINGS = ["1 1 0 0 2/4 1 1 1/2 _ _ 0 60", "2 2 _ 0 2/4 1 1 1/4 _ _ 2 62", "3 2 2 0 2/4 1 1 1/2 _ _ 4 64"]


def write(path, rows):
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join("\t".join("" if cell == "_" else cell for cell in row.split()) for row in rows))
    return path


@pytest.fixture
def read(tmp_path):
    return lambda rows, header=HEADER: pitchspell.read(write(tmp_path / "notes/a.notes.tsv", [header, *rows]))


def test_chain_of_ties_is_one_note_with_the_first_name(read):
    rows = [
        "1 1 1 1/4 2/4 1 1 1/4 1 _ 8 68",
        "2 2 2 0 2/4 1 1 1/2 0 _ -4 68",
        "3 3 4 0 2/4 2 1 1/12 -1 _ -4 68",
    ]
    assert read(rows).rows() == [("a", 500, 1667, 68, 1, 8, 1, None)]


def test_grace_note_has_no_length_and_a_tremolo_is_its_two_halves(read):
    rows = [
        "1 1 0 0 2/4 1 1 0 _ _ 5 71",
        "1 1 0 0 2/4 2 1 1/2 _ 1/4_c32_1 0 48",
        "1 1 0 0 2/4 2 1 1/2 _ 1/4_c32_2 1 55",
    ]
    notes = read(rows).select("onset", "duration", "midi", "voice")
    assert notes.rows() == [(0, 500, 48, 2), (0, 0, 71, 1), (500, 500, 55, 2)]


def test_measures_table_places_first_endings_and_gives_keys(read, tmp_path):
    write(tmp_path / "measures/a.measures.tsv", ["mc keysig act_dur", "1 -1 1/2", "2 -1 1/4", "3 4 1/2"])
    assert read(ENDINGS).select("onset", "key_signature").rows() == [(0, -1), (1000, -1), (1500, 4)]


def test_column_for_all_endings_places_first_endings(read):
    rows = [f"{row} {place}" for row, place in zip(ENDINGS, (0, 2, 3), strict=True)]
    assert read(rows, HEADER + " quarterbeats_all_endings")["onset"].to_list() == [0, 1000, 1500]


def test_first_ending_is_otherwise_taken_as_a_complete_bar(read):
    with pytest.warns(PitchspellWarning, match="complete bars"):
        assert read(ENDINGS)["onset"].to_list() == [0, 1000, 2000]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1 1 0 0 2/4 1 1 04-Jan _ _ 0 60", "row 2, column 'duration'"),
        ("1 1 0 0 2/4 1 1 1/0 _ _ 0 60", "row 2, column 'duration'"),
        ("1 1 0 0 2/4 1 1 1/4 _ _ 1 60", "row 2, column 'tpc'"),
    ],
)
def test_bad_cell_is_named_by_row_and_column(read, row, message):
    with pytest.raises(PitchspellError, match=message):
        read([row])


def test_real_table_keeps_every_note_that_is_not_a_continuation(mirror):
    path = mirror / "dcml-medtner-tales/notes/op35n02.notes.tsv"
    header, *rows = (line.split("\t") for line in path.read_text().splitlines())
    struck = [int(row[header.index("tpc")]) for row in rows if row[header.index("tied")] in ("", "1")]
    assert sorted(pitchspell.read(path)["fifths"]) == sorted(struck)


@pytest.fixture
def analysed(tmp_path):
    def keys(*rows):
        write(tmp_path / "measures/a.measures.tsv", ["mc act_dur keysig", "1 1/2 0", "2 1/4 0", "3 1/2 0"])
        write(tmp_path / "harmonies/a.harmonies.tsv", ["mc mc_onset globalkey localkey", *rows])
        return analysed_keys(write(tmp_path / "notes/a.notes.tsv", [HEADER, *ENDINGS]))

    return keys


@pytest.mark.parametrize(
    ("home", "numerals", "local"),
    [
        ("F", "V", "C major"),
        ("F", "bVI", "Db major"),
        ("Eb", "vii", "D minor"),
        ("c", "III", "Eb major"),
        ("c", "VII", "Bb major"),
        ("c", "#vi", "A minor"),
        ("f#", "bII", "G major"),
        ("g", "v/v", "A minor"),
        ("C", "vi/V", "E minor"),
    ],
)
def test_a_local_key_is_a_degree_of_the_home_key(analysed, home, numerals, local):
    expected = (1750, parse_key(home).number, parse_key(local).number)  # in the second ending
    assert analysed(f"3 1/8 {home} {numerals}").rows() == [expected]


@pytest.mark.parametrize(
    ("row", "message"), [("1 0 C H", "must be a Roman numeral, got 'H'"), ("4 0 C I", "has all its bars")]
)
def test_a_faulty_analysis_is_refused(analysed, row, message):
    with pytest.raises(PitchspellError, match=f"a.harmonies.tsv: .*{message}"):
        analysed(row)
