"""Give MEI's notes their sounding pitches, with the accidentals that the notation only implies."""

import math

from pitchspell.formats.scores.mei import values
from pitchspell.formats.scores.mei.staves import Note, Signs, Staff
from pitchspell.formats.scores.score import (
    HARMONIC,
    MICROTONE,
    SLASH,
    UNPITCHED,
    Notehead,
    Score,
    Unreadable,
    checked_midi,
    quoted,
    written_pitch,
)
from pitchspell.formats.scores.ties import TIE_REACH, TIE_START, TIE_STOP
from pitchspell.formats.scores.xml_tree import line_of

_OCTAVES = frozenset("0123456789")


def add_noteheads(score: Score, notes: list[Note]) -> None:
    """Add the notes to the score. Raise `PitchspellError`, naming the line, for an impossible pitch."""
    accidentals = _Accidentals()
    octaves: dict[tuple[Staff, int], str] = {}  # of each layer's latest note
    # An accidental holds for the later notes of every layer, so they are taken in order of time.
    for note in sorted(notes, key=lambda note: (round(note.onset, 6), note.duration > 0)):
        element, signs = note.element, note.shown_on.signs_at(note.onset)
        name = element.get("pname.ges") or element.get("pname")
        try:
            if element.get("head.shape") == "slash":
                score.notice(SLASH, line_of(element))
            elif element.get("tab.fret") and not name:
                score.notice("a note of tablature without a pitch name was left out", line_of(element))
            elif signs.percussion or name in (None, "none"):
                score.notice(UNPITCHED, line_of(element))
            else:
                if element.get("head.shape") == "diamond" and not element.get("pname.ges"):
                    score.notice(HARMONIC, line_of(element))
                if octave := element.get("oct") or element.get("oct.ges") or signs.octave:
                    octaves[note.staff, note.layer] = octave
                else:
                    score.notice("a note without oct was put in the octave before it", line_of(element))
                letter = values.letter(name or "")
                if element.get("pname", name) != name and _is_in_doubt(note, signs):
                    score.notice("pname.ges was altered and transposed like a written name", line_of(element))
                written, sounding = _octaves(note, octaves.get((note.staff, note.layer), "4"))
                if (alter := accidentals.of(note, letter, written, signs)) % 1:
                    score.notice(MICROTONE, line_of(element))
                else:
                    score.heads.append(_notehead(note, written_pitch(letter, int(alter), sounding), signs))
        except Unreadable as fault:
            raise score.error(fault, line_of(element)) from None


def _is_in_doubt(note: Note, signs: Signs) -> bool:
    """Return whether a note that is played on another letter leaves its accidental or transposition open."""
    return any(signs.transposition) or not any(part.get("accid.ges") for part in note.element.iter())


def _octaves(note: Note, written: str) -> tuple[int, int]:
    """Return the octave in which a note is written, and that in which it is played."""
    played = note.element.get("oct.ges")
    for text in (written, played or written):
        if text.strip() not in _OCTAVES:
            raise Unreadable(f"a note's oct must be a number from 0 to 9, not {quoted(text)}")
    lines = note.shown_on.octave_lines
    shift = next((octaves for first, last, octaves in lines if first <= note.onset <= last), 0)
    return int(written), int(played) if played else int(written) + shift


def _notehead(note: Note, pitch: tuple[int, int], signs: Signs) -> Notehead:
    semitones, fifths = signs.transposition
    sounding = checked_midi(pitch[0] + semitones), pitch[1] + fifths
    place = note.staff.part, note.layer, note.bar
    return Notehead(note.onset, note.duration, *sounding, *place, signs.sharps + fifths, note.tie)


class _Accidentals:
    def __init__(self) -> None:
        # For each line or space of a staff: the start of the bar or the end of the tie, and the sharps.
        self._in_bar: dict[tuple[Staff, str, int], tuple[float, float]] = {}
        self._tied: dict[tuple[Staff, str, int], tuple[float, float]] = {}

    def of(self, note: Note, letter: str, octave: int, signs: Signs) -> float:
        """Return a note's sharps: its own, or else those of a tie, its bar or the key signature."""
        written, played = note.element.get("accid"), note.element.get("accid.ges")
        # Of a natural and then a sharp, the sharp counts.
        for child in note.element.iterchildren("accid", reversed=True) if len(note.element) else ():
            written, played = written or child.get("accid"), played or child.get("accid.ges")
        place = note.shown_on, letter, octave
        if written:
            self._in_bar[place] = note.bar_start, values.alteration(written)
        bar_start, in_bar = self._in_bar.get(place, (-1, 0))
        tie_end, tied = self._tied.get(place, (-math.inf, 0))
        if sign := played or written:
            alter = values.alteration(sign)
        elif abs(tie_end - note.onset) <= (TIE_REACH if note.tie & TIE_STOP else 1e-6):
            alter = tied
        else:
            alter = in_bar if bar_start == note.bar_start else signs.key[letter]
        if note.tie & TIE_START:
            self._tied[place] = note.onset + note.duration, alter
        return alter
