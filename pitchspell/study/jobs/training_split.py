"""Check for overlap with the evaluation corpora, and divide the training corpora by work."""

from pathlib import Path

from pitchspell.storage import read_table, write_csv
from pitchspell.study.settings import JobSettings
from pitchspell.training import split as splitting


def run(settings: JobSettings, notes: list[Path], evaluation: list[Path], split: Path, works: Path) -> None:
    """Write each movement's part to `split`, and the same with its work and matches to `works`."""
    ours, theirs = (
        ((path.parent.name, read_table(path)) for path in sorted(paths)) for paths in (notes, evaluation)
    )
    table = splitting.split(dict(ours), theirs)
    write_csv(table, works)
    write_csv(table.select("corpus", "movement", "part"), split)
