"""What goes wrong: the names that an algorithm confuses, and the movements where it does worst."""

import polars as pl

from pitchspell.evaluation.scoring import accuracy
from pitchspell.evaluation.summaries import RUN
from pitchspell.pitch import class_name


def confusions(notes: pl.DataFrame, spellings: pl.DataFrame, errors: pl.DataFrame) -> pl.DataFrame:
    """Return how often each ``written`` name was ``spelt`` as another, the most frequent pair first.

    The arguments are the stored tables of one run. Names are compared after their movement's best shift.
    """
    scored = notes.join(spellings, on="movement", how="semi", maintain_order="left")
    pairs = (
        scored.select("movement", written="fifths", spelt=spellings["fifths"])
        .join(errors.select("movement", "shift"), on="movement")
        .with_columns(pl.col("spelt") + pl.col("shift"))
        .filter(pl.col("written") != pl.col("spelt"))
        .group_by("written", "spelt")
        .len("errors")
        .sort("errors", "written", "spelt", descending=[True, False, False])
    )
    return pairs.with_columns(pl.col("written", "spelt").map_elements(class_name, pl.String))


def worst_movements(errors: pl.DataFrame, count: int) -> pl.DataFrame:
    """Return the `count` movements with the most errors in each run, but none that has no errors."""
    rank = pl.col("errors").rank("ordinal", descending=True).over(RUN)
    worst = errors.filter(rank <= count, pl.col("errors") > 0).sort(*RUN, -pl.col("errors"), "movement")
    return worst.select(*RUN, "movement", "composer", "notes", "errors", accuracy=accuracy())
