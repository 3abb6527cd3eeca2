"""An editor applies some findings and accepts the rest.

In the scores, a space ends a line, a comma parts two spines, and + parts the notes of a chord.
"""

import csv
import json
import shutil
import zipfile
from pathlib import Path

import lxml.html
import polars as pl
import pytest
from musescore_files import CLARINET, mscx, part

from pitchspell.cli.proofreading import findings
from pitchspell.cli.proofreading.context import Context
from pitchspell.cli.proofreading.proof import Proof
from pitchspell.notes import with_names
from pitchspell.pitch import parse_name

PLAIN, SLIP, WRONG_NOTE = "4g 4b- 4dd 4b-", "4g 4d 4g- 4a", "4a 4cc 4b 4a"
OTHER_SLIP = "4b- 4cc 4g- 4dd"
# For each written name, the suggestion, its kind and any likelier pitch.
RESPELLINGS = {"Gb4": ("F#4", "enharmonic", None), "D#4": ("Eb4", "enharmonic", "D4")}
PITCHES = {"B4": ("Bb4", "accidental", None), "D#4": ("D4", "accidental", None)}


@pytest.fixture(autouse=True)
def _doubting_by_name(monkeypatch):
    """Stand in for the networks, so that these tests do not depend on their weights."""

    def suspects(notes, min_confidence, *, wrong_notes):
        doubts, rows = RESPELLINGS | (PITCHES if wrong_notes else {}), []
        for row, name in enumerate(with_names(notes)["name"]):
            if name in doubts:
                suggested, kind, likelier = doubts[name]
                other = parse_name(likelier) if likelier else (None, None)
                rows.append((row, *parse_name(suggested), *other, 0.9, kind))
        whole = dict.fromkeys(("row", "fifths", "midi", "likelier_fifths", "likelier_midi"), pl.Int64)
        return pl.DataFrame(rows, whole | {"confidence": pl.Float64, "kind": pl.String}, orient="row")

    monkeypatch.setattr(findings, "suspects", suspects)


def kern(*bars, first=1, tempo=120):
    music = " ".join(f"={number} {bar}" for number, bar in enumerate(bars, first))
    return f"**kern *k[b-e-] *M4/4 *MM{tempo} {music} *- ".translate(str.maketrans(" ,+", "\n\t "))


def write(name, *bars, **options):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(kern(*bars, **options))


def edit(name, change):
    change(pl.read_csv(name, infer_schema=False)).write_csv(name)


@pytest.fixture
def found(run):
    """Return some columns of the findings of a command line."""
    return lambda line, *columns: [
        tuple(row[name] for name in columns) for row in json.loads(run(f"proofread {line} --to json").stdout)
    ]


class TestFindings:
    def test_they_have_their_kind_file_and_line(self, found):
        write("a/song.krn", PLAIN, SLIP, WRONG_NOTE)
        write("b/song.krn", PLAIN)
        assert found("a b --wrong-notes", "suggested", "kind", "file", "line") == [
            ("F#4", "enharmonic", "a/song.krn", 13),
            ("Bb4", "accidental", "a/song.krn", 18),
        ]

    @pytest.mark.parametrize(("name", "text"), [("a.musicxml", "<step>G<"), ("a.mscx", "<pitch>66<")])
    def test_the_line_of_xml_is_that_of_the_pitch_in_a_long_file_too(self, found, score_file, name, text):
        score_file("a.musicxml", "c4 g- a b-")
        Path("a.mscx").write_text(mscx("C4 Gb4"))
        Path(name).write_text(Path(name).read_text().replace("?>", "?>" + "\n" * 70_000, 1))
        ((line,),) = found(name, "line")
        assert text in Path(name).read_text().split("\n")[line - 1]

    def test_every_output_says_which_bar_is_meant_if_the_numbers_start_again(self, run, found):
        Path("a.krn").write_text(kern(PLAIN, SLIP, PLAIN, SLIP).replace("=3", "=1").replace("=4", "=2"))
        assert found("a.krn", "section", "bar") == [(1, 2), (2, 2)]
        header, _, *rows = (line.split() for line in run("proofread a.krn").stdout.splitlines()[2:6])
        assert [row[header.index("section")] for row in rows] == ["1", "2"]
        pytest.importorskip("verovio", reason="needs the extra `pages`")
        run("proofread a.krn -o a.html")
        assert lxml.html.parse("a.html").xpath("//h2/text()") == [f"Part 1, section {n}, bar 2" for n in "12"]

    def test_a_part_that_enters_late_begins_no_section(self, found):
        text = "**kern,**kern =1,=1 1c,1e =2,=2 1c,1e =3,=3 1c,1e =1,=1 1c,1r =2,=2 1c,1g- *-,*-"
        Path("a.krn").write_text(text.translate(str.maketrans(" ,", "\n\t")))
        assert found("a.krn", "section", "bar") == [(2, 2)]

    def test_a_likelier_pitch_is_shown_in_every_output(self, run, found):
        write("a.krn", "2d# 2g")
        assert found("a.krn", "suggested", "likelier") == [("Eb4", "D4")]
        assert "D#4 Eb4 D4" in " ".join(run("proofread a.krn").stdout.split())
        pytest.importorskip("verovio", reason="needs the extra `pages`")
        run("proofread a.krn -o a.html")
        assert lxml.html.parse("a.html").findtext(".//li/b") == "D♯4 → E♭4, but D4 is likelier"

    def test_their_tables_may_lie_among_the_scores(self, run, found):
        write("in/a.krn", PLAIN, SLIP)
        for table in ("in/f.parquet", "in/f.parquet", "in/f.csv"):
            run(f"proofread in -o {table}")
        edit("in/f.csv", lambda table: table.with_columns(Note=pl.lit("as in the first edition")))
        assert found("in", "file", "suggested") == [("in/a.krn", "F#4")]

    def test_the_messages_say_what_was_not_looked_for(self, run):
        write("a.krn", PLAIN)
        assert "Not looked for: wrong pitches (add --wrong-notes), rhythm" in run("proofread a.krn").stderr
        assert "Not looked for: rhythm, missing or extra" in run("proofread a.krn --wrong-notes").stderr

    def test_a_program_can_tell_them_from_unreadable_files(self, run):
        write("in/a.krn", SLIP)
        run("proofread in --check", 1)
        run("proofread in --findings-status 3", 3)
        Path("in/b.krn").write_text("no music")
        assert "1 of 2 files failed" in run("proofread in --findings-status 3", 1).stderr


class TestCorrectingWithoutATable:
    @pytest.mark.parametrize(("option", "left"), [("", "1 note"), ("--wrong-notes", "2 notes")])
    def test_no_pitch_changes_and_no_wrong_pitch_is_hidden(self, run, option, left):
        write("a.krn", SLIP, WRONG_NOTE, "1d#")
        message = run(f"proofread a.krn {option} -o b.krn").stderr
        assert f"left {left} alone" in message
        assert "--apply" in message
        assert Path("b.krn").read_text() == kern(SLIP.replace("g-", "f#"), WRONG_NOTE, "1d#")

    def test_a_doubling_stays_with_a_note_that_is_left_alone(self, run, monkeypatch):
        monkeypatch.setitem(RESPELLINGS, "D#5", ("Eb5", "enharmonic", None))
        write("a.krn", "2d#+2dd# 2dd#")
        assert "left 2 notes alone" in run("proofread a.krn -o b.krn").stderr
        assert Path("b.krn").read_text() == kern("2d#+2dd# 2ee-")

    def test_a_folder_goes_into_another_or_is_corrected_in_place(self, run):
        write("in/deep/a.krn", SLIP)
        write("in/b.hum", PLAIN)
        Path("in/c.abc").write_text("X:1\nK:C\nCDE|\n")
        assert "c.abc: is left out" in run("proofread in -o out/").stderr
        assert Path("out/b.hum").read_text() == kern(PLAIN)
        assert "add --overwrite" in run("proofread in -o in", 1).stderr
        run("proofread in --overwrite")
        assert Path("in/deep/a.krn").read_text() == kern(SLIP)
        run("proofread in -o in --overwrite")
        corrected = kern(SLIP.replace("g-", "f#"))
        assert Path("in/deep/a.krn").read_text() == Path("out/deep/a.krn").read_text() == corrected


class TestApply:
    @pytest.mark.parametrize("table", ["f.csv", "f.json", "f.parquet"])
    def test_it_needs_no_second_look_at_the_music(self, run, monkeypatch, table):
        write("in/a.krn", SLIP, WRONG_NOTE)
        write("in/b.krn", PLAIN)
        run(f"proofread in --wrong-notes -o in/{table}")
        monkeypatch.delattr(findings, "suspects")
        assert run(f"proofread in --apply in/{table} -o out/").stderr == "in/a.krn: corrected 2 notes\n"
        assert Path("out/a.krn").read_text() == kern("4g 4d 4f# 4a", "4a 4cc 4b- 4a")
        assert Path("out/b.krn").read_text() == kern(PLAIN)

    def test_only_the_rows_that_are_left_count_after_a_spreadsheet_has_saved_them(self, run):
        write("=a.krn", SLIP, SLIP, "12g 12a 12g- 2.a")
        run("proofread =a.krn -o f.csv")
        _, second, third = csv.DictReader(Path("f.csv").read_text().splitlines())
        rows = [second | {"suggested": " G♮4"}, third | {"beat": "1,67", "onset": "4.333"}]
        with Path("f.csv").open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.DictWriter(file, ["Note", *reversed(second)], "seen; right", delimiter=";")
            writer.writeheader()
            writer.writerows(rows)
        run("proofread =a.krn --apply f.csv --overwrite")
        assert Path("=a.krn").read_text() == kern(SLIP, "4g 4d 4g 4a", "12g 12a 12f# 2.a")

    def test_one_of_two_voices_in_unison_can_be_chosen(self, run):
        write("a.krn", "*^ 1g-,2g- .,2a *v,*v")
        run("proofread a.krn -o f.csv")
        edit("f.csv", lambda table: table.tail(1))
        run("proofread a.krn --apply f.csv -o b.krn")
        assert Path("b.krn").read_text() == kern("*^ 1f#,2g- .,2a *v,*v")
        edit("f.csv", lambda table: table.drop("context"))
        assert "row 2: a.krn has more than one Gb4" in run("proofread a.krn --apply f.csv -o c.krn", 1).stderr

    @pytest.mark.parametrize(
        ("music", "dropped"),
        [
            ("*^ 4g,4g 4b-,4b- 2g-,2g- *v,*v", []),
            ("4g 4d 8qg- 4g- 4a", []),
            (f"{SLIP} = {SLIP}", []),
            ("4g- 4d 4g- 4a", ["beat", "context"]),
        ],
    )
    def test_a_table_that_is_applied_again_changes_no_second_note(self, run, music, dropped):
        write("a.krn", music)
        run("proofread a.krn -o f.csv")
        edit("f.csv", lambda table: table.head(1).drop(dropped))
        run("proofread a.krn --apply f.csv --overwrite")
        assert "already has F#4" in run("proofread a.krn --apply f.csv --overwrite", 1).stderr
        assert Path("a.krn").read_text().count("f#") == 1

    def test_the_rows_of_one_bar_can_be_applied_one_after_the_other(self, run):
        write("a.krn", PLAIN, "4g 4b- 4g-+4b 4a", PLAIN)
        for name, suggested in (("B4", "D4"), ("Gb4", "F#4")):
            run(f"proofread a.krn --wrong-notes -o {name}.csv")
            rows = pl.read_csv(f"{name}.csv").filter(written=name)
            rows.with_columns(suggested=pl.lit(suggested)).write_csv(f"{name}.csv")
        for name in ("B4", "Gb4"):
            run(f"proofread a.krn --apply {name}.csv --overwrite")
        assert Path("a.krn").read_text() == kern(PLAIN, "4g 4b- 4f#+4d 4a", PLAIN)

    def test_joined_tables_repeat_their_header_and_a_remark_hides_no_row(self, run):
        write("a.krn", SLIP, SLIP)
        header = "\ufeffbar,written,suggested,source has"
        Path("f.csv").write_text(f"{header}\n1,Gb4,F#4,written\n{header}\n2,Gb4,F#4,\n", encoding="utf-8")
        assert "corrected 2 notes" in run("proofread a.krn --apply f.csv --overwrite").stderr

    @pytest.mark.parametrize(
        ("text", "row"),
        [("x" * 200_000 + ",written\n", 1), ('Findings\nbar,written\n1,Gb4\n1,"Gb4\n', 4)],
        ids=["long", "unclosed"],
    )
    def test_broken_csv_is_refused_with_its_row(self, run, text, row):
        write("a.krn", SLIP)
        Path("f.csv").write_text(text)
        assert f"f.csv, row {row}: a quotation" in run("proofread a.krn --apply f.csv -o b.krn", 1).stderr

    def test_a_score_without_rows_is_still_written_in_the_format_of_its_name(self, run, score_file):
        score_file("a.musicxml", "c4 d e f")
        Path("f.csv").write_text("bar,written,suggested\n")
        run("proofread a.musicxml --apply f.csv -o b.mxl")
        assert zipfile.is_zipfile("b.mxl")

    def test_a_note_under_a_repeat_sign_counts_as_corrected(self, run):
        Path("a.mscx").write_text(mscx("C4 Gb4 C4 C4 | <RepeatMeasure/>"))
        Path("f.csv").write_text("bar,written,suggested\n2,Gb4,F#4\n")
        assert "corrected 1 note" in run("proofread a.mscx --apply f.csv --overwrite").stderr

    def test_the_rows_of_a_deleted_file_do_not_pass_to_its_namesake(self, run):
        for name in ("a/song.krn", "b/song.krn"):
            write(name, SLIP, SLIP)
        run("proofread a b -o f.csv")
        edit("f.csv", lambda table: table[[0, 3]])
        shutil.rmtree("a")
        assert "a/song.krn is not among the files" in run("proofread b --apply f.csv --overwrite", 1).stderr

    def test_a_row_is_for_its_own_piece_of_a_file(self, run):
        Path("a.krn").write_text(kern(SLIP) * 2)
        run("proofread a.krn -o f.csv")
        edit("f.csv", lambda table: table.filter(movement="a-2"))
        run("proofread a.krn --apply f.csv --overwrite")
        assert Path("a.krn").read_text() == kern(SLIP) + kern(SLIP.replace("g-", "f#"))

    def test_a_typed_row_names_a_transposing_part_as_on_the_page(self, run):
        Path("a.mscx").write_text(mscx(part("C4=D F4=G", instrument=CLARINET)))
        Path("f.csv").write_text("bar,written,suggested\n1,G4,G#4\n")
        run("proofread a.mscx --apply f.csv --overwrite")
        assert Path("a.mscx").read_text() == mscx(part("C4=D F#4=G#:Sharp", instrument=CLARINET))

    def test_a_note_that_is_tied_into_both_endings_changes_in_both(self, run, cases):
        shutil.copy(cases / "tie-into-second-ending-proofread.musicxml", "a.musicxml")
        first = pl.read_csv(run("notes a.musicxml").stdout.encode()).filter(name="Ab4").head(1)
        first.select("bar", written="name", suggested=pl.lit("A4")).write_csv("f.csv")
        assert "corrected 2 notes" in run("proofread a.musicxml --apply f.csv --overwrite").stderr

    @pytest.mark.parametrize(
        ("column", "cell", "message"),
        [
            ("written", "G4", "row 3: in/b.krn has no G4 at part 1, bar 1, beat 3, but Gb4"),
            ("suggested", "F#", "row 3: the suggested 'F#' is not a name with its octave"),
            ("suggested", "F###4", "row 3: the suggested 'F###4' has more than two"),
            ("suggested", "C12", "row 3: the suggested 'C12' is not between"),
            ("suggested", None, "row 3: has nothing in the column 'suggested'"),
            ("beat", "2 May", "row 3, column 'beat': '2 May' is not a number"),
            ("context", "bcDf-9-9", "row 3: in/b.krn has changed, so the Gb4"),
            ("file", "in/c.krn", "row 3: in/c.krn is not among the files"),
            ("file", "in/a.krn", "row 3: row 2 gives this note, or one tied to it, another name"),
        ],
    )
    def test_a_bad_row_gets_one_message_and_nothing_is_written(self, run, column, cell, message):
        for name in "ab":
            write(f"in/{name}.krn", SLIP)
        run("proofread in -o f.csv")
        last = {"suggested": pl.lit("G4"), column: pl.lit(cell, pl.String)}
        edit("f.csv", lambda table: pl.concat([table.head(1), table.tail(1).with_columns(**last)]))
        (line,) = run("proofread in --apply f.csv --overwrite", 1).stderr.splitlines()
        assert line.startswith(f"Error: f.csv, {message}")
        assert [path.read_text() for path in Path("in").iterdir()] == [kern(SLIP)] * 2

    @pytest.mark.parametrize("inserted", [PLAIN, "1r"])
    def test_an_equal_bar_that_has_moved_into_its_place_is_not_corrected(self, run, inserted):
        write("a.krn", SLIP, SLIP, PLAIN)
        run("proofread a.krn -o f.csv")
        edit("f.csv", lambda table: table.tail(1))
        write("a.krn", inserted, SLIP, SLIP, PLAIN)
        assert "proofread it again" in run("proofread a.krn --apply f.csv --overwrite", 1).stderr
        write("a.krn", SLIP, SLIP, inserted, PLAIN, tempo=60)
        assert "corrected 1 note" in run("proofread a.krn --apply f.csv --overwrite").stderr

    def test_nor_is_it_after_edits_on_both_sides(self, run):
        write("a.krn", PLAIN, SLIP, SLIP, PLAIN)
        run("proofread a.krn -o f.csv")
        edit("f.csv", lambda table: table.tail(1))
        write("a.krn", PLAIN, "2g 4g 4g", SLIP, SLIP, PLAIN, "1g")
        assert "proofread it again" in run("proofread a.krn --apply f.csv --overwrite", 1).stderr
        write("a.krn", "2g 4g 4g", SLIP, SLIP, PLAIN, "1g")
        assert "corrected 1 note" in run("proofread a.krn --apply f.csv --overwrite").stderr

    def test_no_score_is_replaced_if_another_cannot_be_written(self, run):
        for name in ("in/a.krn", "in/b.krn"):
            write(name, SLIP)
        run("proofread in -o f.csv")
        Path("out/b.krn").mkdir(parents=True)
        assert "out/b.krn: cannot be written" in run("proofread in --apply f.csv -o out/", 1).stderr
        assert list(Path("out").iterdir()) == [Path("out/b.krn")]

    @pytest.mark.parametrize(
        ("options", "message"),
        [
            ("--apply f.csv", "--apply needs -o"),
            ("--apply f.csv -o a.html", "-o must name a score"),
            ("--apply f.csv -o a.krn", "add --overwrite"),
            ("--apply f.csv -o b.krn --check", "in a second run"),
            ("--apply f.csv -o b.krn --accept other.csv", "leave out --accept"),
            ("--apply a.krn -o b.krn", "name the scores too"),
            ("--accept f.csv -o f.csv", "would replace a table that is read"),
            ("--accept other.csv", "other.csv: is not a table of findings"),
            ("--accept missing.csv", "missing.csv: No such file"),
        ],
    )
    def test_bad_options(self, run, options, message):
        write("a.krn", SLIP)
        Path("other.csv").write_text("onset,midi\n0,60\n")
        run("proofread a.krn -o f.csv")
        assert message in run(f"proofread a.krn {options}", 1).stderr


class TestAccept:
    BEFORE = (PLAIN, SLIP, PLAIN, PLAIN)

    @pytest.mark.parametrize(
        ("bars", "options", "reported"),
        [
            (BEFORE, {}, []),
            (BEFORE, {"first": 11, "tempo": 77}, []),
            (("1r", PLAIN, "1g", SLIP, "2a 2g"), {}, []),
            ((SLIP,), {}, []),
            ((PLAIN, SLIP.replace("4d", "4e-"), "1g"), {}, []),
            ((PLAIN, SLIP, OTHER_SLIP, PLAIN), {}, [3]),
            ((PLAIN, OTHER_SLIP, SLIP, PLAIN, PLAIN), {}, [2]),
            ((PLAIN, OTHER_SLIP, PLAIN), {}, [2]),
            ((PLAIN, SLIP, PLAIN, SLIP), {}, [4]),
            (("1g", PLAIN, PLAIN, SLIP.replace("4d", "4e-"), "1g"), {}, [4]),
            ((SLIP, "1g", PLAIN, SLIP, PLAIN, PLAIN), {}, [1]),
            ((PLAIN, SLIP.replace("g-", "f#"), PLAIN, SLIP), {}, [4]),
        ],
    )
    def test_only_new_slips_are_reported_after_an_edit(self, run, found, bars, options, reported):
        write("a.krn", *self.BEFORE)
        run("proofread a.krn -o known.csv")
        write("a.krn", *bars, **options)
        assert found("a.krn --accept known.csv", "bar") == [(bar,) for bar in reported]
        run("proofread a.krn --accept known.csv --check", int(bool(reported)))

    @pytest.mark.parametrize(
        "bars", [(PLAIN, SLIP, PLAIN, SLIP, PLAIN, PLAIN, "1g"), ("1g", SLIP, PLAIN, SLIP, "1g")]
    )
    def test_a_note_that_is_no_longer_doubted_does_not_pass_its_row_on(self, run, found, monkeypatch, bars):
        write("a.krn", *self.BEFORE)
        run("proofread a.krn -o known.csv")
        write("a.krn", *bars)
        both = findings.suspects
        monkeypatch.setattr(findings, "suspects", lambda *given, **options: both(*given, **options).tail(1))
        assert found("a.krn --accept known.csv", "bar") == [(4,)]

    def test_an_equal_bar_that_was_never_doubted_does_not_take_the_row(self, run, monkeypatch):
        both = findings.suspects
        monkeypatch.setattr(findings, "suspects", lambda *given, **options: both(*given, **options).head(1))
        write("a.krn", PLAIN, SLIP, SLIP, PLAIN)
        run("proofread a.krn -o known.csv")
        write("a.krn", "1r", SLIP, SLIP, "1g")
        run("proofread a.krn --accept known.csv --check")

    def test_the_table_serves_from_any_folder_but_only_for_its_own_file(self, run, found, monkeypatch):
        for name in ("all/a/song.krn", "all/b/song.krn"):
            write(name, SLIP)
        run("proofread all/a -o all/known.csv")
        monkeypatch.chdir("all/b")
        assert found(".. --accept ../known.csv", "file") == [("../b/song.krn",)]
        assert "accepts nothing here" in run("proofread song.krn --accept ../known.csv --check", 1).stderr
        monkeypatch.chdir("../..")
        Path("all").rename("clone")
        assert found("clone --accept clone/known.csv", "file") == [("clone/b/song.krn",)]

    @pytest.mark.parametrize("is_absolute", [False, True])
    def test_it_serves_in_a_clone_while_the_original_is_still_there(self, run, monkeypatch, is_absolute):
        for name in ("all/song.krn", "all/b/song.krn"):
            write(name, SLIP)
        run(f"proofread {Path('all').resolve() if is_absolute else 'all'} -o all/known.csv")
        shutil.copytree("all", "clone")
        monkeypatch.chdir("clone")
        run("proofread . --accept known.csv --check")

    def test_a_finding_stays_accepted_when_a_piece_is_put_before_its_own(self, run):
        Path("a.krn").write_text(kern(PLAIN) + kern(*self.BEFORE))
        run("proofread a.krn -o known.csv")
        Path("a.krn").write_text(kern(PLAIN) * 2 + kern(*self.BEFORE))
        run("proofread a.krn --accept known.csv --check")

    def test_a_name_may_begin_with_a_space(self, run):
        write(" a.krn", SLIP)
        run("proofread . -o known.csv")
        run("proofread . --accept known.csv --check")

    def test_a_typed_row_with_a_line_accepts_only_that_line(self, found):
        write("a.krn", SLIP, SLIP)
        Path("known.csv").write_text("line,written\n13,Gb4\n")
        assert found("a.krn --accept known.csv", "line") == [(8,)]

    def test_several_tables_add_up_and_accepted_notes_are_not_corrected(self, run):
        write("a.krn", SLIP, OTHER_SLIP, "1g-")
        run("proofread a.krn -o one.csv")
        edit("one.csv", lambda table: table.head(1))
        Path("two.csv").write_text("bar,written\n2,Gb4\n")
        run("proofread a.krn --accept one.csv --accept two.csv -o b.krn")
        assert Path("b.krn").read_text() == kern(SLIP, OTHER_SLIP, "1f#")

    def test_a_context_that_a_user_has_stored_stays_valid(self, found):
        write("a.krn", *self.BEFORE)
        assert found("a.krn", "context") == [("ffCq-6-9",)]


@pytest.mark.parametrize("options", ["--accept f.csv --check", "--apply f.csv -o b.krn"])
def test_the_work_for_a_row_does_not_grow_with_the_number_of_equal_bars(run, monkeypatch, options):
    bars, calls, likeness, described = [f"= {SLIP}"] * 200, [], Context.likeness, Proof.described
    write("a.krn", " ".join(bars))
    run("proofread a.krn -o f.csv")
    if "--accept" in options:
        write("a.krn", " ".join(["1g", *bars, "= 1g"]))
    monkeypatch.setattr(Context, "likeness", lambda *given: calls.append(1) or likeness(*given))
    monkeypatch.setattr(Proof, "described", lambda *given: calls.append(1) or described(*given))
    run(f"proofread a.krn {options}")
    assert len(calls) < 20 * len(bars)
