"""Spell the first movement of Beethoven's op. 109 with Chew and Chen's own versions."""

from pathlib import Path

import yaml

from pitchspell.reproduction import chew_chen_versions
from pitchspell.startup import load_numba_without_blas
from pitchspell.storage import write_csv
from pitchspell.study.jobs import fetch
from pitchspell.study.settings import CorpusSettings


def run(settings: CorpusSettings, published: Path, table: Path) -> None:
    """Write our errors to `table`, beside those in the file `published`."""
    load_numba_without_blas()
    quoted = yaml.safe_load(published.read_bytes())
    notes = chew_chen_versions.read_in_beats(fetch.run(settings) / quoted["file"])
    compared = chew_chen_versions.compare(notes, quoted["errors"])
    write_csv(compared.with_columns(published_notes=quoted["notes"]), table)
