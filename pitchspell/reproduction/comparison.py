"""Compare computed figures with the published ones, which are only ever read here."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.evaluation.scoring import accuracy
from pitchspell.reproduction.as_published import ROW, Explanations, run_for
from pitchspell.storage import read_csv

COMPOSERS = ("Bach", "Beethoven", "Corelli", "Handel", "Haydn", "Mozart", "Telemann", "Vivaldi")
# The stored status, with "not run" in place of "differs" where nothing was computed.
STATUS = pl.when(pl.col("computed").is_null(), status="differs").then(pl.lit("not run")).otherwise("status")
# How far a computed figure agrees with the published one, from the most to the least.
AGREEMENTS = EVERY_COMPOSER, TOTAL, PRINTED, NONE = "every composer", "total", "printed precision", "none"
_NOT_RUN = "Not run: the config lacks this algorithm, variant or sweep, or the corpus a composer."
_ROW_SCHEMA = {
    **dict.fromkeys(ROW, pl.String),
    **dict.fromkeys(("published", "computed"), pl.Float64),
    **dict.fromkeys(("status", "note", "source", "agreement"), pl.String),
}
_DIFFERENCE = (pl.col("computed") - pl.col("published").cast(pl.Float64)).alias("difference")


def read_published(files: Iterable[Path]) -> pl.DataFrame:
    """Return the published error counts: a row per algorithm, variant and truth, a column per composer."""
    table = pl.concat(map(read_csv, files))
    names = {composer.lower(): composer for composer in COMPOSERS}
    return table.rename(names).cast(dict.fromkeys((*COMPOSERS, "total"), pl.Float64))


def compare_composers(
    published: pl.DataFrame, counts: pl.DataFrame, explanations: Explanations
) -> pl.DataFrame:
    """Return each composer's ``published`` count with the ``computed`` one, which is null if it was not run.

    `published` is from `read_published`, and `counts` from `as_published.counts`.
    """
    run = [run_for(explanations, *row) for row in published.select("algorithm", "variant").iter_rows()]
    long = (
        published.with_columns(run=pl.Series(run, dtype=pl.String))
        .with_row_index()
        .unpivot(COMPOSERS, index=["index", *ROW, "run"], variable_name="composer", value_name="published")
    )
    computed = counts.rename({"algorithm": "run", "errors": "computed"})
    joined = long.join(computed, on=["run", "variant", "truth", "composer"], how="left").sort(
        "index", "composer"
    )
    return joined.select(*ROW, "composer", "notes", "published", "computed")


def compare_rows(
    published: pl.DataFrame, composers: pl.DataFrame, explanations: Explanations
) -> pl.DataFrame:
    """Return each published row with its totals, their ``difference``, its ``agreement`` and its ``status``.

    `composers` is from `compare_composers`. The status says only whether the count is the one that we expect.
    """
    rows, by_row = [], composers.partition_by(*ROW, as_dict=True)
    for row in published.iter_rows(named=True):
        key = tuple(row[name] for name in ROW)
        pairs = by_row[key]
        computed = None if pairs["computed"].has_nulls() else float(pairs["computed"].sum())
        exact = bool(pairs["published"].eq_missing(pairs["computed"]).all())
        explanation = explanations.get(row["variant"], {}).get(row["algorithm"], {})
        status, note = _judge(computed, exact, row["truth"], explanation)
        printed = explanation.get("printed", {}).get(row["truth"])
        agreement = EVERY_COMPOSER if exact else _agreement_of_total(pairs, row["total"], printed)
        rows.append((*key, row["total"], computed, status, note, row["source"], agreement))
    table = pl.DataFrame(rows, _ROW_SCHEMA, orient="row")
    return table.select(pl.exclude("agreement"), _DIFFERENCE, "agreement")


def compare_statistics(published: pl.DataFrame, computed: pl.DataFrame) -> pl.DataFrame:
    """Return the quoted statistics beside ours. One is ``exact`` if ours rounds to the printed digits.

    Its ``agreement`` is then to the printed precision. `published` is all text, and both tables have the
    keys ``paper`` and ``statistic``.
    """
    table = published.join(
        computed, on=["paper", "statistic"], how="full", coalesce=True, maintain_order="left_right"
    )
    statuses = pl.Series("status", [_judge_statistic(row) for row in table.iter_rows(named=True)], pl.String)
    agreement = pl.when(statuses == "exact").then(pl.lit(PRINTED)).otherwise(pl.lit(NONE))
    return table.select(
        "paper",
        "statistic",
        pl.col("published").cast(pl.Float64),
        "computed",
        statuses,
        "note",
        "pairs",
        "p_value",
        _DIFFERENCE,
        agreement=pl.when(_DIFFERENCE.is_not_null()).then(agreement),
    )


def judged(comparison: pl.DataFrame) -> pl.DataFrame:
    """Return the published rows or statistics, with ``not run`` as the status and agreement if so."""
    agreement = pl.col("agreement").fill_null("not run")
    return comparison.drop_nulls("status").with_columns(agreement, status=STATUS)


def count_agreements(comparison: pl.DataFrame) -> Counter[str]:
    """Return how many of the `judged` rows or statistics have each kind of agreement."""
    return Counter(judged(comparison)["agreement"])


def count_unexplained(comparison: pl.DataFrame) -> int:
    """Return how many rows or statistics were computed, and are neither as published nor as we expect."""
    return len(judged(comparison).filter(status="differs"))


def _agreement_of_total(composers: pl.DataFrame, published: float, printed: str | None) -> str | None:
    """Return how the composers' total agrees. `printed` is the accuracy, if no count was published."""
    if composers["computed"].has_nulls():
        return None
    total = composers.select(pl.sum("computed", "notes"))
    if printed:
        ours = total.select(accuracy("computed")).item()
        return PRINTED if _rounds_to(ours, printed, len(printed.partition(".")[2])) else NONE
    return TOTAL if total["computed"].item() == published else NONE


def _judge(
    computed: float | None, exact: bool, truth: str, explanation: Mapping[str, Any]
) -> tuple[str, str | None]:
    note = explanation.get("note")
    if computed is None:
        return "differs", _NOT_RUN
    if exact:
        return "exact", note
    if "expected" not in explanation:
        return "differs", note
    expected, tolerance = explanation["expected"][truth], explanation["tolerance"]
    status = "explained" if abs(computed - expected) <= tolerance else "differs"
    return status, f"{note} Expected: {expected}, with a tolerance of {tolerance}."


def _judge_statistic(row: Mapping[str, Any]) -> str | None:
    if row["published"] is None:
        return None
    if _rounds_to(row["computed"], row["published"], int(row["decimals"])):
        return "exact"
    expected = row["expected"]
    explained = expected and _rounds_to(row["computed"], expected, len(expected.partition(".")[2]))
    return "explained" if explained else "differs"


def _rounds_to(value: float | None, printed: str, decimals: int) -> bool:
    return value is not None and abs(value - float(printed)) <= 0.5 * 10.0**-decimals + 1e-12
