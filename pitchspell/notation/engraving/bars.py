"""Metres and bars. Times here are whole numbers of ticks, of which a quarter note has `QUARTER`."""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

QUARTER = 10_080  # it divides by 32, 9, 5 and 7, and is below the 16,384 that some programs take
WHOLE = 4 * QUARTER
NEVER = 2**62  # later than any note
_SHORTEST_BAR, _LONGEST_BAR = QUARTER // 16, 12 * WHOLE


class Metre(NamedTuple):
    """A time signature as it is engraved. Unlike a `timing.Metre`, it counts ticks and beats 3/8 in one."""

    numerator: int
    denominator: int

    @property
    def length(self) -> int:
        """Return the length of a bar."""
        return WHOLE * self.numerator // self.denominator

    @property
    def cell(self) -> int:
        """Return the length that has one even grid: a quarter note, or the denominator if shorter."""
        return min(WHOLE // self.denominator, QUARTER)

    @property
    def compound(self) -> bool:
        """Return whether a beat has three cells, as in 6/8."""
        return self.numerator % 3 == 0 and (
            self.denominator > 4 or (self.denominator == 4 and self.numerator > 3)
        )


@cache
def beats(metre: Metre) -> tuple[int, ...]:
    """Return the start of each beat, and last the end of the bar. 7/8 is beaten as 2 + 2 + 3."""
    step = 3 * metre.cell if metre.compound else QUARTER if metre.denominator <= 8 else QUARTER // 2
    return (*range(0, max(metre.length - step + 1, 1), step), metre.length)


class Bar(NamedTuple):
    """A bar's start and end, and its metre."""

    start: int
    end: int
    metre: Metre


def bar_line_at(place: float) -> int:
    """Return the nearest tick to a place in quarter notes at which a bar can begin."""
    return round(place * QUARTER / _SHORTEST_BAR) * _SHORTEST_BAR


def bars_of(time_signatures: list[tuple[float, int, int]]) -> Iterator[Bar]:
    """Yield bars without end, from each time signature's place in quarter notes, numerator and denominator.

    A time signature in mid-bar, as after an upbeat, cuts that bar short. Signatures that cannot be engraved,
    such as 3/128 or 255/1, are passed over.
    """
    changes = {0: Metre(4, 4)}
    for place, *signature in time_signatures:
        metre = Metre(*signature)
        if metre.cell >= _SHORTEST_BAR and metre.length <= _LONGEST_BAR:
            changes[bar_line_at(place)] = metre
    for start, until in zip_longest(sorted(changes), sorted(changes)[1:]):
        metre = changes[start]
        while until is None or start + metre.length <= until:
            yield Bar(start, start := start + metre.length, metre)
        if left := Fraction(until - start, WHOLE):
            denominator = max(left.denominator, 4)
            yield Bar(start, until, Metre(int(left * denominator), denominator))


class Bars(list[Bar]):
    """The bars of a movement, which can be looked up by time."""

    def __init__(self, bars: list[Bar]) -> None:
        super().__init__(bars)
        self.starts = [bar.start for bar in bars]

    def index_at(self, time: float) -> int:
        """Return the index of the bar in which `time` lies."""
        return bisect_right(self.starts, time) - 1

    def cell_at(self, time: float) -> tuple[int, int]:
        """Return the start and length of the cell in which `time` lies."""
        start, _, metre = self[bisect_right(self.starts, time) - 1]
        size = metre.cell
        return start + int((time - start) // size) * size, size

    @property
    def upbeat(self) -> bool:
        """Return whether the first bar is a short one that leads into the metre of the next."""
        if len(self) < 2:
            return False
        first, second = self[0].metre, self[1].metre
        # One bar of 3/4 between bars of 4/4 is a change of metre, if the music comes back to it at once.
        return first.length < second.length and all(bar.metre != first for bar in self[2:3])
