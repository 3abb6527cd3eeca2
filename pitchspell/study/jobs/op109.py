"""Spell the first movement of Beethoven's op. 109 with Chew and Chen's own versions."""

from pathlib import Path
from typing import Any

import yaml

from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.fetch import Store
from pitchspell.reproduction import chew_chen_versions
from pitchspell.startup import load_numba_without_blas
from pitchspell.storage import write_csv


def run(settings: dict[str, Any], published: list[Path], table: list[Path]) -> None:
    """Write our errors to `table`, beside those in the file `published`."""
    load_numba_without_blas()
    quoted, corpus = yaml.safe_load(published[0].read_bytes()), Corpus.from_settings(settings["corpus"])
    store = Store.from_environment()
    with store.remembering_failure(corpus):
        notes = chew_chen_versions.read_in_beats(store.obtain(corpus) / quoted["file"])
    compared = chew_chen_versions.compare(notes, quoted["errors"])
    write_csv(compared.with_columns(published_notes=quoted["notes"]), table[0])
