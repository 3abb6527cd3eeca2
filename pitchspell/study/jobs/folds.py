"""Divide the scored movements of a corpus into folds, by work."""

import re
from pathlib import Path
from typing import Any

from pitchspell.errors import naming
from pitchspell.storage import write_csv
from pitchspell.study.held_out import scored_notes
from pitchspell.training.folds import folds


def run(settings: dict[str, Any], notes: list[Path], split: list[Path], table: list[Path]) -> None:
    """Write each movement's work and fold to `table`."""
    scored = scored_notes(notes[0], settings["corpus"], split)
    with naming(f"cross-validation on {settings['corpus']}"):
        write_csv(folds(scored, settings["folds"], re.compile(settings["work"] or "")), table[0])
