"""What a run says when it ends."""

import shlex
import sys
from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.evaluation.measures import COUNTS, LOCAL
from pitchspell.evaluation.summaries import RUN
from pitchspell.report.agreement import agreements
from pitchspell.report.markdown import markdown_table
from pitchspell.report.methods import CHOSEN_KNOWING_RESULT, is_chosen_knowing_result
from pitchspell.storage import read_csv
from pitchspell.study.planning.plan import Plan
from pitchspell.study.planning.records import planned_for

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


def failure_summary(plan: Plan, workflow: Any) -> str:
    """Return which jobs failed, their logs, and how to make the tables without the entries at fault."""
    by_rule = {entry.source.target: name for name, entry in plan.config.entries.items()}
    lines: list[str] = []
    names: set[str] = set()
    for job in (
        job for each in workflow.scheduler.failed for job in (each.jobs if each.is_group() else [each])
    ):
        settings = getattr(job.params.get("settings"), "settings", None)
        name = getattr(settings, "algorithm", None) or by_rule.get(job.rule.name)
        if name in plan.config.algorithms:
            names.add(name)
        lines.append(f"{name or job.rule.name} failed{''.join(f'; see {log}' for log in job.log)}")
    lines.sort()
    if names and any((planned := planned_for(job)) and planned.job == "summary" for job in workflow.dag.jobs):
        words = [word for word in sys.argv[1:] if word not in names]
        # Snakemake heeds only the last --config, and takes whatever follows -- for a target.
        if not {"--config", "-C"} & set(words):
            words.insert(words.index("--") if "--" in words else len(words), "--config")
        last = max(index for index, word in enumerate(words) if word in ("--config", "-C"))
        words.insert(last + 1, f"algorithms={{{', '.join(f'{name}: false' for name in sorted(names))}}}")
        program = "./run snakemake" if Path("run").is_file() else "snakemake"
        lines.append(
            "The tables and the report are not up to date. To make them without what failed, run\n"
            f"  {program} {shlex.join(words)}"
        )
    return "\n".join(lines)


def _ranking(plan: Plan) -> str:
    summary = read_csv(TABLES / "summary.csv", (*RUN, "given")).filter(corpus=plan.study, variant="clean")
    runs = summary.filter(pl.col("algorithm").is_in(plan.config.ranked)).sort(LOCAL.name, "algorithm")
    seen = (100 * pl.col("seen_notes") / pl.col("notes")).replace(0, None).alias("seen %")
    shown = runs.select(
        "algorithm",
        *dict.fromkeys([*LOCAL.counts, *COUNTS]),
        pl.col("accuracy").alias("accuracy %"),
        "given",
        seen,
    )
    table = markdown_table(
        shown.select(c for c in shown if c.count() or runs.is_empty()), {"accuracy %": ".2f", "seen %": ".0f"}
    )
    remarks: dict[str, list[str]] = {}
    for entry in map(plan.config.entries.__getitem__, runs["algorithm"]):
        is_chosen = plan.reproduces and is_chosen_knowing_result(entry.source.target, entry.parameters)
        if remark := CHOSEN_KNOWING_RESULT if is_chosen else entry.about.caveat:
            remarks.setdefault(remark, []).append(entry.name)
    notes = "".join(f"\n\n{', '.join(names)}: {remark}" for remark, names in remarks.items())
    return f"Headline algorithms on {plan.study}, clean:\n\n{table.rstrip()}{notes}"


def _tally(table: str) -> str:
    return agreements(read_csv(TABLES / f"{table}.csv"))
