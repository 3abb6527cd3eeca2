"""Divide the scored movements of a corpus into folds, by work."""

from pathlib import Path

from pitchspell.errors import naming
from pitchspell.storage import write_csv
from pitchspell.study.jobs.speller_input import scored_notes
from pitchspell.study.settings import InputSettings
from pitchspell.training.folds import folds


def run(settings: InputSettings, notes: Path, table: Path, split: Path | None = None) -> None:
    """Write each movement's work and fold to `table`."""
    scored = scored_notes(notes, settings.corpus, split)
    with naming(f"cross-validation on {settings.corpus}"):
        write_csv(folds(scored, settings.folds, settings.work), table)
