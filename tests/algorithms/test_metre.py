import numpy as np
import polars as pl
import pytest

import pitchspell
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.metre import bars_from_start, in_beats


def test_bars_go_on_through_a_fresh_count_a_late_note_and_an_unknown_bar():
    assert bars_from_start(np.array([7, 8, 7, 8, 10, 1, np.nan, 2])).tolist() == [0, 1, 1, 1, 3, 4, 4, 5]


def test_a_change_of_tempo_and_metre_leaves_each_beat_one_chunk():
    onset, duration = np.array([0, 300, 1200, 2100, 4100]), np.array([300, 900, 900, 2000, 1000])
    bar, beat = np.array([0, 1, 1, 2, 2]), np.array([2 + 2 / 3, 1, 2, 1, 3])
    metre = np.array(["6/8"] * 3 + ["3/4"] * 2)
    steady = in_beats(Movement(onset, duration, onset * 0, onset * 0), bar, beat, metre, 600)
    assert steady.onset.tolist() == [1000, 1200, 1800, 2400, 3600]
    assert steady.duration.tolist()[:4] == [200, 600, 600, 1200]


@pytest.mark.parametrize(
    ("preset", "twin", "beat_ms"), [("civ-bars", "civ", 250), ("chew-chen-beats", "chew-chen-two-phase", 500)]
)
def test_at_any_tempo_bars_and_beats_do_what_windows_do_at_one(preset, twin, beat_ms):
    count = np.arange(400)
    midi = np.random.default_rng(1).choice([0, 2, 4, 5, 7, 9, 11], 400) + 48 + count // 8 * 5 % 12
    notes = pl.DataFrame({"midi": midi, "bar": count // 4 + 1, "beat": count % 4 + 1.0, "metre": "4/4"})

    def names(algorithm, ms):
        timed = notes.with_columns(onset=pl.Series(count * ms), duration=ms)
        return pitchspell.spell_table(timed, algorithm=algorithm, time_unit="ms")["name"].to_list()

    assert names(preset, 70) == names(twin, beat_ms) != names(twin, 70)


def test_without_bars_the_preset_says_so_and_goes_by_times():
    with pytest.warns(pitchspell.PitchspellWarning, match="civ-bars goes by times alone"):
        assert pitchspell.spell([67, 70, 74, 66], algorithm="civ-bars") == ["G4", "Bb4", "D5", "F#4"]
