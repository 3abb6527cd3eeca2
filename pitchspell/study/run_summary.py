"""What a run says when it ends."""

from pathlib import Path

import polars as pl

from pitchspell.evaluation.summaries import RUN
from pitchspell.report.agreement import agreements
from pitchspell.report.markdown import markdown_table
from pitchspell.report.methods import CHOSEN_KNOWING_RESULT, is_chosen_knowing_result
from pitchspell.storage import read_csv
from pitchspell.study.plan import Plan

TABLES = Path("results/tables")


def run_summary(plan: Plan) -> str:
    """Return a short ranking, what was reproduced, where the results are, and what was left out."""
    tally = f"Published rows: {_tally('reproduction')}.\nQuoted statistics: {_tally('statistics')}."
    if plan.published_only:
        return f"{tally}\n\nResults: {TABLES}/reproduction.csv and {TABLES}/papers/"
    places = f"Results: {TABLES}/, results/report.html and results/explorer.html"
    return "\n\n".join(
        filter(None, [_ranking(plan), tally if plan.reproduces else "", places, plan.notice()])
    )


def _ranking(plan: Plan) -> str:
    summary = read_csv(TABLES / "summary.csv", (*RUN, "given")).filter(corpus=plan.study, variant="clean")
    headline = summary.filter(pl.col("algorithm").is_in(plan.config.headline)).sort("errors", "algorithm")
    percentages = {"accuracy": "accuracy %", "accuracy_low": "95% from", "accuracy_high": "to"}
    given = ["given"] if headline["given"].count() else []
    ranking = headline.select("algorithm", "errors", *percentages, *given).rename(percentages)
    table = markdown_table(ranking, dict.fromkeys(percentages.values(), ".2f"))
    entries = (plan.config.algorithms[name] for name in plan.config.headline if plan.reproduces)
    chosen = (entry.name for entry in entries if is_chosen_knowing_result(entry.target, entry.parameters))
    remarks = "".join(f"\n\n{name}: {CHOSEN_KNOWING_RESULT}" for name in chosen)
    return f"Headline algorithms on {plan.study}, clean:\n\n{table.rstrip()}{remarks}"


def _tally(table: str) -> str:
    return agreements(read_csv(TABLES / f"{table}.csv"))
