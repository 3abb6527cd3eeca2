"""Score one batch of a parameter sweep."""

from pathlib import Path

from pitchspell.corpora.variants import sample
from pitchspell.evaluation.sweeps import expand_grid, run_sweep
from pitchspell.storage import read_table, write_table
from pitchspell.study.jobs.provenance import stamp
from pitchspell.study.jobs.speller_input import scored_notes
from pitchspell.study.settings import SweepSettings


def run(
    settings: SweepSettings, notes: Path, movements: Path, errors: Path, split: Path | None = None
) -> None:
    """Write the `errors` of this batch's share of the settings, for each composer."""
    table, composers = scored_notes(notes, notes.parent.name, split), read_table(movements)
    if settings.sample:
        table = sample(table, composers, settings.sample)
    grid = expand_grid(settings.grid)
    start, end = (len(grid) * batch // settings.batches for batch in (settings.batch, settings.batch + 1))
    result = run_sweep(settings.preset, grid[start:end], table, composers, start, settings.module)
    write_table(result, errors, stamp("sweep", settings, notes))
