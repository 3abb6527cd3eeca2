"""Make a seeded noisy variant of a note table, or one at another tempo."""

from pathlib import Path
from typing import Any

from pitchspell.corpora.variants import generate
from pitchspell.storage import read_table, write_table
from pitchspell.study.provenance import stamp


def run(settings: dict[str, Any], clean: list[Path], notes: list[Path]) -> None:
    """Write to `notes` the variant of the `clean` table that the settings name."""
    write_table(
        generate(read_table(clean[0]), settings["variant"]), notes[0], stamp("variant", settings, clean[0])
    )
