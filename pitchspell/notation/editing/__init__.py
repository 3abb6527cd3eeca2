"""Change the notes of a score's own file, and leave every other byte as it is.

Each format has a folder with a class that follows the protocol `ScoreFile`.
"""

from collections.abc import Hashable, Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple, Protocol

import polars as pl

from pitchspell.formats.scores.score import Interval

# Each is in the folder of its format.
_CLASSES = {"musicxml": "MusicXmlFile", "musescore": "MuseScoreFile", "kern": "KernFile"}
EDITABLE = tuple(_CLASSES)


class Place(NamedTuple):
    """Where a note is on the page."""

    part_name: str | None
    staff: int | None
    transposition: Interval  # from the page to sounding pitch
    bar: Hashable | None  # the same for one bar in all parts; None if `excerpt` cannot show it
    line: int | None  # of the file, unless that is zipped


class ScoreFile(Protocol):
    """A score that is open for one round of changes. Its tables stay as they were read.

    A note is known by its row in `notes`. The rows of `cues` count on from there.
    """

    notes: pl.DataFrame  # as `formats.read_all_columns` gives them
    cues: pl.DataFrame  # musicians see them too, so they are respelt

    def place(self, row: int) -> Place:
        """Return where a note is."""

    def excerpt(self, rows: Sequence[int]) -> str:
        """Return the bar of these notes as it now is, with them in colour, as `excerpts.of_parts` does."""

    def change(self, changes: pl.DataFrame, *, mark: bool = False) -> int:
        """Give each ``row`` the sounding pitch ``midi`` and the name ``fifths``, and mend the accidentals.

        Return how many notes changed. Tied noteheads are one note. `mark` colours them.
        """

    def respell(self, spelt: pl.DataFrame, *, plain: bool = False, mark: bool = False) -> int:
        """Do as `change` does for all of `notes` and then `cues`, with their columns from `readable_names`.

        A format that keeps a second name for each note chooses that anew too, and `plain` applies to it.
        """

    def move_signatures(self, move: int) -> None:
        """Add 12 or -12 to each key signature that then has at most seven signs, and to its chord symbols."""

    def to_bytes(self, extension: str, destination: Path | None = None) -> bytes:
        """Return the file for a name such as ``mxl``. Raise `PitchspellError` if something would be lost."""


def open_score(path: Path, format: str) -> ScoreFile:
    """Return a file in one of the `EDITABLE` formats. Raise `PitchspellError` if it cannot be read."""
    score: ScoreFile = getattr(import_module(f"{__name__}.{format}"), _CLASSES[format])(path)
    return score
