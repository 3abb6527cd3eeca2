"""MuseScore's own files, of versions 3 and 4, plain or zipped.

`read` gives a file's note table. To change a file, `load` it and pass the document to `read_document`, which
also says which ``<Note>`` elements make each row. The package `pitchspell.notation.editing` does the rest.
"""

from pathlib import Path

import polars as pl

from pitchspell.formats.scores.musescore.document import load
from pitchspell.formats.scores.musescore.reader import collect, read_document
from pitchspell.formats.scores.score import Score

__all__ = ["load", "read", "read_document", "read_score"]


def read(path: Path) -> pl.DataFrame:
    """Return the note table of a MuseScore file. Raise `PitchspellError` if it is damaged, old or too big."""
    return read_score(path).table()


def read_score(path: Path) -> Score:
    """Return the noteheads and tempo marks of a file, before ties are joined. Errors are as for `read`."""
    return collect(load(path, to_edit=False))
