"""The expected errors of choosing at random, note by note, between other algorithms' names."""

from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.storage import read_table, write_table
from pitchspell.study.provenance import stamp


def run(settings: dict[str, Any], parts: list[Path], errors: list[Path]) -> None:
    """Write to each path in `errors` the mean counts of those `parts` that lie in the same folder."""
    for path in errors:
        sources = [part for part in parts if part.parent == path.parent]
        by_movement = pl.concat(map(read_table, sources), how="diagonal_relaxed").group_by(
            "corpus", "variant", "movement", "composer", "notes", maintain_order=True
        )
        mean = by_movement.agg(pl.mean("errors", "strict_errors", "modified_errors"))
        table = mean.insert_column(2, pl.lit(settings["algorithm"]).alias("algorithm"))
        write_table(table, path, stamp("spelling", settings, sources[0]))
