"""MusicXML: partwise or timewise, plain or zipped.

`read` gives a file's note table. To change a file, `load` it and pass the document to `read_document`,
which also says which ``<note>`` elements make each row; `respelling` and `saving` do the rest.
"""

from pathlib import Path

import polars as pl

from pitchspell.formats.scores.musicxml.document import load
from pitchspell.formats.scores.musicxml.reader import collect, read_document
from pitchspell.formats.scores.score import Score

__all__ = ["load", "read", "read_document", "read_score"]


def read(path: Path) -> pl.DataFrame:
    return read_score(path).table()


def read_score(path: Path) -> Score:
    return collect(load(path, keep_layout=False))
