"""A MuseScore score's key signatures at concert and at written pitch, and moving them to the other side."""

from contextlib import suppress

from lxml.etree import _Element as Element

from pitchspell.formats.scores.musescore import values
from pitchspell.formats.scores.musescore.document import Document
from pitchspell.formats.scores.musescore.notes import Note
from pitchspell.formats.scores.musescore.reader import Reading
from pitchspell.formats.scores.score import Unreadable
from pitchspell.notation.readable import symbol_name
from pitchspell.pitch import moved_within

# The fewest and most sharps of a transposed signature, by a part's <preferSharpFlat>.
_PREFERRED = {"sharps": (-4, 7), "flats": (-7, 4), "auto": (-6, 6)}


def transposition(note: Note, reading: Reading) -> tuple[int, int | None]:
    """Return the fifths from a note's written name to its concert name, and its written key signature.

    The fifths are 12 away from its instrument's where the two signatures lie on different sides, as when a
    clarinet reads D flat major for a concert B major. The signature is None if it is not a usual one.
    """
    fifths, signature = note.setting.instrument.fifths, note.setting.signature
    if signature.shown is None or signature.is_open or not fifths:
        return fifths, signature.shown
    concert = written = None
    for view in (*reading.copies.get(note.element, ()), note):
        if view.staff.sheet.concert_pitch:
            concert = view.setting.signature.shown
        elif view.setting.instrument == note.setting.instrument:
            written = view.setting.signature.shown
    concert = signature.concert if signature.concert is not None else concert
    if written is None:
        # The version that brought <concertKey> also made "auto" the default, which it does not write.
        default = "none" if signature.concert is None else "auto"
        preference = note.staff.part.element.findtext("preferSharpFlat", default).strip()
        written = moved_within(signature.shown - fifths, *_PREFERRED.get(preference, (-7, 7)))
    if concert is None:
        concert = moved_within(written + fifths, -7, 7)
    return (fifths if (concert - written - fifths) % 12 else concert - written), written


def move_signatures(document: Document, move: int) -> None:
    """Add `move`, which is 12 or -12, to each key signature that then has at most seven sharps or flats.

    The chord symbols under such a signature move with it, also in the excerpts. The notes stay as they are.
    """
    for staff in (staff for sheet in document.sheets for staff in sheet.element.iterfind("Staff")):
        moved = False  # the signature in force
        for element in staff.iter("KeySig", "Harmony"):
            if element.tag == "KeySig":
                moved = _move_signature(element, move)
            elif moved:
                for tone in element.iter("root", "base", "bass"):
                    with suppress(Unreadable):  # the reader has warned of it
                        tone.text = str(symbol_name(values.position(tone.text) + move) + values.TPC_OF_C)


def _move_signature(signature: Element, move: int) -> bool:
    """Move its concert and its written form, each if it can be, and return whether the one shown moved."""
    shown, moved = values.shown_key(signature), False
    for form in signature.iterchildren("accidental", "concertKey", "actualKey"):
        with suppress(Unreadable):  # only in a courtesy signature, which the reader passes over
            if abs(sharps := values.integer(form.text, form.tag) + move) <= 7:
                form.text = str(sharps)
                moved |= form is shown
    return moved
