import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pitchspell.algorithms import registry
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.engine import spell_movement, spell_movements, split_movements
from pitchspell.algorithms.melisma import harmony, meter, procedures, quicksort, search, tactus
from pitchspell.algorithms.melisma.events import Beats, Notes
from pitchspell.errors import PitchspellError
from pitchspell.evaluation.measures import movement_errors
from pitchspell.pitch import pitch_names
from pitchspell.reproduction import melisma_counting

G_MINOR = [67, 70, 74, 66, 67, 69, 70, 67]
G_MINOR_NAMES = ["G4", "Bb4", "D5", "F#4", "G4", "A4", "Bb4", "G4"]


def movement(midi, onset=None, duration=500):
    onset = 500 * np.arange(len(midi)) if onset is None else onset
    return Movement(*(np.array(column) for column in np.broadcast_arrays(onset, duration, midi, 1)))


def spell(notes, preset="mh", **parameters):
    return spell_movement(registry.speller(preset, parameters), notes)


def names(notes, preset="mh"):
    return pitch_names(notes.midi.tolist(), spell(notes, preset)["fifths"].tolist())


def events(*notes):
    return Notes(*np.array(notes).T.copy(), np.arange(len(notes)))


@pytest.mark.parametrize("preset", ["mh", "mh2p", "hnm"])
def test_a_minor_key_with_flats_has_a_sharp_leading_note(preset):
    assert names(movement(G_MINOR), preset) == G_MINOR_NAMES


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("002200", "0 1 4 5 2 3"),
        ("0212000", "5 6 0 4 2 3 1"),
        ("000035444", "1 2 3 0 4 6 7 8 5"),
        ("33122123233302013000", "12 14 17 18 19 15 2 5 3 6 4 13 8 10 1 7 9 0 11 16"),
        (
            "50322030514254250503140141001345200530524",
            "27 33 5 7 1 37 16 34 18 22 26 20 25 28 23 9 39 3 11 14 32 4 36 29 6 2 19 30 10 13 21 24 40 31 "
            "17 35 15 12 38 8 0",
        ),
    ],
)
def test_equal_keys_end_where_the_original_sort_leaves_them(keys, expected):
    assert " ".join(map(str, quicksort.argsort(np.array([int(key) for key in keys])))) == expected


@given(st.lists(st.integers(0, 20), max_size=200))
def test_the_sort_sorts(keys):
    order = quicksort.argsort(np.array(keys, np.int64)).tolist()
    assert sorted(order) == list(range(len(keys)))
    assert [keys[place] for place in order] == sorted(keys)


def test_the_published_order_scrambles_each_chord():
    notes = events(*((0, 500, midi) for midi in (48, 60, 64, 67)), *((500, 1000, m) for m in (55, 62, 71)))
    assert notes.midi[notes.event_order()].tolist() == [48, 67, 64, 60, 62, 55, 71]


def test_a_major_third_is_spelt_from_its_root():
    chords = [[45, 60, 64, 69], [40, 59, 64, 68], [45, 60, 64, 69]]
    spelt = names(movement(np.ravel(chords), np.repeat(1000 * np.arange(3), 4), 1000))
    assert spelt[7] == "G#4"


def test_a_waltz_has_its_tactus_on_the_notes_and_its_bars_on_the_bass():
    bar = [(0, 2100, 36), (0, 700, 72), (700, 900, 72), (1400, 1600, 72)]
    notes = events(*((on + 2100 * i, off + 2100 * i, midi) for i in range(8) for on, off, midi in bar))
    beats = meter.analyse(notes, meter.NORMAL, "published").beats
    assert beats.time[beats.level >= 2][:24].tolist() == list(range(0, 16800, 700))
    assert beats.time[beats.level >= 3][:8].tolist() == list(range(0, 16800, 2100))


def test_meter_joins_a_spread_chord_and_drops_a_note_shorter_than_its_grid():
    notes = events((0, 2000, 60), (30, 2000, 64), (700, 705, 67))
    found = meter.analyse(notes, meter.NORMAL, "published").notes
    assert (found.onset.tolist(), found.midi.tolist()) == ([0, 0], [64, 60])  # the moved note is first


def test_notes_repeated_within_a_beat_fuse_and_the_longest_stands_for_them():
    beats = Beats(np.array([0, 500, 1000]), np.array([2, 2, 2]))
    found = harmony.analyse(events((0, 100, 60), (100, 400, 60), (500, 1000, 60)), beats, 2.0, "published")
    assert found.owners.row.tolist() == [1, 2]
    assert not found.repaired


def test_a_note_before_the_first_beat_is_repaired():
    beats = Beats(np.array([70, 570, 1070]), np.array([2, 2, 2]))
    found = harmony.analyse(events((0, 570, 60), (570, 1070, 67)), beats, 2.0, "published")
    assert found.fifths.tolist() == [0, 1]
    assert found.repaired


def test_a_dropped_note_is_named_like_the_nearest_of_its_pitch():
    f_minor = [65, 68, 72, 70, 68, 67, 65, 68]
    columns = spell(movement(f_minor, duration=[500] * 7 + [1]))
    assert columns["reported"].tolist() == [True] * 7 + [False]
    assert columns["fifths"][-1] == -4  # A♭, where a note with no guide would be G♯


def test_music_too_short_for_two_beats_is_named_from_e_flat_to_g_sharp():
    notes = movement([63, 68], [0, 0], 100)
    assert names(notes) == ["Eb4", "G#4"]
    assert not spell(notes)["reported"].any()


def test_stretching_rounds_halves_to_even_and_leaves_every_note_a_length():
    columns = spell(movement([60, 62, 64], [0, 5, 7], [1, 3, 0]), "mhd2")
    assert columns["scaled_onset"].tolist() == [0, 2, 4]
    assert columns["scaled_duration"].tolist() == [1, 2, 1]


@pytest.mark.parametrize("stretch", [0, -1, 7])
def test_a_stretch_out_of_range_is_refused(stretch):
    with pytest.raises(PitchspellError, match="stretch must be"):
        registry.speller("mh", {"stretch": stretch})


def test_a_late_start_changes_nothing():
    assert names(movement(G_MINOR, 10**12 + 1 + 500 * np.arange(8)), "mh2p") == G_MINOR_NAMES


@pytest.mark.parametrize("preset", ["mh", "hnm"])
def test_hours_of_silence_leave_the_key_in_place(preset):
    onset = 500 * np.arange(16) + np.repeat([0, 3 * 3_600_000], 8)
    assert names(movement(2 * G_MINOR, onset), preset) == 2 * G_MINOR_NAMES


def test_a_tune_after_a_run_that_floods_the_beam_is_spelt_consistently():
    run = 40 + np.arange(3000) % 48
    onset = np.append(70 * np.arange(3000), 230_000 + 500 * np.arange(32))
    notes = movement(np.append(run, 4 * G_MINOR), onset, np.repeat([70, 500], [3000, 32]))
    tune = spell(notes)["fifths"][-8:]
    assert (tune - tune[0]).tolist() == [0, -3, 1, 5, 0, 2, -3, 0]


@pytest.fixture(scope="module")
def reference(mirror):
    if not (mirror.parent / "reference" / "melisma").is_dir():
        pytest.skip("needs the check files, in a folder `reference` beside the mirror")
    return mirror.parent / "reference"


@pytest.mark.parametrize(
    ("run", "variant", "procedure", "setting"),
    [
        ("mh", "clean", "mh", meter.NORMAL),
        ("mh-noisy", "noisy", "mh", meter.NORMAL),
        ("mh2p-pass1", "clean", "mh", meter.FIRST_PASS),
        ("mh2p-pass2", "clean", "mh2p", meter.NORMAL),
    ],
)
def test_every_stage_in_the_order_of_pitch_matches_the_check_files(
    reference, meredith, monkeypatch, run, variant, procedure, setting
):
    monkeypatch.setattr(meter, "NORMAL", setting)
    movements = {name: notes for name, _, notes in split_movements(meredith(variant))}
    folders = [file.parent for file in (reference / "melisma").glob(f"*/{run}-beats.csv")]
    assert folders
    for folder in folders:
        scaled = procedures.scale(movements[folder.name], 1)
        found = procedures.analyse(scaled, procedure, "pitch")
        beats, notes, segments = (
            pl.read_csv(folder / f"{run}-{part}.csv") for part in ("beats", "notes", "segments")
        )
        assert list(zip(*found.meter.beats, strict=True)) == beats.rows()

        tpc = dict(zip(found.harmony.owners.row, found.harmony.fifths + harmony.TPC_OF_C, strict=True))
        spelt = [(*note, tpc.get(row)) for *note, row in zip(*found.meter.notes, strict=True)]
        assert sorted(spelt) == sorted(notes.rows())

        times, states = found.harmony.times, found.harmony.states
        roots = list(zip(times[:-1], times[1:], states["root"], strict=True))
        assert roots == segments.select("start", "end", "root").rows()
        for ours, theirs in {"score": "score", "spelling_centre": "c", "root_centre": "h"}.items():
            np.testing.assert_allclose(states[ours], segments[theirs], atol=0.01, rtol=0)


def test_errors_on_the_published_corpus(composer_errors):
    assert sum(composer_errors("mh")) == 3962


def test_every_preset_on_a_sample_of_movements(reference, meredith):
    expected = pl.read_csv(reference / "melisma" / "published-order-counts.csv")
    for (preset, variant), rows in expected.group_by("algorithm", "variant"):
        sample = rows[5::40]
        notes = meredith(variant).join(sample, on="movement", how="semi", maintain_order="left")
        spelt = spell_movements(registry.speller(preset), notes)
        ours = movement_errors(notes, spelt["fifths"]).join(
            melisma_counting.count(notes, spelt, {}), on="movement"
        )
        assert set(ours["movement", "errors", "counted_errors", "unspelt"].rows()) == set(
            sample["movement", "ordinary_errors", "errors", "unspelt"].rows()
        )


def test_the_movement_that_needs_the_single_rounding(reference, meredith):
    run = {"algorithm": "mh2p", "variant": "noisy", "movement": "mozartbhsymk50401m"}
    expected = pl.read_csv(reference / "melisma" / "published-order-counts.csv").filter(**run)
    notes = meredith("noisy").filter(movement=run["movement"])
    counted = melisma_counting.count(notes, spell_movements(registry.speller("mh2p"), notes), {})
    assert counted["counted_errors"].item() == expected["errors"].item()


def test_a_movement_is_analysed_alike_in_pieces(monkeypatch):
    random = np.random.default_rng(0)
    onset = np.sort(random.integers(0, 400, 600)) * 250
    notes = Movement(onset, random.integers(1, 9, 600) * 250, random.integers(55, 75, 600), np.ones(600, int))
    whole = procedures.spell(notes, procedures.Parameters("mh2p"))
    monkeypatch.setattr(search, "_SLICES_AT_ONCE", 7)
    monkeypatch.setattr(search, "_COMPACT_AT", 100)
    monkeypatch.setattr(tactus, "_BLOCK", 72)
    in_pieces = procedures.spell(notes, procedures.Parameters("mh2p"))
    assert all((whole[name] == in_pieces[name]).all() for name in whole)
