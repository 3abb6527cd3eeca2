import os
import subprocess
import sys
from importlib import import_module

import pytest

import pitchspell
from pitchspell import PitchspellError
from pitchspell.formats import FORMATS, detect, find_files

CSV = "onset,duration,midi\n0,500,60\n"


def musedata_part(instrument, movement=1):
    return f"\n\n\ndate\nWK#:1  MV#:{movement}\n\n\n\n{instrument}\n1 0\nGroup memberships: score\n"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


@pytest.mark.parametrize(
    ("name", "text", "format"),
    [
        ("a.MID", "", "midi"),
        ("a.Krn", "", "kern"),
        ("a", "MThd", "midi"),
        ("a.bin", "PAR1", "parquet"),
        ("a.txt", "!! title\n**dynam\t**kern\n", "kern"),
        ("a.txt", CSV, "csv"),
        ("a.csv", "movement,midi\n<score-partwise>,60", "csv"),
        ("a.txt", "X:1\nT:Reel\n", "abc"),
        ("a.txt", '((0 "Cn4" 500 1))', "meredith"),
        ("01", musedata_part("Oboe"), "musedata"),
        ("a.xml", "<score-timewise>", "musicxml"),
        ("a.xml", '<?xml version="1.0"?>\n<mei xmlns="">', "mei"),
        ("a.tsv", CSV.replace(",", "\t"), "csv"),
        ("a.tsv", "mc\tmc_onset\ttpc\tmidi\n", "dcml"),
    ],
)
def test_format_comes_from_the_extension_or_else_the_content(tmp_path, name, text, format):
    write(tmp_path, {name: text})
    assert detect(tmp_path / name) == format


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_has_a_reader(format):
    assert callable(import_module(FORMATS[format].module).read)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.pdf", {}, "a.pdf: not in a format"),
        ("a.sib", {}, "a.sib: .*export the score as MusicXML"),
        ("a.XLSX", {}, "export the sheet as CSV"),
        ("empty", {}, "empty: the file is empty"),
        ("missing.mid", {}, "missing.mid: No such file"),
        (".", {}, "is a folder"),
        ("a.pdf", {"format": "mid"}, "did you mean 'midi'"),
        ("a.pdf", {"time_unit": "min"}, "time_unit.*'min'"),
    ],
)
def test_what_cannot_be_read_is_explained(tmp_path, name, options, message):
    write(tmp_path, {"a.pdf": "%PDF-1.4", "empty": "", "a.sib": "PK", "a.XLSX": "PK"})
    with pytest.raises(PitchspellError, match=message):
        pitchspell.read(tmp_path / name, **options)


def test_format_overrules_the_extension(tmp_path):
    write(tmp_path, {"a.mid": CSV})
    assert pitchspell.read(str(tmp_path / "a.mid"), format="csv")["midi"].to_list() == [60]


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="needs /dev/fd")  # noqa: PTH112
def test_pipe_is_recognised_and_read():
    output, source = os.pipe()
    os.write(source, CSV.encode())
    os.close(source)
    assert pitchspell.read(f"/dev/fd/{output}")["midi"].to_list() == [60]
    os.close(output)


def test_only_music_is_found_in_a_folder(tmp_path):
    music = {"a.MID": "", "b/c.krn": "", "d.csv": CSV, "damaged.parquet": ""}
    music["e.csv"] = "onset,midi,written,suggested\n0,66,Gb4,F#4\n"
    other = {
        "findings.csv": "onset;written;suggested;pitch\n0;Gb4;F#4;\n",
        "README.md": musedata_part("Oboe"),
        "notes.md": "# On pitch\nThe pitch and the time of a note\n",
        "metadata.csv": "name,composer\n",
        "pom.xml": "<project/>",
        "._a.mid": "",
        ".git/e.mid": "",
        "cover.png": "",
    }
    write(tmp_path, other | music)
    (tmp_path / "b" / "loop").symlink_to(tmp_path)
    assert find_files(tmp_path) == [tmp_path / name for name in music]


def test_folder_of_musedata_parts_is_one_file_but_a_folder_of_solos_is_not(tmp_path):
    parts = {"duo/01": musedata_part("Oboe"), "duo/02": musedata_part("Bassoon")}
    solos = {"solos/1.md": musedata_part("Oboe"), "solos/2.md": musedata_part("Flute", movement=2)}
    write(tmp_path, parts | solos)
    assert find_files(tmp_path) == [tmp_path / name for name in ("duo", *solos)]
    assert detect(tmp_path / "duo") == "musedata"


def test_midi_reader_imports_no_heavy_library():
    code = (
        "import sys, pitchspell.formats.midi.reader; print(*{'music21', 'numba', 'lxml'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b""
