"""The meaning of single elements of a MuseScore file."""

import re
from functools import lru_cache
from typing import NamedTuple

from lxml.etree import _Element as Element

from pitchspell.formats.scores import chord_symbols
from pitchspell.formats.scores.chord_symbols import Tones
from pitchspell.formats.scores.score import Interval, Unreadable, quoted
from pitchspell.timing import Metre

TPC_OF_C = 14  # MuseScore's "tonal pitch classes" are the line of fifths, counted from F double flat at -1
ACCIDENTALS = {
    -2: "accidentalDoubleFlat",
    -1: "accidentalFlat",
    0: "accidentalNatural",
    1: "accidentalSharp",
    2: "accidentalDoubleSharp",
}
_WHOLE_SEMITONES = {*ACCIDENTALS.values()} | {
    f"accidental{name}" for name in ("TripleFlat", "TripleSharp", "NaturalFlat", "NaturalSharp", "SharpSharp")
}
_TYPES = "long breve whole half quarter eighth 16th 32nd 64th 128th 256th 512th 1024th"
_QUARTERS: dict[str, float] = {name: 16 / 2**index for index, name in enumerate(_TYPES.split())}
_OTTAVAS = {"8va": 12, "8vb": -12, "15ma": 24, "15mb": -24, "22ma": 36, "22mb": -36}
_OTTAVAS |= {str(number): semitones for number, semitones in enumerate(_OTTAVAS.values())}
_INTEGER = re.compile(r"[-+]?[0-9]{1,9}")
_FRACTION = re.compile(r"(-?[0-9]{1,10})(?:/([1-9][0-9]{0,9}))?")
# In a chord's name, MuseScore prints t as a triangle and 0 as a slashed circle.
_TYPED_SIGNS = {"t": "^", "0": "ø"}


class Instrument(NamedTuple):
    """What a part plays, from some time on."""

    transposition: Interval  # from written to sounding
    is_drum: bool


class TimeSignature(NamedTuple):
    """A metre, and how many times as fast its staff moves if the signature is that staff's own."""

    metre: Metre = Metre(4, 4)
    stretch: float = 1.0

    @property
    def length(self) -> float:
        """Return the quarter notes in a bar."""
        return self.metre.bar_quarters / self.stretch


class Signature(NamedTuple):
    """A key signature, in sharps."""

    shown: int | None = 0  # None if it lists its own accidentals
    concert: int | None = None  # from version 4.1 on
    is_open: bool = False  # then it is empty at any transposition


@lru_cache(maxsize=4096)
def integer(text: str | None, name: str) -> int:
    """Return the whole number in the text of the element `name`. Raise `Unreadable` if there is none."""
    if not _INTEGER.fullmatch((text or "").strip()):
        raise Unreadable(f"<{name}> must be a whole number, not {quoted(text)}")
    return int(text or "")


def child_integer(parent: Element, tag: str, default: int | None = None) -> int:
    """Return the whole number in a child. Raise `Unreadable` if it is missing and there is no `default`."""
    text = parent.findtext(tag)
    return default if text is None and default is not None else integer(text, tag)


def is_set(parent: Element, tag: str) -> bool:
    """Return whether an element has this child, with any text but 0."""
    return parent.findtext(tag, "0").strip() != "0"


@lru_cache(maxsize=4096)
def quarters(text: str | None) -> float:
    """Return the quarter notes in a number of whole notes. Raise `Unreadable` if it is no fraction."""
    if not (match := _FRACTION.fullmatch((text or "").strip())):
        raise Unreadable(f"{quoted(text)} is not a fraction such as 3/8")
    return 4 * int(match[1]) / int(match[2] or 1)


@lru_cache(maxsize=4096)
def length(kind: str | None, dots: str | None, fraction: str | None) -> float | None:
    """Return the quarter notes of a chord or rest outside any tuplet, or None if it fills its bar.

    The arguments are the texts of ``<durationType>``, ``<dots>`` and ``<duration>``. The last overrules the
    others, as in a tremolo between two chords. Raise `Unreadable` if they give no length.
    """
    if fraction is not None and quarters(fraction) > 0:
        return quarters(fraction)
    if (name := (kind or "").strip()) == "measure":
        return None
    if name not in _QUARTERS:
        raise Unreadable(f"<durationType> must be a length such as quarter, not {quoted(kind)}")
    if not 0 <= (count := integer(dots or "0", "dots")) <= 4:
        raise Unreadable(f"a note cannot have {count} dots")
    return _QUARTERS[name] * (2 - 0.5**count)


def tuplet_ratio(tuplet: Element) -> float:
    """Return what a tuplet multiplies lengths by. Raise `Unreadable` if its numbers are not positive."""
    return _positive(tuplet, "normalNotes") / _positive(tuplet, "actualNotes")


def time_signature(signature: Element) -> TimeSignature:
    """Return the meaning of a ``<TimeSig>``. Raise `Unreadable` if its numbers are not positive."""
    stretch = _positive(signature, "stretchN", 1) / _positive(signature, "stretchD", 1)
    return TimeSignature(Metre(_positive(signature, "sigN"), _positive(signature, "sigD")), stretch)


def _positive(parent: Element, tag: str, default: int | None = None) -> int:
    if (number := child_integer(parent, tag, default)) <= 0:
        raise Unreadable(f"<{tag}> must be more than 0")
    return number


def shown_key(signature: Element) -> Element | None:
    """Return the child of a ``<KeySig>`` that holds the sharps on the page, if it has one."""
    children = map(signature.find, ("actualKey", "concertKey", "accidental"))
    return next((child for child in children if child is not None), None)


def key_signature(signature: Element) -> Signature:
    """Return the meaning of a ``<KeySig>``. Raise `Unreadable` for an impossible number."""
    if next(signature.iterchildren("KeySym", "CustDef"), None) is not None:
        return Signature(None)
    if is_set(signature, "custom") or signature.findtext("mode") == "none":
        return Signature(_sharps(shown_key(signature)) or 0, is_open=True)
    return Signature(_sharps(shown_key(signature)) or 0, _sharps(signature.find("concertKey")))


def _sharps(element: Element | None) -> int | None:
    if element is None:
        return None
    if abs(sharps := integer(element.text, element.tag)) > 7:
        raise Unreadable(f"impossible key signature: {sharps} sharps")
    return sharps


def instrument(element: Element | None) -> Instrument:
    """Return the meaning of an ``<Instrument>``. Raise `Unreadable` if its transposition is no number."""
    if element is None:
        return Instrument(Interval(), is_drum=False)
    semitones, steps = (child_integer(element, f"transpose{kind}", 0) for kind in ("Chromatic", "Diatonic"))
    return Instrument(Interval.of(semitones, steps), is_set(element, "useDrumset"))


def ottava_shift(ottava: Element) -> int:
    """Return the semitones that an ``<Ottava>`` adds. Raise `Unreadable` if its kind is unknown."""
    if (kind := ottava.findtext("subtype", "8va").strip()) not in _OTTAVAS:
        raise Unreadable(f"unknown kind of ottava: {quoted(kind)}")
    return 0 if ottava.findtext("play") == "0" else _OTTAVAS[kind]


def tempo(mark: Element, opening: float) -> float:
    """Return the quarter notes a minute of a ``<Tempo>``, or 0 if it gives no new speed."""
    # "A tempo" only ends a gradual change, and those are not followed.
    if (kind := mark.findtext("type")) in ("aTempo", "tempoPrimo"):
        return opening if kind == "tempoPrimo" else 0
    try:
        per_minute = 60 * float(mark.findtext("tempo", ""))
    except ValueError:
        return 0
    # The file rounds the beats a second to six figures, so that 80 would come back as 79.9998.
    return round(per_minute, 2) if 0 < per_minute < 10**6 else 0


def is_microtone(accidental: Element) -> bool:
    """Return whether an ``<Accidental>`` alters its note by something other than whole semitones."""
    return any(
        child.tag == "subtype" and (child.text or "").strip() not in _WHOLE_SEMITONES for child in accidental
    )


def symbol_tones(symbol: Element) -> Tones:
    """Return the tones of a chord symbol that has a ``<root>``. Raise `Unreadable` if it makes no sense."""
    name = symbol.findtext("name", "").strip().removeprefix("=")
    if not name and child_integer(symbol, "extension", 1) > 1:
        raise Unreadable(f"number {symbol.findtext('extension')} of a chord list")
    typed = re.sub(r"(?<!omi)(?<!al)t|(?<!1)0", lambda sign: _TYPED_SIGNS[sign[0]], name[:80])
    if (degrees := chord_symbols.suffix_degrees(typed)) is None:
        raise Unreadable(name)
    bass = next(symbol.iterchildren("base", "bass"), None)
    root = position(symbol.findtext("root"))
    return chord_symbols.tones(root, degrees, None if bass is None else position(bass.text))


@lru_cache(maxsize=4096)
def position(tpc: str | None) -> int:
    """Return the position of a tonal pitch class. Raise `Unreadable` if it is beyond triple accidentals."""
    if not -8 <= (number := integer(tpc, "tpc")) <= 40:
        raise Unreadable(f"impossible pitch name: tonal pitch class {number}")
    return number - TPC_OF_C
