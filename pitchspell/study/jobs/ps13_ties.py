"""Count the notes at which PS13's votes are tied."""

from pathlib import Path

from pitchspell.reproduction.ps13_ties import statistics
from pitchspell.startup import load_numba_without_blas
from pitchspell.storage import read_table, write_csv
from pitchspell.study.settings import JobSettings


def run(settings: JobSettings, notes: Path, table: Path) -> None:
    """Write the counts for the note table `notes` to `table`."""
    load_numba_without_blas()
    write_csv(statistics(read_table(notes)), table)
