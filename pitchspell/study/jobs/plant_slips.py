"""Measure the proofreader on one corpus; on a training corpus, only on its test part."""

from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError, naming
from pitchspell.evaluation.planting import measure, with_percentages
from pitchspell.storage import read_csv, read_table, write_csv
from pitchspell.study.settings import LearningSettings
from pitchspell.training.split import notes_of_part


def run(settings: LearningSettings, notes: Path, table: Path, split: Path | None = None) -> None:
    """Write to `table` how many planted slips are found in `notes`."""
    corpus, music = settings.corpus, read_table(notes)
    if split:
        music = notes_of_part(music, read_csv(split), corpus, "test")
        if music.is_empty():
            raise PitchspellError(f"{split} gives {corpus} no test part")
    with naming(corpus):
        counts = measure(music, settings.seed)
    write_csv(with_percentages(pl.DataFrame([{"corpus": corpus, **counts}])), table)
