"""MusicXML: partwise or timewise, plain or zipped.

`read` gives a file's note table. To change a file, `load` it and pass the document to `read_document`, which
also says which ``<note>`` elements make each row. The package `pitchspell.notation` does the rest.
"""

from pathlib import Path

import polars as pl

from pitchspell.formats.scores.musicxml.document import load, part_id, part_names
from pitchspell.formats.scores.musicxml.reader import collect, read_document
from pitchspell.formats.scores.score import Score

__all__ = ["load", "part_id", "part_names", "read", "read_document", "read_score"]


def read(path: Path) -> pl.DataFrame:
    """Return the note table of a MusicXML file. Raise `PitchspellError` if it is damaged or too large."""
    return read_score(path).table()


def read_score(path: Path) -> Score:
    """Return the noteheads and tempo marks of a file, before ties are joined. Errors are as for `read`."""
    return collect(load(path, keep_layout=False))
