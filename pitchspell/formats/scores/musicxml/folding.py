"""Hold a large MusicXML file in little memory.

A tree takes ten times the memory of its text. So each bar is *folded* as soon as it is parsed: its element
is emptied, and its content is kept as compressed text until the reader comes to it.
"""

import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import cast

from lxml import etree
from lxml.etree import _Element as Element

from pitchspell.errors import PitchspellError
from pitchspell.formats.scores import xml_tree
from pitchspell.formats.source import decode, encoding_of

_BLOCK = 2**16  # bytes that are parsed at once
_MOST_NODES = 3_000_000  # elements and attributes in the tree at once
_OFFSET = "{pitchspell}lines-before"  # an attribute of an unfolded bar
# Where there may be a DTD, an unknown entity is no error, and reaches the reader as it does in a small file.
_PROLOGUE = b'<!DOCTYPE measure SYSTEM "">'


class FoldedBars:
    """The content of the folded bars of one tree."""

    def __init__(self) -> None:
        self._bars: dict[Element, tuple[int, bytes]] = {}  # the line of each one's landmark, and its text

    def parse(self, data: bytes, where: object) -> Element:
        """Return the root element with its bars folded. Errors are as for `xml_tree.parse`.

        Also raise `PitchspellError` if one bar, or what lies outside the bars, is too large.
        """
        if encoding_of(data[:4096]).startswith(("utf-16", "utf-32")):  # `_nodes` counts in ASCII
            data = decode(data, where).encode()
            return xml_tree.repairing(lambda text, _: self._build(text, "utf-8", where), data, where)
        return xml_tree.repairing(lambda text, encoding: self._build(text, encoding, where), data, where)

    @contextmanager
    def unfolded(self, bars: Iterable[Element]) -> Iterator[None]:
        """Give these ``<measure>`` elements their content, once, for the length of the block."""
        folded = [bar for bar in bars if bar in self._bars]
        for bar in folded:
            line, text = self._bars.pop(bar)
            content = xml_tree.parse(_PROLOGUE + zlib.decompress(text), "a bar", keep_layout=False)
            offset = line - _landmark(content)
            bar.extend(content)
            bar.set(_OFFSET, str(offset))
        yield
        for bar in folded:
            bar.clear()

    def _build(self, data: bytes, encoding: str | None, where: object) -> Element:
        self._bars.clear()
        # The layout is kept, so that a bar's text has the same lines as in the file.
        parser = etree.XMLPullParser(("end",), tag="measure", **xml_tree.options(True, encoding))
        nodes = 0
        for start in range(0, len(data), _BLOCK):
            parser.feed(block := data[start : start + _BLOCK])
            nodes += _nodes(block)
            for _, bar in cast("Iterator[tuple[str, Element]]", parser.read_events()):
                text = etree.tostring(bar, encoding="UTF-8", with_tail=False, xml_declaration=False)
                self._bars[bar] = _landmark(bar), zlib.compress(text, 1)
                del bar[:]
                nodes -= _nodes(text) - 3 - len(bar.attrib)  # a folded bar takes about as much as three
            if nodes > _MOST_NODES:
                raise PitchspellError(
                    f"{where}: more than the limit of 3 million elements and attributes in one bar, "
                    "or outside the bars"
                )
        return parser.close()


def line_of(element: Element) -> int | None:
    """Return the line of the file on which an element begins, whether or not its bar was folded."""
    line = xml_tree.line_of(element)
    return line and line + sum(int(bar.get(_OFFSET, 0)) for bar in element.iterancestors("measure"))


def _landmark(bar: Element) -> int:
    """Return the line of a bar's first element with text. Past line 65,535, others have no exact line."""
    leaves = (element for element in bar.iter("*") if not len(element) and (element.text or "").strip())
    return xml_tree.line_of(next(leaves, bar)) or 0


def _nodes(text: bytes) -> int:
    """Return about how many elements and attributes some XML has."""
    return text.count(b"<") - text.count(b"</") + text.count(b"=")
