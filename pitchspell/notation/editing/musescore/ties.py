"""Keep ties on their notes when a new pitch changes the order of a chord.

MuseScore finds the other end of a tie by its place in its chord, counted from the lowest note. The element
``<notes>`` has the difference between the places of the two ends.
"""

from collections.abc import Collection, Iterable
from itertools import pairwise

from lxml import etree
from lxml.etree import _Element as Element

from pitchspell.formats.scores.musescore import values
from pitchspell.formats.scores.musescore.notes import Note
from pitchspell.formats.scores.musescore.reader import Reading
from pitchspell.notation.editing.elements import child, remove


def follow_pitches(reading: Reading, chains: Iterable[list[Note]], changed: Collection[Element]) -> None:
    """Mend the ties of the chords in which one of the `changed` notes now has another pitch."""
    moved = {
        note.element.getparent()
        for notes in reading.staves.values()
        for note in notes
        if note.element in changed and _pitch(note.element) != note.midi - note.setting.ottava
    }
    for tied in (pair for chain in (chains if moved else ()) for pair in pairwise(chain)):
        views = ([each.element for each in (note, *reading.copies.get(note.element, ()))] for note in tied)
        for start, end in zip(*views, strict=False):
            if start.getparent() in moved or end.getparent() in moved:
                _point(start, "next", _place(end) - _place(start))
                _point(end, "prev", _place(start) - _place(end))


def _pitch(note: Element) -> int:
    return values.child_integer(note, "pitch")


def _place(note: Element) -> int:
    return sorted(next(note.iterancestors()).iterchildren("Note"), key=_pitch).index(note)


def _point(note: Element, direction: str, difference: int) -> None:
    for location in note.iterfind(f"Spanner[@type='Tie']/{direction}/location"):
        if difference and not len(location):
            etree.SubElement(location, "notes")
        if difference:
            child(location, "notes", (str(location[-1].tag),)).text = str(difference)
        elif (old := location.find("notes")) is not None:
            remove(location, old)
