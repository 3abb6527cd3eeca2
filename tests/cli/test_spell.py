import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import polars as pl
import pytest

import pitchspell
from pitchspell import storage
from pitchspell.notes import with_names

G_MINOR = [67, 70, 74, 66, 67]
NAMES = ["G4", "Bb4", "D5", "F#4", "G4"]
D_FLAT = [61, 65, 68, 73, 72, 70, 68, 66, 65, 63, 61]
TABLE = "onset,duration,midi\n" + "".join(f"{500 * n},500,{midi}\n" for n, midi in enumerate(G_MINOR))


def printed(result):
    return pl.read_csv(io.StringIO(result.stdout))


def names_in(path):
    return with_names(pitchspell.read(path))["name"].to_list()


def test_a_midi_file_is_printed_as_csv(run, midi_file):
    midi_file("song.mid", G_MINOR)
    table = printed(run("spell song.mid"))
    assert table.select("onset", "duration", "midi", "voice", "name").row(1) == (500, 500, 70, 1, "Bb4")
    assert table["name"].to_list() == NAMES


@pytest.mark.parametrize("line", ["spell", "spell -"])
@pytest.mark.parametrize(
    "data",
    [
        TABLE.encode(),
        ("My tune\n\n" + TABLE.upper().replace(",", ";")).replace("\n", "\r\n").encode("utf-16"),
        TABLE.replace(",", "\t").replace("\n", "\r").encode("utf-8-sig"),
    ],
)
def test_standard_input_however_it_was_saved(run, line, data):
    assert printed(run(line, stdin=data))["name"].to_list() == NAMES


def test_seconds_are_not_taken_for_milliseconds_in_silence(run):
    table = "onset,duration,midi\n0,0.5,67\n0.5,0.5,70\n1,0.5,74\n"
    assert "--time-unit" in run("spell", stdin=table).stderr
    result = run("spell --time-unit s", stdin=table)
    assert printed(result)["onset"].to_list() == [0, 500, 1000]
    assert "Warning" not in result.stderr


@pytest.mark.parametrize("name", ["out.csv", "OUT.PARQUET", "new/out.musicxml", "out.xml", "out.mxl"])
def test_what_is_written_reads_back_with_its_names(run, midi_file, name):
    midi_file("song.mid", G_MINOR)
    assert run(f"spell song.mid -o {name}").stdout == ""
    assert names_in(name) == NAMES


def test_json_is_a_list_of_notes(run):
    assert [note["name"] for note in json.loads(run("spell --to json", stdin=TABLE).stdout)] == NAMES


def test_parquet_says_how_it_was_made(run):
    run("spell -a ps13 --set k_pre=3 -o out.parquet", stdin=TABLE)
    provenance = storage.read_provenance(Path("out.parquet"))
    assert (provenance["algorithm"], provenance["parameters"]) == ("ps13", {"k_pre": "3"})


def test_a_title_does_not_become_a_formula(run, midi_file):
    midi_file("=1+1.mid", G_MINOR)
    assert printed(run("spell =1+1.mid"))["movement"][0] == "'=1+1"


@pytest.mark.parametrize("algorithm", ["", "-a ps13"])
@pytest.mark.parametrize(
    ("pitches", "event", "option", "first"),
    [
        (D_FLAT, "C#", "", "C#4"),
        (D_FLAT, "Db", "", "Db4"),
        (D_FLAT, "C#", "--key 'Db major'", "Db4"),
        (D_FLAT, None, "--key 'C# major'", "C#4"),
        ([68, 71, 69, 68, 66, 63, 64], "C", "", "G#4"),
    ],
)
def test_the_key_or_else_a_key_event_decides_the_side(
    run, midi_file, algorithm, pitches, event, option, first
):
    midi_file("song.mid", pitches, event)
    assert printed(run(f"spell song.mid {algorithm} {option}"))["name"][0] == first


@pytest.mark.parametrize("algorithm", ["", "-a ps13"])
@pytest.mark.parametrize(
    ("event", "option", "sharps"), [("C#", "", 7), ("C#", "--key Db", -5), ("Db", "--key C#", 7)]
)
def test_a_score_gets_the_signature_of_its_side(run, midi_file, algorithm, event, option, sharps):
    midi_file("song.mid", D_FLAT, event)
    run(f"spell song.mid {algorithm} {option} -o song.musicxml")
    assert set(pitchspell.read("song.musicxml")["key_signature"]) == {sharps}
    assert "<accidental" not in Path("song.musicxml").read_text()


@pytest.mark.parametrize("algorithm", ["", "-a ps13"])
def test_a_default_c_major_event_does_not_become_the_signature(run, midi_file, algorithm):
    midi_file("song.mid", [64, 68, 71, 73, 69, 68, 66, 63, 64], "C")
    run(f"spell song.mid {algorithm} -o song.musicxml")
    assert set(pitchspell.read("song.musicxml")["key_signature"]) == {4}


def test_a_stale_key_event_does_not_become_the_signature(run, midi_file):
    midi_file("song.mid", [65, 67, 68, 70, 72, 73, 72, 70, 68, 67, 65, 64, 65], "E")
    warning = run("spell song.mid -o song.musicxml").stderr
    assert "song.mid, at 0.0 s: the notes contradict the key signature of 4 sharps" in warning
    assert set(pitchspell.read("song.musicxml")["key_signature"]) == {-4}


def test_the_plain_style(run, midi_file):
    midi_file("song.mid", [66, 69, 73, 65, 66], "F#m")
    assert [printed(run(f"spell song.mid {option}"))["name"][3] for option in ("", "--plain")] == [
        "E#4",
        "F4",
    ]


def test_respelling_says_how_many_notes_changed(run, score_file):
    score_file("score.musicxml", "g4 a# d' f# g1", -2)
    assert "score.musicxml: changed 1 of 5 notes" in run("spell score.musicxml -o fixed.mxl").stderr
    assert names_in("fixed.mxl") == NAMES
    assert "changed 0 of 5 notes" in run("spell fixed.mxl -o again.musicxml").stderr


def test_a_key_that_contradicts_the_signature_is_followed_with_a_warning(run, score_file):
    score_file("score.musicxml", "d-4 f a- d-", -4)
    assert "key signatures, which are kept" in run("spell score.musicxml --key C# -o out.xml").stderr
    assert names_in("out.xml") == ["C#4", "E#4", "G#4", "C#4"]


def test_an_archive_keeps_its_other_members(run, score_file):
    score_file("score.mxl", "g4 a# d' f# g1", -2)
    with zipfile.ZipFile("score.mxl", "a") as archive:
        archive.writestr("cover.png", b"picture")
    run("spell score.mxl -o score.mxl --overwrite")
    with zipfile.ZipFile("score.mxl") as archive:
        assert archive.read("cover.png") == b"picture"
    assert names_in("score.mxl") == NAMES


@pytest.mark.parametrize(
    "line",
    [
        "spell notes.csv -o notes.csv",
        "spell notes.csv -o link.csv",
        "spell . -o .",
        "notes notes.csv -o ./notes.csv",
        "evaluate notes.csv -o notes.csv",
    ],
)
def test_an_input_is_not_overwritten_unasked(run, line):
    Path("notes.csv").write_text(TABLE)
    Path("link.csv").symlink_to("notes.csv")
    assert "would replace an input" in run(line, 1).stderr
    assert Path("notes.csv").read_text() == TABLE


def test_files_with_the_same_name_stay_apart(run, midi_file):
    for name in ("in/a/song.mid", "in/b/song.mid", "other.mid"):
        midi_file(name, G_MINOR)
    movements = printed(run("spell in other.mid"))["movement"].unique(maintain_order=True)
    assert movements.to_list() == ["in/a/song.mid", "in/b/song.mid", "other"]


def test_a_folder_as_output_gets_a_file_for_each_input(run, midi_file, score_file):
    midi_file("in/a/song.mid", G_MINOR)
    score_file("in/score.mxl", "g4 a# d' f# g1", -2)
    run("spell in -o out/")
    run("spell in -o scores/ --to musicxml")
    for name in ("out/a/song.csv", "out/score.mxl", "scores/a/song.musicxml", "scores/score.musicxml"):
        assert names_in(name) == NAMES


def test_one_bad_file_fails_the_command_but_not_the_others(run, midi_file):
    midi_file("good.mid", G_MINOR)
    Path("bad.mid").write_text("not MIDI")
    result = run("spell bad.mid good.mid", 1)
    assert printed(result)["name"].to_list() == NAMES
    assert "Error: bad.mid" in result.stderr
    assert "1 of 2 files failed" in result.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("missing.mid", "missing.mid: No such file"),
        ("empty", "empty: the folder holds no files"),
        ("huge.csv", "limit of 256 MiB"),
        ("song.mid -a ps13s", "did you mean"),
        ("song.mid -a ps13 --set k_pre", "NAME=VALUE"),
        ("song.mid -a ps13 --set k_pre=many", "k_pre must be a whole number"),
        ("song.mid --set time_unit=s", "parameter 'time_unit'"),
        ("song.mid --key 'H dur'", "'H dur'"),
        ("song.mid -o out.mid --to csv", "does not go with --to csv"),
        ("song.mid -o out.pdf", "must end in one of .csv"),
        ("song.mid -o out.csv --to json", "does not go with --to json"),
        ("song.mid --to parquet", "name a file"),
        ("song.mid -o song.mid/out.csv", "cannot be written"),
        ("song.mid more/song.mid -o out.musicxml", "2 inputs do not make one score"),
        ("song.mid more/song.mid -o out/", "would be the output of both"),
        ("two.csv -o out.musicxml", "holds 2 movements"),
    ],
)
def test_bad_input_gives_one_message_and_no_file(run, midi_file, line, message):
    midi_file("song.mid", G_MINOR)
    midi_file("more/song.mid", G_MINOR)
    Path("empty").mkdir()
    Path("two.csv").write_text("movement,midi\na,60\nb,62\n")
    with Path("huge.csv").open("wb") as file:
        file.truncate(2**28 + 1)
    before = set(Path().rglob("*"))
    result = run(f"spell {line}", 1)
    assert message in result.stderr
    assert result.stderr.count("Error") == 1
    assert (result.stdout, set(Path().rglob("*"))) == ("", before)


def test_piping_into_head_is_quiet():
    Path("long.csv").write_text(TABLE + "3000,500,60\n" * 20_000)
    command = [sys.executable, "-m", "pitchspell", "notes", "long.csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"movement,onset")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_table_may_be_replaced_by_its_respelling_again_and_again(run):
    Path("notes.csv").write_text(TABLE)
    for _ in range(2):
        run("spell notes.csv -o notes.csv --overwrite")
        assert names_in("notes.csv") == NAMES


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("loud.csv -o loud.csv", "lose its column 'velocity'"),
        ("loud.parquet -o loud.parquet", "lose its column 'velocity'"),
        ("song -o song --to csv", "another format"),
        ("song notes.csv -o notes.csv", "would replace an input"),
        (". -o notes.csv", "outside any folder"),
    ],
)
def test_overwriting_never_loses_what_an_input_holds(run, midi_file, line, message):
    midi_file("song", G_MINOR)
    Path("notes.csv").write_text(TABLE)
    loud = pl.read_csv("notes.csv").with_columns(velocity=90)
    loud.write_csv("loud.csv")
    loud.write_parquet("loud.parquet")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in run(f"spell {line} --overwrite", 1).stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_read_only_file_is_not_replaced(run, monkeypatch):
    Path("kept.csv").write_text("kept")
    monkeypatch.setattr(os, "access", lambda *_: False)  # permissions do not bind a superuser
    assert "read-only" in run("notes -o kept.csv", 1, stdin=TABLE).stderr
    assert Path("kept.csv").read_text() == "kept"


def test_another_format_on_standard_input_is_named(run, midi_file):
    midi_file("song.mid", G_MINOR)
    assert "only CSV or JSON, not midi" in run("spell", 1, stdin=Path("song.mid").read_bytes()).stderr


def test_a_file_reached_twice_is_read_once(run, midi_file):
    midi_file("in/song.mid", G_MINOR)
    assert printed(run(["notes", "in", str(Path("in/song.mid").absolute())]))["midi"].to_list() == G_MINOR


def test_the_format_may_be_given_in_any_case_and_a_wrong_one_lists_the_rest(run, midi_file):
    midi_file("song.krn", G_MINOR)
    assert printed(run("notes song.krn --from MIDI"))["midi"].to_list() == G_MINOR
    assert "'musicxml'" in run("notes song.krn --from xml", 2).stderr


def test_folders_of_parts_keep_their_whole_names(run):
    for folder in (Path("in/op1.2"), Path("in/op1.3")):
        folder.mkdir(parents=True)
        for part in ("Oboe", "Horn"):
            (folder / part).write_text(f"WK#:1\n{part}\n\nGroup memberships: score\n$  Q:1\nD5     1\n/END\n")
    run("spell in -o out/ -a ps13")
    assert names_in("out/op1.2.csv") == names_in("out/op1.3.csv") == ["D5", "D5"]
