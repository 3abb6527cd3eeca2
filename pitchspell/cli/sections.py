"""Tell apart the bars that have the same number, as in a file that has a whole quartet."""

import numpy as np
import polars as pl


def sections(notes: pl.DataFrame) -> pl.Series:
    """Return the section of each note of a movement, or nulls if there is only one.

    A section begins wherever the bar numbers go back.
    """
    lacking = (pl.lit(None, pl.Int32).alias(name) for name in ("part", "bar") if name not in notes)
    chords = notes.with_columns(lacking).group_by("part", "onset").agg(pl.max("bar")).sort("onset")
    steps = chords.with_columns(since=pl.col("onset").shift().over("part"))
    starts: list[int] = []
    for since, onset in steps.filter(pl.col("bar").diff().over("part") < 0).select("since", "onset").rows():
        if not starts or starts[-1] <= since:  # otherwise this part only enters later than another
            starts.append(onset)
    if not starts:
        return pl.repeat(None, len(notes), dtype=pl.Int32, eager=True).alias("")
    return pl.Series(np.searchsorted(starts, notes["onset"], side="right") + 1, dtype=pl.Int32)
