import io
import struct
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pitchspell import limits
from pitchspell.errors import PitchspellError, PitchspellWarning
from pitchspell.formats.scores import musicxml
from pitchspell.formats.scores.musicxml import document, folding
from pitchspell.notes import with_names

pytestmark = pytest.mark.filterwarnings("error")

START, STOP = "<tie type='start'/>", "<tie type='stop'/>"
CONTAINER = "<container><rootfiles><rootfile full-path='music/a.xml'/></rootfiles></container>"


def note(step, duration=1, more="", alter=0, octave=4):
    pitch = f"<pitch><step>{step}</step><alter>{alter}</alter><octave>{octave}</octave></pitch>"
    return f"<note>{pitch}<duration>{duration}</duration>{more}</note>"


def move(kind, duration):
    return f"<{kind}><duration>{duration}</duration></{kind}>"


def attributes(content="", divisions=1):
    return f"<attributes><divisions>{divisions}</divisions>{content}</attributes>"


def key(fifths, staff=""):
    return f"<key {staff and f'number={staff!r}'}><fifths>{fifths}</fifths></key>"


def transpose(diatonic, chromatic, octaves=0):
    steps = "" if diatonic is None else f"<diatonic>{diatonic}</diatonic>"
    octave = f"<octave-change>{octaves}</octave-change>"
    return f"<transpose>{steps}<chromatic>{chromatic}</chromatic>{octave}</transpose>"


def partwise(*parts):
    """Each part is a list of bars."""
    bars = ["".join(f"<measure number='{n}'>{bar}</measure>" for n, bar in enumerate(p, 1)) for p in parts]
    body = "".join(f"<part id='P{n}'>{part}</part>" for n, part in enumerate(bars))
    return f"<score-partwise>{body}</score-partwise>"


def timewise(*parts):
    bars = ["".join(f"<part id='P{n}'>{x}</part>" for n, x in enumerate(b)) for b in zip(*parts, strict=True)]
    body = "".join(f"<measure number='{n}'>{bar}</measure>" for n, bar in enumerate(bars, 1))
    return f"<score-timewise>{body}</score-timewise>"


def one_bar(*content):
    return partwise([attributes() + "".join(content)])


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text, method)
    return data.getvalue()


@pytest.fixture
def save(tmp_path):
    def save_content(content):
        path = tmp_path / "piece.xml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save_content


@pytest.fixture
def read(save):
    def read_content(content, *columns):
        return (
            with_names(musicxml.read(save(content))).select(*columns or ("onset", "duration", "name")).rows()
        )

    return read_content


def clef(sign, staff=1):
    return f"<clef number='{staff}'><sign>{sign}</sign></clef>"


def slashes(kind, more=""):
    return attributes(f"<measure-style><slash type='{kind}'>{more}</slash></measure-style>")


@pytest.mark.parametrize(
    ("music", "warning"),
    [
        (note("B", more="<notehead>slash</notehead>"), "slash"),
        (slashes("start") + note("B") + slashes("stop"), "slash"),
        (slashes("start", "<except-voice>1</except-voice>") + note("B", more="<voice>2</voice>"), "slash"),
        (attributes(clef("percussion")) + note("B") + attributes(clef("G")), "unpitched note"),
        (attributes(clef("percussion", 2)) + note("B", more="<staff>2</staff>"), "unpitched note"),
    ],
)
def test_placeholders_are_left_out(read, music, warning):
    with pytest.warns(PitchspellWarning, match=f"line 1: {warning} left out"):
        assert read(one_bar(music, note("C"))) == [(500, 500, "C4")]


@pytest.mark.parametrize(
    ("channel", "warning", "count"), [(1, "ignored a percussion clef", 2), (10, "unpitched note", 1)]
)
def test_a_stray_percussion_clef_does_not_silence_a_violin(read, channel, warning, count):
    sound = f"<midi-instrument><midi-channel>{channel}</midi-channel></midi-instrument>"
    parts = f"<part-list><score-part id='P0'>{sound}</score-part></part-list>"
    text = one_bar(note("C"), attributes(clef("percussion")), note("D")).replace("<part ", f"{parts}<part ")
    with pytest.warns(PitchspellWarning, match=warning):
        assert len(read(text)) == count


def test_tablature_adds_only_the_notes_that_its_staff_lacks(read):
    fretted = note("C", more=START + "<staff>2</staff>") + note("C", more=STOP + "<staff>2</staff>")
    music = note("C", more=START), note("C", more=STOP), move("backup", 2), fretted
    notes = read(one_bar(attributes(clef("TAB", 2)), *music, note("D", more="<staff>2</staff>")))
    assert notes == [(0, 1000, "C4"), (1000, 500, "D4")]


def test_a_part_of_tablature_is_kept_unless_it_repeats_its_neighbour(read):
    melody, tablature = attributes() + note("C") + note("D"), attributes(clef("TAB")) + note("C")
    assert len(read(partwise([melody], [tablature + note("E")]))) == 4
    with pytest.warns(PitchspellWarning, match="part 2 is tablature"):
        assert len(read(partwise([melody], [tablature + note("D")]))) == 2


DUET = (
    [
        attributes()
        + note("E", 2)
        + move("backup", 2)
        + move("forward", 1)
        + note("C", 1, "<voice>2</voice>"),
        attributes(divisions=6) + note("F", 3) + note("A", 3, "<chord/>"),
    ],
    [attributes(divisions=2) + note("C", 2, octave=3), note("D", 1, octave=3)],  # its first bar is short
)


@pytest.mark.parametrize(
    "content",
    [
        partwise(*DUET),
        timewise(*DUET),
        partwise(*DUET).encode("utf-16"),
        zipped({"META-INF/container.xml": CONTAINER, "other.xml": "<a/>", "music/a.xml": partwise(*DUET)}),
        zipped({"a.musicxml": timewise(*DUET).encode("utf-16"), "__MACOSX/._a.musicxml": "?"}),
    ],
    ids=["partwise", "timewise", "UTF-16", "zipped", "zipped without a container"],
)
def test_every_form_gives_the_same_notes(read, content):
    assert read(content, "onset", "duration", "name", "part", "voice", "bar") == [
        (0, 500, "C3", 2, 3, 1),
        (0, 1000, "E4", 1, 1, 1),
        (500, 500, "C4", 1, 2, 1),
        (1000, 250, "D3", 2, 3, 2),
        (1000, 250, "F4", 1, 1, 2),
        (1000, 250, "A4", 1, 1, 2),
    ]


def test_ties_in_chords_between_voices_and_only_drawn(read):
    drawn = "<notations><tied type='{}'/></notations><chord/>".format
    first = note("C", 1, START) + note("E", 1, drawn("start"))
    second = note("C", 1, STOP + "<voice>2</voice>") + note("E", 1, drawn("stop"))
    assert read(one_bar(first, second)) == [(0, 1000, "C4"), (0, 1000, "E4")]


@pytest.mark.parametrize(
    ("interval", "name", "sharps"),
    [((-1, -2), "E4", 0), ((-2, -3), "D#4", 5), ((-1, -2, -1), "E3", 0), ((None, -9), "A3", -1)],
)
def test_transposing_parts_give_sounding_names(read, interval, name, sharps):
    content = one_bar(attributes(key(2) + transpose(*interval)), note("F", alter=1))
    assert read(content, "name", "key_signature") == [(name, sharps)]


def test_key_signatures_follow_staff_and_time(read):
    upper = note("E") + attributes(key(3, "1")) + note("F") + move("backup", 2)
    content = one_bar(attributes(key(1) + key(-1, "2")), upper, note("D"), note("C", 1, "<staff>2</staff>"))
    assert read(content, "name", "key_signature") == [("D4", 1), ("E4", 1), ("C4", -1), ("F4", 3)]


def test_tempo_comes_from_sound_or_else_a_metronome_mark(read):
    mark = (
        "<metronome><beat-unit>quarter</beat-unit><beat-unit-dot/><per-minute>c. 40</per-minute></metronome>"
    )
    direction = f"<direction><direction-type>{mark}</direction-type>{{}}</direction>".format
    content = one_bar(direction(""), note("C"), direction("<sound tempo='240'/>"), note("D"))
    assert read(content) == [(0, 1000, "C4"), (1000, 250, "D4")]


def test_an_empty_bar_lasts_as_its_time_signature_says(read):
    time = "<time><beats>3+2</beats><beat-type>8</beat-type></time>"
    assert read(partwise([attributes(time), note("C")])) == [(1250, 500, "C4")]


@pytest.mark.parametrize(
    ("first", "warning"),
    [
        (note("D", 1, "<cue/>"), "cue note left out"),
        (note("D", alter=0.5), "quarter tone"),
        ("<note><unpitched/><duration>1</duration></note>", "unpitched note left out"),
        ("<note><rest/><type>quarter</type></note>", "a note without <duration>"),
        (move("backup", 3) + move("forward", 1), "a <backup> was stopped"),
        ("<notte/>" + move("forward", 1), "unknown element or entity ignored: 'notte'"),
    ],
)
def test_omissions_and_repairs_are_reported(read, first, warning):
    with pytest.warns(PitchspellWarning, match=f"piece.xml, line 2: {warning}"):
        assert read(one_bar("\n", first, note("C"))) == [(500, 500, "C4")]


@pytest.mark.parametrize("encoding", ["latin-1", "utf-16"])
def test_a_wrong_declaration_is_repaired(read, encoding):
    text = "\n<?xml version='1.0' encoding='UTF-8'?><!-- Fauré -->" + one_bar(note("C"))
    with pytest.warns(PitchspellWarning, match="declaration is wrong or misplaced"):
        assert read(text.encode(encoding)) == [(0, 500, "C4")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (one_bar("\n", note("H")), "line 2: <step> must be a letter from A to G, not 'H'"),
        (one_bar(note("C", alter="")), "<alter> must be a number"),
        (one_bar(note("C", "nan")), "<duration> must be a number"),
        (one_bar(move("forward", -1)), "must not be negative"),
        (one_bar(attributes(divisions=0)), "<divisions> must be more than 0"),
        (one_bar(note("C", 10**12)), "limit of 24 hours"),
        ("<html/>", "not a MusicXML score"),
        ("<score-partwise>\n<part>", "line 2: not well-formed XML"),
        (zipped({"a.txt": ""}), "the archive names no score"),
        (zipped({"a.xml": one_bar()})[:-30], "the zip archive cannot be read"),
        (zipped({"a.xml": one_bar()}, zipfile.ZIP_BZIP2), "not compressed with deflate"),
    ],
    ids=lambda value: "" if len(value) > 60 else None,
)
def test_faults_are_named(read, content, message):
    with pytest.raises(PitchspellError, match=message):
        read(content)


def test_dtds_and_entities_are_not_resolved(read, tmp_path):
    (tmp_path / "broken.dtd").write_text("<!not a DTD")
    (tmp_path / "more.xml").write_text(note("D"))
    entities = f"<!ENTITY outer SYSTEM '{tmp_path / 'more.xml'}'><!ENTITY inner '{note('E')}'>"
    doctype = f"<!DOCTYPE score-partwise SYSTEM '{tmp_path / 'broken.dtd'}' [{entities}]>"
    with pytest.warns(PitchspellWarning, match="entity ignored: '&outer;'"):
        assert read(doctype + one_bar("&outer;&inner;", note("C"))) == [(0, 500, "C4")]


def test_nested_entities_are_refused(read):
    entities = "".join(f"<!ENTITY e{n + 1} '{f'&e{n};' * 10}'>" for n in range(12))
    with pytest.raises(PitchspellError, match=r"piece\.xml"):
        read(f"<!DOCTYPE score-partwise [<!ENTITY e0 'C'>{entities}]>" + one_bar(note("&e12;")))


def test_a_zip_bomb_is_refused_whatever_size_it_states(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10_000)
    bomb = bytearray(zipped({"a.xml": one_bar(" " * 100_000)}))
    with pytest.raises(PitchspellError, match="unzipped: larger than the limit"):
        read(bytes(bomb))
    struct.pack_into("<I", bomb, bomb.index(b"PK\1\2") + 24, 500)  # the size in the directory
    with pytest.raises(PitchspellError, match="the zip archive cannot be read"):
        read(bytes(bomb))


@given(st.integers(0, 10_000), st.integers(1, 255))
def test_a_damaged_archive_gives_the_notes_or_a_message(read, place, flip):
    data = bytearray(zipped({"META-INF/container.xml": CONTAINER, "music/a.xml": one_bar(note("C"))}))
    data[place % len(data)] ^= flip
    try:
        outcome = read(bytes(data)) == [(0, 500, "C4")]
    except (PitchspellError, PitchspellWarning) as error:
        outcome = "piece.xml" in str(error)
    assert outcome


def test_each_row_leads_back_to_its_elements(save):
    music = note("G", 1, START, alter=1) + note("A", 1, STOP, alter=-1) + note("B", 1, "<cue/>") + note("C")
    text = one_bar(attributes(key(2) + transpose(-1, -2)), "<!-- kept -->", music)
    (document,) = musicxml.load(save(zipped({"a.xml": text})))
    with pytest.warns(PitchspellWarning, match="cue"):
        reading = musicxml.read_document(document)
    assert document.member == "a.xml"
    assert with_names(reading.table)["name"].to_list() == ["F#4", "Bb3"]
    chains = [
        [(head.element.findtext("pitch/step"), head.time) for head in chain] for chain in reading.chains
    ]
    assert chains == [[("G", 0), ("A", 1)], [("C", 3)]]
    assert [(head.time, head.transposition, head.key_signature) for head in reading.left_out] == [
        (2, (-2, -2), 2)
    ]


def test_a_negative_duration_takes_the_time_back_and_keeps_its_note(tmp_path):
    path = tmp_path / "a.musicxml"
    path.write_text(one_bar(note("C", 2) + note("D", -1, "<type>eighth</type>") + note("E")))
    with pytest.warns(PitchspellWarning, match="line 1: a note with a negative <duration>"):
        notes = musicxml.read(path)
    assert notes.select("onset", "duration", "midi").rows() == [
        (0, 1000, 60),
        (500, 500, 64),
        (1000, 250, 62),
    ]


@pytest.mark.parametrize("container", ["<rootfile full-path='It's me.xml'/>", CONTAINER, ""])
def test_an_archive_with_one_score_is_read_whatever_its_container_says(tmp_path, container):
    path = tmp_path / "a.mxl"
    path.write_bytes(zipped({"META-INF/container.xml": container, "It's me.xml": one_bar(note("C"))}))
    with pytest.warns(PitchspellWarning, match="container.xml is faulty"):
        assert musicxml.read(path)["midi"].to_list() == [60]


@pytest.fixture
def always_folded(monkeypatch):
    """Read every file as a large one is read."""
    monkeypatch.setattr(document, "_FOLD_FROM", 0)


@pytest.mark.parametrize("layout", [partwise, timewise])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_folding_the_bars_changes_no_note(tmp_path, request, layout, encoding):
    upper = [attributes(key(2)) + note("F", 4, START, 1), "<!-- é -->" + note("F", 2, STOP, 1), note("A")]
    lower = [attributes(divisions=2) + note("D", 3), note("A", 8) + move("backup", 8) + note("C", 2), ""]
    (path := tmp_path / "piece.musicxml").write_text(layout(upper, lower), encoding)
    whole = musicxml.read(path)
    request.getfixturevalue("always_folded")
    assert not any(len(bar) for bar in musicxml.load(path, keep_layout=False)[0].tree.iter("measure"))
    assert len(whole) == 5
    assert musicxml.read(path).equals(whole)


@pytest.mark.parametrize("lines", [3, 70_000])
def test_a_fault_in_a_folded_bar_has_its_line_in_the_file(tmp_path, always_folded, lines):
    text = partwise([attributes() + note("C") + "\n" * lines, "\n" + note("D") + "\n\n" + note("H")])
    (path := tmp_path / "piece.musicxml").write_text(text)
    with pytest.raises(PitchspellError, match=f"line {lines + 4}: "):
        musicxml.read(path)


def test_an_entity_in_a_folded_bar_is_not_resolved(tmp_path, always_folded):
    text = '<!DOCTYPE score-partwise [<!ENTITY more "text">]>' + one_bar(note("C"), "&more;")
    (path := tmp_path / "piece.musicxml").write_text(text)
    with pytest.warns(PitchspellWarning, match="entity ignored: '&more;'"):
        assert len(musicxml.read(path)) == 1


def test_only_what_cannot_be_folded_counts_towards_the_limit_on_elements(
    tmp_path, always_folded, monkeypatch
):
    monkeypatch.setattr(folding, "_MOST_NODES", 200)
    monkeypatch.setattr(folding, "_BLOCK", 100)
    (path := tmp_path / "piece.musicxml").write_text(partwise([attributes() + note("C") * 10] * 10))
    assert len(musicxml.read(path)) == 100
    path.write_text(one_bar(note("C") * 100))
    with pytest.raises(PitchspellError, match="elements and attributes in one bar"):
        musicxml.read(path)
