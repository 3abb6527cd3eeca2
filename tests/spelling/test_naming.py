import re
import warnings

import numpy as np
import polars as pl
import pytest

import pitchspell
from pitchspell import PitchspellError, PitchspellWarning, spell, spell_table
from pitchspell.algorithms import registry
from pitchspell.algorithms.base import Family

pytestmark = pytest.mark.filterwarnings("error::pitchspell.PitchspellWarning")

G_MINOR = [67, 70, 74, 66, 67]
NAMES = ["G4", "Bb4", "D5", "F#4", "G4"]
ONSETS = [0, 500, 1000, 1500, 2000]
D_FLAT = [61, 65, 68, 73, 72, 70, 68, 66, 65, 63, 61]
IN_FLATS = ["Db4", "F4", "Ab4", "Db5", "C5", "Bb4", "Ab4", "Gb4", "F4", "Eb4", "Db4"]
IN_SHARPS = ["C#4", "E#4", "G#4", "C#5", "B#4", "A#4", "G#4", "F#4", "E#4", "D#4", "C#4"]


@pytest.fixture
def received(monkeypatch):
    """The notes that the algorithm gets from a call of `spell`."""

    def call(*columns, **options):
        seen = []

        def record(notes, _):
            seen.append(notes)
            return 7 * notes.midi % 12

        recorder = registry.Speller(Family("recorder", "", record, {}), None)
        monkeypatch.setattr(registry, "presets", lambda: {"recorder": recorder})
        spell(*columns, algorithm="recorder", **options)
        return {name: column.tolist() for name, column in seen[0]._asdict().items()}

    return call


@pytest.mark.parametrize(
    "form", [list, tuple, np.array, pl.Series, lambda x: np.array(x, np.float32), lambda x: np.uint16(x)]
)
def test_lists_arrays_and_series_give_the_same_names(form):
    assert spell(form(G_MINOR), form(ONSETS), form([500] * 5), form([1] * 5)) == NAMES


def test_names_come_in_the_callers_order():
    assert spell(G_MINOR[::-1], ONSETS[::-1]) == NAMES[::-1]


@pytest.mark.parametrize(("unit", "step"), [("ms", 250.2), ("s", 0.25), ("quarters", 0.5)])
def test_times_become_whole_milliseconds(received, unit, step):
    notes = received([60, 62], [0, step], [step, step], time_unit=unit)
    assert (notes["onset"], notes["duration"]) == ([0, 250], [250, 250])


@pytest.mark.parametrize(
    ("onsets", "expected"), [([0, 0.5, 1.0], [0, 500, 1000]), ([0, 1, 2], [0, 1000, 2000])]
)
def test_times_that_look_like_seconds_are_taken_so_with_a_warning(received, onsets, expected):
    with pytest.warns(PitchspellWarning, match="look like seconds.*time_unit"):
        assert received([60, 62, 64], onsets)["onset"] == expected


def test_a_rolled_chord_stays_in_milliseconds(received):
    with pytest.warns(PitchspellWarning, match="read as milliseconds"):
        assert received([60, 64, 67], [0.0, 3.0, 7.0], [900, 900, 900])["onset"] == [0, 3, 7]


def test_a_note_without_a_duration_lasts_until_the_next_chord(received):
    assert received([60, 64, 65, 67], [0, 8, 250, 9000])["duration"] == [250, 242, 2000, 500]


def test_a_melody_with_durations_is_played_note_after_note(received):
    assert received([60, 62, 64], durations=[250, 750, 500])["onset"] == [0, 250, 1000]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"midi": [60, 128]}, "from 0 to 127, but midi[1] is 128"),
        ({"midi": [-1]}, "midi[0] is -1"),
        ({"midi": [60.5]}, "whole numbers, but midi[0] is 60.5"),
        ({"midi": [60, "C4"]}, "midi[1] is 'C4'"),
        ({"midi": [60, None]}, "midi[1] is None"),
        ({"midi": [60, 10**400]}, "midi[1] is 1000"),
        ({"midi": [True]}, "midi[0] is True"),
        ({"midi": [60, [64, 67]]}, "midi[1] is [64, 67]"),
        ({"midi": [[60, 64], [62, 65]]}, "shape (2, 2)"),
        ({"midi": "song.mid"}, "midi must be a flat sequence with one number for each note, got 'song.mid'"),
        ({"midi": None}, "got None"),
        ({"onsets": [0]}, "onsets has 1 values, but midi has 2"),
        ({"onsets": [0, float("nan")]}, "onsets[1] is nan"),
        ({"onsets": pl.Series([0, None])}, "onsets[1] is nan"),
        ({"durations": [float("inf"), 1]}, "durations[0] is inf"),
        ({"durations": [500, -1]}, "durations[1] is -1"),
        ({"voices": [1, 1.5]}, "voices[1] is 1.5"),
        ({"onsets": [0, 90_000], "time_unit": "s"}, "limit of 24 hours"),
        ({"midi": np.full(2_000_001, 60)}, "limit of 2 million notes"),
        ({"time_unit": "min"}, "time_unit must be 'ms', 's' or 'quarters', got 'min'"),
        ({"algorithm": "ps13s"}, "unknown algorithm 'ps13s'; did you mean"),
        ({"algorithm": "ps13", "kpre": 3}, "'kpre'; did you mean 'k_pre'"),
        ({"algorithm": "ps13", "key": "Z major"}, "'Z major'"),
    ],
)
def test_bad_arguments_are_named_with_their_value(arguments, message):
    with pytest.raises(PitchspellError, match=re.escape(message)):
        spell(**{"midi": [60, 62]} | arguments)


@pytest.mark.parametrize("algorithm", [registry.DEFAULT_PRESET, "ps13"])
@pytest.mark.parametrize(("key", "names"), [("C# major", IN_SHARPS), ("Db", IN_FLATS)])
def test_a_key_decides_the_side_for_any_algorithm(algorithm, key, names):
    assert spell(D_FLAT, algorithm=algorithm, key=key) == names


def test_a_table_keeps_its_rows_and_columns_and_its_movements_apart():
    e_major = [64, 68, 71, 70, 71]
    notes = pl.DataFrame(
        {
            "movement": ["a", "b"] * 5,
            "midi": [midi for pair in zip(G_MINOR, e_major, strict=True) for midi in pair],
            "velocity": range(10),
        }
    )
    spelt = spell_table(notes)
    assert spelt.select(notes.columns).equals(notes)
    assert spelt["name"].to_list()[::2] == NAMES
    assert spelt["name"].to_list()[1::2] == ["E4", "G#4", "B4", "A#4", "B4"]


@pytest.mark.parametrize("columns", [{"midi": []}, {"movement": [], "onset": [], "midi": []}])
def test_an_empty_table_gets_empty_columns(columns):
    spelt = spell_table(pl.DataFrame(columns), follow_signatures=True, algorithm="ps13", key="C#")
    assert (len(spelt), spelt.schema["name"], spelt.schema["fifths"]) == (0, pl.String, pl.Int16)


@pytest.mark.parametrize(
    ("notes", "message"),
    [
        (pl.DataFrame({"height": [60]}), "needs a column 'midi' or 'pitch', but has ['height']"),
        (pl.DataFrame({"midi": [60, 61], "onset": [0, None]}), "onset[1] is None"),
        (pl.DataFrame({"movement": "x", "midi": [60, 61], "onset": [0, 10**8]}), "movement x: longer than"),
    ],
)
def test_bad_tables(notes, message):
    with pytest.raises(PitchspellError, match=re.escape(message)):
        spell_table(notes)


@pytest.mark.parametrize("algorithm", [registry.DEFAULT_PRESET, "ps13"])
def test_signatures_decide_the_side_of_each_passage_only_when_asked(algorithm):
    notes = pl.DataFrame({"midi": D_FLAT * 2, "key_signature": [-5] * 11 + [7] * 11})

    def names(table, **options):
        return spell_table(table, algorithm=algorithm, **options)["name"].to_list()

    assert names(notes, follow_signatures=True) == IN_FLATS + IN_SHARPS
    assert names(notes, follow_signatures=True, key="Db major") == IN_FLATS * 2
    assert names(notes) == names(notes.drop("key_signature"))


def test_a_part_follows_its_own_enharmonic_signature_and_one_without_follows_the_rest():
    signatures = {"violin": 7, "viola": 7, "harp": -5, "horn": 0}
    notes = pl.concat(
        pl.DataFrame({"midi": D_FLAT, "onset": range(0, 5500, 500), "voice": voice, "key_signature": sharps})
        for voice, sharps in enumerate(signatures.values())
    )
    names = spell_table(notes, follow_signatures=True)["name"].to_list()
    assert names == IN_SHARPS + IN_SHARPS + IN_FLATS + IN_SHARPS


def test_every_public_name_can_be_imported():
    assert all(getattr(pitchspell, name) is not None for name in pitchspell.__all__)


def test_a_table_with_float_pitches_gets_proper_names():
    notes = pl.DataFrame({"midi": [62.0, 66.0, 69.0]})
    assert pitchspell.spell_table(notes, algorithm="ps13")["name"].to_list() == ["D4", "F#4", "A4"]


def test_onsets_under_another_name_are_not_ignored_in_silence():
    with pytest.warns(pitchspell.PitchspellWarning, match="melody; rename 'onset_tick'"):
        pitchspell.spell_table(pl.DataFrame({"midi": [60, 64], "onset_tick": [0, 0]}), algorithm="ps13")


def test_a_masked_pitch_is_not_spelt():
    with pytest.raises(pitchspell.PitchspellError, match=r"midi\[1\] is None"):
        pitchspell.spell(np.ma.array([60, 61], mask=[False, True]))


def test_a_column_name_given_as_an_argument_suggests_the_argument():
    with pytest.raises(pitchspell.PitchspellError, match="did you mean 'onsets'"):
        pitchspell.spell([60], onset=[0])


@pytest.mark.parametrize("signature", [900, 0.5, "Bb"])
def test_an_impossible_key_signature_is_refused(signature):
    notes = pl.DataFrame({"midi": [60, 62], "key_signature": [None, signature]})
    with pytest.raises(pitchspell.PitchspellError, match=rf"key_signature\[1\] is {signature!r}"):
        pitchspell.spell_table(notes, follow_signatures=True)


@pytest.mark.parametrize("preset", [next(iter(family.presets)) for family in registry.families().values()])
@pytest.mark.parametrize("columns", [("onset", "duration"), ("onset",), ("duration",), ()])
@pytest.mark.parametrize("step", [1, 0.2504, 250])
def test_a_file_and_a_table_get_the_same_names(tmp_path, needs, preset, columns, step):
    random = np.random.default_rng(0)
    times = {"onset": np.cumsum(random.choice([0, 1, 1, 4], 300)), "duration": random.choice([1, 2, 8], 300)}
    table = pl.DataFrame(
        {name: times[name] * step for name in columns} | {"midi": random.integers(48, 84, 300)}
    )
    table = table.with_columns(movement=pl.Series(["a"] * 150 + ["b"] * 150), voice=pl.Series(range(300)) % 3)
    table = table.with_row_index("bar")  # a column that the reader keeps, by which to match the rows
    table.write_csv(tmp_path / "notes.csv")
    with warnings.catch_warnings(action="ignore"):
        both = [
            spell_table(notes, algorithm=preset, **needs(preset))
            for notes in (table, pitchspell.read(tmp_path / "notes.csv"))
        ]
    in_memory, from_file = (notes.sort("movement", "bar")["name"].to_list() for notes in both)
    assert in_memory == from_file


def test_a_gap_wider_than_the_onsets_type_is_not_taken_for_seconds(received):
    assert received([60, 62], np.int16([-20_000, 20_000]))["onset"] == [0, 40_000]


@pytest.mark.parametrize("movement", [pl.struct("work", "number"), pl.concat_list("work", "number")])
def test_a_movement_may_be_named_by_several_values(movement):
    notes = pl.DataFrame({"work": 1, "number": [1, 2, 1, 2], "midi": [64, 65, 68, 68]})
    spelt = spell_table(notes.with_columns(movement=movement), algorithm="ps13s1")
    assert spelt["name"].to_list() == ["E4", "F4", "G#4", "Ab4"]
