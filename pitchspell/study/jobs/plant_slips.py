"""Measure the proofreader on one corpus; on a training corpus, only on its test part."""

from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.errors import PitchspellError, naming
from pitchspell.evaluation.planting import measure, with_percentages
from pitchspell.storage import read_csv, read_table, write_csv
from pitchspell.training.split import notes_of_part


def run(settings: dict[str, Any], notes: list[Path], split: list[Path], table: list[Path]) -> None:
    """Write to `table` how many planted slips are found in `notes`. `split` holds one file or none."""
    corpus, music = settings["corpus"], read_table(notes[0])
    for file in split:
        music = notes_of_part(music, read_csv(file), corpus, "test")
        if music.is_empty():
            raise PitchspellError(f"{file} gives {corpus} no test part")
    with naming(corpus):
        counts = measure(music, settings["seed"])
    write_csv(with_percentages(pl.DataFrame([{"corpus": corpus, **counts}])), table[0])
