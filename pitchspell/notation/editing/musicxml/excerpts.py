"""Single bars of a MusicXML score, to be drawn. They hold none of its text but the names of the parts."""

import copy
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

from lxml import etree
from lxml.builder import E
from lxml.etree import _Element as Element

from pitchspell.formats.scores.musicxml.document import Document, part_names
from pitchspell.notation.excerpts import MARK, MOST_ELEMENTS, Part, of_parts

_Signs: TypeAlias = dict[tuple[str, str], Element]  # by tag and staff

_IN_FORCE = ("divisions", "key", "time", "staves", "clef")  # in the schema's order
_MUSIC = ("note", "backup", "forward", "attributes")
_LEFT_OUT = ("lyric", "slur", "dynamics", "technical", "ornaments", "glissando", "slide", "notehead-text")


class _Bar(NamedTuple):
    music: Element  # the parent of its notes
    signs: _Signs  # those that earlier bars have left in force
    is_crowded: bool
    tablature: set[str]  # such staves are drawn empty, as they mostly repeat another


class Bars:
    """The bars of a document. They are drawn as they now are, with any corrections."""

    def __init__(self, document: Document) -> None:
        self._document = document

    @cached_property
    def _parts(self) -> dict[Element | str | None, list[_Bar]]:
        """Return the bars of each part, by its element, or by its id in a timewise score."""
        root, parts = self._document.tree.getroot(), defaultdict[Element | str | None, list[_Bar]](list)
        signs = defaultdict[Element | str | None, _Signs](dict)
        for music in (*root.iterfind("part/measure"), *root.iterfind("measure/part")):
            part = music.getparent() if music.tag == "measure" else music.get("id")
            before, signs[part] = signs[part], _with_signs(signs[part], music.findall("attributes/*"))
            tablature = {staff for (_, staff), sign in signs[part].items() if sign.findtext("sign") == "TAB"}
            parts[part].append(_Bar(music, before, len(music) > MOST_ELEMENTS, tablature))
        return parts

    @cached_property
    def _indices(self) -> dict[Element | None, tuple[int, _Bar]]:
        bars = (each for part in self._parts.values() for each in enumerate(part))
        return {bar.music: (index, bar) for index, bar in bars}

    def index(self, note: Element) -> int | None:
        """Return the index of a note's bar, or None if that is too crowded or the note is in tablature."""
        index, bar = self._indices[note.getparent()]
        return None if bar.is_crowded or _staff(note) in bar.tablature else index

    def excerpt(self, marked: Sequence[Element]) -> str:
        """Return the bar that the `marked` notes are in, with those in colour."""
        index, names, parts = self._indices[marked[0].getparent()][0], part_names(self._document), []
        for part, bars in self._parts.items():
            bar, following, *_ = *(_measure(bar, marked) for bar in bars[index : index + 2]), None, None
            if bar is not None:
                parts.append(
                    Part(names.get(part.get("id") if isinstance(part, Element) else part), bar, following)
                )
        return of_parts(parts)


def _staff(note: Element) -> str:
    return note.findtext("staff", "1").strip()


def _with_signs(signs: _Signs, new: Sequence[Element]) -> _Signs:
    return signs | {(sign.tag, sign.get("number", "1")): sign for sign in new} if new else signs


def _measure(bar: _Bar, marked: Collection[Element]) -> Element | None:
    if bar.is_crowded:
        return None
    signs = bar.signs
    measure: Element = E.measure(E.attributes(), number="1")
    for element in bar.music.iterchildren(*_MUSIC):
        if element.tag == "attributes" and len(measure) == 1:  # at the start, it replaces what was in force
            signs = _with_signs(signs, list(element))
            continue
        if element.tag == "note" and _staff(element) in bar.tablature:
            lengths = element.findall("duration") if element.find("chord") is None else []
            measure.extend(E.forward(copy.deepcopy(length)) for length in lengths)
            continue
        measure.append(twin := copy.deepcopy(element))
        for coloured in (twin, *twin.iterchildren("notehead")):  # the score's own colours would mislead
            coloured.attrib.pop("color", "")
        if element in marked:
            twin.set("color", MARK)
    measure[0].extend(
        copy.deepcopy(sign) for tag in _IN_FORCE for (kind, _), sign in signs.items() if kind == tag
    )
    etree.strip_elements(measure, *_LEFT_OUT)
    return measure
