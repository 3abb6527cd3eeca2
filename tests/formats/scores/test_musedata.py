import pytest

from pitchspell.errors import PitchspellError, PitchspellWarning
from pitchspell.formats.scores import musedata
from pitchspell.notes import with_names

pytestmark = pytest.mark.filterwarnings("error")
BANNER = "&" * 40


def part(*records, groups="score", place="1 of 1", attributes="K:0 Q:2"):
    header = ["", "01/02/03 An encoder", "WK#:1 MV#:1", "An edition", "A4 Sonata", "Allegro", "Violino", ""]
    places = [f"{group}: part {place}" for group in groups.replace(",", " ").split()]
    return "\n".join(
        [*header, f"Group memberships: {groups}", *places, f"$  {attributes}", *records, "/END\n"]
    )


def rows(path, *columns):
    return with_names(musedata.read(path)).select(*columns or ("onset", "duration", "name")).rows()


@pytest.fixture
def read(tmp_path):
    def read_text(text, *columns):
        (tmp_path / "piece.msd").write_text(text)
        return rows(tmp_path / "piece.msd", *columns)

    return read_text


def test_a_folder_of_parts_reads_as_one_file(read, tmp_path):
    violin, cello = part("E5     2", "F#5    2", place="1 of 2"), part("C3     4", place="2 of 2")
    folder = tmp_path / "op1.2"
    folder.mkdir()
    (folder / "violin").write_text(violin)
    (folder / "cello").write_text(cello)
    (folder / ".DS_Store").write_bytes(b"\0")
    columns = "onset", "name", "part", "voice"
    expected = [(0, "C3", 2, 2), (0, "E5", 1, 1), (500, "F#5", 1, 1)]
    assert rows(folder, *columns) == read(violin + cello + "/eof\n", *columns) == expected
    (folder / "README").write_text("Two parts.")
    with pytest.warns(PitchspellWarning, match="README: left out"):
        assert set(rows(folder, "movement")) == {("op1.2",)}


def test_parts_that_each_call_themselves_the_only_one_are_read_together(read):
    assert read(part("E5     2") + part("C3     2"), "name", "part") == [("C3", 2), ("E5", 1)]


def test_the_music_is_read_once_from_the_sound_group_or_else_the_score(read):
    score, data = part("C4     2"), part("E4     2", groups="data")
    midi = "Group memberships: midi\nmidi: part 1 of 1\nchannel  1: instrument = 41\n/END\n"
    assert read(score + midi + part("D4     2", groups="sound, parts"), "name") == [("D4",)]
    assert read(data + score + midi, "name") == [("C4",)]


def test_chords_tracks_and_a_change_of_divisions(read):
    text = part(
        *("C5     4-", " E5    4-", " G5", "back   4", "irest  2", "f1              6", "C4     2"),
        *(
            "measure 2",
            "$  Q:3",
            "C5     1",
            " E5    1",
            "rest   2",
            "*               D       dolce",
            "D5     3",
        ),
    )
    assert read(text, "onset", "duration", "name", "voice", "bar") == [
        (0, 1167, "C5", 1, 1),
        (0, 1167, "E5", 1, 1),
        (0, 1000, "G5", 1, 1),
        (500, 500, "C4", 2, 1),
        (1500, 500, "D5", 1, 2),
    ]


def test_a_bar_ends_with_its_longest_track(read):
    text = part("C5     4", "back   4", "C4     2", "measure 2", "D5     2")
    assert read(text, "onset", "name")[-1] == (1000, "D5")


@pytest.mark.parametrize(
    ("interval", "name", "key"),
    [(-11, "A4", 3), (-6, "Bb4", -2), (-23, "F4", -1), (-40, "C4", 0), (11, "Eb5", -3), (1000, "C5", 0)],
)
def test_transposing_parts_give_sounding_names(read, interval, name, key):
    text = part("C5     2", attributes=f"K:0 Q:2 X:{interval} D:Adagio K:9")
    assert read(text, "name", "key_signature") == [(name, key)]


def test_comments_and_footnotes_hold_no_notes(read):
    text = part("@ D4     2", "&", "E4     2", "&", "C4     2", "/FINE", "F4     2 is in the source")
    assert read(f"{BANNER}\nFILENAME = 01\n{BANNER}\n{text}", "name") == [("C4",)]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (f"{BANNER}\nFILENAME = 01\n2{BANNER}\n" + part("C4     4"), "line 3: stray characters"),
        (part("cE4    6", " cG4   6", "C4     4"), r"line 12: cue note left out \(and 1 more\)"),
        (part("deleted", "C4     4"), "line 12: unknown record ignored: 'deleted'"),
        (part("C4-    2", "C4     2"), "line 12: a tie was read from the wrong column"),
        (part("back   2", "C4     4"), "line 12: a back record was stopped"),
        (part("C4     4") + part("rest   2"), "line 15: this part is not as long as the first"),
        (part("C4     4", place="1 of 3") + part("rest   4", place="3 of 3"), "line 2: has only 2 of the 3"),
    ],
)
def test_omissions_and_repairs_are_reported(read, text, warning):
    with pytest.warns(PitchspellWarning, match=f"piece.msd, {warning}"):
        assert read(text) == [(0, 1000, "C4")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A sonata\n1 1\n2 0 8 2\n4 4 0\nmeasure 1\nC4    2\nrest  6\nEND\n", "line 6: .* stage 1"),
        (part("C4     x"), "line 12: expected a duration"),
        (part("C+4    2"), "line 12: expected a pitch"),
        (part("C4     2", attributes="K:0"), "line 12: a duration comes before any Q:"),
        (part("C4     2", attributes="Q:0"), "line 11: impossible value '0' for Q:"),
        (part("&", "C4     2") + part("&"), "line 12: a comment opened with & runs past"),
        (part("C4     2").replace("/END", "") + part("D4     2"), "a part begins before the one above"),
        (part("C4     2", place="1 of 2") * 2, "more than one movement"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(PitchspellError, match=message):
        read(text)


def test_endless_rests_are_refused_before_any_is_read(read):
    with pytest.raises(PitchspellError, match="5 million lines"):
        read(part("rest\n" * 5_000_000))
