"""Single bars of one part of a MusicXML score, as small scores to be drawn. They hold none of its text."""

import copy
from collections.abc import Collection

from lxml import etree
from lxml.builder import E
from lxml.etree import _Element as Element

from pitchspell.notation.excerpts import MARK, one_bar_score

_IN_FORCE = ("divisions", "key", "time", "staves", "clef")  # in the schema's order
_MUSIC = ("note", "backup", "forward", "attributes")
_LEFT_OUT = ("lyric", "slur", "dynamics", "technical", "ornaments", "glissando", "slide", "notehead-text")


def of_bar(bar: Element, marked: Collection[Element]) -> str:
    """Return the music of `bar`, the parent of some of a score's notes, with those of `marked` in colour."""
    signs: dict[tuple[str, str], Element] = {}
    for earlier in _bars_before(bar):
        for sign in reversed(earlier.findall("attributes/*")):
            signs.setdefault((sign.tag, sign.get("number", "1")), sign)
    measure = E.measure(E.attributes(), number="1")
    for element in bar.iterchildren(*_MUSIC):
        if element.tag == "attributes" and len(measure) == 1:  # at the start, it replaces what was in force
            signs |= {(sign.tag, sign.get("number", "1")): sign for sign in element}
            continue
        measure.append(twin := copy.deepcopy(element))
        if element in marked:
            twin.set("color", MARK)
    measure[0].extend(
        copy.deepcopy(sign) for tag in _IN_FORCE for (kind, _), sign in signs.items() if kind == tag
    )
    etree.strip_elements(measure, *_LEFT_OUT)
    return one_bar_score(measure)


def _bars_before(bar: Element) -> list[Element]:
    """Return the same part's earlier bars, the nearest first."""
    if bar.tag == "measure":
        return list(bar.itersiblings("measure", preceding=True))
    measures = next(bar.iterancestors("measure")).itersiblings("measure", preceding=True)
    return [
        part
        for measure in measures
        for part in measure.iterchildren("part")
        if part.get("id") == bar.get("id")
    ]
