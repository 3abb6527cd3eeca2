"""The text of a kern file, in which single words can be replaced while every other byte stays."""

import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from pitchspell.formats.source import encoding_of, read_bytes

_LINE_END = re.compile(r"(\r{0,3}\n|\r)")  # as `source.decode` counts them
_WORD = re.compile(r"(\S+)")


class Text:
    """A file's lines. A word's address is the number of its line, from 1, and its position there, from 0."""

    def __init__(self, path: Path) -> None:
        self._data = read_bytes(path)
        self._encoding = encoding_of(self._data)
        # Windows-1252 leaves five bytes undefined, and these must come back too.
        self._errors = "surrogateescape" if self._encoding == "cp1252" else "strict"

    @cached_property
    def _pieces(self) -> list[str]:
        """Return each line, and after it its line end."""
        return _LINE_END.split(self._data.decode(self._encoding, self._errors))

    def word(self, address: tuple[int, int]) -> str:
        """Return a word as it now is."""
        line, position = address
        return self._pieces[2 * line - 2].split()[position]

    def replace(self, address: tuple[int, int], word: str) -> None:
        """Put a word in the place of another."""
        line, position = address
        pieces = _WORD.split(self._pieces[2 * line - 2])
        pieces[2 * position + 1] = word
        self._pieces[2 * line - 2] = "".join(pieces)

    def interpretations(self) -> Iterator[tuple[tuple[int, int], str]]:
        """Yield the address and the text of each word on the lines that begin with an asterisk."""
        for number, line in enumerate(self._pieces[::2], 1):
            if line.lstrip().startswith("*"):
                yield from (((number, position), word) for position, word in enumerate(line.split()))

    def to_bytes(self) -> bytes:
        """Return the file in its own encoding."""
        return "".join(self._pieces).encode(self._encoding, self._errors)
