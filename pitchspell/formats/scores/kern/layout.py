"""Read a kern file together with where each note is written, for editing and drawing it.

`kern.read` needs none of this, and so does not pay for it.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

import polars as pl

from pitchspell.formats.scores.kern import Reader, Spine, read_pieces
from pitchspell.formats.scores.kern.tokens import parse
from pitchspell.formats.scores.score import NO_KEY, Score, named_movements
from pitchspell.formats.source import movement_name
from pitchspell.pitch import Ints
from pitchspell.timing import Metre

# The interpretations that only matter on the page. *IC, *IG and *ITr begin with a capital, and are no names.
_LABEL = re.compile(
    r'\*(?:I[":](?P<name>.+)|I(?P<instrument>[a-z]\w*)|staff(?P<number>[0-9]{1,4})|clef(?P<clef>\S+))'
)


class Column(NamedTuple):
    """What is in force in a spine whose notes are read."""

    staff: int  # counted from the top of the score
    layer: int
    part: int
    signature: int
    clef: str  # such as F4 or Gv2; empty if the file gives none


class Line(NamedTuple):
    """A line of notes and rests."""

    number: int  # in the file, from 1
    time: float  # quarter notes
    metre: Metre | None
    columns: tuple[Column | None, ...]
    tokens: list[str]
    first_head: int  # the index that its first notehead has in the score
    bar: int  # an index

    def words(self) -> Iterator[tuple[Column, list[tuple[int, str]]]]:
        """Yield each spine's notes and rests, each after its index among all the words of the line."""
        count = 0
        for column, token in zip(self.columns, self.tokens, strict=True):
            words = list(enumerate(token.split(), count))
            count += len(words)
            if column and parse(token).duration is not None:
                yield column, words

    def heads(self) -> list["Word"]:
        """Return the noteheads, in the order that they have in the score."""
        return [
            Word(self, index, column, text)
            for column, words in self.words()
            for index, text in words
            if parse(text).notes
        ]


class Word(NamedTuple):
    """One notehead as the file has it, such as ``8f#L``."""

    line: Line
    position: int  # among the words of its line
    column: Column
    text: str

    @property
    def address(self) -> tuple[int, int]:
        """Return the number of its line, and its position in that."""
        return self.line.number, self.position


class Piece(Reader):
    """A reader that also keeps the lines of its piece, and the labels of its staves."""

    def __init__(self, score: Score) -> None:
        super().__init__(score)
        self.bars: list[list[Line]] = []
        self._lines: list[Line] = []
        self._labels: dict[tuple[int, str], str] = {}  # by staff and kind
        self._parts: dict[int, int] = {}  # by staff
        self._columns: tuple[Column | None, ...] = ()

    def word(self, head: int) -> Word:
        """Return a notehead by its index in the score."""
        line = self._lines[bisect_right(self._lines, head, key=attrgetter("first_head")) - 1]
        return line.heads()[head - line.first_head]

    def part_name(self, staff: int) -> str | None:
        """Return the printed name of a staff or of its part, or else Humdrum's code for the instrument."""
        staves = [staff, *(other for other, part in self._parts.items() if part == self._parts[staff])]
        names = (self._labels.get((each, kind), "") for kind in ("name", "instrument") for each in staves)
        return next(filter(None, (" ".join(name.replace("\\n", " ").split()) for name in names)), None)

    def staff_number(self, staff: int) -> int | None:
        """Return the number that ``*staff`` gives to a staff."""
        return int(number) if (number := self._labels.get((staff, "number"))) else None

    def _set(self, spine: Spine, token: str) -> None:
        super()._set(spine, token)
        if (label := _LABEL.match(token)) and label.lastgroup:
            self._labels[spine.staff, label.lastgroup] = label[label.lastgroup]

    def _interpret(self, tokens: list[str]) -> None:
        super()._interpret(tokens)
        self._columns = ()

    def _data(self, tokens: list[str]) -> None:
        first_head, starts_bar = len(self.score.heads), self.starts_bar
        super()._data(tokens)
        if self.starts_bar:  # no note or rest has begun the bar yet
            return
        if starts_bar:
            self.bars.append([])
        if not self._columns:
            self._columns = tuple(map(self._column, self.spines))
            self._parts |= {column.staff: column.part for column in self._columns if column}
        line = Line(self.line, self.time, self.metre, self._columns, tokens, first_head, len(self.bars) - 1)
        self._lines.append(line)
        self.bars[-1].append(line)

    def _column(self, spine: Spine) -> Column | None:
        if not spine.kern or spine.unpitched_instrument or spine.percussion_clef or spine.ossia:
            return None
        signature = 0 if spine.key is NO_KEY else int(spine.key)
        clef = self._labels.get((spine.staff, "clef"), "")
        return Column(spine.staff, spine.layer, spine.part, signature, clef)


class Movement(NamedTuple):
    """A piece with its note table."""

    piece: Piece
    table: pl.DataFrame
    rows: Ints  # for each notehead, the row that it is part of


def read_movements(path: Path) -> list[Movement]:
    """Return the pieces whose notes `kern.read` gives. Errors are as for that."""
    pieces = {piece.score: piece for piece in read_pieces(path, Piece)}
    scores = iter(pieces) if len(pieces) == 1 else named_movements(list(pieces), movement_name(path), path)
    return [Movement(pieces[score], *score.table_with_rows()) for score in scores]
