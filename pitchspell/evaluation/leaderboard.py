"""The leaderboard: every ranked algorithm on every clean corpus, by every measure."""

from collections.abc import Mapping, Sequence

import polars as pl

from pitchspell.evaluation.measures import MEASURES
from pitchspell.evaluation.summaries import RUN


def seen_notes(movements: pl.DataFrame, seen: pl.DataFrame, unchecked: Sequence[str] = ()) -> pl.DataFrame:
    """Return, for each run, how many of its scored notes are in movements that the algorithm has `seen`.

    The count is null for the `unchecked` algorithms, whose training music could not be had.
    """
    keys = ["algorithm", "corpus", "movement"]
    marked = movements.join(seen.select(keys, is_seen=True), keys, "left", maintain_order="left")
    total = pl.when(~pl.first("algorithm").is_in(unchecked)).then(pl.col("notes").filter("is_seen").sum())
    return marked.group_by(RUN, maintain_order=True).agg(seen_notes=total)


def leaderboard(
    summary: pl.DataFrame, ranked: Sequence[str], labels: Mapping[str, str], citations: Mapping[str, str]
) -> pl.DataFrame:
    """Return a row for each corpus, measure and `ranked` algorithm, the best first. Ties share a rank."""
    runs = summary.filter(pl.col("algorithm").is_in(ranked), variant="clean").with_row_index()
    runs = runs.with_columns(pl.min("index").over("corpus"))
    changes = [measure.changes for measure in MEASURES if measure.changes]
    tables = (
        runs.select(
            *("index", "corpus", "algorithm", pl.lit(measure.name).alias("measure"), "notes"),
            pl.col(measure.name).alias("wrong"),
            *(
                pl.col(measure.column(name)).alias(name)
                for name in ("accuracy", "accuracy_low", "accuracy_high")
            ),
            pl.col(measure.name).rank("min").over("corpus").alias("rank"),
            *("seen_notes", "given"),
            pl.col("algorithm").replace_strict(labels, default=None, return_dtype=pl.String).alias("label"),
            pl.col("algorithm")
            .replace_strict(citations, default=None, return_dtype=pl.String)
            .alias("citation"),
            *changes,
            "seeds",
            pl.col(f"{measure.name}_sd").alias("wrong_sd"),
        ).sort("rank", "algorithm")
        for measure in MEASURES
    )
    return pl.concat(tables, how="vertical_relaxed").sort("index", maintain_order=True).drop("index")
