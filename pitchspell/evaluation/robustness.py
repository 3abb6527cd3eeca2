"""How noise and tempo affect the algorithms. `summary` holds the runs of one corpus."""

import polars as pl

from pitchspell.evaluation.measures import COUNTS, MEASURES, Measure
from pitchspell.evaluation.summaries import accuracies

_SHARED = ("algorithm", "seeds")


def noise(summary: pl.DataFrame) -> pl.DataFrame:
    """Return each algorithm's errors on the clean corpus, Meredith's noisy one and the seeded noisy ones.

    Effects are percentages of the clean count. The seeds' effect is that of their median, since one
    movement that slips can outweigh all else in a draw. Where the draws, Meredith's included, disagree on
    the direction, the effect of any one of them is chance. Every measure has these columns.
    """
    first, *others = (_noise(summary, measure) for measure in MEASURES)
    return first.hstack([column for table in others for column in table.drop(_SHARED)])


def _noise(summary: pl.DataFrame, measure: Measure) -> pl.DataFrame:
    variant, errors, clean = pl.col("variant"), pl.col(measure.name), pl.col("clean")
    seeded = errors.filter(variant.str.starts_with("noisy-"))
    table = summary.group_by("algorithm", maintain_order=True).agg(
        clean=errors.filter(variant == "clean").first(),
        noisy=errors.filter(variant == "noisy").first(),
        seeds=seeded.len(),
        seeded_mean=seeded.mean(),
        seeded_median=seeded.median(),
        seeded_sd=seeded.std(),
        seeded_least=seeded.min(),
        seeded_most=seeded.max(),
    )
    least, most = pl.min_horizontal("seeded_least", "noisy"), pl.max_horizontal("seeded_most", "noisy")
    table = table.filter(pl.col("seeds") > 0, clean.is_not_null()).with_columns(
        noisy_effect=effect(pl.col("noisy"), clean),
        seeded_effect=effect(pl.col("seeded_median"), clean),
        direction=pl.when(least > clean)
        .then(pl.lit("worse in every draw"))
        .when(most < clean)
        .then(pl.lit("better in every draw"))
        .when(least == most)
        .then(pl.lit("no effect"))
        .otherwise(pl.lit("chance")),
    )
    return table.rename(lambda name: name if name in _SHARED else measure.column(name))


def effect(noisy: pl.Expr, clean: pl.Expr) -> pl.Expr:
    """Return the change from `clean` to `noisy` errors, in percent of `clean`, or null if that is 0."""
    return pl.when(clean > 0).then(100 * (noisy - clean) / clean)


def tempo(summary: pl.DataFrame) -> pl.DataFrame:
    """Return each algorithm's accuracy at each ``tempo``, where 1 is the clean corpus and 2 twice as fast."""
    factor = pl.col("variant").replace("clean", "tempo-1").str.extract(r"^tempo-(.*)").cast(pl.Float64)
    table = (
        summary.with_columns(tempo=factor)
        .drop_nulls("tempo")
        .unique(["algorithm", "tempo"], maintain_order=True)
    )
    return table.select("algorithm", "tempo", "notes", *COUNTS, *accuracies()).sort("algorithm", "tempo")
