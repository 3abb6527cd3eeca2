"""Collect what each algorithm cost into one table."""

import json
from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.storage import write_csv

_SCHEMA = {"algorithm": pl.String, "cpu_seconds": pl.Float64, "peak_mb": pl.Float64}


def run(settings: dict[str, Any], costs: list[Path], table: list[Path]) -> None:
    """Write a row for each of the `costs` that the spelling jobs recorded."""
    write_csv(pl.DataFrame([json.loads(path.read_bytes()) for path in costs], _SCHEMA), table[0])
