"""Change names in a MuseScore document, and nothing but those and the accidentals that they affect."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from lxml import etree
from lxml.etree import _Element as Element

from pitchspell.formats.scores.musescore.notes import Note
from pitchspell.formats.scores.musescore.reader import Reading, order
from pitchspell.formats.scores.musescore.staves import Staff
from pitchspell.formats.scores.musescore.values import ACCIDENTALS, TPC_OF_C
from pitchspell.formats.scores.ties import TIE_STOP
from pitchspell.notation.accidentals import Head, Written, needed, revise, written
from pitchspell.notation.editing.elements import child, remove
from pitchspell.notation.editing.frets import move_fret
from pitchspell.notation.excerpts import MARK
from pitchspell.pitch import letter_and_alter, octave, to_fifths

_COLOUR = list(zip("rgba", map(str, bytes.fromhex(f"{MARK[1:]}FF")), strict=True))
# The children of <Note> that MuseScore writes first, in this order.
_FIRST = ("eid", "linked", "linkedMain", "linkedTo")


class Names(NamedTuple):
    """A note's positions on the line of fifths, and how far its pitch is to move."""

    concert: int
    written: int
    semitones: int = 0


def by_element(chains: Iterable[tuple[list[Note], Names]]) -> dict[Element, Names]:
    """Return the names of each element. One that a repeat sign plays again keeps those of its own bar."""
    found: dict[Element, Names] = {}
    for chain, names in sorted(chains, key=lambda pair: pair[0][0].chord.repeated):
        first = chain[0].setting.instrument.fifths
        for note in chain:
            moved = first - note.setting.instrument.fifths  # the instrument may change under a tie
            found.setdefault(note.element, names._replace(written=writable(names.written + moved)))
    return found


def rename(
    reading: Reading, names: Mapping[Element, Names], *, mark: bool = False, original: Reading | None = None
) -> set[Element]:
    """Give these ``<Note>`` elements and their copies these names, and return those that changed.

    `mark` colours them. If the key signatures have been changed, `original` is the reading from before that.
    """
    wanted = dict(_with_copies(reading, names))
    signatures = {note.element: note.setting.signature.shown for note in _notes(original or reading)}
    changed = set()
    for note in _notes(reading):
        if (new := wanted.get(note.element)) and new != Names(note.concert, note.written):
            changed.add(note.element)
            _set_names(note, new)
            move_fret(note.element, new.semitones, note.staff.sheet.where)
            if mark:
                _add_once(note.element, "color", _FIRST).attrib.update(_COLOUR)
    for staff, bars in _bars(reading).items():
        previous: list[Head] = []
        for (_, signature), notes in sorted(bars.items(), key=lambda bar: order(bar[1][0])):
            heads = [_head(note, wanted.get(note.element), staff) for note in notes]
            actions = revise(heads, signature, previous, signatures[notes[0].element] or 0)
            needs = needed([(head.new, head.tied) for head in heads], signature)
            for note, head, action, is_needed in zip(notes, heads, actions, needs, strict=True):
                if action != "keep" and head.new.alter in ACCIDENTALS:
                    _set_accidental(note.element, head, show=action == "show", is_needed=is_needed)
            previous = heads
    return changed


def on_page(note: Note, fifths: int) -> Written:
    """Return the name with its octave that a position gives to a note, as its staff shows it."""
    return Written(*letter_and_alter(fifths), octave(note.midi - note.setting.shown.semitones, fifths))


def writable(fifths: int) -> int:
    """Return a position, or the nearest enharmonic one if it has more than two sharps or flats."""
    letter, alter, _ = written(0, fifths)
    return to_fifths(letter, int(alter))


def _notes(reading: Reading) -> Iterator[Note]:
    """Yield each note once, although a repeat sign may play it again."""
    return (note for notes in reading.staves.values() for note in notes if not note.chord.repeated)


def _with_copies(reading: Reading, names: Mapping[Element, Names]) -> Iterator[tuple[Element, Names]]:
    for note in _notes(reading):
        if new := names.get(note.element):
            yield note.element, new
            for copy in reading.copies.get(note.element, ()):
                # A linked staff may belong to an instrument in another key.
                moved = note.setting.instrument.fifths - copy.setting.instrument.fifths
                yield copy.element, new._replace(written=writable(new.written + moved))


def _bars(reading: Reading) -> dict[Staff, dict[tuple[int, int], list[Note]]]:
    """Return the notes that each staff draws, in order, by bar and key signature. Tablature has no signs."""
    staves: dict[Staff, dict[tuple[int, int], list[Note]]] = defaultdict(lambda: defaultdict(list))
    for note in sorted(_notes(reading), key=order):
        staves[note.drawn_on][note.chord.bar, note.setting.signature.shown or 0].append(note)
    return {staff: bars for staff, bars in staves.items() if staff.group != "tablature"}


def _head(note: Note, names: Names | None, staff: Staff) -> Head:
    new = note.shown if names is None else names.concert if staff.sheet.concert_pitch else names.written
    # An accidental holds for its line or space, with or without an ottava.
    placed = note._replace(midi=note.midi - note.setting.ottava)
    moved = placed._replace(midi=placed.midi + names.semitones) if names else placed
    return Head(on_page(placed, note.shown), on_page(moved, new), bool(note.tie & TIE_STOP))


def _set_names(note: Note, names: Names) -> None:
    element = note.element
    # If the reader had to repair the pitch, MuseScore would save that repair too.
    child(element, "pitch", ()).text = str(note.midi - note.setting.ottava + names.semitones)
    child(element, "tpc", ()).text = str(names.concert + TPC_OF_C)
    if names.written != names.concert:
        child(element, "tpc2", ("tpc",)).text = str(names.written + TPC_OF_C)
    elif (second := element.find("tpc2")) is not None:
        remove(element, second)


def _set_accidental(note: Element, head: Head, *, show: bool, is_needed: bool) -> None:
    accidental = note.find("Accidental")
    if not show and accidental is None:
        return
    if not show and accidental is not None and accidental.findtext("bracket", "0") == "0":
        remove(note, accidental)
        return
    is_new = accidental is None
    accidental = _add_once(note, "Accidental", (*_FIRST, "color", "visible", "offset", "autoplace"))
    if is_new or head.old != head.new:
        _add_once(accidental, "subtype", ()).text = ACCIDENTALS[int(head.new.alter)]
    if not is_needed:  # MuseScore removes a courtesy accidental unless it is marked as the user's
        _add_once(accidental, "role", ("bracket",)).text = "1"


def _add_once(parent: Element, tag: str, after: tuple[str, ...]) -> Element:
    """Return the child with this tag. If there is none, add one after the last of `after`, or else first."""
    if parent.find(tag) is not None or any(sibling.tag in after for sibling in parent):
        return child(parent, tag, after)
    if not len(parent) and parent.tail:
        parent.text = f"{parent.tail}  "  # MuseScore indents an end tag as deep as the children
    element = etree.Element(tag)
    element.tail = parent.text
    parent.insert(0, element)
    return element
