"""Scores as other programs write them. Each is read rightly, or a warning says what was not."""

import io
import os
import zipfile

import pytest
from musescore_files import move, mscx, zipped

import pitchspell
from pitchspell import PitchspellError, PitchspellWarning
from pitchspell.formats import find_files, read_all_columns
from pitchspell.notes import with_names

pytestmark = pytest.mark.filterwarnings("error")


def rows(path, *columns):
    return (
        with_names(pitchspell.read(path, beats=True)).select(*columns or ("onset", "duration", "name")).rows()
    )


def names(path, **filters):
    return " ".join(with_names(pitchspell.read(path)).filter(True, **filters)["name"])


@pytest.fixture
def kern(tmp_path):
    """Saves kern in which ; ends a line and a comma stands for a tab."""

    def save(text):
        (path := tmp_path / "a.krn").write_text(text.replace("; ", "\n").replace(", ", "\t"))
        return path

    return save


@pytest.fixture
def changed(cases, tmp_path):
    """Saves a case with some of its text replaced."""

    def save(name, *pairs):
        text = (cases / name).read_text()
        for old, new in pairs:
            assert old in text
            text = text.replace(old, new)
        (path := tmp_path / name).write_text(text)
        return path

    return save


class TestKern:
    @pytest.mark.parametrize(("name", "second"), [("timebase", "C#4"), ("recip", "C#5")])
    def test_durations_may_come_from_a_timebase_or_from_another_spine(self, cases, name, second):
        assert rows(cases / f"kern-{name}.krn", "onset", "duration", "name", "bar") == [
            (0, 500, "D5", 1),
            (500, 1000, second, 1),
            (1500, 500, "Bb4", 1),
            (2000, 2000, "A4", 2),
        ]

    def test_under_a_timebase_null_lines_take_time_and_grace_notes_none(self, kern):
        text = "**kern; *M2/4; *tb8; =1; .; c e; r; [d; =2; .; d]; *tb4; qe; f; *-"
        assert rows(kern(text), "onset", "duration", "name", "beat") == [
            (250, 250, "C4", 1.5),
            (250, 250, "E4", 1.5),
            (750, 750, "D4", 2.5),
            (1500, 0, "E4", 2),
            (1500, 500, "F4", 2),
        ]

    def test_durations_overrule_a_timebase(self, kern):
        assert rows(kern("**kern; *tb32; 4c; 8d; *-")) == [(0, 500, "C4"), (500, 250, "D4")]

    def test_a_note_is_held_through_a_split_and_under_further_durations(self, kern):
        text = "**kern, **recip; c, 4; *^, *; ., e, 8.; d, ., 16; *v, *v, *; ., 4; *-, *-"
        assert rows(kern(text)) == [(0, 875, "C4"), (500, 1000, "E4"), (875, 625, "D4")]

    def test_notes_without_durations_are_a_melody(self, cases):
        with pytest.warns(PitchspellWarning, match="line 2: .* without a duration .* quarter note"):
            found = rows(cases / "kern-no-durations.krn")
        melody = "G4 F#4 G4 Bb4 A4 D4"
        assert found == [(500 * beat, 500, name) for beat, name in enumerate(melody.split())]

    def test_a_spine_without_durations_goes_by_one_that_has_them(self, kern):
        with pytest.warns(PitchspellWarning, match="timed by its line"):
            found = rows(kern("**kern, **kern; 8C, e; 2D, .; 4E, g; *-, *-"))
        assert [row for row in found if row[2][1] == "4"] == [(0, 1250, "E4"), (1250, 500, "G4")]

    def test_the_name_of_a_key_decides_the_side(self, cases):
        spelt = pitchspell.spell_table(
            pitchspell.read(cases / "kern-key-designation.krn"), follow_signatures=True
        )
        assert " ".join(spelt["name"]) == "Gb4 Ab4 Bb4 Cb5 Db5 Bb4 F4 Gb4"

    @pytest.mark.parametrize(
        ("signs", "sharps"),
        [
            ("*e-:", -6),
            ("*d:dor", 0),
            ("*F#:; *B-:", -2),
            ("*k[b-]; *g:", -1),
            ("*g:; *k[]", 0),
            ("*G#:", None),
        ],
    )
    def test_the_name_of_a_key_stands_in_only_for_a_missing_signature(self, kern, signs, sharps):
        assert rows(kern(f"**kern; {signs}; 4g; *-"), "key_signature") == [(sharps,)]

    def test_each_piece_is_a_movement(self, cases):
        assert rows(cases / "kern-two-pieces.krn", "movement", "onset", "name", "key_signature") == [
            ("kern-two-pieces-1", 0, "G4", 1),
            ("kern-two-pieces-1", 500, "F#4", 1),
            ("kern-two-pieces-2", 0, "F4", -1),
            ("kern-two-pieces-2", 500, "Bb4", -1),
        ]

    def test_a_piece_has_its_own_tempo_and_bars(self, kern):
        text = "**kern; *MM60; 4c; =9; 4c; *-; **text; la; *-; **kern; 4d; =1; *-"
        assert rows(kern(text), "movement", "duration", "bar") == [
            ("a-1", 1000, 8),
            ("a-1", 1000, 9),
            ("a-2", 500, 0),
        ]

    def test_a_folder_gives_its_humdrum_files_that_have_notes(self, cases, tmp_path):
        (found,) = find_files(cases / "folder-of-hum")
        assert names(found) == "C4 D4 Eb4 F#4 G4"
        (tmp_path / "analysis.hum").write_text("**harm\nI\n*-\n")
        assert find_files(tmp_path) == []


class TestSibelius:
    NAME = "sibelius-tenor-clef.musicxml"

    def test_an_octave_is_not_counted_twice(self, cases):
        with pytest.warns(PitchspellWarning, match="Sibelius .* octave clef"):
            assert names(cases / self.NAME, part=2) == "C4 A3 B3 C4"

    def test_the_rest_of_a_transposition_still_counts(self, changed):
        path = changed(self.NAME, ("<diatonic>0", "<diatonic>-1"), ("<chromatic>0", "<chromatic>-2"))
        with pytest.warns(PitchspellWarning, match="Sibelius"):
            assert names(path, part=2) == "Bb3 G3 A3 Bb3"

    @pytest.mark.parametrize(
        "pair",
        [
            ("Direct export, not from Dolet", "Dolet 6.1 for Sibelius"),
            ("Sibelius 7.5.1", "MuseScore 4"),
            ("<clef-octave-change>-1</clef-octave-change>", ""),
        ],
    )
    def test_other_octave_transpositions_are_applied(self, changed, pair):
        assert names(changed(self.NAME, pair), part=2) == "C3 A2 B2 C3"


class TestAudiveris:
    def test_prefixes_need_not_be_declared(self, cases, changed):
        name = "audiveris-undeclared-xsi.musicxml"
        for path in (cases / name, changed(name, ("<measure ", '<measure xlink:a="b" '))):
            with pytest.warns(PitchspellWarning, match="the XML prefix '(xsi|xlink)' is not declared"):
                assert names(path) == "G4 A4 F#4 G4"

    def test_another_fault_is_still_named(self, changed):
        with pytest.raises(PitchspellError, match=r"line 12: not well-formed XML: .*mismatch"):
            pitchspell.read(changed("audiveris-undeclared-xsi.musicxml", ("</measure>", "</bar>")))

    def test_each_score_of_an_opus_is_a_movement(self, cases):
        found = [names(cases / "audiveris-opus.mxl", movement=f"audiveris-opus-{n}") for n in (1, 2)]
        assert found == ["G4 A4 F#4 G4", "F4 A4 Bb4 C5"]

    def test_only_members_are_followed_and_each_once(self, cases, tmp_path):
        def opus(*links):
            listed = "".join(f'<{tag} xlink:href="{to}"/>' for tag, to in links)
            return f'<opus xmlns:xlink="x">{listed}</opus>'

        with zipfile.ZipFile(cases / "audiveris-opus.mxl") as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        (tmp_path / "outside.xml").write_bytes(members["book.mvt1.xml"])
        members["in/a b.xml"] = members["book.mvt2.xml"]
        members["in/more.xml"] = opus(("score", "a%20b.xml"), ("opus-link", "../book.opus.xml"))
        members["book.opus.xml"] = opus(("opus-link", "in/more.xml"), ("score", tmp_path / "outside.xml"))
        (tmp_path / "a.mxl").write_bytes(zipped(members))
        with pytest.warns(PitchspellWarning, match="which the opus lists but the archive lacks"):
            assert names(tmp_path / "a.mxl") == "F4 A4 Bb4 C5"
        (tmp_path / "a.musicxml").write_text(opus(("score", "outside.xml")))
        with pytest.raises(PitchspellError, match="only lists scores in other files"):
            pitchspell.read(tmp_path / "a.musicxml")


class TestTiesWithoutAnEnd:
    NAME = "dolet-tie-start-without-stop.musicxml"

    def test_one_leads_to_the_next_note(self, cases):
        with pytest.warns(PitchspellWarning, match="bar 1: a tie without an end"):
            assert rows(cases / self.NAME) == [(0, 1000, "F4"), (1000, 2000, "Bb4"), (3000, 1000, "A4")]

    def test_several_make_one_chain(self, changed):
        second = "<duration>2</duration><voice>1</voice><type>half</type></note>\n<note><pitch><step>A</step>"
        tied = second.replace("<voice>", '<tie type="start"/><voice>').replace(
            "A</step>", "B</step><alter>-1</alter>"
        )
        with pytest.warns(PitchspellWarning, match="and 1 more"):
            assert rows(changed(self.NAME, (second, tied))) == [(0, 1000, "F4"), (1000, 3000, "Bb4")]

    @pytest.mark.parametrize(
        "pair",
        [
            ('<tied type="start"/>', '<tied type="let-ring"/>'),
            ('<tied type="start"/>', '<tied type="start"/><tied type="stop"/>'),
            ("</notations></note>", '</notations></note><barline><repeat direction="backward"/></barline>'),
            ('<tie type="start"/><voice>1', '<tie type="start"/><voice>2'),
        ],
    )
    def test_one_that_is_meant_to_lead_elsewhere_joins_nothing(self, changed, pair):
        assert names(changed(self.NAME, pair)) == "F4 Bb4 Bb4 A4"


class TestTiesOverJumps:
    @staticmethod
    def tied(path):
        notes = read_all_columns(path, None, None)
        return notes.drop_nulls("tie")["onset"].to_list() if "tie" in notes else []

    def test_into_a_second_ending(self, cases, kern):
        assert self.tied(cases / "tie-into-second-ending.musicxml") == [1500, 4000]
        assert self.tied(cases / "partial-tie.mscx") == [1500, 4000]
        assert self.tied(kern("**kern; [4g#; =; *>A1; 4g#]; 4a; =:|!; *>A2; 4g#]; *-")) == [0, 1500]

    def test_back_to_the_start_of_a_repeat(self, kern):
        assert self.tied(kern("**kern; [4g#; =!|:; 4g#]; 4a; [4g#; =:|!; 4a; *-")) == [0, 1500]

    def test_half_a_tie_elsewhere_is_tied_to_nothing(self, kern):
        assert self.tied(kern("**kern; [4g#; =:|!; 4g#]; 4a; =; 4g#]; *-")) == []

    def test_users_do_not_see_the_columns_for_this(self, cases):
        assert pitchspell.read(cases / "partial-tie.mscx").columns[-3:] == ["bar", "part", "key_signature"]


def test_a_whole_number_is_a_fraction(cases, tmp_path):
    assert names(cases / "fraction-zero.mscx") == "G5"
    (tmp_path / "a.mscx").write_text(mscx(f"bar2 {move('1')} C4/1"))
    assert rows(tmp_path / "a.mscx") == [(2000, 2000, "C4")]


@pytest.mark.parametrize("sign", ["measure-repeat", "beat-repeat"])
def test_a_repeat_sign_gives_a_warning_only_if_its_notes_are_missing(changed, sign):
    name, kind = "musicxml-bar-repeat-sign.musicxml", ("measure-repeat", sign)
    with pytest.warns(PitchspellWarning, match="line 13: a repeat sign has no notes under it"):
        assert names(changed(name, kind)) == "D4 F#4 A4 F#4 D4"
    note = "<rest/>", "<pitch><step>E</step><octave>4</octave></pitch>"
    assert names(changed(name, kind, note)) == "D4 F#4 A4 F#4 E4 D4"


def test_a_harmonic_gives_a_warning_unless_it_is_written_as_it_sounds(cases, changed, tmp_path):
    name, diamond = "violin-artificial-harmonic.musicxml", ("<notehead>diamond</notehead>", "")
    (tmp_path / "a.mscx").write_text(mscx("F4+Bb4<head>diamond</head>"))
    for path in (cases / name, changed(name, diamond), tmp_path / "a.mscx"):
        with pytest.warns(PitchspellWarning, match="a harmonic was read as it is written"):
            assert names(path) == "F4 Bb4"
    assert names(changed(name, diamond, ("base-", "sounding-"), ("touching-", "sounding-"))) == "F4 Bb4"


@pytest.mark.parametrize("name", ["blues-in-Eb-major.mid", "blues-in-Eb-major.musicxml", "kern-recip.krn"])
def test_a_name_need_not_be_utf8(cases, tmp_path, name):
    path = tmp_path / (os.fsdecode(b"caf\xe9.") + name.rpartition(".")[2])
    try:
        path.write_bytes((cases / name).read_bytes())
    except OSError:
        pytest.skip("this file system allows only UTF-8 names")
    assert pitchspell.read(path)["movement"][0] == r"caf\xe9"


@pytest.mark.parametrize("path", [io.BytesIO(b"MThd"), b"MThd", "MThd\0", None])
def test_only_a_path_can_be_read(path):
    with pytest.raises(PitchspellError, match="path must be the path of a file"):
        pitchspell.read(path)
