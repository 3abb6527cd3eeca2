"""Damaged MIDI files, tables, tunes and MEI files give notes or a message that names the file."""

import io

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pitchspell
from pitchspell.notes import SCHEMA


def parquet():
    file = io.BytesIO()
    pl.DataFrame({"movement": "a", "onset": [0, 500], "duration": 500, "midi": [60, 61]}).write_parquet(file)
    return file.getvalue()


SAMPLES = {
    "a.mid": bytes.fromhex(
        "4d546864 00000006 0001 0002 0064"
        "4d54726b 00000019 00ff510307a120 00ff5902fd01 00ff580403021808 00ff2f00"
        "4d54726b 00000020 00ff03024869 00f0027ef7 00c005 00903c40 643c00 004040 64804000 00ff2f00"
    ),
    "a.csv": b'movement,onset,duration,midi,voice,name,bar\n"a",0,500,60,1,C4,1\na,500,250.5,61,2,Db4,1\n',
    "a.tsv": b"Title\nStart (s)\tEnd (s)\tPitch\n0\t0,5\t60\n0,5\t1,250\t61\n",
    "a.notes.tsv": (
        b"mc\tmn\tquarterbeats\tmc_onset\ttimesig\tstaff\tvoice\tduration\ttied\ttpc\tmidi\n"
        b"1\t1\t1\t1/4\t2/4\t1\t1\t1/4\t1\t8\t68\n2\t2\t\t0\t2/4\t1\t1\t1/2\t-1\t8\t68\n"
    ),
    "a.json": b'[{"onset": 0, "duration": 500.5, "midi": 70, "name": "B-4", "is_drum": false, "part": 1}]',
    "a.opd": b'((0 39 23 4 1)\n(4 "Df4" 4 2))',
    "a.abc": b"X:1\nM:2/4\nL:1/8\nQ:1/4=90\nK:D\n|:^G2 [CE]2-|[CE]2 (3ABc:|Z2|[K:F]{d}B>c z2|]\n",
    "a.mei": (
        b'<mei><mdiv><score><scoreDef keysig="2s" meter.count="2" meter.unit="4" mm="90"><staffDef n="1" '
        b'trans.semi="-2"/></scoreDef><measure n="1"><staff n="1"><layer><tuplet num="3" numbase="2"><note '
        b'xml:id="a" pname="f" oct="4" dur="4" dots="1" accid="n"/></tuplet><note copyof="#a"/><beatRpt/>'
        b'<multiRest num="2"/></layer></staff><tie startid="#a"/><harm tstamp="1.5">D7</harm>'
        b'<octave staff="1" dis="8" tstamp="1" tstamp2="0m+2"/></measure></score></mdiv></mei>'
    ),
    "a.parquet": parquet(),
}
# A place, how many bytes go, and what comes instead.
EDITS = st.tuples(
    st.integers(0, 10_000),
    st.sampled_from([0, 1, 1, 1, 2, 10, 10_000]),
    st.binary(max_size=2) | st.text('0123456789-.,/"\t\n', max_size=12).map(str.encode),
)


@pytest.mark.filterwarnings("ignore::pitchspell.PitchspellWarning")
@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=60)
@given(edits=st.lists(EDITS, min_size=1, max_size=3))
def test_damage_gives_notes_or_a_message(tmp_path, name, edits):
    data = bytearray(SAMPLES[name])
    for place, removed, inserted in edits:
        place %= len(data) + 1
        data[place : place + removed] = inserted
    (tmp_path / name).write_bytes(data)
    try:
        notes = pitchspell.read(tmp_path / name)
    except pitchspell.PitchspellError as error:
        notes, message = None, str(error)
    if notes is None:
        assert name in message
    else:
        assert notes.select(*SCHEMA).schema == SCHEMA
        assert notes.select("movement", "onset", "duration", "midi", "voice").null_count().row(0) == (0,) * 5


@pytest.mark.filterwarnings("ignore::pitchspell.PitchspellWarning")
@pytest.mark.parametrize("name", SAMPLES)
def test_samples_are_valid(tmp_path, name):
    (tmp_path / name).write_bytes(SAMPLES[name])
    assert not pitchspell.read(tmp_path / name).is_empty()
