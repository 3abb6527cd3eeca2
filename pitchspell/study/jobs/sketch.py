"""Make the sketches by which the music of a training corpus is recognised."""

from pathlib import Path

from pitchspell.storage import read_csv, read_table, write_table
from pitchspell.study.jobs.provenance import stamp
from pitchspell.study.settings import InputSettings
from pitchspell.training.sketches import hashed_runs, sketches


def run(settings: InputSettings, notes: Path, table: Path, split: Path | None = None) -> None:
    """Write the sketch of each movement to `table`, with its ``part`` if the corpus has a `split`."""
    sketched = sketches(hashed_runs(read_table(notes)))
    if split:
        parts = read_csv(split).filter(corpus=settings.corpus).select("movement", "part")
        sketched = sketched.join(parts, "movement", "left", maintain_order="left")
    write_table(sketched, table, stamp("sketches", settings, notes))
