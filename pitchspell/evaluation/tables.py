"""The tables that cover every run: totals, intervals, paired tests, noise and tempo."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.corpora.corpus import work_of
from pitchspell.evaluation import mistakes, resampling, robustness, summaries
from pitchspell.evaluation.leaderboard import leaderboard, seen_notes
from pitchspell.evaluation.measures import COUNTS
from pitchspell.evaluation.runs import read_scores
from pitchspell.storage import read_csv

_WORST_MOVEMENTS = 10
# Programs may know the columns of a released table by their places, so later ones follow these.
_FIRST_COLUMNS = {
    "summary": "corpus variant algorithm notes errors accuracy sd_sty strict_errors strict_accuracy "
    "accuracy_low accuracy_high",
    "composers": "corpus variant algorithm composer notes errors accuracy strict_errors",
    "paired-tests": "corpus variant algorithm other difference difference_low difference_high p_value p_holm "
    "other_given",
    "noise": "algorithm clean noisy seeds seeded_mean seeded_median seeded_sd seeded_least seeded_most "
    "noisy_effect seeded_effect direction",
    "tempo": "algorithm tempo notes errors accuracy",
    "worst-movements": "corpus variant algorithm movement composer notes errors accuracy",
}


def study_tables(errors: Sequence[Path], seen: Path, settings: Mapping[str, Any]) -> dict[str, pl.DataFrame]:
    """Return the leaderboard and the `summary_tables`, from the stored `errors` of all runs.

    `seen` lists the movements that each algorithm has seen. `settings` is the record of the study's settings.
    """
    scores, headline = read_scores(errors), settings["headline"]
    names = scores.select("corpus", "movement").unique()
    works = pl.Series([work_of(name, settings["corpora"][corpus]["work"]) for corpus, name in names.rows()])
    scores = scores.join(names.with_columns(work=works), names.columns, maintain_order="left")
    counts = seen_notes(scores, read_csv(seen), settings["unchecked"])
    made = summary_tables(
        scores, counts, settings["study"], headline, settings["given"], **settings["resampling"]
    )
    return {
        "leaderboard": leaderboard(made["summary"], headline, settings["methods"], settings["citations"])
    } | made


def summary_tables(
    movements: pl.DataFrame,
    seen: pl.DataFrame,
    study: str,
    headline: Sequence[str],
    given: Mapping[str, Sequence[str]],
    draws: int,
    seed: int,
) -> dict[str, pl.DataFrame]:
    """Return the tables by name. `movements` has the errors and the ``work`` of each run and movement.

    `seen` is from `leaderboard.seen_notes`. `study` is the corpus with the further noise and tempi, and
    `given` is as for `summaries.with_given`.
    """
    is_headline = pl.col("algorithm").is_in(headline)
    composers = summaries.by_composer(movements)
    intervals = resampling.intervals(movements, draws, seed)
    summary = summaries.summary(composers).join(intervals, on=summaries.RUN, maintain_order="left")
    summary = summary.join(seen, on=summaries.RUN, maintain_order="left")
    summary = summary.join(summaries.seed_spreads(movements), summaries.RUN, "left", maintain_order="left")
    clean = movements.filter(is_headline, variant="clean")
    tables = {
        "summary": summary,
        "composers": composers.select(*summaries.RUN, "composer", "notes", *COUNTS, *summaries.accuracies()),
        "paired-tests": resampling.paired_tests(movements, headline, draws, seed),
        "noise": robustness.noise(summary.filter(is_headline, corpus=study)),
        "tempo": robustness.tempo(summary.filter(is_headline, corpus=study)),
        "worst-movements": mistakes.worst_movements(clean, _WORST_MOVEMENTS),
    }
    for name, table in tables.items():
        first = [*_FIRST_COLUMNS[name].split(), "given", *["seen_notes"] * ("seen_notes" in table)]
        tables[name] = summaries.with_given(table, given).select(*first, pl.exclude(first))
    return tables
