"""A file that is being proofread, and where each of its notes is for someone who looks at its pages."""

from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from pitchspell.cli.inputs import Source
from pitchspell.cli.proofreading.context import Context
from pitchspell.cli.sections import sections
from pitchspell.formats.scores.score import Interval
from pitchspell.formats.source import as_text
from pitchspell.notation.editing import EDITABLE, Place, open_score
from pitchspell.notes import movement_rows
from pitchspell.pitch import Ints, pitch_name

_NO_PLACE = Place(None, None, Interval(), None, None)
_MAY_LACK = {"part": pl.Int32, "bar": pl.Int32, "beat": pl.Float64, "tie": pl.Int64}


class Proof:
    """A file's notes, and its `score` if that can be corrected. A note is known by its row in `notes`."""

    def __init__(self, source: Source) -> None:
        """Read the file. Raise `PitchspellError` if that fails."""
        self.source, self.file = source, as_text(source.path.as_posix())
        with source.rereadable():
            is_editable = (kind := source.format()) in EDITABLE and not source.is_piped
            self.score = open_score(source.path, kind) if is_editable else None
            self.notes = self.score.notes if self.score else source.read()
        self.movements: dict[str, Ints] = movement_rows(self.notes)
        self.has_movements = len(self.movements) > 1

    @cached_property
    def places(self) -> pl.DataFrame:
        """Return the notes with ``part``, ``bar``, ``beat`` and ``tie`` in any case, and two more columns.

        ``section`` is as in `sections`. ``nth_bar`` rises with every bar of the file, whatever its number.
        """
        lacking = (
            pl.lit(None, kind).alias(name) for name, kind in _MAY_LACK.items() if name not in self.notes
        )
        notes = self.notes.with_columns(lacking)
        # A grace note at the end of a bar has the onset of the next one.
        bar, beat = pl.max("bar").over("movement", "onset"), pl.col("beat")
        goes_back = (pl.col("onset").diff() > 0) & (beat.diff() <= 0)  # a file need not number its bars
        begins = (pl.struct("movement", bar).rle_id().diff() > 0) | goes_back
        numbers = [sections(notes[rows]) for rows in self.movements.values()]
        return notes.with_columns(
            nth_bar=begins.fill_null(False).cum_sum(),
            section=pl.concat([pl.Series(dtype=pl.Int32), *numbers]),
        )

    def place(self, row: int) -> Place:
        """Return what the file itself says of a note's place."""
        return self.score.place(row) if self.score else _NO_PLACE

    def described(self, row: int) -> dict[str, Any]:
        """Return the columns that a note has in a table of findings, whatever is suggested for it."""
        note, place = self.places.row(row, named=True), self.place(row)
        move, fifths = place.transposition, note["fifths"]
        return {name: note[name] for name in ("movement", "part", "section", "bar", "beat", "onset")} | {
            "file": self.file,
            "line": place.line,
            "part_name": place.part_name,
            "staff": place.staff,
            "written": None
            if fifths is None
            else pitch_name(note["midi"] - move.semitones, fifths - move.fifths),
        }

    def context(self, row: int) -> Context:
        """Return the music around a note."""
        rows, bars = self.movements[self.notes["movement"][row]], self.nth_bars
        start, end = np.searchsorted(bars, [bars[row], bars[row] + 1]).tolist()
        return Context.of(self.places, row, range(start, end), range(rows[0], rows[-1] + 1))

    @cached_property
    def nth_bars(self) -> Ints:
        """Return that column of `places`."""
        return self.places["nth_bar"].to_numpy().astype(np.int64)

    def tied_to(self, row: int) -> list[int]:
        """Return a note, and then any that are tied to it over a jump, as into a second ending."""
        return [row, *(other for other in self._ties.get(row, ()) if other != row)]

    @cached_property
    def _ties(self) -> dict[int, list[int]]:
        groups = self.places.with_row_index("row").drop_nulls("tie").group_by("movement", "tie").agg("row")
        return {row: rows for rows in groups["row"].to_list() for row in rows}
