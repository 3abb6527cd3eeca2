"""Put our key signatures, lyrics, clefs and names into the score that MuseScore wrote."""

from collections import defaultdict

import numpy as np
import polars as pl
from lxml import etree
from lxml.etree import _Element as Element

from pitchspell.errors import counted, warn
from pitchspell.formats.scores.musicxml.document import Document
from pitchspell.formats.scores.musicxml.reader import Reading
from pitchspell.notation.editing.elements import child, remove
from pitchspell.notation.engraving import elements, signatures
from pitchspell.notation.engraving.clefs import clefs_of
from pitchspell.notation.engraving.parts import Part
from pitchspell.notation.engraving.staves import clefs_for
from pitchspell.notation.engraving.underlay import Underlay, Verses
from pitchspell.pitch import Ints, moved_within

_ATTRIBUTES = ("divisions", "key", "time", "staves", "part-symbol", "instruments", "clef")  # in their order


def set_signatures(document: Document, reading: Reading, of_notes: pl.Series, modes: dict[int, str]) -> None:
    """Replace the key signatures, given the one for each note of the reading, and the mode of each."""
    bar_of = _bar_indices(document)
    bar = np.array([bar_of[chain[0].element.getparent()] for chain in reading.chains])
    of_bars = signatures.of_bars(of_notes, bar, max(bar_of.values()) + 1)
    transpositions = {chain[0].part: chain[0].transposition.fifths for chain in reading.chains}
    for number, part in enumerate(document.tree.findall("part"), 1):
        _remove_attributes(part, "key")
        for measure, signature, before in zip(
            part.findall("measure"), of_bars, [None, *of_bars], strict=False
        ):
            if signature != before:
                sharps = signature - transpositions.get(number, 0)
                _add_attribute(measure, elements.key(moved_within(sharps, -7, 7), modes.get(signature)))


def add_lyrics(reading: Reading, matches: Ints, lyrics: Underlay, where: object) -> None:
    """Give each note of the reading the lyrics of the played note that it matches. Warn of any left over."""
    waiting, verses = dict(lyrics), dict[int, Verses]()
    for (head, *_), played in zip(reading.chains, matches.tolist(), strict=True):
        for verse, syllable in enumerate(waiting.pop(played, ()), 1):
            position = verses.setdefault(head.part, Verses()).position(verse, syllable)
            _first_of_chord(head.element).append(etree.fromstring(elements.lyric(verse, position, syllable)))
    if waiting:
        warn(f"{where}: the lyrics of {counted(len(waiting), 'note')} were lost with those notes")


def _first_of_chord(note: Element) -> Element:
    return next(
        each for each in (note, *note.itersiblings("note", preceding=True)) if each.find("chord") is None
    )


def set_title(document: Document, title: str) -> None:
    """Give the score this title, in place of any that MuseScore took from the name of our file."""
    root = document.tree.getroot()
    for tag in ("work", "movement-number", "movement-title", "credit"):
        for element in root.findall(tag):
            remove(root, element)
    root.insert(0, etree.fromstring(f"<movement-title>{elements.text(title)}</movement-title>"))


def set_instruments(document: Document, reading: Reading, parts: list[Part]) -> None:
    """Give the parts our names and clefs, unless MuseScore has grouped the staves differently."""
    listed, written = document.tree.findall("part-list/score-part"), document.tree.findall("part")
    staves = [int(each.findtext("measure/attributes/staves") or 1) for each in written]
    if staves != [max(len(part.tracks), 1 + part.braced) for part in parts]:
        return
    heads = defaultdict(list)
    bar_of = _bar_indices(document)
    for chain, midi in zip(reading.chains, reading.table["midi"], strict=True):
        for head in chain:
            bar = bar_of[head.element.getparent()]
            heads[head.part, int(head.staff)].append((midi, bar, bar > bar_of[chain[0].element.getparent()]))
    for number, (part, entry, music, count) in enumerate(zip(parts, listed, written, staves, strict=True), 1):
        for tag, name in (("part-name", part.name), ("part-abbreviation", part.short_name)):
            child(entry, tag, ("part-name",)).text = name or " "
        if music.find("measure/attributes/transpose") is None:  # our clefs are for concert pitch
            _remove_attributes(music, "clef")
            measures = music.findall("measure")
            for staff in range(count):
                pitches, bars, tied = np.array(heads[number, staff + 1], np.int64).reshape(-1, 3).T
                choices = clefs_for(part, staff, pitches)
                clefs = clefs_of(choices, pitches, bars, len(measures), bars[tied > 0].tolist())
                for measure, clef, before in zip(measures, clefs, [None, *clefs], strict=False):
                    if clef != before:
                        _add_attribute(measure, elements.clef(staff + 1, clef))


def tidy(document: Document) -> None:
    """Remove the layout, which was for other clefs and accidentals, and what else is of no use.

    That is the date, which would differ between runs, and moves of no length, which the schema forbids.
    """
    etree.strip_attributes(document.tree, "default-x", "default-y", "width")
    for element in list(
        document.tree.iter("print", "stem", "supports", "encoding-date", "forward", "backup")
    ):
        still_supported = element.get("element") in ("accidental", "beam")
        if not still_supported and float(element.findtext("duration", "0")) == 0:
            remove(next(element.iterancestors()), element)


def _bar_indices(document: Document) -> dict[Element | None, int]:
    """Return the index of each ``<measure>`` in its part."""
    parts = document.tree.findall("part")
    return {measure: index for part in parts for index, measure in enumerate(part.findall("measure"))}


def _remove_attributes(part: Element, tag: str) -> None:
    for attributes in part.findall("measure/attributes"):
        for element in attributes.findall(tag):
            remove(attributes, element)
        if not len(attributes):
            remove(next(attributes.iterancestors()), attributes)


def _add_attribute(measure: Element, text: str) -> None:
    """Add an element to the ``<attributes>`` at the start of a bar, where the schema wants it."""
    opening = next(measure.iterchildren("attributes", "note", "forward"), None)
    if opening is None or opening.tag != "attributes":
        measure.insert(len(measure.findall("print")), opening := etree.Element("attributes"))
    element = etree.fromstring(text)
    before = _ATTRIBUTES[: _ATTRIBUTES.index(element.tag) + 1]
    opening.insert(sum(sibling.tag in before for sibling in opening), element)
