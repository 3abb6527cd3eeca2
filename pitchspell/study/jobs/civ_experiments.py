"""The experiments on CIV's weights. A rule asks for one of them by the files that it names."""

from pathlib import Path

from pitchspell.reproduction.civ.experiments import Experiments, beside_shipped
from pitchspell.startup import load_numba_without_blas
from pitchspell.storage import read_table, write_csv
from pitchspell.study.settings import JobSettings


def run(
    settings: JobSettings,
    notes: Path,
    parameters: Path | None = None,
    errors: Path | None = None,
    table: Path | None = None,
) -> None:
    """Write the fitted `parameters` and each set of weights' `errors`, or the `table` of Baum-Welch."""
    load_numba_without_blas()
    experiments = Experiments(read_table(notes))
    if parameters and errors:
        write_csv(beside_shipped(fitted := experiments.fit()), parameters)
        write_csv(experiments.weights(fitted), errors)
    if table:
        write_csv(experiments.baum_welch(), table)
