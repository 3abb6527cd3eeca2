"""A changed file differs from the original only in the bytes of its changed notes."""

import codecs
import io
import zipfile

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from musescore_files import CLARINET, mscx, part, zipped
from renaming import renamed

from pitchspell import PitchspellError, PitchspellWarning, read
from pitchspell.notation.editing import open_score
from pitchspell.notation.editing.xml_text import patched

pytestmark = pytest.mark.filterwarnings("ignore:.*(XML declaration|not declared)")

SCORE = """<?xml version='1.0' encoding='{encoding}' standalone="no" ?>
<!DOCTYPE score-partwise [ <!ENTITY unused "<part>"> <!-- it's </note> --> ]>
<?editor <note>?>
<score-partwise   version = '4.0' >
\t<movement-title>{title} &#233; &quot;&gt;<![CDATA[</part>]]></movement-title><credit></credit>
\t<part id='P1'><measure number='1' xsi:type="a>b">
\t\t<attributes><divisions>1</divisions></attributes><print />
\t\t<note><pitch><step>G</step><alter>0</alter><octave>4</octave></pitch><duration>1</duration></note>
\t\t<note default-x='1'{colour} >
\t\t\t<pitch>
\t\t\t\t<step>{step}</step>{alter}
\t\t\t\t<octave >4</octave >
\t\t\t</pitch>
\t\t\t<duration>1</duration>
\t\t\t<type>quarter</type>{accidental}
\t\t\t<!-- {title} -->
\t\t\t<lyric><text>{title}</text><extend></extend></lyric>
\t\t</note>
\t</measure></part>
</score-partwise>
<!-- end -->

"""
F = {"step": "F", "alter": "", "accidental": "", "colour": ""}
E_SHARP = F | {
    "step": "E",
    "alter": "\n\t\t\t\t<alter>1</alter>",
    "accidental": "\n\t\t\t<accidental>sharp</accidental>",
}
SAVED_AS = {  # the declared encoding, the real one, a byte-order mark and a title
    "UTF-8": ("UTF-8", "utf-8", b"", "là 𝄞"),
    "with a mark": ("UTF-8", "utf-8", codecs.BOM_UTF8, "là"),
    "UTF-16": ("UTF-16", "utf-16-be", codecs.BOM_UTF16_BE, "là"),
    "Latin-1": ("ISO-8859-1", "latin-1", b"", "là"),
    "Shift JIS": ("Shift_JIS", "cp932", b"", "ソプラノ"),
    "wrongly declared": ("UTF-8", "cp932", b"", "ソプラノ"),
}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("declared", "encoding", "mark", "title"), SAVED_AS.values(), ids=SAVED_AS)
def test_all_other_bytes_stay(tmp_path, declared, encoding, mark, title, line_end):
    def saved(note):
        return mark + SCORE.format(encoding=declared, title=title, **note).replace("\n", line_end).encode(
            encoding
        )

    path, marked = tmp_path / "a.musicxml", E_SHARP | {"colour": ' color="#D7191C"'}
    for before, name, after in ((F, "F", F), (F, "E#", E_SHARP), (E_SHARP, "F", F), (F, "E#", marked)):
        path.write_bytes(saved(before))
        assert renamed(path, "musicxml", name, mark=after is marked)[0].to_bytes("musicxml") == saved(after)


def test_a_musescore_file_keeps_its_bytes_too(tmp_path):
    def saved(note):
        text = mscx(part(note, name="ソプラノ&apos;")).replace("<Channel/>", "<Channel></Channel>")
        return text.replace("\n", "\r\n").rstrip().encode("cp932")

    (path := tmp_path / "a.mscx").write_bytes(saved("F4"))
    assert renamed(path, "musescore", "E#")[0].to_bytes("mscx") == saved("E#4:Sharp")


TREES = st.recursive(
    st.sampled_from(["<a/>", "<b x='1' ></b>", "<a>&#233;</a>", "<!-- <a> -->", "\r\n ", "<![CDATA[<b>]]>"]),
    lambda inner: st.builds(
        "<{0} y='>'>{1}</{0}>".format, st.sampled_from("ab"), st.lists(inner).map("".join)
    ),
    max_leaves=12,
)
EDITS = {
    "add": lambda element: element.insert(0, etree.Element("a")),
    "empty": lambda element: element.clear(keep_tail=True),
    "text": lambda element: setattr(element, "text", "é<\n"),
    "set": lambda element: element.set("x", 'é"'),
}


@given(TREES, st.lists(st.tuples(st.integers(0, 99), st.sampled_from(list(EDITS))), max_size=3))
def test_any_change_to_a_tree_reaches_its_text(content, edits):
    root = etree.fromstring(data := f"<r>{content}</r>".encode())
    before = etree.tostring(root).decode()
    for place, edit in edits:
        elements = list(root.iter("*"))
        EDITS[edit](elements[place % len(elements)])
    saved = etree.fromstring(patched(data, before, etree.tostring(root).decode(), "a.xml"))
    assert etree.tostring(saved, method="c14n") == etree.tostring(root, method="c14n")


def test_an_archive_keeps_its_members_with_their_dates_and_the_bytes_of_their_names(tmp_path):
    buffer, path = io.BytesIO(), tmp_path / "a.mxl"
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = b"kept"
        archive.writestr(zipfile.ZipInfo("coverXX.png", (2001, 2, 3, 4, 5, 6)), "picture")
        archive.writestr("é.xml", SCORE.format(encoding="UTF-8", title="", **F), zipfile.ZIP_DEFLATED)
    path.write_bytes(data := buffer.getvalue().replace(b"coverXX", b"cover\x83\\"))
    assert renamed(path, "musicxml", "F")[0].to_bytes("mxl") == data
    score, _ = renamed(path, "musicxml", "E#")
    old, new = (zipfile.ZipFile(io.BytesIO(each)) for each in (data, score.to_bytes("mxl")))
    facts = [
        [(m.filename, m.flag_bits, m.date_time, m.compress_type) for m in each.infolist()]
        for each in (old, new)
    ]
    assert (facts[1], new.comment) == (facts[0], b"kept")
    assert new.read("é.xml").decode() == SCORE.format(encoding="UTF-8", title="", **E_SHARP)
    with pytest.warns(PitchspellWarning, match="no room for its member 'cover"):
        score.to_bytes("musicxml")
    with pytest.raises(PitchspellError, match=r"write it as \.mxl"):
        score.to_bytes("musicxml", path)


def test_each_score_of_an_opus_can_be_changed(cases, tmp_path):
    score, changed = renamed(cases / "audiveris-opus.mxl", "musicxml", "Gb A#")
    (tmp_path / "a.mxl").write_bytes(score.to_bytes("mxl"))
    assert (changed, read(tmp_path / "a.mxl")["fifths"].to_list()) == (2, [1, 3, -6, 1, -1, 3, 10, 0])
    with pytest.raises(PitchspellError, match="holds 2 movements"):
        score.to_bytes("musicxml")


def test_a_note_may_get_another_pitch(tmp_path):
    (xml := tmp_path / "a.musicxml").write_text(SCORE.format(encoding="UTF-8", title="", **F))
    (muse := tmp_path / "a.mscz").write_bytes(
        zipped({"a.mscx": mscx(part("G4=A F4=G", instrument=CLARINET))})
    )
    for path, format in ((xml, "musicxml"), (muse, "musescore")):
        score = open_score(path, format)
        assert score.change(pl.DataFrame({"row": [1], "midi": [66], "fifths": [6]})) == 1
        assert etree.fromstring(score.excerpt([1])).xpath("//note[@color]/accidental/text()") == ["sharp"]
        path.write_bytes(score.to_bytes(path.suffix[1:]))
        assert read(path).select("midi", "fifths").rows() == [(67, 1), (66, 6)]


def test_a_note_with_doubled_elements_keeps_its_pitch(tmp_path):
    doubled = E_SHARP | {"alter": "<step>A</step><alter>1</alter><alter>2</alter>"}
    (path := tmp_path / "a.musicxml").write_text(SCORE.format(encoding="UTF-8", title="", **doubled))
    path.write_bytes(renamed(path, "musicxml", "F")[0].to_bytes("musicxml"))
    assert read(path).select("midi", "fifths").row(1) == (65, -1)
