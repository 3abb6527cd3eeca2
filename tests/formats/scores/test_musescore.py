"""The notation of these tests is explained in tests/helpers/musescore_files.py."""

import warnings
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from musescore_files import (
    CLARINET,
    CONCERT_PITCH,
    MEDLEY,
    TABLATURE,
    TRIPLET,
    key,
    metre,
    move,
    mscx,
    ottava,
    part,
    sheet,
    symbol,
    zipped,
)
from renaming import renamed

import pitchspell
from pitchspell import PitchspellError, PitchspellWarning, limits
from pitchspell.formats import detect, find_files
from pitchspell.pitch import pitch_name, pitch_names, spell_from

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")


@pytest.fixture
def read(tmp_path):
    def table(data, name="a.mscx"):
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return pitchspell.read(tmp_path / name)

    return table


def names(table):
    return " ".join(pitch_names(table["midi"], table["fifths"]))


def timed(table):
    """Each note as NAME@ONSET+DURATION, in quarter notes at the default tempo."""
    rows = table.select("midi", "fifths", "onset", "duration").rows()
    return " ".join(
        f"{pitch_name(m, f)}@{start / 500:.2g}+{length / 500:.2g}" for m, f, start, length in rows
    )


STRETCHED = metre(6, 4, "<stretchN>3</stretchN><stretchD>2</stretchD>")
TWO_BARS = "<MeasureRepeat><subtype>2</subtype></MeasureRepeat>"
TIMES = {
    "lengths and dots": ("C4/2 D4/4. E4/8 | r/2.. F#4/8", "C4@0+2 D4@2+1.5 E4@3.5+0.5 F#4@7.5+0.5"),
    "chords and voices": (f"C4+E4/1 & {move('1/2')} G3/2", "C4@0+4 E4@0+4 G3@2+2"),
    "a tie keeps its first name": ("r/2 G#4~/2 | _Ab4~/1 | _Ab4 Ab4", "G#4@2+7 Ab4@9+1"),
    "a tie between voices": ("C4~/2 & r/2 _C4/2", "C4@0+4"),
    "a tuplet": (f"{TRIPLET} C4 D4/8 <endTuplet/> E4", "C4@0+0.67 D4@0.67+0.33 E4@1+1"),
    "a tuplet in a tuplet": (
        f"{TRIPLET} {TRIPLET} C4/2. <endTuplet/> D4 <endTuplet/> E4",
        "C4@0+1.3 D4@1.3+0.67 E4@2+1",
    ),
    "grace notes": ("C4 D4/8<acciaccatura/> F4/16<grace16after/> E4", "C4@0+1 D4@1+0 E4@1+1 F4@2+0"),
    "a tremolo of two chords": ("C4/2<duration>1/4</duration> E4/2<duration>1/4</duration>", "C4@0+1 E4@1+1"),
    "an upbeat and an empty bar": (f"bar1/8 {metre(3, 4)} C4/8 | | D4", "C4@0+0.5 D4@3.5+1"),
    "a courtesy time signature": (f"C4/1 {metre(2, 4)} | {metre(2, 4)} D4/2 | E4", "C4@0+4 D4@4+2 E4@6+1"),
    "a rest of two bars": (
        f"{metre(2, 4)} r/2 | bar<multiMeasureRest>2</multiMeasureRest> r/1 | r/2 | C4",
        "C4@4+1",
    ),
    "a staff's own metre": (f"{STRETCHED} C4/2. D4/2. | E4/2.", "C4@0+2 D4@2+2 E4@4+2"),
    "a repeated bar": ("r C4 | <RepeatMeasure/> | <RepeatMeasure/>", "C4@1+1 C4@5+1 C4@9+1"),
    "two repeated bars": (
        f"C4 | D4 | bar<measureRepeatCount>1</measureRepeatCount> {TWO_BARS} |"
        " bar<measureRepeatCount>2</measureRepeatCount> r/1",
        "C4@0+1 D4@4+1 C4@8+1 D4@12+1",
    ),
    "an ottava": (
        f"C4/2 {ottava('8va', 1, '-1/4')} D4/2 & r/2 B3/2 | F4/8<grace8after/> E4 G4",
        "C4@0+2 B4@2+2 D5@2+2 E5@4+1 G4@5+1 F5@5+0",
    ),
    "ottavas that meet": (f"{ottava('15mb', 0, '1/4')} C4 {ottava('8vb', 9, '0/1')} C4", "C2@0+1 C3@1+1"),
}


@pytest.mark.parametrize(("music", "expected"), TIMES.values(), ids=TIMES)
def test_times_and_pitches(read, music, expected):
    assert timed(read(mscx(music))) == expected


def test_tempo_marks(read):
    def mark(speed, kind=""):
        return f"<Tempo><tempo>{speed}</tempo>{kind and f'<type>{kind}</type>'}</Tempo>"

    music = f"{mark(1)} C4 {mark(4)} C4 {mark(2, 'aTempo')} C4 {mark(2, 'tempoPrimo')} C4"
    assert read(mscx(music))["duration"].to_list() == [1000, 250, 250, 1000]


def test_bars_have_their_printed_numbers(read):
    apart, section = "bar<irregular>1</irregular>", "<LayoutBreak><subtype>section</subtype></LayoutBreak>"
    music = f"{apart} C4 | C4 | {apart} C4 | bar<noOffset>7</noOffset> C4 | bar{section} C4 | C4"
    assert read(mscx(music))["bar"].to_list() == [0, 1, 1, 9, 10, 1]


def test_parts_and_voices_count_from_the_top(read):
    table = read(mscx("G5", part("E5 & C5", "C3")))
    assert table.select("midi", "part", "voice").rows() == [(48, 2, 4), (72, 2, 3), (76, 2, 2), (79, 1, 1)]


CUSTOM = "<custom>1</custom><KeySym><sym>accidentalFlat</sym></KeySym>"


@pytest.mark.parametrize(
    ("music", "sharps"),
    [
        ("C4", [0]),
        (f"{key(-3)} C4 | C4 | {key(2, 'concertKey')} C4", [-3, -3, 2]),
        (f"{key(1)} r/2 {key(2)} E4/2 & C4", [1, 2]),
        (f"C4/1 {key(5)} | C4", [0, 0]),
        (f"{key(0, more=CUSTOM)} C4", [None]),
    ],
)
def test_key_signatures(read, music, sharps):
    assert read(mscx(music))["key_signature"].to_list() == sharps


@pytest.mark.parametrize(
    ("signature", "root", "options"),
    [
        (key(1), "G", {}),
        (key(-1), "F", {"before": CONCERT_PITCH}),
        (key(-1, "concertKey", "<actualKey>1</actualKey>"), "G", {"version": "4.60"}),
    ],
)
def test_a_transposing_part_is_read_as_it_sounds(read, signature, root, options):
    table = read(mscx(part(f"{signature} {symbol(root, '7')} Bb4=C", instrument=CLARINET), **options))
    assert (names(table), *table.select("key_signature", "chord_tones").row(0)) == ("Bb4", -1, "F A C Eb")


def test_the_name_is_that_on_the_page(read):
    clarinet, style = part("B4=Db", instrument=CLARINET), {"score_style.mss": CONCERT_PITCH}
    score = {"a.mscx": mscx(clarinet, version="4.20")}
    assert (names(read(zipped(score))), names(read(zipped(score | style)))) == ("Cb5", "B4")


def test_a_change_of_instrument_holds_for_all_its_staves(read):
    change = f"<InstrumentChange><Instrument>{CLARINET}</Instrument></InstrumentChange>"
    table = read(mscx(part("C5 Bb4=C", f"C4 {change} Bb3=C")))
    assert (names(table), table["key_signature"].to_list()) == ("C4 C5 Bb3 Bb4", [0, 0, -2, -2])


@pytest.mark.parametrize(
    ("harmony", "tones"),
    [
        (symbol("F#", "mi7b5", "E"), "F# A C E"),
        (symbol("C", "", "D"), "C E G D"),
        (symbol("C", "t7"), "C E G B"),
        (symbol("B", "0"), "B D F A"),
        (symbol("C", "7(omit5)"), "C E Bb"),
        (f"<FretDiagram>{symbol('A', 'm')}</FretDiagram>", "A C E"),
        (
            "<Harmony><harmonyInfo><name>m</name><root>16</root><bass>14</bass></harmonyInfo></Harmony>",
            "D F A C",
        ),
        ("<Harmony><name>N.C.</name></Harmony>", None),
        ("<Harmony><harmonyType>1</harmonyType><name>Ger65</name></Harmony>", "G B D"),
    ],
)
def test_chord_symbols(read, harmony, tones):
    assert read(mscx(f"{symbol('G')} G4 {harmony} C4"))["chord_tones"].to_list() == ["G B D", tones]


PERCUSSION_CLEF = "<Clef><transposingClefType>PERC</transposingClefType></Clef>"
WARNINGS = {
    "drums": (part("D2", instrument="<useDrumset>1</useDrumset>"), "", "unpitched"),
    "a percussion staff": (part(("D2", '<StaffType group="percussion"/>')), "", "unpitched"),
    "a percussion clef": (f"{PERCUSSION_CLEF} D2", "", "unpitched"),
    "a slash": ("B4<head>slash</head>", "", "slash"),
    "a cue": ("D4<play>0</play>/4<small>1</small> E4<small>1</small> F4<play>0</play>", " E4 F4", "cue"),
    "a tied microtone": ("D4~:QuarterToneSharpStein _D4 D4", " D4", r"microtone left out \(and 1 more"),
    "a stale written name": (part("Eb4=C", instrument=CLARINET), " Bb3", "read as MuseScore shows it"),
    "an overfull bar": ("r/2. D4/2", " D4", "past the end of its bar"),
    "an unknown element": ("<Cluster><Note/></Cluster>", "", "ignored: 'Cluster'"),
    "an unknown chord": (f"{symbol('C', 'Tristan')} r/1", "", "chord symbol .* 'Tristan'"),
}


@pytest.mark.parametrize(("second", "kept", "message"), WARNINGS.values(), ids=WARNINGS)
def test_omissions_and_repairs_give_a_warning(read, second, kept, message):
    with pytest.warns(PitchspellWarning, match=rf"a.mscx, line \d+: .*{message}"):
        assert names(read(mscx("C1", second))) == f"C1{kept}"


@pytest.mark.parametrize(
    "staves",
    [
        [("C4+E4", "<linkedTo>2</linkedTo>"), ("C4+E4", f"<linkedTo>1</linkedTo>{TABLATURE}")],
        [("C4+E4", TABLATURE), ("C4+E4", "<linkedTo>1</linkedTo>")],
        [("C4+E4", "<eid>a_b</eid>"), ("C4+E4", "<linkedTo>a_b</linkedTo>")],
    ],
)
def test_linked_staves_and_excerpts_count_once(read, staves):
    excerpt = sheet(part(("C4+E4", "<linkedTo>1</linkedTo>")))
    assert names(read(mscx(part(*staves), after=excerpt))) == "C4 E4"


def test_a_unison_is_kept_unless_its_staff_is_a_true_copy(read):
    assert names(read(mscx(part("C4", "C4")))) == "C4 C4"
    assert names(read(mscx(part("C4", ("C4 D4", "<linkedTo>1</linkedTo>"))))) == "C4 C4 D4"


CONTAINER = '<container><rootfiles><rootfile full-path="b.mscx"/></rootfiles></container>'
SAVED = {
    "UTF-16": MEDLEY.replace("UTF-8", "UTF-16").encode("utf-16"),
    "Windows": MEDLEY.replace("\n", "\r\n").encode("utf-8-sig"),
    "one line": "".join(map(str.strip, MEDLEY.split("\n"))),
    "comments": MEDLEY.replace("<voice>", "<voice><!-- a -->").replace("<Note>", "<Note><?b c?>"),
    "zipped": zipped({"Thumbnails/a.png": "", "ü.MSCX": MEDLEY, "Excerpts/a/a.mscx": mscx("C4")}),
    "zipped on a Mac": zipped({"a/a.mscx": MEDLEY, "__MACOSX/a/._a.mscx": ""}),
    "named by the container": zipped({"META-INF/container.xml": CONTAINER, "a.mscx": "", "b.mscx": MEDLEY}),
}


@pytest.mark.parametrize("name", ["a.mscz", "a.xml"])
@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_the_notes_are_the_same_however_the_file_was_saved(read, data, name):
    assert read(data, name).equals(read(MEDLEY))


def test_the_parts_of_an_unzipped_score_are_not_further_scores(tmp_path):
    (tmp_path / "Excerpts" / "Oboe").mkdir(parents=True)
    for name in ("a.mscx", "score_style.mss", "Excerpts/Oboe/Oboe.mscx"):
        (tmp_path / name).write_text("")
    assert find_files(tmp_path) == [tmp_path / "a.mscx"]
    assert detect(tmp_path / "a.mscx") == "musescore"


REFUSALS = {
    "version 1": (mscx("C4", version="1.14"), "MuseScore 1.*save it again in MuseScore 3 or 4"),
    "version 2": (zipped({"a.mscx": mscx("C4", version="2.06")}), "MuseScore 2.*save it again"),
    "version 5": (mscx("C4", version="5.00"), "MuseScore 5.*export the score as MusicXML"),
    "other XML": ("<score-partwise/>", "not a MuseScore score"),
    "no score": (zipped({"a.png": ""}), "holds 0 MuseScore scores"),
    "cut off": (zipped({"a.mscx": MEDLEY})[:-40], "zip archive cannot be read"),
    "a pitch": (mscx("C4").replace(">60<", ">160<"), r"line \d+: impossible pitch"),
    "a name": (mscx("C4").replace(">14<", ">C<"), r"line \d+: <tpc> must be a whole number, not 'C'"),
    "a length": (mscx("C4").replace("quarter", "crotchet"), r"line \d+: <durationType> .* 'crotchet'"),
    "a metre": (mscx(f"{metre(3, 0)} C4"), "<sigD> must be more than 0"),
    "a key": (mscx(f"{key(9)} C4"), "impossible key signature"),
    "a longer staff": (mscx("C4", "C4 | C4"), "more bars than the top one"),
    "24 hours": (mscx("bar99999/1 C4 | C4"), "limit of 24 hours"),
    "repeats": (mscx("+".join(["C4"] * 1000) + "| <RepeatMeasure/>" * 500), "repeat signs stand for more"),
}


@pytest.mark.parametrize(("data", "message"), REFUSALS.values(), ids=REFUSALS)
def test_a_refusal_names_the_file_and_the_cause(read, data, message):
    with pytest.raises(PitchspellError, match=f"a.mscx.*{message}"):
        read(data)


def test_the_limits_on_archives_and_notes_hold(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 20_000)
    monkeypatch.setattr(limits, "MAX_NOTES", 2)
    with pytest.raises(PitchspellError, match="unzipped: larger than the limit"):
        read(zipped({"a.mscx": mscx("C4"), "audio.ogg": " " * 20_000}))
    with pytest.raises(PitchspellError, match="million notes"):
        read(mscx("C4 D4 E4"))


def test_entities_are_not_resolved(read, tmp_path):
    (tmp_path / "pitch.txt").write_text("60")
    entity = f'<!DOCTYPE museScore [<!ENTITY a SYSTEM "{(tmp_path / "pitch.txt").as_uri()}">]>'
    with pytest.raises(PitchspellError, match="<pitch> must be a whole number"):
        read(mscx("C4").replace("?>", f"?>{entity}").replace(">60<", ">&a;<"))


NOTES = st.tuples(st.integers(36, 96), st.integers(-8, 1), st.sampled_from([4, 8, 16]), st.booleans())


@given(bars=st.lists(st.lists(NOTES, max_size=4), min_size=1, max_size=4))
def test_any_melody_is_read_as_it_was_written(read, bars):
    music, expected = [], []
    for number, notes in enumerate(bars):
        time = Fraction(4 * number)
        for midi, lowest, length, in_tuplet in notes:
            text = f"{pitch_name(midi, spell_from(midi, lowest))}/{length}"
            music.append(f"{TRIPLET} {text} <endTuplet/>" if in_tuplet else text)
            expected.append((round(time * 500), midi, spell_from(midi, lowest), number + 1))
            time += Fraction(4, length) * (Fraction(2, 3) if in_tuplet else 1)
        music.append("|")
    assert read(mscx(" ".join(music))).select("onset", "midi", "fifths", "bar").rows() == expected


TEXTS = st.sampled_from(["", "0", "-1", "3", "127", "999999999", "1/0", "-7/4", "nan", "measure", "8vb"])
DAMAGE = st.tuples(
    st.sampled_from(["text", "remove", "move"]), st.integers(1, 9999), st.integers(0, 9999), TEXTS
)


@settings(max_examples=60)
@given(edits=st.lists(DAMAGE, min_size=1, max_size=4))
def test_a_damaged_score_is_refused_or_else_respelt_at_the_same_pitches(read, tmp_path, edits):
    root = etree.fromstring(MEDLEY.encode())
    for action, first, second, text in edits:
        elements = list(root.iter())
        element, other = elements[first % len(elements)], elements[second % len(elements)]
        if action == "text":
            element.text = text
        elif action == "remove" and element is not root:
            element.getparent().remove(element)
        elif element not in (other, *other.iterancestors()):
            other.append(element)
    with warnings.catch_warnings(action="ignore"):
        try:
            before, message = read(etree.tostring(root)), ""
            score, _ = renamed(tmp_path / "a.mscx", "musescore", "Fb Cb Gb Db Ab Eb Bb F C G D A")
        except PitchspellError as error:
            message = str(error)
        if message:
            assert "a.mscx" in message
            return
        assert read(score.to_bytes("mscx")).drop("fifths").equals(before.drop("fifths"))
