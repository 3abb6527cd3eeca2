import zipfile

import pytest

from pitchspell.corpora.convert import convert
from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.titles import title_of

NOTES = "**kern\n4c\n*-\n"
MUSICXML = (
    "<score-partwise><work><work-title>Trio &amp; Song</work-title></work>"
    "<movement-number>2</movement-number><movement-title>\n Rêverie </movement-title>"
)
MUSEDATA = "01/01/26 us\nWK#:1  MV#:2\nOur edition\nSymphony in D\nAdagio\nViolin\n"


@pytest.mark.parametrize(
    ("text", "title"),
    [
        (
            "!!!OTL@@DE: Sonate\n!!!OMD: Largo\n!!!OPS: 2\n!!!OMV: 3\n!!!OMD: Presto\n",
            "Sonate, op. 2, movement 3, Largo",
        ),
        ("!!!OTL: Waltz, Op. 18\n!!!OPS: op. 18\n!!!ONM: 1\n!!!OMD:\n", "Waltz, Op. 18, no. 1"),
        (MUSEDATA, "Symphony in D, Adagio"),
        (MUSICXML, "Trio & Song, movement 2, Rêverie"),
        (MUSICXML + "é" * 40_000, "Trio & Song, movement 2, Rêverie"),
        ('<metaTag name="movementTitle"></metaTag><metaTag name="workTitle">Air</metaTag>', "Air"),
        ('<titleStmt>\n<title xml:lang="en">Air<titlePart>for one</titlePart></title>', "Air"),
        ("X:1\nR:reel\nT:The Mill % ours\nT:Another name\nK:D\n", "The Mill"),
        ("<work-title>Untitled score</work-title><movement-title>a.mxl</movement-title>", None),
        ("onset,midi\n0,60\n", None),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_title_is_what_the_file_states(tmp_path, text, title):
    (tmp_path / "file").write_text(text, encoding="utf-8")
    assert title_of(tmp_path / "file") == title


def test_an_archive_and_a_folder_of_parts_have_titles_and_a_damaged_file_has_none(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.mxl", "w") as archive:
        archive.writestr("part.xml", "<work-title>Violin</work-title>")
        archive.writestr("META-INF/container.xml", '<container><rootfile full-path="a.xml"/></container>')
        archive.writestr("a.xml", MUSICXML.encode("utf-16"))
    assert title_of(tmp_path / "a.mxl") == "Trio & Song, movement 2, Rêverie"
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/01").write_text(MUSEDATA)
    assert title_of(tmp_path / "parts") == "Symphony in D, Adagio"
    (tmp_path / "b.mxl").write_bytes(b"PK\x03\x04")
    assert title_of(tmp_path / "b.mxl") is None


def test_a_movement_with_no_title_of_its_own_has_the_name_of_its_file(tmp_path):
    (tmp_path / "a.krn").write_text("!!!OTL: Symphony\n" + NOTES)
    (tmp_path / "b.krn").write_text(NOTES)
    (tmp_path / "c.abc").write_text("X:1\nT:First\nK:C\nC\n\nX:2\nT:Second\nK:C\nD\n")
    assert convert(Corpus("mine"), tmp_path).movements["title"].to_list() == ["Symphony", "b", "c", "c"]
