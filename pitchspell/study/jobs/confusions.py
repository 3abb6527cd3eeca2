"""The names that each headline algorithm confuses on each clean corpus."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from pitchspell.evaluation.measures import ERRORS, MEASURES
from pitchspell.evaluation.mistakes import confusions
from pitchspell.evaluation.runs import read_runs
from pitchspell.evaluation.summaries import RUN
from pitchspell.storage import write_csv
from pitchspell.study.settings import JobSettings


def run(settings: JobSettings, table: Path, by_measure: Path, **runs: Sequence[Path]) -> None:
    """Write the confusions among the ``errors`` to `table`, and those of every measure to `by_measure`."""
    labels = (*RUN, "measure", "written", "spelt")
    tables = [pl.DataFrame(schema=dict.fromkeys(labels, pl.String) | {"errors": pl.UInt32})]
    for _, scored, scores in read_runs(**runs):
        for measure in MEASURES:
            run = scores.head(1).select(*RUN, measure=pl.lit(measure.name))
            tables.append(run.join(confusions(scored, measure), how="cross", maintain_order="right"))
    write_csv(every := pl.concat(tables), by_measure)
    write_csv(every.filter(measure=ERRORS.name).drop("measure"), table)
