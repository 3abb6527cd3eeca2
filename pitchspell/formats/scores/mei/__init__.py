"""MEI 3, 4 and 5, in common notation. Each ``<mdiv>`` is a movement, and each staff a part.

`document` reduces the file to one plain text of the music, `reader` places its notes in time, and `pitches`
names them.
"""

from pathlib import Path

import polars as pl

from pitchspell.formats.scores.mei.document import load
from pitchspell.formats.scores.mei.reader import collect
from pitchspell.formats.scores.score import Score, movement_tables
from pitchspell.formats.source import movement_name


def read(path: Path) -> pl.DataFrame:
    """Return the note table of an MEI file. Raise `PitchspellError` if it is damaged or has no notes."""
    return movement_tables(read_scores(path), movement_name(path), path)


def read_scores(path: Path) -> list[Score]:
    """Return the noteheads of each movement, before ties are joined. Errors are as for `read`."""
    scores = []
    for movement in load(path).iter("mdiv"):
        # A movement that has both a score and parts holds its music twice.
        if music := movement.findall("score")[:1] or movement.findall("parts/part"):
            scores.append(collect(music, Score(movement_name(path), path)))
    return scores
