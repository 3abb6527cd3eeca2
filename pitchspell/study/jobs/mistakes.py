"""A row for each note that one algorithm spells wrongly."""

from pathlib import Path
from typing import Any

from pitchspell.errors import naming
from pitchspell.evaluation.mistakes import compared, wrong_notes
from pitchspell.storage import read_table, write_table
from pitchspell.study.provenance import stamp


def run(
    settings: dict[str, Any], notes: list[Path], spellings: list[Path], errors: list[Path], table: list[Path]
) -> None:
    """Write the wrong notes of one run. Each list holds one file."""
    with naming(spellings[0]):
        scored = compared(*map(read_table, (*notes, *spellings, *errors)))
    write_table(wrong_notes(scored), table[0], stamp("mistakes", settings, spellings[0]))
