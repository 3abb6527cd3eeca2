"""The Parquet files that we write, each with a format version and its provenance in its metadata."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.files import replacing

FORMAT_VERSION = 1
_KEY = "pitchspell"


def write_table(table: pl.DataFrame, path: Path, provenance: Mapping[str, object]) -> None:
    metadata = json.dumps({"format_version": FORMAT_VERSION, "provenance": provenance}, sort_keys=True)
    with replacing(path) as temporary:
        table.write_parquet(temporary, metadata={_KEY: metadata})


def read_table(path: Path) -> pl.DataFrame:
    read_provenance(path)
    with path.open("rb") as file:  # polars would take a path with brackets for a pattern
        return pl.read_parquet(file)


def read_provenance(path: Path) -> dict[str, Any]:
    """Empty for a Parquet file that another program wrote."""
    try:
        with path.open("rb") as file:
            metadata = json.loads(pl.read_parquet_metadata(file).get(_KEY, "{}"))
    except (OSError, ValueError, pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        raise PitchspellError(f"{path}: not a readable Parquet file ({error})") from error
    if (version := metadata.get("format_version", FORMAT_VERSION)) > FORMAT_VERSION:
        raise PitchspellError(f"{path}: format version {version} needs a later pitchspell")
    return dict(metadata.get("provenance", {}))
