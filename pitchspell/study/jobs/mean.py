"""The expected errors of choosing at random, note by note, between other algorithms' names."""

from pathlib import Path

import polars as pl

from pitchspell.evaluation.measures import COUNTS
from pitchspell.evaluation.runs import read_all
from pitchspell.storage import write_table
from pitchspell.study.jobs.provenance import stamp
from pitchspell.study.settings import PredictionSettings


def run(settings: PredictionSettings, parts: list[Path], errors: list[Path]) -> None:
    """Write to each path in `errors` the mean counts of those `parts` that lie in the same folder."""
    for path in errors:
        sources = [part for part in parts if part.parent == path.parent]
        labels = (
            "corpus",
            "variant",
            pl.lit(settings.algorithm).alias("algorithm"),
            "movement",
            "composer",
            "notes",
        )
        counts = dict.fromkeys([*COUNTS[:2], "modified_errors", *COUNTS])
        table = read_all(sources).group_by(labels, maintain_order=True).agg(pl.mean(*counts))
        write_table(table, path, stamp("spelling", settings, sources[0], counting="shifts"))
