"""MusicXML: partwise or timewise, plain or zipped.

`read` gives a file's note table. To change a file, `load` it and pass each document to `read_document`, which
also says which ``<note>`` elements make each row. The package `pitchspell.notation.editing` does the rest.
"""

from pathlib import Path

import polars as pl

from pitchspell.formats.scores.musicxml.document import load, part_id, part_names
from pitchspell.formats.scores.musicxml.reader import collect, read_document
from pitchspell.formats.scores.score import Score, only_movement

__all__ = ["load", "part_id", "part_names", "read", "read_document", "read_score"]


def read(path: Path) -> pl.DataFrame:
    """Return the note table of a MusicXML file. Raise `PitchspellError` if it is damaged or too large."""
    return pl.concat(
        [collect(document).table() for document in load(path, keep_layout=False)], how="diagonal"
    )


def read_score(path: Path) -> Score:
    """Return the noteheads and tempo marks of a file's one score, before ties are joined."""
    return only_movement(list(map(collect, load(path, keep_layout=False))))
