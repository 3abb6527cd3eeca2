"""The meaning of the ABC fields that affect notes: key, metre, unit length, tempo and transposition."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from pitchspell.formats.scores.score import (
    Interval,
    Unreadable,
    quoted,
    signature_alterations,
    signature_sharps,
)
from pitchspell.keys import MODES
from pitchspell.pitch import to_fifths
from pitchspell.timing import Metre

ACCIDENTAL = r"\^\^|__|=|[_^](?:\d{0,3}/\d{0,3})?"
SMALL_SYMBOLS = "hijklmnopqrstuvw"
_ALTERATIONS = {"^^": 2, "^": 1, "=": 0, "_": -1, "__": -2}
_SIGNS = {"": 0, "#": 1, "♯": 1, "b": -1, "♭": -1}
# How many more sharps each mode has than the major key on its tonic.
_MODES = {mode[:3]: -fifths for mode, fifths in MODES.items()} | {"m": -MODES["minor"]}
_TONIC = re.compile(
    rf"([A-Ga-g])([#♯b♭]?)\s*(?i:({'|'.join(mode for mode in _MODES if mode != 'm')})[a-z]*|(m)\b|(?=exp)|)"
    r"(?:(?<=\s)|(?=exp)|(?![A-Za-z#]))"
)
_KEY_ACCIDENTAL = re.compile(rf"({ACCIDENTAL})([A-Ga-g])[,']*")
# In "treble =f", the sign is a natural.
_WORD = re.compile(r"""([A-Za-z]{1,20})(?:=| +=(?![A-Ga-g]\b|[A-Ga-g][=^_])) *("[^"]*"|\S*)|(\S+)""")
_CLEF = re.compile(
    r"((?i:treble|alto|tenor|bass|baritone|mezzo|soprano|perc|none|auto)|[CFG](?![a-z]))"
    r"[a-z]*[1-5]?([-+]8|[-+]15)?"
)
_CLEF_OCTAVES = {None: 0, "+8": 1, "-8": -1, "+15": 2, "-15": -2}
_FRACTION = r"(\d{1,3}) */ *([1-9]\d{0,2})"
_METRE = re.compile(r"\(?(\d{1,2}(?: *\+ *\d{1,2})*)\)? */ *([1-9]\d?)")
_LONGEST_FIELD = 1000  # characters
_NOT_APPLIED = "the transposition is not applied"


class Settings(NamedTuple):
    """What the fields so far say about the notes that follow."""

    key: Mapping[str, float] = signature_alterations(0)  # the sharps of each letter
    sharps: float = 0
    metre: Metre | None = None
    unit: float | None = None  # quarter notes
    transposition: Interval = Interval()
    octaves: int = 0
    clef_octaves: int = 0
    percussion: bool = False
    reach: str | None = None  # of an accidental within its bar, if the file states it
    symbols: frozenset[str] = frozenset("uv")  # the small letters that stand for decorations

    @property
    def bar_quarters(self) -> float:
        """Return the length of a bar. Free metre counts as 4/4."""
        return self.metre.bar_quarters if self.metre else 4.0

    @property
    def unit_quarters(self) -> float:
        """Return the length of a plain note, which depends on the metre if no ``L:`` has set it."""
        return self.unit or (0.25 if self.bar_quarters < 3 else 0.5)


def alteration(sign: str) -> float:
    """Return the sharps of an accidental, negative for flats. Every microtone counts as a half."""
    return _ALTERATIONS.get(sign, 0.5)


def apply_field(settings: Settings, name: str, value: str, notice: Callable[[str], None]) -> Settings:
    """Return the settings after a field. For ``V:``, `value` is what follows the voice's name.

    `notice` is told of what is not understood. Raise `Unreadable` for an impossible value.
    """
    if name in "KVM" and len(value) > _LONGEST_FIELD:
        raise Unreadable(f"the field {name}: is longer than {_LONGEST_FIELD} characters")
    if name == "K":
        return _with_key(settings, value, notice)
    if name == "V":
        settings, words = _with_properties(settings, value, notice)
        if any(word.startswith(("^", "_", "=", "+", "-")) for word in words):
            notice("a part of the voice's field is not understood, and was ignored")
        return settings
    if name == "U":
        return settings._replace(symbols=settings.symbols | (set(value[:1]) & set(SMALL_SYMBOLS)))
    if name == "M":
        return settings._replace(metre=_metre(value))
    if name == "L":
        if not (match := re.fullmatch(rf"{_FRACTION}|1", value)) or not int(match[1] or 1):
            raise Unreadable(f"impossible field L:{value[:40]}")
        return settings._replace(unit=4 * int(match[1] or 1) / int(match[2] or 1))
    if name == "I":
        if match := re.match(r"propagate-accidentals\s+(not|octave|pitch)", value):
            return settings._replace(reach=match[1])
        if match := re.match(r"octave[\s=]+([-+]?\d)\b", value):
            return settings._replace(octaves=int(match[1]))
        if re.match(r"MIDI[\s=]+channel\s+10\b", value):
            return settings._replace(percussion=True)
        if re.match(r"(MIDI[\s=]+r?)?transpose\s+(?!0)", value):
            notice(_NOT_APPLIED)
        elif value.startswith("abc-include"):
            notice("an included file is not read")
    return settings


def quarters_per_minute(value: str, unit: float) -> float | None:
    """Return the tempo of a ``Q:`` field, or None if it has only words. Old forms count in `unit`."""
    value = re.sub(r'"[^"]*"', "", value[:200]).strip()
    if not (match := re.fullmatch(r"(?:(.*)=)? *(\d{1,4}(?:\.\d+)?)", value)):
        return None
    if beats := re.findall(_FRACTION, match[1] or ""):
        beat = sum(4 * int(count) / int(length) for count, length in beats)
    else:
        beat = unit * int(old[1] if (old := re.match(r"[CL](\d)", match[1] or "")) else 1)
    return beat * float(match[2])


def _metre(value: str) -> Metre | None:
    if value in ("C", "C|"):
        return Metre(4, 4) if value == "C" else Metre(2, 2)
    if not re.search(r"\d{3}", value):
        if (match := _METRE.search(value)) and (beats := sum(map(int, match[1].split("+")))):
            return Metre(beats, int(match[2]))
        if "/" not in value:
            return None
    raise Unreadable(f"impossible field M:{value[:40]}")


def _with_key(settings: Settings, value: str, notice: Callable[[str], None]) -> Settings:
    key, rest = dict(settings.key), value
    if tonic := _TONIC.match(value):
        sharps = (
            to_fifths(tonic[1].upper(), _SIGNS[tonic[2]]) + _MODES[(tonic[3] or tonic[4] or "maj").lower()]
        )
        key, rest = signature_alterations(sharps), value[tonic.end() :]
        if tonic[4] == "M":
            notice("M was taken as minor, since a mode may be in either case")
    elif special := re.match(r"(?i)(none|hp)\b", value):
        # Highland pipes play F sharp and C sharp, whether or not the signature is printed.
        key, rest = signature_alterations(0 if special[1].lower() == "none" else 2), value[special.end() :]
    settings, words = _with_properties(settings, rest, notice)
    for word in words:
        if word.lower().startswith("exp"):
            key, word = signature_alterations(0), re.sub(r"^[A-Za-z]+", "", word)
        if not _KEY_ACCIDENTAL.sub("", word):
            key |= {letter.upper(): alteration(sign) for sign, letter in _KEY_ACCIDENTAL.findall(word)}
        elif value.startswith(word):
            raise Unreadable(f"{quoted(value)} is not a key such as G, F#m or D dorian")
        else:
            notice("a part of the key is not understood, and was ignored")
    return settings._replace(key=key, sharps=signature_sharps(key))


def _with_properties(
    settings: Settings, text: str, notice: Callable[[str], None]
) -> tuple[Settings, list[str]]:
    """Return the settings with the clef and transposition of a ``K:`` or ``V:``, and the other words."""
    others = []
    for written, value, word in _WORD.findall(text):
        if (name := written.lower()) == "exp":  # as in exp=f
            others += [name, f"={value}"]
        elif clef := _CLEF.fullmatch(value.strip('"') if name == "clef" else word):
            settings = settings._replace(
                clef_octaves=_CLEF_OCTAVES[clef[2]], percussion=clef[1].lower() == "perc"
            )
        elif name == "clef":
            notice("an unknown clef was ignored")
        elif name in ("transpose", "t", "octave"):
            if not re.fullmatch(r"[-+]?\d{1,2}", value):
                raise Unreadable(f"{name}= must be a whole number, not {quoted(value)}")
            if name == "octave":
                settings = settings._replace(octaves=int(value))
            else:
                settings = settings._replace(transposition=Interval.of(int(value)))
        elif name in ("shift", "sound", "instrument"):  # drafts of later versions differ on these
            notice(_NOT_APPLIED)
        elif word:
            others.append(word)
    return settings, others
