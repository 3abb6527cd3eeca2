"""Carry the changes to a tree over to the text that it was parsed from.

A parser forgets line ends, quotation marks, the encoding and much else. So the tree is written out before and
after its changes, and the file's own text is kept wherever those two agree.
"""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from pitchspell.errors import PitchspellError
from pitchspell.formats.scores.xml_tree import MARKUP, NOT_TAGS, REST_OF_TAG
from pitchspell.formats.source import exact_encoding

_FLAGS = re.DOTALL | re.ASCII
_ATTRIBUTE = re.compile(r"""\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""", _FLAGS)
_LINE_END = re.compile(r"\r*\n|\r")


class _Node(NamedTuple):
    """An element, comment or instruction. Its pieces of text, put together, are those of the file."""

    name: str  # empty unless it is an element
    lead: str  # the text between it and the node before
    opening: str
    content: str
    closing: str  # empty for an element such as <dot/>

    @property
    def text(self) -> str:
        """Return the node without its lead."""
        return self.opening + self.content + self.closing


def patched(data: bytes, before: str, after: str, where: object) -> bytes:
    """Return XML `data` with the changes that lead from `before` to `after`, its root written out in ASCII.

    Raise `PitchspellError`, naming `where`, if the file's encoding hides its markup.
    """
    if before == after:
        return data
    encoding = exact_encoding(data)
    try:
        text = data.decode(encoding)
        line_end = found[0] if (found := _LINE_END.search(text)) else "\n"
        start = next(mark.start() for mark in MARKUP.finditer(text) if mark["name"])
        return (text[:start] + "".join(_content(text[start:], before, after, line_end, 1))).encode(encoding)
    except (ValueError, StopIteration):
        raise PitchspellError(f"{where}: cannot be changed in its encoding; save it as UTF-8") from None


def _content(own: str, before: str, after: str, line_end: str, most: int | None = None) -> Iterator[str]:
    """Yield the pieces of an element's content in the file's `own` text, with the changes of `after`."""
    (kept, own_tail), (old, old_tail), (new, new_tail) = (_nodes(text, most) for text in (own, before, after))
    if len(kept) != len(old):
        raise ValueError
    sources = _sources([node.name for node in old], [node.name for node in new])
    for index, node in enumerate(new):
        if (source := sources.get(index)) is None:
            yield (node.lead + node.text).replace("\n", line_end)
            continue
        yield kept[source].lead if old[source].lead == node.lead else node.lead.replace("\n", line_end)
        if old[source][2:] == node[2:]:
            yield kept[source].text
        else:
            yield from _element(kept[source], old[source], node, line_end)
    yield own_tail if old_tail == new_tail else new_tail.replace("\n", line_end)


def _element(own: _Node, old: _Node, new: _Node, line_end: str) -> Iterator[str]:
    opening = _with_attributes(own.opening, old.opening, new.opening)
    is_filled = not own.closing and new.content
    yield opening.removesuffix("/>") + ">" if is_filled else opening
    if found := _LINE_END.search(own.lead) or _LINE_END.search(own.content):  # a file may mix its line ends
        line_end = found[0]
    yield from _content(own.content, old.content, new.content, line_end)
    yield new.closing if is_filled else own.closing


def _with_attributes(own: str, before: str, after: str) -> str:
    """Return a start tag with the attributes that have changed, and with the others as they were written."""
    old, new = ({found[1]: found[0] for found in _ATTRIBUTE.finditer(tag)} for tag in (before, after))
    if old == new:
        return own
    own = _ATTRIBUTE.sub(
        lambda each: each[0] if old.get(each[1]) == new.get(each[1]) else new.get(each[1], ""), own
    )
    end = len(own.removesuffix(">").removesuffix("/").rstrip())
    return own[:end] + "".join(text for name, text in new.items() if name not in old) + own[end:]


def _sources(old: list[str], new: list[str]) -> dict[int, int]:
    """Return the index in `old` of each name in `new` that was there before."""
    if old == new:
        return dict(enumerate(range(len(old))))
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    return {block.b + step: block.a + step for block in blocks for step in range(block.size)}


def _nodes(text: str, most: int | None) -> tuple[list[_Node], str]:
    """Return the nodes in some content, or the first so many, and the text after them."""
    nodes, done, position = list[_Node](), 0, 0
    while len(nodes) != most and (mark := MARKUP.search(text, position)):
        position = mark.end()
        if mark["text"]:
            continue
        content = closing = ""
        if mark["name"] and not mark[0].endswith("/>"):
            end = _end_tag(text, position, mark["name"])
            content, closing, position = text[position : end.start()], end[0], end.end()
        nodes.append(_Node(mark["name"] or "", text[done : mark.start()], mark[0], content, closing))
        done = position
    return nodes, text[done:]


def _end_tag(text: str, position: int, name: str) -> re.Match[str]:
    depth = 1
    for mark in _tags(name).finditer(text, position):
        if mark["end"] is not None and not mark[0].endswith("/>"):
            depth += -1 if mark["end"] else 1
            if not depth:
                return mark
    raise ValueError


@lru_cache(maxsize=256)
def _tags(name: str) -> re.Pattern[str]:
    """Return a pattern for the tags of one name. Passing over all others is what makes a large file quick."""
    return re.compile(rf"{NOT_TAGS}|<(?P<end>/?){re.escape(name)}(?=[\s/>]){REST_OF_TAG}", _FLAGS)
