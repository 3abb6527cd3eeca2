"""What a run says when it ends."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import polars as pl

from pitchspell.report.markdown import markdown_table
from pitchspell.study.plan import Plan

TABLES = Path("results/tables")


def closing_words(plan: Plan) -> str:
    """A short ranking, what reproduced, where the results are, and what was left out."""
    summary = _read(TABLES / "summary.csv").filter(corpus=plan.study, variant="clean")
    headline = summary.filter(pl.col("algorithm").is_in(plan.config.headline)).sort("errors", "algorithm")
    ranking = headline.select("algorithm", "errors", "accuracy", "accuracy_low", "accuracy_high")
    ranking = ranking.rename({"accuracy": "accuracy %", "accuracy_low": "95% from", "accuracy_high": "to"})
    parts = [
        f"Headline algorithms on {plan.study}, clean:",
        markdown_table(ranking, dict.fromkeys(ranking.columns[2:], ".2f")).rstrip(),
    ]
    if plan.reproduces:
        parts.append(f"Published rows: {_tally('reproduction')}. Quoted statistics: {_tally('statistics')}.")
    places = [f"{TABLES}/", *(["results/report.html"] if not plan.published_only else [])]
    parts += [f"Results: {' and '.join(places)}", plan.notice()]
    return "\n\n".join(filter(None, parts))


def differing(tables: Iterable[Path]) -> list[str]:
    """A line for each row of these comparisons that differs from the published figure."""
    lines = []
    for path in tables:
        for row in _read(path).filter(status="differs").iter_rows(named=True):
            label = row.get("statistic") or "{algorithm}, {variant}, {truth} truth".format(**row)
            lines.append(
                f"{label}: published {row['published']}, computed {row['computed']}. {row['note'] or ''}"
            )
    return lines


def _tally(table: str) -> str:
    statuses = Counter(_read(TABLES / f"{table}.csv")["status"])
    return f"{statuses['exact']} exact, {statuses['explained']} explained, {statuses['differs']} that differ"


def _read(path: Path) -> pl.DataFrame:
    text = dict.fromkeys(("corpus", "variant", "algorithm", "status"), pl.String)
    table = pl.read_csv(path, infer_schema_length=None)
    return table.cast({name: kind for name, kind in text.items() if name in table})
