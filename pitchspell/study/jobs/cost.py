"""Collect what each algorithm cost into one table."""

import json
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.storage import write_csv
from pitchspell.study.settings import JobSettings

_SCHEMA = {"algorithm": pl.String, "cpu_seconds": pl.Float64, "peak_mb": pl.Float64}


def run(settings: JobSettings, table: Path, costs: Sequence[Path] = ()) -> None:
    """Write a row for each of the `costs` that the spelling jobs recorded."""
    rows = []
    for path in costs:
        try:
            rows.append(json.loads(path.read_bytes()))
        except ValueError as error:
            raise PitchspellError(f"{path} is damaged; delete it and run again") from error
    write_csv(pl.DataFrame(rows, _SCHEMA), table)
