"""Check for overlap with the evaluation corpora, and divide the training corpora by work."""

from pathlib import Path
from typing import Any

from pitchspell.storage import read_table, write_csv
from pitchspell.training import split as splitting


def run(
    settings: dict[str, Any], notes: list[Path], evaluation: list[Path], split: list[Path], works: list[Path]
) -> None:
    """Write each movement's part to `split`, and the same with its work and matches to `works`."""
    ours, theirs = (
        ((path.parent.name, read_table(path)) for path in sorted(paths)) for paths in (notes, evaluation)
    )
    table = splitting.split(dict(ours), theirs)
    write_csv(table, works[0])
    write_csv(table.select("corpus", "movement", "part"), split[0])
