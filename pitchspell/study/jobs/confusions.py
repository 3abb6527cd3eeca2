"""The names that each headline algorithm confuses on each clean corpus."""

from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.evaluation.mistakes import confusions
from pitchspell.evaluation.summaries import RUN
from pitchspell.storage import write_csv
from pitchspell.study.tables import read_runs


def run(
    settings: dict[str, Any], notes: list[Path], spellings: list[Path], errors: list[Path], table: list[Path]
) -> None:
    """Write one table of confusions. Each list of inputs has a file for each run, in the same order."""
    tables = [
        pl.DataFrame(schema=dict.fromkeys((*RUN, "written", "spelt"), pl.String) | {"errors": pl.UInt32})
    ]
    for _, scored, scores in read_runs(notes, spellings, errors):
        tables.append(
            scores.select(RUN).head(1).join(confusions(scored), how="cross", maintain_order="right")
        )
    write_csv(pl.concat(tables), table[0])
