"""Train CIV on notes without names, by the Baum-Welch algorithm."""

from pathlib import Path
from typing import Any

from pitchspell.reproduction.civ.experiments import Experiments
from pitchspell.startup import load_numba_without_blas
from pitchspell.storage import read_table, write_csv


def run(settings: dict[str, Any], notes: list[Path], table: list[Path]) -> None:
    """Write to `table` the likelihood and the errors on `notes` after each iteration."""
    load_numba_without_blas()
    write_csv(Experiments(read_table(notes[0])).baum_welch(), table[0])
