"""MuseData stage 2: one file with all parts, or a folder with a file per part."""

from pathlib import Path

import polars as pl

from pitchspell.formats.scores.musedata.parts import find_parts
from pitchspell.formats.scores.musedata.records import read_part
from pitchspell.formats.scores.score import Score
from pitchspell.formats.source import as_text, movement_name


def read(path: Path) -> pl.DataFrame:
    """Return the note table of a file or folder. Raise `PitchspellError` if it is damaged or too large."""
    return read_score(path).table()


def read_score(path: Path) -> Score:
    """Return the noteheads of all parts, before ties are joined. Errors are as for `read`."""
    score = Score(as_text(path.resolve().name) if path.is_dir() else movement_name(path), path)
    ends = []
    for number, part in enumerate(find_parts(path, score), 1):
        score.where = part.path
        ends.append(read_part(part, number, score))
        if abs(ends[-1] - ends[0]) > 1e-6:
            score.notice("this part is not as long as the first, so the two may be out of step", part.line)
    score.where = path
    return score
