"""The MusicXML text of single elements. Joining text is many times faster than building a tree."""

from functools import cache
from xml.sax.saxutils import escape

from pitchspell.formats.midi.lyrics import Syllable
from pitchspell.notation import accidentals
from pitchspell.notation.accidentals import Written
from pitchspell.notation.engraving.bars import WHOLE, Metre
from pitchspell.notation.engraving.clefs import Clef
from pitchspell.notation.engraving.parts import Part, channel_of

_NAMES = ("breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th")
TYPES = {2 * WHOLE >> halvings: name for halvings, name in enumerate(_NAMES)}


CONCERT_PITCH = (
    '<direction placement="below"><direction-type><words font-style="italic">concert pitch</words>'
    "</direction-type></direction>\n"
)


def text(words: str) -> str:
    """Return a user's words as the content of an element."""
    return escape("".join(filter(str.isprintable, words)))


@cache
def pitch(midi: int, fifths: int) -> tuple[Written, str]:
    """Return a note's name and its ``<pitch>``."""
    name = accidentals.written(midi, fifths)
    alter = f"<alter>{name.alter}</alter>" if name.alter else ""
    return name, f"<pitch><step>{name.letter}</step>{alter}<octave>{name.octave}</octave></pitch>"


def lyric(verse: int, position: str, syllable: Syllable) -> str:
    """Return the ``<lyric>`` of a syllable that has this position in its word."""
    return (
        f'<lyric number="{verse}"><syllabic>{position}</syllabic><text>{text(syllable.text)}</text></lyric>'
    )


def key(signature: int, mode: str | None) -> str:
    """Return the ``<key>`` with so many sharps, and with its mode if that is known."""
    return f"<key><fifths>{signature}</fifths>{f'<mode>{mode}</mode>' if mode else ''}</key>"


def time(metre: Metre) -> str:
    """Return the ``<time>`` of a metre."""
    return f"<time><beats>{metre.numerator}</beats><beat-type>{metre.denominator}</beat-type></time>"


def clef(staff: int, shape: Clef) -> str:
    """Return the ``<clef>`` of the staff with this number."""
    octave = f"<clef-octave-change>{shape.octave_change}</clef-octave-change>" if shape.octave_change else ""
    return f'<clef number="{staff}"><sign>{shape.sign}</sign><line>{shape.line}</line>{octave}</clef>'


def tempo(per_minute: float, metre: Metre) -> str:
    """Return the metronome mark for so many quarter notes a minute, counted in the beats of the metre."""
    unit = 2 * metre.cell if metre.compound else WHOLE // min(max(metre.denominator, 2), 8)
    dot, beat = ("<beat-unit-dot/>", 1.5 * unit) if metre.compound else ("", unit)
    count = max(round(per_minute * WHOLE / 4 / beat), 1)
    return (
        f'<direction placement="above"><direction-type><metronome><beat-unit>{TYPES[unit]}</beat-unit>{dot}'
        f"<per-minute>{count}</per-minute></metronome></direction-type>"
        f'<sound tempo="{round(per_minute, 2):.10g}"/></direction>'
    )


def score_part(number: int, part: Part) -> str:
    """Return the ``<score-part>`` that names the part with this number, and its instrument."""
    name, instrument, details = text(part.name), part.instrument, ""
    if instrument.program is not None:
        sound = f"<instrument-sound>{instrument.sound}</instrument-sound>" if instrument.sound else ""
        channel = channel_of(number)
        details = (
            f'<score-instrument id="P{number}-I1"><instrument-name>{name}</instrument-name>{sound}'
            f'</score-instrument><midi-instrument id="P{number}-I1"><midi-channel>{channel}</midi-channel>'
            f"<midi-program>{instrument.program + 1}</midi-program></midi-instrument>"
        )
    # Notation programs make up a name for a part whose own is empty.
    names = f"<part-name>{name or ' '}</part-name>"
    if short := text(part.short_name):
        names += f"<part-abbreviation>{short}</part-abbreviation>"
    return f'<score-part id="P{number}">{names}{details}</score-part>'
