"""Put our key signatures, lyrics and names of parts into the score that MuseScore wrote."""

import polars as pl
from lxml import etree
from lxml.etree import _Element as Element

from pitchspell.errors import counted, warn
from pitchspell.formats.scores.musicxml.document import Document
from pitchspell.formats.scores.musicxml.reader import Reading
from pitchspell.notation.engraving import elements, signatures
from pitchspell.notation.engraving.parts import Part
from pitchspell.notation.engraving.underlay import Underlay, Verses
from pitchspell.notation.musicxml_editing import remove
from pitchspell.pitch import Ints


def set_signatures(document: Document, reading: Reading, of_notes: pl.Series) -> None:
    """Replace the key signatures, given the one that each note of the reading is to stand under."""
    parts = [part.findall("measure") for part in document.tree.iterfind("part")]
    indices = {measure: index for measures in parts for index, measure in enumerate(measures)}
    bar = [indices[next(chain[0].element.iterancestors("measure"))] for chain in reading.chains]
    of_bars = signatures.of_bars(of_notes, pl.Series(bar).to_numpy(), max(map(len, parts)))
    transpositions = {chain[0].part: chain[0].transposition.fifths for chain in reading.chains}
    for number, measures in enumerate(parts, 1):
        for index, measure in enumerate(measures):
            for attributes in measure.iterfind("attributes"):
                for key in attributes.findall("key"):
                    remove(attributes, key)
            if index == 0 or of_bars[index] != of_bars[index - 1]:
                sharps = of_bars[index] - transpositions.get(number, 0)
                _add_key(measure, sharps - 12 * (sharps > 7) + 12 * (sharps < -7))


def _add_key(measure: Element, sharps: int) -> None:
    opening = next((child for child in measure if child.tag in ("attributes", "note", "forward")), None)
    if opening is None or opening.tag != "attributes":
        measure.insert(0, opening := etree.Element("attributes"))
    opening.insert(len(opening.findall("divisions")), etree.fromstring(elements.key(sharps)))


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


def set_header(document: Document, title: str, parts: list[Part]) -> None:
    """Give the score its title, and its parts our names, unless MuseScore has divided them differently."""
    root = document.tree.getroot()
    if root.find("movement-title") is None:
        heading = etree.fromstring(f"<movement-title>{elements.text(title)}</movement-title>")
        root.insert(len(root.findall("work") + root.findall("movement-number")), heading)
    listed = root.findall("part-list/score-part/part-name")
    if len(listed) == len(parts):
        for element, part in zip(listed, parts, strict=True):
            element.text = part.name or element.text
    for date in root.findall("identification/encoding/encoding-date"):  # so that every run gives one result
        remove(next(date.iterancestors()), date)
