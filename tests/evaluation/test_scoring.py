import numpy as np
import polars as pl

from pitchspell.evaluation.measures import movement_errors
from pitchspell.evaluation.scoring import modify_truth
from pitchspell.evaluation.sweeps import expand_grid, run_sweep
from pitchspell.notes import note_table
from pitchspell.pitch import parse_name


def melody(names):
    fifths, midi = zip(*map(parse_name, names.split()), strict=True)
    onsets = range(0, 500 * len(midi), 500)
    return note_table(
        {"movement": "m", "onset": onsets, "duration": [500] * len(midi), "midi": midi, "fifths": fifths}, "m"
    )


def counts(written, spelt, **options):
    return movement_errors(
        melody(written), melody(spelt)["fifths"].to_numpy().astype(np.int64), **options
    ).row(0, named=True)


def test_the_other_enharmonic_side_is_wrong_only_strictly():
    row = counts("C#4 E#4 G#4 A4", "Db4 F4 Ab4 A4")
    assert (row["notes"], row["errors"], row["strict_errors"], row["shift"]) == (4, 1, 3, 12)
    assert counts("C#4 E#4 G#4 A4", "Db4 F4 Ab4 A4", counting="strict")["errors"] == 3


def test_the_modified_truth_undoes_an_enharmonic_change():
    row = counts("Db4 Ab4 C#4 G#4", "Db4 Ab4 Db4 Ab4", modified_truth={"m": 2})
    assert (row["errors"], row["modified_errors"], row["shift"]) == (2, 0, 0)


def test_the_modified_truth_starts_at_the_same_bar_in_both_millisecond_editions(meredith):
    for variant in ("clean", "noisy"):
        notes = meredith(variant)
        changed = modify_truth(notes, {"haydndoversyms-10004m": 3400}) != notes["fifths"]
        late = (notes["movement"] == "haydndoversyms-10004m") & (notes["onset"] >= 165_000)
        assert (changed == late).all()


def test_notes_without_a_written_name_are_not_scored_in_runs_or_sweeps():
    notes = melody("C#4 D#4 G#4").with_columns(fifths=pl.Series([7, None, 8]))
    assert movement_errors(notes, np.array([7, -3, 8])).select("notes", "errors").row(0) == (2, 0)
    composers = pl.DataFrame({"movement": ["m"], "composer": ["Bach"]})
    runs = run_sweep("fixed-lof", expand_grid({"lowest": [-2, -3]}), notes, composers)
    assert runs.select("lowest", "notes", "errors").rows() == [(-2, 2, 0), (-3, 2, 1)]


def test_grids_cross_their_axes_and_a_list_is_their_union():
    grid = [{"a, b": [[1, 2], [3, 4]], "c": {"from": 5, "to": 6}}, {"a": [7]}]
    assert [tuple(setting.values()) for setting in expand_grid(grid)] == [
        (1, 2, 5),
        (1, 2, 6),
        (3, 4, 5),
        (3, 4, 6),
        (7,),
    ]
