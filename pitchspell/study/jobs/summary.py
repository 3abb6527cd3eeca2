"""The tables that cover every run: totals, intervals, paired tests, noise and tempo."""

from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.evaluation import mistakes, resampling, robustness, summaries
from pitchspell.study.tables import read_scores, with_given, write_each

_WORST_MOVEMENTS = 10


def run(settings: dict[str, Any], errors: list[Path], tables: list[Path]) -> None:
    """Write each of `tables`, chosen by its file's name, from the `errors` of all runs."""
    movements = read_scores(errors)
    headline = pl.col("algorithm").is_in(settings["headline"])
    composers = summaries.by_composer(movements)
    intervals = resampling.intervals(movements, **settings["resampling"])
    summary = summaries.summary(composers).join(intervals, on=summaries.RUN, maintain_order="left")
    study = summary.filter(headline, corpus=settings["study"])
    results = {
        "summary": summary,
        "composers": composers.select(
            *summaries.RUN, "composer", "notes", "errors", "accuracy", "strict_errors"
        ),
        "paired-tests": resampling.paired_tests(movements, settings["headline"], **settings["resampling"]),
        "noise": robustness.noise(study),
        "tempo": robustness.tempo(study),
        "worst-movements": mistakes.worst_movements(
            movements.filter(headline, variant="clean"), _WORST_MOVEMENTS
        ),
    }
    given = settings.get("given", {})
    write_each({name: with_given(table, given) for name, table in results.items()}, tables)
