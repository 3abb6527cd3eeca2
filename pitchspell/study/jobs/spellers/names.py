"""Take the names that another rule has written, in a file for each variant."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.evaluation.predictions import read_in_order
from pitchspell.pitch import Ints
from pitchspell.study.digests import digests
from pitchspell.study.jobs.spellers import Speller
from pitchspell.study.settings import PredictionSettings


@dataclass
class WrittenNames(Speller):
    settings: PredictionSettings
    names: list[Path]

    def spell(self, notes: pl.DataFrame, variant: str, is_measured: bool) -> tuple[dict[str, Ints], float]:
        (path,) = (path for path in self.names if path.parent.name == variant)
        return {"fifths": read_in_order(path, notes)}, 0

    def facts(self) -> dict[str, Any]:
        # These may have been made by other rules, after the run was planned.
        return {"files": digests(self.settings.rule.get("inputs", ()))}


speller = WrittenNames
