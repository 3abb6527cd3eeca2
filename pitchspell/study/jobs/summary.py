"""Write the tables that cover every run."""

from pathlib import Path

from pitchspell.evaluation.tables import study_tables
from pitchspell.storage import write_each
from pitchspell.study.settings import StudySettings


def run(settings: StudySettings, errors: list[Path], seen: Path, tables: list[Path]) -> None:
    """Write each of `tables`, chosen by its file's name, from the `errors` of all runs."""
    write_each(study_tables(errors, seen, settings.record()), tables)
