"""Run a user's shell command, which reads the CSV ``{notes}`` and writes the CSV ``{spellings}``."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError, ending_of
from pitchspell.evaluation.predictions import read_in_order
from pitchspell.files import write_text
from pitchspell.pitch import Ints
from pitchspell.storage import to_csv
from pitchspell.study.jobs.spellers import Speller, announced
from pitchspell.study.jobs.spellers.measuring import timed
from pitchspell.study.settings import PredictionSettings
from pitchspell.study.users_code import with_paths


@dataclass
class CommandSpeller(Speller):
    settings: PredictionSettings

    def spell(self, notes: pl.DataFrame, variant: str, is_measured: bool) -> tuple[dict[str, Ints], float]:
        with tempfile.TemporaryDirectory() as folder:
            given, spelt = Path(folder, "notes.csv"), Path(folder, "spellings.csv")
            write_text(given, to_csv(notes))
            line = with_paths(self.settings.target, **self.settings.parameters, notes=given, spellings=spelt)
            with announced(f"Running the command on all movements at once ({variant})"):
                status, seconds = timed(lambda: subprocess.call(line, shell=True, stdin=subprocess.DEVNULL))
            if status:
                rows = spelt.read_bytes().count(b"\n") - 1 if spelt.is_file() else -1
                reached = (
                    f"; its names stop at movement {notes['movement'][rows]}"
                    if 0 <= rows < len(notes)
                    else ""
                )
                raise PitchspellError(f"the command {ending_of(status)}{reached}")
            if not spelt.is_file():
                raise PitchspellError("the command did not write the file {spellings}")
            return {"fifths": read_in_order(spelt, notes)}, seconds


speller = CommandSpeller
