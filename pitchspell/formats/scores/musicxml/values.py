"""The meaning of single MusicXML elements."""

import re
from functools import lru_cache
from itertools import islice

from lxml.etree import _Element as Element

from pitchspell.formats.scores.musicxml.document import part_id
from pitchspell.formats.scores.score import NO_KEY, Interval, Unreadable, quoted, written_pitch
from pitchspell.timing import Metre

_TYPES = "maxima long breve whole half quarter eighth 16th 32nd 64th 128th 256th 512th 1024th"
_QUARTERS = {name: 32 / 2**index for index, name in enumerate(_TYPES.split())}
_LOOK_AHEAD = 200  # notes
_JUMPS = frozenset({"segno", "dalsegno", "coda", "tocoda", "dacapo"})  # attributes of <sound>
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,15}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})")


@lru_cache(maxsize=4096)
def number(text: str | None, name: str) -> float:
    """Return the number in the text of the element `name`. Raise `Unreadable` if the text is not a number."""
    if not _NUMBER.fullmatch((text or "").strip()):
        raise Unreadable(f"<{name}> must be a number, not {quoted(text)}")
    return float(text or "")


def first_number(text: str | None) -> float | None:
    """Return the first number in free text such as ``c. 108`` or ``12a``, or None if there is none."""
    match = re.search(r"[0-9]{1,9}(\.[0-9]{1,9})?", text or "")
    return float(match[0]) if match else None


@lru_cache(maxsize=4096)
def pitch(step: str | None, alter: str | None, octave: str | None) -> tuple[int, int] | None:
    """Return the written MIDI number and position on the line of fifths, or None for a microtone.

    Raise `Unreadable` if the texts of the three elements make no possible pitch.
    """
    letter = (step or "").strip().upper()
    if len(letter) != 1 or letter not in "ABCDEFG":
        raise Unreadable(f"<step> must be a letter from A to G, not {quoted(step)}")
    sharps = number(alter, "alter")
    nearest = written_pitch(letter, int(sharps), int(number(octave, "octave")))
    return None if sharps % 1 else nearest


def notated_length(note: Element) -> float:
    """Return the length in quarter notes of a note's ``<type>``, dots and tuplet.

    Raise `Unreadable` if the note has no known type.
    """
    length = _dotted(note.findtext("type"), len(note.findall("dot")))
    if length is None:
        raise Unreadable("a note has neither <duration> nor <type>")
    actual = number(note.findtext("time-modification/actual-notes", "1"), "actual-notes")
    normal = number(note.findtext("time-modification/normal-notes", "1"), "normal-notes")
    return length * normal / actual if actual > 0 and normal > 0 else length


def metronome(mark: Element) -> float | None:
    """Return the tempo of a mark in quarter notes a minute, or None if it gives no speed."""
    beat = _dotted(mark.findtext("beat-unit"), len(mark.findall("beat-unit-dot")))
    per_minute = first_number(mark.findtext("per-minute"))
    return beat * per_minute if beat and per_minute else None


def bar_length(time: Element) -> float:
    """Return the quarter notes in a bar of a time signature, which may be a sum such as 3+2/8 + 3/4."""
    length = 0.0
    for beats, beat_type in zip(time.iterfind("beats"), time.iterfind("beat-type"), strict=False):
        if unit := first_number(beat_type.text):
            length += sum(first_number(term) or 0 for term in (beats.text or "").split("+")) * 4 / unit
    return length


def metre(time: Element) -> Metre:
    """Return a time signature as one fraction, so that 3+2/8 + 3/4 is 11/8."""
    unit = max((first_number(beat_type.text) or 0 for beat_type in time.iterfind("beat-type")), default=0)
    return Metre(bar_length(time) * unit / 4, unit)


def key_signature(key: Element) -> float:
    """Return the written sharps (negative for flats), or `NO_KEY` if the key lists its own accidentals.

    Raise `Unreadable` for an impossible number.
    """
    text = key.findtext("fifths")
    if text is None:
        return NO_KEY
    sharps = number(text, "fifths")
    if sharps % 1 or abs(sharps) > 21:
        raise Unreadable(f"impossible key signature: {quoted(text)} fifths")
    return sharps


def transposition(transpose: Element) -> Interval:
    """Return the interval from written to sounding pitch. Raise `Unreadable` if it is a microtone."""
    semitones = number(transpose.findtext("chromatic", "0"), "chromatic")
    steps = number(transpose.findtext("diatonic", "0"), "diatonic")
    octaves = number(transpose.findtext("octave-change", "0"), "octave-change")
    if semitones % 1:
        raise Unreadable(f"a transposition by {semitones} semitones has no sounding names")
    interval = Interval.of(int(semitones), None if transpose.find("diatonic") is None else int(steps))
    return Interval(interval.semitones + 12 * int(octaves), interval.fifths)


def is_harmonic(technical: Element) -> bool:
    """Return whether a ``<technical>`` says that its note is stopped or touched, and another one sounds."""
    return any(
        mark.find("sounding-pitch") is None and mark.find("*") is not None
        for mark in technical.iterchildren("harmonic")
    )


def is_jump(mark: Element) -> bool:
    """Return whether a mark of a ``<direction>`` is at a place from which, or to which, the music jumps."""
    return mark.tag in ("segno", "coda") or not _JUMPS.isdisjoint(mark.keys())


def begins_with_rests(style: Element) -> bool:
    """Return whether a staff has only rests from a ``<measure-style>`` to the end of its sign or bar."""
    staff = style.get("number")
    for element in islice(next(style.iterancestors()).itersiblings("note", "attributes"), _LOOK_AHEAD):
        if element.tag == "attributes":
            if element.find("measure-style/beat-repeat[@type='stop']") is not None:
                break
        elif element.find("rest") is None and staff in (None, element.findtext("staff", "1").strip()):
            return False
    return True


def plays_only_pitches(element: Element) -> bool:
    """Return whether the part that an element is in has MIDI instruments, and none of them is a drum."""
    name = part_id(element)
    parts = element.getroottree().getroot().iterfind("part-list/score-part")
    sounds = [sound for part in parts if part.get("id") == name for sound in part.iterfind("midi-instrument")]
    return bool(sounds) and not any(
        sound.find("midi-unpitched") is not None or sound.findtext("midi-channel", "").strip() == "10"
        for sound in sounds
    )


def _dotted(name: str | None, dots: int) -> float | None:
    length = _QUARTERS.get((name or "").strip())
    return None if length is None else length * (2 - 0.5**dots)
