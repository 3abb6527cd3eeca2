"""Write the tables that cover every run."""

from pathlib import Path

import polars as pl

from pitchspell.corpora.corpus import work_of
from pitchspell.evaluation.leaderboard import leaderboard, seen_notes
from pitchspell.evaluation.runs import read_scores
from pitchspell.evaluation.tables import summary_tables
from pitchspell.storage import read_csv, write_each
from pitchspell.study.settings import StudySettings


def run(settings: StudySettings, errors: list[Path], seen: Path, tables: list[Path]) -> None:
    """Write each of `tables`, chosen by its file's name, from the `errors` of all runs."""
    scores = read_scores(errors)
    names = scores.select("corpus", "movement").unique()
    works = pl.Series(
        [work_of(movement, settings.corpora[corpus]["work"]) for corpus, movement in names.rows()]
    )
    scores = scores.join(names.with_columns(work=works), names.columns, maintain_order="left")
    counts = seen_notes(scores, read_csv(seen), settings.unchecked)
    made = summary_tables(
        scores, counts, settings.study, settings.headline, settings.given, **settings.resampling
    )
    made["leaderboard"] = leaderboard(
        made["summary"], settings.headline, settings.methods, settings.citations
    )
    write_each(made, tables)
