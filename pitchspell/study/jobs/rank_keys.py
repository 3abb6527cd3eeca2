"""Add up the scores of the key finders."""

from pathlib import Path

import polars as pl

from pitchspell.corpora.corpus import work_of
from pitchspell.evaluation.keys import ranking
from pitchspell.storage import read_table, write_csv
from pitchspell.study.settings import KeySettings


def run(settings: KeySettings, scores: list[Path], table: Path) -> None:
    """Write the ranking to `table`. The `scores` are in the order of the corpora in the settings."""
    parts = []
    for (corpus, pattern), path in zip(settings.works.items(), scores, strict=True):
        part = read_table(path)
        works = pl.Series([work_of(movement, pattern) for movement in part["movement"]])
        parts.append(part.with_columns(corpus=pl.lit(corpus), work=works))
    write_csv(ranking(pl.concat(parts), **settings.resampling), table)
