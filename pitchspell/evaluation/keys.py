"""Score key finders against analyses. A key is right if the pitch class of its tonic and its mode are."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from pitchspell.algorithms.engine import split_movements
from pitchspell.algorithms.metre import bars_from_start
from pitchspell.evaluation.resampling import share_intervals
from pitchspell.tonality.rivals import FINDERS

ANNOTATED_HOME = "annotated-home-throughout"  # a baseline, which is told the answer for the home key


def movement_scores(notes: pl.DataFrame, analyses: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """Return how many keys each finder has right in each movement that has an analysis.

    An analysis has a row for each chord, with its ``onset``, ``key`` and ``local_key`` as `Key.number`.
    Notes before the first chord count as in its key.
    """
    notes = notes.filter(pl.col("movement").is_in(list(analyses))).sort("movement", "onset", "midi")
    scores: list[tuple[str, str, int | None, int, int]] = []
    for name, rows, music in split_movements(notes):
        analysis, bar = analyses[name], bars_from_start(notes["bar"].gather(rows).to_numpy())
        chords = (np.searchsorted(analysis["onset"].to_numpy(), music.onset, "right") - 1).clip(0)
        home, local = analysis["key"][0], analysis["local_key"].to_numpy()[chords]
        for finder, find in FINDERS.items():
            found_home, found = find(music, bar)
            scores.append((name, finder, int(found_home == home), len(rows), int((found == local).sum())))
        scores.append((name, ANNOTATED_HOME, None, len(rows), int((local == home).sum())))
    schema = {"movement": str, "finder": str, "home_right": int, "notes": int, "local_right": int}
    return pl.DataFrame(scores, schema, orient="row")


def ranking(scores: pl.DataFrame, draws: int, seed: int) -> pl.DataFrame:
    """Return each finder's shares in percent, with 95% intervals, for each ``corpus`` and then for ``all``.

    `scores` are the `movement_scores`, with each movement's ``corpus`` and ``work``.
    """
    scores = scores.with_columns(movements=1, work=pl.col("corpus") + "/" + pl.col("work"))
    counts, tables = ("movements", "home_right", "notes", "local_right"), []
    for part in (*scores.partition_by("corpus"), scores.with_columns(corpus=pl.lit("all"))):
        for own in part.partition_by("finder"):
            works = own.group_by("work").agg(pl.sum(*counts)).sort("work")
            row = {"corpus": own["corpus"][0], "finder": own["finder"][0]}
            for kind, size in (("home", "movements"), ("local", "notes")):
                sizes, right = (works[name].cast(float).to_numpy() for name in (size, f"{kind}_right"))
                low, high = share_intervals(sizes, (sizes - right)[:, None], draws, seed)[:, 0]
                figures = int(right.sum()), 100 * right.sum() / sizes.sum(), low, high
                known = figures if own[f"{kind}_right"].count() else [None] * len(figures)
                names = (f"{kind}_{end}" for end in ("right", "accuracy", "low", "high"))
                row |= {size: int(sizes.sum()), **dict(zip(names, known, strict=True))}
            tables.append(row)
    table = pl.DataFrame(tables, infer_schema_length=None).fill_nan(None)
    return table.sort(pl.col("corpus") == "all", "corpus", -pl.col("local_right"), "finder")
