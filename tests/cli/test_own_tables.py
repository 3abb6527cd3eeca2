import io
import re
from pathlib import Path

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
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


IN_PLACE = "spell -a ps13 t.csv -o t.csv --overwrite"
CHOIR = "onset,duration,midi,voice,part\n0,500,67,Alto,Choir\n500,500,70,Tenor,Choir\n"


@pytest.mark.parametrize(
    ("text", "loss"),
    [
        (CHOIR, "alter its column 'voice'"),
        ("onset,duration,midi\n0,0.5,67\n0.5,0.5,70\n", "alter its column 'onset'"),
        ("onset,duration,midi,name\n0,500,67,Flute\n", "alter its column 'name'"),
        ("onset,duration,midi,confidence\n0,500,67,0.5\n", "lose its column 'confidence'"),
        ("onset,duration,midi,is_drum\n0,500,36,1\n0,500,67,0\n", "lose its column 'is_drum'"),
        ("onset,duration,pitch\n0,500,67\n", "lose its column 'pitch'"),
        ("onset;duration;midi\n0;500;67\n", "change its separators"),
        ("My song\nonset,duration,midi\n0,500,67\n", "lose its titles"),
        ("onset,duration,midi\n0,500,67\n# coda\n", "lose its titles, comments"),
    ],
)
def test_a_table_is_not_replaced_by_one_that_holds_less(run, text, loss):
    Path("t.csv").write_text(text)
    assert loss in run(IN_PLACE, 1).stderr
    assert Path("t.csv").read_text() == text


def test_a_replaced_table_keeps_its_order_its_signatures_and_its_line_ends(run):
    Path("t.csv").write_bytes(
        "onset,duration,midi,key_signature\r\n500,500,70,0\r\n0,500,67,0\r\n".encode("utf-16")
    )
    run("spell t.csv -o t.csv --overwrite")
    text = Path("t.csv").read_bytes().decode("utf-16")
    assert text.count("\r\n") == 3
    assert pl.read_csv(io.StringIO(text)).select("name", "key_signature").rows() == [("Bb4", 0), ("G4", 0)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize(
    "text",  # what is new stands between < and >
    [
        "Fauré; take 2\r\n\r\nstart_s;end_s;pitch;gain<;name;fifths>\r\n"
        '0,50;1; 70;-3.5<;Bb4;-2>\r\n0;0,5;67;"=a;\nb"<;G4;1>',
        "onset,duration,midi,text<,name,fifths>,\n0,500,67<,,G4,1>\n# coda\n\n"
        "onset,duration,midi,text<,name,fifths>,\n",
        '# onset duration midi is_drum< name fifths>\r0  500 36 1< "" "">\r0  500 67 0< G4 1>\r',
        "Name\tonset\tduration\tmidi<\tfifths>\n<G4>\t0\t500\t67<\t1>\n",
        "onset,duration,midi,name<,spelt_name,fifths>\n0,500,67,Flûte<,G4,1>\n",
    ],
)
def test_a_table_that_keeps_its_columns_in_place_only_gains_the_names(run, text, encoding):
    Path("t.csv").write_bytes(re.sub("<.*?>", "", text).encode(encoding))
    for _ in range(2):
        run(f"{IN_PLACE} --keep-columns")
        assert Path("t.csv").read_bytes() == re.sub("[<>]", "", text).encode(encoding)


def test_rows_that_end_in_a_list_have_no_room_for_names(run):
    Path("t.csv").write_text(text := "start_s,end_s,pitch,pitch_bend\n0,1,67,1,2,3\n")
    assert "row 2: its layout has no room" in run(f"{IN_PLACE} --keep-columns", 1).stderr
    assert Path("t.csv").read_text() == text


def test_json_in_place_only_gains_the_names(run):
    text = '[\n {"midi":67, "id":"é}", "x":1.10, "name":%s},\r\n {\n  "midi": 70,\n  "id": [{}]%s\n }\n]'
    Path("t.json").write_bytes((text % ('"F##4"', "")).encode())
    run(f"{KEEP} t.json -o t.json --overwrite")
    added = '"G4", "fifths":1', ',\n  "name": "Bb4",\n  "fifths": -2'
    assert Path("t.json").read_bytes() == (text % added).encode()


def test_parquet_in_place_keeps_its_types_and_metadata(run):
    own = pa.table(
        {"onset": pa.array([0], pa.uint16()), "midi": [67], "movement": ["a"]}, metadata={"lab": "x"}
    )
    pq.write_table(own, "t.parquet")
    assert "lose its metadata 'lab'" in run("spell t.parquet -o t.parquet --overwrite", 1).stderr
    run(f"{KEEP} t.parquet -o t.parquet --overwrite")
    saved = pq.read_table("t.parquet")
    assert saved.select(own.column_names).equals(own)
    assert (saved.schema.metadata, saved["name"].to_pylist()) == ({b"lab": b"x"}, ["G4"])


def test_odd_headers_are_kept_or_named(run):
    Path("t.csv").write_text("onset,*,midi\n0,x,67\n")
    run(f"{IN_PLACE} --keep-columns")
    assert Path("t.csv").read_text() == "onset,*,midi,name,fifths\n0,x,67,G4,1\n"
    assert "no column is headed onset" in run("notes", 1, stdin="e nd,midi\n1,67\n").stderr
