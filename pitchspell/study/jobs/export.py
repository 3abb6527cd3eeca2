"""Write notes without their names as CSV, for another rule to spell."""

from pathlib import Path
from typing import Any

from pitchspell.errors import naming
from pitchspell.files import write_text
from pitchspell.storage import to_csv
from pitchspell.study.held_out import scored_notes
from pitchspell.study.speller_input import given_columns


def run(settings: dict[str, Any], notes: list[Path], split: list[Path], csv: list[Path]) -> None:
    """Write the notes that are to be scored to the file `csv`."""
    with naming(csv[0]):
        given = given_columns(scored_notes(notes[0], settings["corpus"], split), settings["uses"])
    write_text(csv[0], to_csv(given))
