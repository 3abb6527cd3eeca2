"""Run a user's shell command, which reads the CSV ``{notes}`` and writes the CSV ``{spellings}``."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError, ending_of
from pitchspell.evaluation.predictions import read_in_order
from pitchspell.files import write_text
from pitchspell.pitch import Ints
from pitchspell.storage import to_csv
from pitchspell.study.jobs.spellers import Speller, announced
from pitchspell.study.jobs.spellers.measuring import timed
from pitchspell.study.users_code import filled


class CommandSpeller(Speller):
    def spell(self, notes: pl.DataFrame, variant: str, is_measured: bool) -> tuple[dict[str, Ints], float]:
        fifths, total = np.zeros(len(notes), np.int64), 0.0
        for index, rows in self.rows_of_models(notes).items():
            with announced(f"Running the command on all movements at once ({variant})"):
                fifths[rows], seconds = self._run(notes.filter(rows), index)
            total += seconds
        return {"fifths": fifths}, total

    def _run(self, notes: pl.DataFrame, model: int) -> tuple[Ints, float]:
        values = {
            k: Path(v) if k in self.settings.downloads else v for k, v in self.settings.parameters.items()
        }
        values |= {"model": self.models[model] / "model", "seed": self.seed} if self.models else {}
        with tempfile.TemporaryDirectory() as folder:
            given, spelt = Path(folder, "notes.csv"), Path(folder, "spellings.csv")
            write_text(given, to_csv(notes))
            line = filled(self.settings.target, values | {"notes": given, "spellings": spelt})
            status, seconds = timed(lambda: subprocess.call(line, shell=True, stdin=subprocess.DEVNULL))
            if status:
                rows = spelt.read_bytes().count(b"\n") - 1 if spelt.is_file() else -1
                last = (
                    f"; its names stop at movement {notes['movement'][rows]}"
                    if 0 <= rows < len(notes)
                    else ""
                )
                raise PitchspellError(f"the command {ending_of(status)}{last}")
            if not spelt.is_file():
                raise PitchspellError("the command did not write the file {spellings}")
            return read_in_order(spelt, notes), seconds


speller = CommandSpeller
