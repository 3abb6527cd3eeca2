"""In these tests a word such as f4 stands for a quarter note, and f4:accid=s gives it an attribute."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pitchspell
from pitchspell import PitchspellError, PitchspellWarning, limits
from pitchspell.notes import with_names
from pitchspell.pitch import letter_and_alter, to_midi

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")

METRE = '<scoreDef meter.count="2" meter.unit="4"/>'


def note(match):
    attributes = {"dur": "4"} | dict(pair.split("=") for pair in match[3].split(":")[1:])
    written = " ".join(f'{name.replace("ID", "xml:id")}="{value}"' for name, value in attributes.items())
    return f'<note pname="{match[1]}" oct="{match[2]}" {written}/>'


def bar(*layers, after=""):
    music = "".join(f"<layer>{layer}</layer>" for layer in layers)
    music = re.sub(r"\b([a-h])(\d)((?::[\w.]+=\w+)*)", note, music)
    return f'<measure><staff n="1">{music}</staff>{after}</measure>'


def mei(*movements):
    body = "".join(f"<mdiv><score>{METRE}<section>{music}</section></score></mdiv>" for music in movements)
    head = f"<meiHead><incip><mdiv><score>{bar('g7')}</score></mdiv></incip></meiHead>"
    return f'<mei xmlns="http://www.music-encoding.org/ns/mei">{head}<music><body>{body}</body></music></mei>'


@pytest.fixture
def read(tmp_path):
    def notes(text):
        (tmp_path / "a.mei").write_text(text)
        return with_names(pitchspell.read(tmp_path / "a.mei"))

    return notes


def shown(notes):
    return " ".join(f"{onset}:{name}" for onset, name in notes.select("onset", "name").rows())


@pytest.mark.parametrize(
    "music",
    [
        '<scoreDef keysig="2s"/>' + bar("f4 c5"),
        '<scoreDef key.sig="2s"/>' + bar("f4 c5"),
        '<scoreDef><keySig sig="2s"/></scoreDef>' + bar("f4 c5"),
        '<scoreDef keysig="1f"><staffGrp><staffDef n="1" keysig="2s"/></staffGrp></scoreDef>' + bar("f4 c5"),
        '<staffDef n="1" keysig="1f"/><scoreDef keysig="2s"/>' + bar("f4 c5"),
        '<staffDef n="1" key.sig="mixed" key.sig.mixed="f5s c5s"/>' + bar("f4 c5"),
        bar('<keySig><keyAccid pname="f" accid="s"/><keyAccid pname="c" accid="s"/></keySig> f4 c5'),
    ],
)
def test_every_form_of_key_signature(read, music):
    assert read(mei(music)).select("name", "key_signature").rows() == [("F#4", 2), ("C#5", 2)]


@pytest.mark.parametrize(
    ("music", "notes"),
    [
        (f"<ending>{bar('c4 d4')}</ending><ending>{bar('e4')}</ending>", "0:C4 500:D4 1000:E4"),
        (bar("<fTrem>c4 e4</fTrem> <bTrem>g4</bTrem> a4"), "0:C4 250:E4 500:G4 1000:A4"),
        (bar("<graceGrp><beam>d4</beam></graceGrp> e4:grace=acc c4 f4"), "0:C4 0:D4 0:E4 500:F4"),
        (bar('<chord dur="4" dots="1">c4 e4</chord> g4'), "0:C4 0:E4 750:G4"),
        (bar('<tuplet num="3" numbase="2">c4 d4</tuplet> e4'), "0:C4 333:D4 667:E4"),
        (
            bar("c4:ID=x d4:ID=y e4", after='<tupletSpan num="3" numbase="2" startid="#x" endid="#y"/>'),
            "0:C4 333:D4 667:E4",
        ),
        (bar("<app><rdg>c4</rdg><lem>d4</lem></app><app><rdg>e4</rdg><rdg>f4</rdg></app>"), "0:D4 500:E4"),
        (bar("<choice><sic>c4</sic><corr>d4</corr></choice><supplied>e4</supplied>"), "0:D4 500:E4"),
        (bar("<subst><del>c4</del><add>d4</add></subst><restore><del>e4</del></restore>"), "0:D4 500:E4"),
        (bar('<multiRest num="3"/>') + bar("<mRest/>") + bar("c4"), "4000:C4"),
        (bar("c4", "<mRest/>") + bar("d4 d4", "<space/> f4"), "0:C4 500:D4 1000:D4 1000:F4"),
        (bar("c4:accid=s <beatRpt/>") + bar("<mRpt/>"), "0:C#4 500:C#4 1000:C#4 1500:C#4"),
        (bar('<beam xml:id="x">c4</beam><beam copyof="#x"/>'), "0:C4 500:C4"),
        (bar("e4 c4", "c4:accid=s c5") + bar("c4"), "0:C#4 0:E4 500:C#4 500:C5 1000:C4"),
        (bar("c4 f4:accid=s:tie=i") + bar("f4:tie=t f4"), "0:C4 500:F#4 1500:F4"),
        (bar("f4:accid.ges=s:ID=x", after='<tie startid="#x" endid="#y"/>') + bar("f4:ID=y"), "0:F#4"),
        (bar('<note pname="b" oct="4" dur="4"><supplied><accid accid="f"/></supplied></note>'), "0:Bb4"),
        (
            bar("c4 d4:oct.ges=5 e4", after='<octave staff="1" dis="8" tstamp="1" tstamp2="0m+2"/>'),
            "0:C5 500:D5 1000:E4",
        ),
        (bar('<note pname="b" oct="4" dur="4"><accid accid="n"/><accid accid="f"/></note>'), "0:Bb4"),
        (bar("f4:accid=s:tie=i a4") + bar("f4:tie=t"), "0:F#4 500:A4"),
        (bar("c4:dur=2", "e4:dur=2") + bar("<mRpt/>"), "0:C4 0:E4 1000:C4 1000:E4"),
        (bar("c4:dur=2") + bar("<mRpt/>", "<mRpt/>").replace("<layer>", '<layer n="1">'), "0:C4 1000:C4"),
        (bar('<staffDef keysig="1s"/> f4'), "0:F#4"),
        (bar("c4 c4", "e4 e4", after='<tie staff="1" layer="2" tstamp="1"/>'), "0:C4 0:E4 500:C4"),
        (
            bar("c4:ID=x c4:ID=y", after='<tie startid="#x" endid="#y"/>').replace(">", ' xml:id="m">', 1)
            + '<measure copyof="#m"/>',
            "0:C4 1000:C4",
        ),
        ('<staffDef n="1" trans.semi="-2" trans.diat="-1"/>' + bar("c5"), "0:Bb4"),
        (bar("c4 d4 e4", after='<tempo tstamp="2" mm="30" mm.unit="2"/>'), "0:C4 500:D4 1500:E4"),
    ],
)
def test_notes(read, music, notes):
    assert shown(read(mei(music))) == notes


def test_each_division_is_a_movement(read):
    assert read(mei(bar("c4"), bar("d4"))).select("movement", "name").rows() == [("a-1", "C4"), ("a-2", "D4")]


def test_separate_parts_sound_together(read):
    parts = "".join(f"<part><section>{bar(name)}</section></part>" for name in ("c4", "e4"))
    notes = read(f"<mei><music><body><mdiv><parts>{parts}</parts></mdiv></body></music></mei>")
    assert notes.select("onset", "name", "part").rows() == [(0, "C4", 1), (0, "E4", 2)]


def test_copies_count_towards_the_limit_on_size(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 5000)
    with pytest.raises(PitchspellError, match="with its copies written out"):
        read(mei(bar("c4", after=f'<dir xml:id="x">{"la " * 500}</dir>' + '<dir copyof="#x"/>' * 5)))


def test_chord_symbols(read):
    notes = read(mei(bar("c4 d4", after='<harm staff="1" tstamp="2">B♭<rend>7</rend></harm>')))
    assert notes["chord_tones"].to_list() == [None, "Bb D F Ab"]


@given(st.lists(st.sampled_from(["beam", "bTrem", "unclear", "add", "ligature", "unknown"]), max_size=5))
def test_no_container_loses_a_note(read, containers):
    music = "d4 e4"
    for tag in containers:
        music = f"<{tag}>{music}</{tag}>"
    assert shown(read(mei(bar(f"c4 {music}")))) == "0:C4 500:D4 1000:E4"


@pytest.mark.parametrize(
    ("music", "warning"),
    [
        ("c4 d4:accid=nu", "quarter tone"),
        ("c4 b4:head.shape=slash", "slash"),
        ('c4 <clef shape="perc"/> d4', "unpitched"),
        ("c4 <mRpt2/>", "a sign that repeats several bars"),
        ('c4 <beam copyof="#gone"/>', "cannot copy"),
        ('<note pname="c" dur="4"/>', "a note without oct"),
        ('<accid accid="s" ploc="c"/> c4', "<accid> between notes"),
        ("d4:pname.ges=c", "pname.ges was altered"),
    ],
)
def test_what_is_left_out_or_assumed_gives_a_warning(read, music, warning):
    with pytest.warns(PitchspellWarning, match=f"a.mei, line 1: {warning}"):
        assert shown(read(mei(bar(music)))) == "0:C4"


@pytest.mark.parametrize(
    ("before", "after", "warning"),
    [
        ("", '<note pname="c" oct="4" dur="4"/>', "a note outside any layer"),
        ("", '<cpMark staff="1" tstamp="1"/>', "<cpMark> is not written out"),
        ("", '<tie staff="1" startid="#gone"/>', "ignored <tie>, whose start"),
        ('<staffDef n="1" key.pname="d" key.mode="major"/>', "", "a key without its signature"),
        ('<staffDef n="1"><layerDef trans.semi="-2"/></staffDef>', "", "the transposition of a layer"),
    ],
)
def test_what_is_not_applied_gives_a_warning(read, before, after, warning):
    with pytest.warns(PitchspellWarning, match=f"a.mei, line 1: {warning}"):
        assert shown(read(mei(before + bar("c4 c4", after=after)))) == "0:C4 500:C4"


@given(
    st.integers(-7, 7),
    st.lists(st.lists(st.tuples(st.integers(-8, 12), st.integers(3, 5)), min_size=1), min_size=1, max_size=4),
)
def test_a_melody_reads_back_from_only_the_accidentals_that_it_needs(read, sharps, bars):
    signature = dict(map(letter_and_alter, range(sharps - 1, sharps + 6)))
    music = f'<scoreDef keysig="{abs(sharps)}{"sf"[sharps < 0]}"/>'
    for melody in bars:
        words, in_bar = [], {}
        for fifths, octave in melody:
            letter, alter = letter_and_alter(fifths)
            needed = in_bar.get((letter, octave), signature[letter]) != alter
            words.append(f"{letter.lower()}{octave}" + f":accid={'nsf'[alter]}" * needed)
            in_bar[letter, octave] = alter
        music += bar(" ".join(words))
    assert read(mei(music)).select("fifths", "midi").rows() == [
        (fifths, to_midi(*letter_and_alter(fifths), octave)) for melody in bars for fifths, octave in melody
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<mei", "not well-formed"),
        ("<html/>", "not an MEI score"),
        (mei(""), "no notes"),
        ('<!DOCTYPE mei [<!ENTITY a "b">]><mei>&a;</mei>', "entities"),
        (mei("<staff><measure><layer/></measure></staff>"), "line 1: bars within a <staff>"),
        (mei('<scoreDef mm="0.0000001"/>' + bar("c4")), "line 1: impossible tempo"),
        (mei(bar("h4")), "line 1: pname"),
        (mei(bar("c4:dur=brevis")), "line 1: .*common notation"),
        (mei('<scoreDef keysig="mixed"/>' + bar("c4")), "line 1: the key signature"),
        (
            mei(bar('<beam xml:id="x"><beam copyof="#x"/><beam copyof="#x"/></beam>')),
            "line 1: a copy is within",
        ),
    ],
)
def test_unreadable_file_is_named_with_the_cause(read, text, cause):
    with pytest.raises(PitchspellError, match=f"a.mei.*{cause}"):
        read(text)
