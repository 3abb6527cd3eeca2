"""Find the music that corpora share, and the movements that each trained algorithm has seen."""

from collections.abc import Sequence
from pathlib import Path

from pitchspell.storage import read_table, write_csv
from pitchspell.study.settings import SeenSettings
from pitchspell.training.seen import seen_and_shared


def run(
    settings: SeenSettings, notes: list[Path], seen: Path, shared: Path, sketches: Sequence[Path] = ()
) -> None:
    """Compare the corpora in `notes` with each other, and with the `sketches` of the training corpora."""
    corpora = ((path.parent.name, read_table(path)) for path in notes)
    tables = seen_and_shared(corpora, {path.stem: read_table(path) for path in sketches}, settings.trained_on)
    for table, path in zip(tables, (seen, shared), strict=True):
        write_csv(table, path)
