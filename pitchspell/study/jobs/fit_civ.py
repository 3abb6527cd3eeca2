"""Fit the weights of ``civ-estimated`` afresh, and compare them with the shipped ones."""

from pathlib import Path
from typing import Any

from pitchspell.reproduction.civ.experiments import Experiments, beside_shipped
from pitchspell.startup import load_numba_without_blas
from pitchspell.storage import read_table, write_csv


def run(settings: dict[str, Any], notes: list[Path], parameters: list[Path], errors: list[Path]) -> None:
    """Write the `parameters` that fit the training part of `notes`, and each set of weights' `errors`."""
    load_numba_without_blas()
    experiments = Experiments(read_table(notes[0]))
    fitted = experiments.fit()
    write_csv(beside_shipped(fitted), parameters[0])
    write_csv(experiments.weights(fitted), errors[0])
