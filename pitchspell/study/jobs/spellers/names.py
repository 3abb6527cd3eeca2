"""Take the names that another rule has written, or that were there before the run."""

from typing import Any

import numpy as np
import polars as pl

from pitchspell.evaluation.predictions import read_in_order, read_predictions
from pitchspell.pitch import Ints
from pitchspell.study.digests import digests
from pitchspell.study.jobs.spellers import Speller


class WrittenNames(Speller):
    def spell(self, notes: pl.DataFrame, variant: str, is_measured: bool) -> tuple[dict[str, Ints], float]:
        # A rule got our rows, so its own are in that order, whatever its other columns say.
        read = read_predictions if self.settings.kind == "predictions" else read_in_order
        fifths = np.zeros(len(notes), np.int64)
        for index, rows in self.rows_of_models(notes).items():  # each model has spelt every row
            fifths[rows] = read(self.names[variant][index], notes)[rows]
        return {"fifths": fifths}, 0

    def facts(self) -> dict[str, Any]:
        # These may have been made by other rules, after the run was planned.
        return {"files": digests(self.settings.rule.get("inputs", ()))}


speller = WrittenNames
