"""Score one batch of a parameter sweep."""

from pathlib import Path
from typing import Any

from pitchspell.corpora.variants import sample
from pitchspell.evaluation.sweeps import expand_grid, run_sweep
from pitchspell.storage import read_table, write_table
from pitchspell.study.provenance import stamp


def run(settings: dict[str, Any], notes: list[Path], movements: list[Path], errors: list[Path]) -> None:
    """Write the `errors` of this batch's share of the settings, for each composer."""
    table, composers = read_table(notes[0]), read_table(movements[0])
    if settings["sample"]:
        table = sample(table, composers, settings["sample"])
    grid = expand_grid(settings["grid"])
    start, end = (
        len(grid) * batch // settings["batches"] for batch in (settings["batch"], settings["batch"] + 1)
    )
    result = run_sweep(settings["preset"], grid[start:end], table, composers, start, settings["module"])
    write_table(result, errors[0], stamp("sweep", settings, notes[0]))
