"""Collect the errors of the settings in a sweep of an entry. Each setting has run as an entry of its own."""

from pathlib import Path

import polars as pl

from pitchspell.evaluation.measures import COUNTS
from pitchspell.storage import read_table, write_table
from pitchspell.study.jobs.provenance import stamp
from pitchspell.study.settings import SweepSettings


def run(settings: SweepSettings, trials: list[Path], errors: Path) -> None:
    """Write the `errors` of each setting and composer. The grid in the settings has a row for each trial."""
    runs = pl.DataFrame(settings.grid, strict=False, infer_schema_length=None).with_row_index("run")
    runs = runs.with_columns(pl.Series(c.name, map(str, c.to_list())) for c in runs if c.dtype.is_nested())
    scores = pl.concat(
        read_table(path).with_columns(run=pl.lit(run, pl.UInt32)) for run, path in enumerate(trials)
    )
    totals = scores.group_by("run", "composer").agg(pl.sum("notes", *COUNTS))
    write_table(runs.join(totals, "run").sort("run", "composer"), errors, stamp("sweep", settings, trials[0]))
