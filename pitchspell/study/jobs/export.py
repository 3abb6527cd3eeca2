"""Write notes without their names as CSV, for a hand-written rule to spell."""

from pathlib import Path
from typing import Any

from pitchspell.study.external import write_input
from pitchspell.study.held_out import scored_notes


def run(settings: dict[str, Any], notes: list[Path], split: list[Path], csv: list[Path]) -> None:
    """Write the notes that are to be scored to the file `csv`."""
    write_input(scored_notes(notes[0], settings["corpus"], split), csv[0])
