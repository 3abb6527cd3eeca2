"""Fit timed notes to bars, a grid and voices, so that they can be written as a score.

Times are in quarter notes. There is no beat tracking: a free performance gets the bars of its file's clock.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, zip_longest
from typing import NamedTuple

_FINEST = Fraction(1, 8)
_EXACT = 0.02  # a note this near a grid point was put there by a program or a quantiser
_SPREAD = 0.1  # notes further apart than this were not meant as a chord
_MAX_VOICES = 3
_LONGEST_BAR = 48  # 12/1


class Bar(NamedTuple):
    """A bar's start and its time signature."""

    start: Fraction
    numerator: int
    denominator: int

    @property
    def end(self) -> Fraction:
        """Return the time at which the next bar starts."""
        return self.start + Fraction(4 * self.numerator, self.denominator)

    @property
    def cell(self) -> Fraction:
        """Return the length of the span that is divided evenly, by two or by three."""
        return min(Fraction(4, self.denominator), Fraction(1))

    @property
    def beat(self) -> Fraction:
        """Return the length of a beat, which is three cells in a compound metre such as 6/8."""
        return self.cell * (3 if self.denominator > 4 and self.numerator % 3 == 0 else 1)


@dataclass
class Chord:
    """Notes of one voice that start and end together."""

    start: Fraction
    end: Fraction
    pitches: list[tuple[int, int]]  # MIDI number and position on the line of fifths; none for a rest


def bars(time_signatures: list[tuple[float, int, int]]) -> Iterator[Bar]:
    """Yield bars without end, from each time signature's place, numerator and denominator.

    A time signature in mid-bar, as after an upbeat, cuts that bar short. Signatures that cannot be engraved,
    such as 3/128 or 255/1, are passed over.
    """
    changes = {Fraction(0): (4, 4)}
    for place, numerator, denominator in time_signatures:
        if _FINEST <= Fraction(4, denominator) <= Fraction(_LONGEST_BAR, numerator):
            changes[round(place / _FINEST) * _FINEST] = numerator, denominator
    for start, until in zip_longest(sorted(changes), sorted(changes)[1:]):
        bar = Bar(start, *changes[start])
        while until is None or bar.end <= until:
            yield bar
            bar = bar._replace(start=bar.end)
        if left := (until - bar.start) / 4:
            denominator = max(left.denominator, 4)
            yield Bar(bar.start, int(left * denominator), denominator)


class Grid:
    """The points at which the notes of one staff may start and end."""

    def __init__(self, bars: list[Bar], onsets: Iterable[float]) -> None:
        self.bars = bars
        self._starts = [float(bar.start) for bar in bars]
        places = defaultdict(list)
        for onset in (onsets := sorted(set(onsets))):
            start, size = self._cell(onset)
            places[start, size].append(onset - start)
        # In a performance, a note that falls on a triplet does so by chance.
        exact = sum(_lies_on(onset, 1 / 4) or _lies_on(onset, 1 / 3) for onset in onsets) > len(onsets) / 2
        self._steps = {start: _step(size, inside, exact) for (start, size), inside in places.items()}

    def bar_at(self, time: float | Fraction) -> int:
        """Return the index of the bar in which `time` lies."""
        return bisect_right(self._starts, time) - 1

    def fit(self, onset: float, duration: float) -> tuple[Fraction, Fraction]:
        """Return the start and end of a note on the grid. The note lasts at least one step."""
        start = self._snap(onset, 0.5)
        # Players and notation programs let go early, so ends are mostly rounded up.
        return start, max(self._snap(onset + duration, 0.75), self._snap(float(start) + _EXACT, 0.99))

    def _cell(self, time: float) -> tuple[Fraction, Fraction]:
        bar = self.bars[self.bar_at(time)]
        return bar.start + math.floor((time - bar.start) / bar.cell) * bar.cell, bar.cell

    def _snap(self, time: float, bias: float) -> Fraction:
        start, size = self._cell(time)
        step = self._steps.get(start) or _step(size, [], exact=False)
        return start + math.floor((time - start) / step + bias) * step


def _lies_on(place: float, step: float | Fraction) -> bool:
    return abs(math.remainder(place, step)) < _EXACT


def _step(cell: Fraction, places: list[float], exact: bool) -> Fraction:
    """Return the grid's step: a sixteenth, unless the notes lie exactly on another grid or are too quick."""
    sixteenth = min(cell, 2 * _FINEST)
    for step in (sixteenth, cell / 3, _FINEST, cell / 6) if exact else ():
        if step >= _FINEST / 2 and all(_lies_on(place, step) for place in places):
            return step
    merged = (b - a > _SPREAD and round(a / sixteenth) == round(b / sixteenth) for a, b in pairwise(places))
    return _FINEST if any(merged) else sixteenth


def voices(notes: Iterable[tuple[Fraction, Fraction, tuple[int, int]]]) -> list[list[Chord]]:
    """Return the chords of each voice, given each note's start, end and pitch.

    If there are not enough voices, held notes are cut short.
    """
    chords = defaultdict(list)
    for start, end, pitch in notes:
        chords[start, end].append(pitch)
    lines: list[list[Chord]] = []
    for (start, end), pitches in sorted(chords.items(), key=lambda item: (item[0][0], -max(item[1])[0])):
        line = next((line for line in lines if line[-1].end <= start), None)
        if line is None and len(lines) < _MAX_VOICES:
            lines.append(line := [])
        elif line is None:
            line = min(lines, key=lambda line: (line[-1].start == start, line[-1].end))
            if line[-1].start == start:
                line[-1].pitches += pitches
                continue
            line[-1].end = start
        line.append(Chord(start, end, pitches))
    return lines


def pieces(start: Fraction, end: Fraction, bar: Bar) -> Iterator[tuple[Fraction, Fraction]]:
    """Return the start and end of each tied piece of a note or rest within a bar.

    The cuts make the beats visible, and let no tuplet reach beyond its cell.
    """
    cuts = {start, end}
    for unit in (bar.beat, bar.cell):
        first = bar.start + math.ceil((start - bar.start) / unit) * unit
        last = bar.start + math.floor((end - bar.start) / unit) * unit
        if (unit == bar.beat or start.denominator % 3 == 0) and first < end:
            cuts.add(first)
        if end.denominator % 3 == 0 and last > start:
            cuts.add(last)
    return pairwise(sorted(cuts))
