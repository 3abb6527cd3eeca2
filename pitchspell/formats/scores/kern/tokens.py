"""The meaning of one ``**kern`` data token: a note, a rest or a chord."""

import re
from functools import lru_cache
from typing import NamedTuple

from pitchspell.formats.scores.score import UNPITCHED, Unreadable, quoted, written_pitch
from pitchspell.formats.scores.ties import TIE_START, TIE_STOP

_MAX_LENGTH = 500  # characters
_RHYTHM = re.compile(r"([0-9]+)(?:%([0-9]+))?")
PITCH = re.compile(r"[a-gA-G]+")
# As word processors and people type them; left alone, they would be passed over like any unknown mark.
TYPED_SIGNS = str.maketrans(
    {"♯": "#", "𝄪": "##", "𝄫": "--"} | dict.fromkeys("♭\u2013\u2212", "-") | {"\u2014": "--"}
)


class Token(NamedTuple):
    """The music in one token, and the repairs that were needed to read it."""

    duration: float | None  # quarter notes until the spine's next token; None if it holds no music
    notes: tuple[tuple[float, int, int, int], ...]  # duration, midi, fifths, tie flags
    notices: tuple[str, ...]
    is_timed: bool  # if not, its first note or rest has no duration, and 0 stands for that


@lru_cache(maxsize=2**14)
def parse(token: str) -> Token:
    """Return the duration and notes of a token. Raise `Unreadable` for an impossible pitch or length."""
    if len(token) > _MAX_LENGTH:
        raise Unreadable(f"{quoted(token)} is too long to be a note or chord")
    notes, notices = [], []
    first: float | None = None
    is_timed = True
    for text in token.translate(TYPED_SIGNS).split():
        if text == ".":
            continue
        duration = parse_duration(text)
        letters = PITCH.findall(text)
        if duration is None and not letters and "r" not in text:
            notices.append("a token that is neither note nor rest was ignored")
            continue
        if duration is None and first is None:
            is_timed = False
        if duration is None:
            duration = first or 0.0
        if first is None:
            first = duration
        if "r" in text:  # letters beside it only place the rest on the staff
            continue
        if "R" in text and "t" not in text.lower():  # after a trill, R is its closing turn
            notices.append(UNPITCHED)
            continue
        if not letters:
            notices.append("a duration without a pitch was taken as a rest")
            continue
        if len(letters) > 1 or letters[0].strip(letters[0][0]):
            notices.append("a note with the letters of two pitches was left out")
            continue
        tie = TIE_START * ("[" in text or "_" in text) | TIE_STOP * ("]" in text or "_" in text)
        notes.append((duration, *_pitch(text, letters[0]), tie))
    return Token(first, tuple(notes), tuple(notices), is_timed)


@lru_cache(maxsize=2**10)
def parse_rhythm(token: str) -> Token:
    """Return a token of a ``**recip`` spine as a rest. Raise `Unreadable` for an impossible length."""
    return Token(parse_duration(token), (), (), True)


def parse_duration(text: str) -> float | None:
    """Return the quarter notes of a duration such as ``4.``, or None if the text has none."""
    if "q" in text or "Q" in text:
        return 0.0
    rhythm = _RHYTHM.search(text)
    if not rhythm:
        return None
    divisor, multiple = rhythm[1], rhythm[2] or "1"
    if len(divisor) > 9 or len(multiple) > 9:
        raise Unreadable(f"impossible duration in {quoted(text)}")
    # 0 is a breve, 00 a long and 000 a maxima.
    wholes: float = int(multiple) / int(divisor) if int(divisor) else 2 ** len(divisor)
    return 4 * wholes * (2 - 0.5 ** text.count("."))


def _pitch(text: str, name: str) -> tuple[int, int]:
    octave = 3 + len(name) if name.islower() else 4 - len(name)
    return written_pitch(name[0].upper(), text.count("#") - text.count("-"), octave)
