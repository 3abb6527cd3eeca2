"""Write the notes of one staff as MusicXML, bar by bar."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from pitchspell.notation import accidentals
from pitchspell.notation.accidentals import SIGNS, Written
from pitchspell.notation.engraving import elements
from pitchspell.notation.engraving.attacks import Note
from pitchspell.notation.engraving.bars import Bar, Metre
from pitchspell.notation.engraving.beams import beams_of
from pitchspell.notation.engraving.releases import Chord
from pitchspell.notation.engraving.underlay import Verses
from pitchspell.notation.engraving.values import Rhythm, symbols_of

_VOICES_IN_STAFF = 4  # notation programs number the voices of a second staff from 5
# By whether a note is tied from the one before, and to the next.
_TIES = (("", '<tie type="start"/>'), ('<tie type="stop"/>', '<tie type="stop"/><tie type="start"/>'))
_STACCATO = "<articulations><staccato/></articulations>"


class _Shape(NamedTuple):
    """A symbol with the text that depends on the rhythm alone."""

    start: int
    end: int
    chord: int | None
    duration: str
    value: str
    ratio: str
    beams: str
    bracket: str


class _Head(NamedTuple):
    """A notehead, and the index of the piece of text where its accidental would go."""

    time: float
    slot: int
    name: Written
    tied: bool


@lru_cache(maxsize=2**12)
def _shapes(rhythm: Rhythm, metre: Metre, ticks_in_division: int) -> list[_Shape]:
    shapes, symbols = [], symbols_of(rhythm, metre)
    for symbol, beams in zip(symbols, beams_of(symbols, metre), strict=True):
        ratio = bracket = ""
        if tuplet := symbol.tuplet:
            unit = elements.TYPES[(tuplet.end - tuplet.start) // tuplet.normal]
            ratio = (
                f"<time-modification><actual-notes>{tuplet.actual}</actual-notes><normal-notes>"
                f"{tuplet.normal}</normal-notes><normal-type>{unit}</normal-type></time-modification>"
            )
            if symbol.start == tuplet.start or symbol.end == tuplet.end:
                bracket = f'<tuplet type="{"start" if symbol.start == tuplet.start else "stop"}"/>'
        duration = f"<duration>{(symbol.end - symbol.start) // ticks_in_division}</duration>"
        value = f"<type>{elements.TYPES[symbol.plain]}</type>{'<dot/>' * symbol.dots}"
        beamed = "".join(f'<beam number="{level}">{beam}</beam>' for level, beam in enumerate(beams, 1))
        shapes.append(_Shape(*symbol[:3], duration, value, ratio, beamed, bracket))
    return shapes


class StaffWriter:
    """The writer of one staff, which must be asked for its bars in order."""

    def __init__(self, voices: list[list[Chord]], number: int, ticks_in_division: int) -> None:
        self._waiting = [voice[::-1] for voice in voices]
        self._first_voice = _VOICES_IN_STAFF * (number - 1) + 1
        self._staff = f"<staff>{number}</staff>"
        self._ticks = ticks_in_division
        self._verses = Verses()
        self._pieces: list[str] = []
        self._heads: list[_Head] = []

    def voices_in(self, bar: Bar, signature: int) -> list[str]:
        """Return the text of each voice in the next bar. Each fills the bar."""
        voices = [
            (self._first_voice + index, chords)
            for index, waiting in enumerate(self._waiting)
            if (chords := list(_take(waiting, bar.end)))
        ]
        if not voices:
            duration = f"<duration>{(bar.end - bar.start) // self._ticks}</duration>"
            voice = f"<voice>{self._first_voice}</voice>"
            return [f'<note><rest measure="yes"/>{duration}{voice}{self._staff}</note>\n']
        self._pieces, self._heads, ends = [], [], [0]
        for rank, (number, chords) in enumerate(voices):
            stem = "" if len(voices) == 1 else f"<stem>{'down' if rank == 1 else 'up'}</stem>"
            self._add_voice(chords, bar, f"<voice>{number}</voice>", stem, hide_rests=rank > 0)
            ends.append(len(self._pieces))
        self._heads.sort()
        needed = accidentals.needed([(head.name, head.tied) for head in self._heads], signature)
        for head, shown in zip(self._heads, needed, strict=True):
            if shown:
                self._pieces[head.slot] = f"<accidental>{SIGNS[int(head.name.alter)]}</accidental>"
        return ["".join(self._pieces[first:last]) for first, last in pairwise(ends)]

    def _add_voice(self, chords: list[Chord], bar: Bar, voice: str, stem: str, *, hide_rests: bool) -> None:
        origin, length = bar.start, bar.end - bar.start
        rhythm = tuple((max(chord.start - origin, 0), min(chord.end - origin, length)) for chord in chords)
        for start, end, index, duration, value, ratio, beams, bracket in _shapes(
            rhythm, bar.metre, self._ticks
        ):
            if index is None:
                opening = '<note print-object="no">' if hide_rests else "<note>"
                marks = bracket and f"<notations>{bracket}</notations>"
                self._pieces.append(
                    f"{opening}<rest/>{duration}{voice}{value}{ratio}{self._staff}{marks}</note>\n"
                )
                continue
            chord = chords[index]
            tied, goes_on = origin + start > chord.start, origin + end < chord.end
            ties = _TIES[tied][goes_on]
            arcs = ties.replace("<tie ", "<tied ") + ("<arpeggiate/>" if not tied and chord.rolled else "")
            if chord.graces and not tied:
                self._add_graces(chord.graces, start, voice)
            lead, marks = "<note>", arcs + bracket + (_STACCATO if chord.staccato and not ties else "")
            lyrics = "" if tied else self._lyrics(chord.notes)
            for note in chord.notes:
                after = (
                    f"{ratio}{stem}{self._staff}{beams}{marks and f'<notations>{marks}</notations>'}{lyrics}"
                )
                self._add_head(note, start, tied, lead, f"{duration}{ties}{voice}{value}", after)
                lead, marks, beams, lyrics = "<note><chord/>", arcs, "", ""

    def _add_graces(self, graces: list[list[Note]], time: int, voice: str) -> None:
        alone = len(graces) == 1
        lead = '<note><grace slash="yes"/>' if alone else "<note><grace/>"
        value = f"{voice}<type>{'eighth' if alone else '16th'}</type>"
        for index, notes in enumerate(graces):
            beam = "begin" if index == 0 else "end" if index == len(graces) - 1 else "continue"
            beams = "" if alone else f'<beam number="1">{beam}</beam><beam number="2">{beam}</beam>'
            self._add_head(
                notes[0], time - 0.5, False, lead, value, self._staff + beams + self._lyrics(notes)
            )
            for note in notes[1:]:
                self._add_head(note, time - 0.5, False, f"{lead}<chord/>", value, self._staff)

    def _add_head(self, note: Note, time: float, tied: bool, lead: str, before: str, after: str) -> None:
        """Add a ``<note>``. `lead` precedes its pitch, and its accidental is between `before` and `after`."""
        name, pitch = elements.pitch(note.midi, note.fifths)
        self._heads.append(_Head(time, len(self._pieces) + 1, name, tied))
        self._pieces += (f"{lead}{pitch}{before}", "", f"{after}</note>\n")

    def _lyrics(self, notes: list[Note]) -> str:
        sung = [syllable for note in notes for syllable in note.lyrics]
        return "".join(
            elements.lyric(verse, self._verses.position(verse, syllable), syllable)
            for verse, syllable in enumerate(sung, 1)
        )


def _take(waiting: list[Chord], end: int) -> Iterator[Chord]:
    """Yield the chords that begin before `end` from a reversed list, and remove those that are over."""
    while waiting and waiting[-1].start < end:
        yield waiting[-1]
        if waiting[-1].end > end:
            return
        waiting.pop()
