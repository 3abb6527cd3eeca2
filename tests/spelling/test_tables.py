"""The tables that people already have go into `spell_table`, `proofread` and `score` as they are."""

import subprocess
import sys
from datetime import datetime
from fractions import Fraction

import numpy as np
import polars as pl
import pytest

import pitchspell
from pitchspell import PitchspellError, PitchspellWarning, proofread, score, spell_table, split_name
from pitchspell.spelling.tables import adapted

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")

MIDI = [67, 70, 74, 70, 69, 72, 70, 69, 67, 62, 66, 69, 67]
NAMES = "G4 Bb4 D5 Bb4 A4 C5 Bb4 A4 G4 D4 F#4 A4 G4".split()  # noqa: SIM905
WRITTEN = [name.replace("F#", "Gb") for name in NAMES]
# From the last note to the first, so that the names are right only if the onsets are understood.
COLUMNS = {
    "Start (s)": [beat / 2 for beat in range(13)][::-1],
    "end": [beat / 2 + 0.4 for beat in range(13)][::-1],
    "pitch": MIDI[::-1],
    "note_name": [name.replace("b", "-") for name in WRITTEN][::-1],
    "voice": ["Alto"] * 13,
}


def as_pandas(columns):
    pandas = pytest.importorskip("pandas")
    return pandas.DataFrame(columns).astype({"pitch": "Int64", "voice": "category"})


KINDS = {
    "polars": pl.DataFrame,
    "pandas": as_pandas,
    "dict": lambda columns: columns | {"pitch": np.array(columns["pitch"]), "piece": "air"},
    "dicts": lambda columns: pl.DataFrame(columns).to_dicts(),
    "array": lambda columns: pl.DataFrame(columns).to_numpy(structured=True),
}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_each_function_takes_each_kind_of_table(kind):
    table = kind(COLUMNS)
    spelt = spell_table(table)
    assert spelt.select(list(COLUMNS)).to_dict(as_series=False) == COLUMNS
    assert spelt["name"].to_list() == NAMES[::-1]
    assert adapted(table, None).notes.select("onset", "duration").row(1) == pytest.approx((5500, 400))
    assert proofread(table).select("Start (s)", "suggested").rows() == [(5, "F#4")]
    assert score(table, spelt["name"]).select("notes", "errors").rows() == [(13, 1)]


@pytest.mark.filterwarnings("ignore::UserWarning:partitura")
def test_a_note_array_has_its_names_and_signatures(root):
    partitura = pytest.importorskip("partitura")
    music = partitura.load_musicxml(root / "examples" / "score.musicxml")
    array = music.note_array(include_pitch_spelling=True, include_key_signature=True)
    assert sorted(proofread(array)["suggested"]) == ["Bb4", "F#4"]
    assert score(array, spell_table(array)["name"])["errors"].item() == 2
    assert set(spell_table(array, algorithm="ps13", follow_signatures=True)["key_signature"]) == {-2}


def test_pandas_may_have_gaps_odd_values_and_movements_in_its_index():
    pandas = pytest.importorskip("pandas")
    columns = {"piece": ["a", "b"] * 2, "midi": [64, 65, 68, 68], "name": ["E4", None, "G#4", pandas.NA]}
    columns |= {0: [1, "x", None, 2.5], "when": pandas.to_datetime(["2020-01-01", None] * 2)}
    table = pandas.DataFrame(columns).set_index("piece")
    assert spell_table(table, algorithm="ps13s1")["name"].to_list() == ["E4", "F4", "G#4", "Ab4"]
    assert score(table, ["E4", "F4", "Ab4", "Ab4"]).select("movement", "notes", "errors").rows() == [
        ("a", 2, 1)
    ]


def test_pitches_may_be_names_and_times_fractions():
    table = {"pitch": WRITTEN, "onset_quarter": [Fraction(beat, 3) for beat in range(13)]}
    assert spell_table(table)["name"].to_list() == NAMES
    assert proofread(table)["suggested"].to_list() == ["F#4"]


def test_a_drum_keeps_its_row_but_gets_no_name():
    table = {"pitch": [36, *MIDI], "is_drum": [True] + [False] * 13, "spelling": [None, *WRITTEN]}
    with pytest.warns(PitchspellWarning, match="left out 1 drum note"):
        names, found, counts = spell_table(table)["name"], proofread(table), score(table, [None, *NAMES])
    assert (names.to_list(), found["pitch"].item(), counts["errors"].item()) == ([None, *NAMES], 66, 1)


@pytest.mark.parametrize(
    "more",
    [
        {"onset_sec": 9.0},
        {"pitch": 440.0},
        {"time": datetime(2020, 1, 1)},
        {"length": "long"},
        {"duration_s": 1},
    ],
)
def test_our_own_headers_come_first(more):
    table = adapted(pl.DataFrame({"midi": [60, 62], "onset": [0, 500], **more}), None)
    assert (table.notes.to_dict(as_series=False), table.time_unit) == (
        {"midi": [60, 62], "onset": [0, 500]},
        None,
    )


def test_an_end_before_its_onset_is_something_else():
    with pytest.warns(PitchspellWarning, match="ignored the column 'offset'"):
        assert len(spell_table({"midi": [60, 62], "onset": [500, 1000], "offset": [1, 2]})) == 2


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([60, 62], "must be a DataFrame of polars or pandas, .* got list"),
        (np.zeros((2, 2)), "got ndarray"),
        ({"midi": [60, 62], "onset": [0]}, "'onset' has 1 values, but 'midi' has 2"),
        ({"midi": [60], "onset": None}, "'onset' must have a value for each note"),
        ({"midi": [60, "x"]}, r"midi\[1\] is 'x'"),
        ({"midi": [60], 1: [0], "1": [0]}, "two columns of one name"),
        ({"name": ["Flute"]}, "needs a column 'midi' or 'pitch'"),
        ({"pitch": ["C4", "H4"]}, "row 1, column 'pitch': 'H4' is not a pitch"),
    ],
)
def test_what_is_no_table_of_notes_is_refused(table, message):
    with pytest.raises(PitchspellError, match=message):
        spell_table(table)


def test_a_name_splits_into_step_alteration_and_octave():
    assert list(map(split_name, ["Bb4", "B#3", "Cb5", "F##2", "C-1"])) == [
        ("B", -1, 4),
        ("B", 1, 3),
        ("C", -1, 5),
        ("F", 2, 2),
        ("C", 0, -1),
    ]
    for wrong in ("Bb", "H4", None):
        with pytest.raises(PitchspellError, match="not a pitch name"):
            pitchspell.split_name(wrong)


def test_no_other_library_is_imported():
    code = (
        "import sys, pitchspell; table = {'pitch': [67, 70], 'name': ['G4', 'A#4']};"
        "pitchspell.score(table, pitchspell.spell_table(table, key='g')['name']);"
        "pitchspell.proofread(table);"
        "print({'pandas', 'partitura', 'music21', 'pretty_midi', 'chardet'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
