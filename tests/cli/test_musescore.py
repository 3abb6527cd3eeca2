"""The notation of these tests is explained in tests/helpers/musescore_files.py."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from lxml import etree
from musescore_files import CLARINET, CONCERT_PITCH, key, metre, mscx, part, sheet, symbol, unzipped, zipped

import pitchspell
from pitchspell.cli.inputs import Source
from pitchspell.cli.proofreading import page
from pitchspell.cli.proofreading.findings import Findings
from pitchspell.cli.proofreading.proof import Proof


def air(second, version="3.01"):
    """A tune in G minor for clarinet, with an excerpt. `second` is the seventh note, a sounding B flat."""
    music = (
        f"{key(0)} {metre(4, 4)} G4=A Bb4=C D5=E Bb4=C | A4=B C5=D {second} A4=B |"
        " G4=A D4=E F#4=G#:Sharp A4=B | G4=A/1"
    )
    score, excerpt = (
        part((music, link), instrument=CLARINET, name="Clarinet") for link in ("", "<linkedTo>1</linkedTo>")
    )
    return mscx(score, after=sheet(excerpt) * (version == "3.01"), version=version)


WRONG, RIGHT = "A#4=B#:Sharp", "Bb4=C"
CORRECTED = air(RIGHT)


@pytest.mark.parametrize("command", ["spell", "proofread"])
def test_a_score_and_its_excerpt_are_corrected_in_place(run, command):
    Path("a.mscz").write_bytes(zipped({"a.mscx": air(WRONG), "a.png": "picture"}))
    assert "--overwrite" in run(f"{command} a.mscz -o a.mscz", status=1).output
    assert " 1 " in run(f"{command} a.mscz -o a.mscz --overwrite").output
    assert unzipped("a.mscz") == {"a.mscx": CORRECTED, "a.png": "picture"}


def test_a_folder_keeps_the_format_of_each_file(run):
    Path("in").mkdir()
    Path("in/a.mscx").write_text(air(WRONG))
    Path("in/b.mscz").write_bytes(zipped({"b.mscx": air(WRONG)}))
    run("spell in -o out/")
    assert (Path("out/a.mscx").read_text(), unzipped("out/b.mscz")) == (CORRECTED, {"b.mscx": CORRECTED})


def test_findings_are_as_on_the_page(run):
    Path("a.mscx").write_text(air(WRONG))
    (finding,) = json.loads(run("proofread a.mscx --to json").stdout)
    place = [finding[name] for name in ("part_name", "staff", "bar", "beat", "written", "suggested")]
    assert place == ["Clarinet", 1, 2, 3, "B#4", "C5"]


def test_the_page_gets_the_bar_as_written_and_as_suggested():
    Path("a.mscx").write_text(air(WRONG))
    proof = Proof(Source(Path("a.mscx"), Path("a.mscx"), None, None))
    ((_, _, *bars),) = page.bars(Findings.of(proof, 0.5), with_file=False)
    notes = [etree.fromstring(bar).findall(".//note") for bar in bars]
    assert [[note.findtext("pitch/step") for note in bar] for bar in notes] == [list("BDBBA"), list("BDCBA")]
    marked = [note for bar in notes for note in bar if note.get("color")]
    assert [(note.findtext("type"), note.findtext("accidental")) for note in marked] == [
        ("quarter", "sharp"),
        ("quarter", None),
    ]


@pytest.mark.parametrize(("tag", "version"), [("accidental", "3.02"), ("concertKey", "4.40")])
def test_key_moves_the_signatures_and_symbols_too(run, tag, version):
    def score(sharps, root, bass, notes):
        music = f"{key(sharps, tag)} {symbol(root, '7', bass)} {notes}"
        return mscx(music, after=sheet(part((music, "<linkedTo>1</linkedTo>"))), version=version)

    Path("a.mscx").write_text(score(6, "C#", "E#", "C#4 E#4 G#4 B4 | F#4/1"))
    assert run("spell a.mscx --key Gb --to mscx").stdout == score(-6, "Db", "F", "Db4 F4 Ab4 Cb5 | Gb4/1")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("spell a.mid -o out.mscz", "only a MuseScore file can be written as .mscz"),
        ("spell a.mscx -o out.mscz", "must be written as one"),
        ("spell a.mscx --to mscz", "not text"),
        ("proofread a.mscx -o out.musicxml", "keeps its format"),
    ],
)
def test_no_other_format_becomes_a_musescore_file(run, midi_file, line, message):
    midi_file("a.mid", [60])
    Path("a.mscx").write_text(CORRECTED)
    assert message in run(line, status=1).output
    assert not list(Path().glob("out*"))


def test_an_unzipped_score_of_version_4_does_not_lose_its_style_or_parts_unnoticed(run):
    Path("a.mscx").write_text(air(WRONG, "4.20"))
    Path("score_style.mss").write_text(CONCERT_PITCH)
    Path("META-INF").mkdir()
    Path("META-INF/container.xml").write_text("<container/>")
    assert "copy the score's folder" in run("spell a.mscx -o out/a.mscx").output
    shutil.copy("score_style.mss", "out")
    assert "copy the score's folder" in run("spell a.mscx -o out/a.mscx").output
    shutil.copytree("META-INF", "out/META-INF")
    assert "Warning" not in run("spell a.mscx -o out/a.mscx").output
    Path("Excerpts/Cl").mkdir(parents=True)
    Path("Excerpts/Cl/Cl.mscx").write_text(air(WRONG, "4.20"))
    assert "save the score as .mscz" in run("spell a.mscx -o a.mscx --overwrite", status=1).output
    assert Path("a.mscx").read_text() == air(WRONG, "4.20")


@pytest.mark.skipif(not shutil.which("musescore3"), reason="needs the program musescore3")
def test_musescore_opens_a_respelt_file_and_exports_its_names_and_marks(run):
    Path("a.mscx").write_text(air(WRONG))
    run("spell a.mscx -o b.mscx --mark")
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    command = ["musescore3", "-f", "-o", "b.musicxml", "b.mscx"]
    subprocess.run(command, env=environment, check=True, capture_output=True, timeout=120)
    Path("right.mscx").write_text(CORRECTED)
    exported, right = (pitchspell.read(name).drop("movement") for name in ("b.musicxml", "right.mscx"))
    assert exported.equals(right)
    assert len(etree.parse("b.musicxml").xpath("//note[.//@color='#D7191C']")) == 1
