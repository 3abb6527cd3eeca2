"""Edit kern files. Their names are those that sound, also in a transposing part."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.formats.scores.kern.layout import Piece, Word, read_movements
from pitchspell.formats.scores.score import Interval
from pitchspell.notation.accidentals import Written, written
from pitchspell.notation.editing import Place
from pitchspell.notation.editing.kern import excerpts, keys, names
from pitchspell.notation.editing.kern.text import Text


class KernFile:
    """A kern file that is open for changes. `ScoreFile` describes the methods."""

    def __init__(self, path: Path) -> None:
        self._movements, self._text = read_movements(path), Text(path)
        self.notes = pl.concat((movement.table for movement in self._movements), how="diagonal")
        self.cues = self.notes.clear()
        self._first_rows = np.cumsum([0, *(len(movement.table) for movement in self._movements)])
        self._by_row = [np.argsort(movement.rows, kind="stable") for movement in self._movements]
        self._bars = excerpts.Bars(self._text)
        self._signature_move = 0

    def _chain(self, row: int) -> tuple[Piece, list[Word]]:
        """Return the piece that a note is in, and its tied noteheads."""
        number = int(np.searchsorted(self._first_rows, row, side="right")) - 1
        (piece, _, rows), heads, own = (
            self._movements[number],
            self._by_row[number],
            row - self._first_rows[number],
        )
        start, end = np.searchsorted(rows, [own, own + 1], sorter=heads)
        return piece, list(map(piece.word, heads[start:end].tolist()))

    def place(self, row: int) -> Place:
        """Return where a note is."""
        piece, (word, *_) = self._chain(row)
        staff, bar = word.column.staff, word.line.bar
        drawn = (piece, bar) if self._bars.can_draw(piece, bar, staff) else None
        return Place(piece.part_name(staff), piece.staff_number(staff), Interval(), drawn, word.line.number)

    def excerpt(self, rows: Sequence[int]) -> str:
        """Return the bar of these notes."""
        chains = list(map(self._chain, rows))
        return self._bars.excerpt(chains[0][0], [words[0] for _, words in chains])

    def change(self, changes: pl.DataFrame, *, mark: bool = False) -> int:
        """Change these notes, and return how many were different."""
        if mark:
            raise PitchspellError("--mark colours only MusicXML and MuseScore files")
        wanted, count = defaultdict[tuple[Piece, int], dict[tuple[int, int], Written]](dict), 0
        for row, midi, fifths in changes.select("row", "midi", "fifths").rows():
            piece, words = self._chain(row)
            is_same = (midi, fifths) == (self.notes["midi"][row], self.notes["fifths"][row])
            name = names.name_of(words[0].text) if is_same else written(midi, fifths)
            count += any(names.name_of(word.text) != name for word in words)
            for word in words:
                wanted[piece, word.line.bar][word.address] = name
        for (piece, bar), new in wanted.items():
            for address, text in names.renamed(piece.bars[bar], new, self._signature_move):
                self._text.replace(address, text)
        return count

    def respell(self, spelt: pl.DataFrame, *, plain: bool = False, mark: bool = False) -> int:
        """Change all notes, and return how many were different."""
        return self.change(spelt.with_row_index("row"), mark=mark)

    def move_signatures(self, move: int) -> None:
        """Move the key signatures, and the names of the keys."""
        keys.move_signatures(self._text, move)
        self._signature_move = move

    def to_bytes(self, extension: str, destination: Path | None = None) -> bytes:
        """Return the file."""
        return self._text.to_bytes()
