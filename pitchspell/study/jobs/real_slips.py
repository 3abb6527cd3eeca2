"""Measure the proofreader on the slips that editors corrected, with and without ``wrong_notes``."""

from pathlib import Path

import polars as pl

from pitchspell.corpora.fetch import Store
from pitchspell.corpora.histories import old_versions
from pitchspell.evaluation.real_slips import judged, recall, with_ranks
from pitchspell.storage import read_csv, write_csv
from pitchspell.study.settings import LearningSettings


def run(settings: LearningSettings, slips: Path, commits: Path, table: Path, ranks: Path) -> None:
    """Write to `table` how many `slips` are found, and to `ranks` how surely each one is."""
    store, listed = Store.from_environment(), read_csv(slips).cast({"part": pl.Int64, "onset": pl.Int64})
    folders = {str(version.commit): store.obtain(version) for version in old_versions(commits.parent)}
    tables = []
    for wrong_notes in (False, True):
        findings, notes = judged(listed, folders, wrong_notes=wrong_notes)
        tables.append(
            recall(listed, findings, notes, settings.seed).select(
                pl.lit(wrong_notes).alias("wrong_notes"), pl.all()
            )
        )
    write_csv(with_ranks(listed, findings), ranks)
    write_csv(pl.concat(tables), table)
