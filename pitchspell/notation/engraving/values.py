"""Write the rhythm of one voice in one bar as note values and tuplets that show the beats."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import gcd
from typing import NamedTuple, TypeAlias

from pitchspell.notation.engraving.bars import QUARTER, WHOLE, Metre, beats

# The start and end of each chord, from the start of the bar.
Rhythm: TypeAlias = tuple[tuple[int, int], ...]

_SHORTEST = QUARTER // 32
_PLAIN = [2 * WHOLE >> halvings for halvings in range(9)]
# The length of each note value, the length without its dot, and its dots. The longest come first.
_VALUES = [(plain + dots * plain // 2, plain, dots) for plain in _PLAIN for dots in (1, 0)]
_VALUES.remove((_SHORTEST * 3 // 2, _SHORTEST, 1))


class Tuplet(NamedTuple):
    """A span in which `actual` notes take the time of `normal` ones."""

    start: int
    end: int
    actual: int
    normal: int


class Symbol(NamedTuple):
    """A written note, chord or rest."""

    start: int
    end: int
    chord: int | None  # its index in the rhythm, or None for a rest
    plain: int  # the length that its shape stands for, without dots or tuplet
    dots: int
    tuplet: Tuplet | None


def symbols_of(rhythm: Rhythm, metre: Metre) -> list[Symbol]:
    """Return the notes and rests that fill the bar. A chord that needs several symbols is tied."""
    spans: list[tuple[int, int, int | None]] = []
    time = 0
    for index, (start, end) in enumerate(rhythm):
        spans += [(time, start, None), (start, end, index)]
        time = end
    spans.append((time, metre.length, None))
    tuplets = list(_tuplets(sorted({time for span in rhythm for time in span}), metre))
    edges = sorted({edge for tuplet in tuplets for edge in tuplet[:2]})
    symbols = []
    for first, last, chord in spans:
        for start, end in pairwise([first, *(edge for edge in edges if first < edge < last), last]):
            tuplet = next((tuplet for tuplet in tuplets if tuplet.start <= start < tuplet.end), None)
            while start < end:
                length, plain, dots = _longest_value(start, end, chord is None, tuplet, metre)
                symbols.append(Symbol(start, start := start + length, chord, plain, dots, tuplet))
    return symbols


def _tuplets(times: list[int], metre: Metre) -> Iterator[Tuplet]:
    """Yield the tuplets that the notes need, in order, given the times at which they start and end."""
    size, done = metre.cell, 0
    for time in times:
        if time % _SHORTEST and time > done:
            for cells in () if metre.compound else (4, 2):  # triplets of longer notes
                start = time - time % (span := cells * size)
                if start >= done and start + span <= metre.length and _steps(times, start, span) == 3:
                    yield Tuplet(start, done := start + span, 3, 2)
                    break
            else:
                yield from _within(times, time - time % size, size)
                done = time - time % size + size


def _within(times: list[int], start: int, size: int) -> Iterator[Tuplet]:
    """Yield the tuplet of a cell, or that of its half if the other half is plain."""
    steps, half = _steps(times, start, size), size // 2
    if not steps & (steps - 1):
        return
    if start + half in times and (
        steps > 6 or min(_steps(times, at, half) for at in (start, start + half)) < 3
    ):
        yield from _within(times, start, half)
        yield from _within(times, start + half, half)
    else:
        yield Tuplet(start, start + size, steps, 1 << steps.bit_length() - 1)


def _steps(times: list[int], start: int, size: int) -> int:
    """Return the least number of equal steps in a span that meet all its times."""
    return size // gcd(size, *(time - start for time in times if start < time < start + size))


def _longest_value(
    start: int, end: int, rest: bool, tuplet: Tuplet | None, metre: Metre
) -> tuple[int, int, int]:
    """Return the length, plain length and dots of the first symbol of a note or rest."""
    if tuplet:
        unit = (tuplet.end - tuplet.start) // tuplet.normal
        room = (end - start) * tuplet.actual // tuplet.normal
        length, plain, dots = next(
            value
            for value in _VALUES
            if value[0] <= room and value[0] % unit == 0 and not (rest and value[2])
        )
        return length * tuplet.normal // tuplet.actual, plain, dots
    fits = _rest_fits if rest else _note_fits
    return next(value for value in _VALUES if value[0] <= end - start and fits(start, *value[:2], metre))


def _beat_at(time: int, metre: Metre) -> tuple[int, int]:
    starts = beats(metre)
    index = bisect_right(starts, time)
    return starts[index - 1], starts[index]


def _note_fits(start: int, length: int, plain: int, metre: Metre) -> bool:
    """Return whether a note of this value may stand here without hiding the beat."""
    beat, next_beat = _beat_at(start, metre)
    end = start + length
    if end <= next_beat:
        return 2 * (start - beat) % plain == 0
    if start == beat and end in beats(metre):
        return True
    half = (next_beat - beat) // 2
    if next_beat - beat not in _PLAIN or start % half or end % half or length > 3 * half:
        return False
    # A syncopation or a dotted note may cross a beat, but not the middle of a bar of four.
    return len(beats(metre)) % 2 == 0 or next_beat % (4 * half) != 0


def _rest_fits(start: int, length: int, plain: int, metre: Metre) -> bool:
    """Return whether a rest of this value may stand here. Only whole beats of three cells are dotted."""
    beat, next_beat = _beat_at(start, metre)
    if start + length < next_beat or start > beat:
        return start + length <= next_beat and length == plain and (start - beat) % length == 0
    whole_beats = start + length in beats(metre) and (length == plain) == (next_beat - beat in _PLAIN)
    return whole_beats and (start + length == next_beat or start % length == 0)
