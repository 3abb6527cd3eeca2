import io
from pathlib import Path

import polars as pl
import pytest

OWN = "id,onset_sec,duration_sec,pitch,gain\n007,0.5,0.5,70,-3\n008,0.0,0.5,67,2\n"
KEEP = "spell -a ps13 --keep-columns"


def table(result):
    return pl.read_csv(io.StringIO(result.stdout), infer_schema=False)


@pytest.mark.parametrize(
    "text",
    ["0,0.5,67,80\n0.5,1,70,80", "0;0,5;67;80\n0,5;1;70;80", "Take 2\na b c d\n0 0.5 67 80\n0.5 1 70 80"],
)
def test_columns_name_a_table_without_a_header(run, text):
    Path("a.txt").write_text(text)
    assert "--columns" in run("notes a.txt", 1).stderr
    assert "--columns" in run("notes", 1, stdin=text).stderr
    notes = table(run("notes a.txt --columns onset_sec,end_sec,midi,velocity"))
    assert notes.select("onset", "duration", "midi").rows() == [("0", "500", "67"), ("500", "500", "70")]


def test_no_row_without_a_header_is_lost_in_silence(run):
    assert table(run("notes --columns id,name", stdin="a,bb4\nb,G4"))["midi"].to_list() == ["70", "67"]
    assert "took '0,?' for a title" in run("notes --columns onset,midi", stdin="0,?\n500,67").stderr


def test_own_columns_and_their_order_are_kept(run):
    lines = run(KEEP, stdin=OWN).stdout.splitlines()
    added = [",name,fifths", ",Bb4,-2", ",G4,1"]
    assert lines == [line + more for line, more in zip(OWN.splitlines(), added, strict=True)]


@pytest.mark.parametrize("name", ["a.csv", "a.json", "a.parquet"])
def test_a_table_is_respelt_in_place_only_if_it_keeps_its_columns(run, name):
    run(f"{KEEP} -o {name}", stdin=OWN)
    assert "lose its column 'id'" in run(f"spell {name} -o {name} --overwrite", 1).stderr
    run(f"{KEEP} {name} -o {name} --overwrite")
    assert run(f"{KEEP} {name}").stdout == run(KEEP, stdin=OWN).stdout


def test_a_drum_and_a_name_that_is_no_pitch_stay(run):
    text = "start_s,end_s,pitch,name,is_drum\n0,1,36,Kick,True\n0,1,67,Flute,False\n"
    assert table(run(KEEP, stdin=text)).select("name", "spelt_name").rows() == [
        ("Kick", None),
        ("Flute", "G4"),
    ]


def test_several_tables_say_where_each_row_is_from(run):
    for name in ("a.csv", "b.csv"):
        Path(name).write_text(OWN)
    assert table(run(f"{KEEP} a.csv b.csv"))["source"].to_list() == ["a.csv", "a.csv", "b.csv", "b.csv"]


def test_our_json_reads_back(run):
    written = run("spell -a ps13 --to json", stdin=OWN).stdout
    assert table(run("notes", stdin=written)).select("onset", "name").rows() == [("0", "G4"), ("500", "Bb4")]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"{KEEP} a.mid", "--keep-columns is for tables"),
        (f"{KEEP} a.mid -o a.mxl", "not a score"),
        ("notes a.mid --columns midi", "--columns is for CSV"),
        ("notes a.mid --columns a,b", "must name a pitch"),
    ],
)
def test_the_options_are_refused_where_they_do_not_apply(run, midi_file, line, cause):
    midi_file("a.mid", [60])
    assert cause in run(line, 1).stderr
