"""Give each attack of a staff its own point on a grid, which is chosen anew for each cell of a bar.

There is no beat tracking: a free performance gets the bars of its file's clock.
"""

from functools import cache, lru_cache
from math import inf, log2
from typing import NamedTuple

from pitchspell.notation.engraving.attacks import Attack, Timing
from pitchspell.notation.engraving.bars import NEVER, QUARTER, Bars

_FINEST = QUARTER // 32  # a 128th note
# What a division of the cell costs beyond the shortness of its steps. The unit is that of a log likelihood.
_TUPLET_COSTS = {1: 0, 2: 0, 4: 0, 8: 0, 16: 0, 32: 0, 3: 1, 6: 2, 12: 2.5, 24: 3}
# Nobody writes a quintuplet for the sake of one or two notes, so these divisions need so many.
_ODD_TUPLET_NOTES, _ODD_TUPLET_COST = {5: 4, 7: 5, 9: 7, 10: 4, 14: 6, 20: 8}, 3.5
_FREE_TUPLET_COST = 3  # in a free performance, a note that falls on a triplet does so by chance


class Grid(NamedTuple):
    """The attacks of a staff with their places, and the step of each cell that has attacks, by its start."""

    attacks: list[Attack]
    places: list[int]
    steps: dict[int, int]


def fit(attacks: list[Attack], bars: Bars, timing: Timing) -> Grid:
    """Return the simplest grid that keeps the attacks apart and near their onsets.

    Those that not even 128th notes can keep apart become grace notes.
    """
    grid = Grid([], [], {})
    times = [round(attack.onset * QUARTER) for attack in attacks] + [NEVER]
    first = 0
    while first < len(attacks):
        start, size = bars.cell_at(times[first])
        last = first + 1
        while times[last] < start + size:
            last += 1
        offsets = tuple(time - start for time in times[first:last])
        start_taken = bool(grid.places) and grid.places[-1] == start
        end_taken = times[last] - start - size < size - offsets[-1]
        step, points = _division(size, offsets, start_taken, end_taken, timing)
        grid.steps[start] = step
        for attack, point in zip(attacks[first:last], points, strict=True):
            if grid.places and grid.places[-1] == start + point * step:
                grid.places.pop()
                crowded = grid.attacks.pop()
                crowded.graces += [crowded.notes, *attack.graces]
                attack.graces = crowded.graces
            grid.attacks.append(attack)
            grid.places.append(start + point * step)
        first = last
    return grid


@lru_cache(maxsize=2**12)
def _division(
    size: int, offsets: tuple[int, ...], start_taken: bool, end_taken: bool, timing: Timing
) -> tuple[int, list[int]]:
    """Return the best step for a cell, and the number of steps before each of its attacks."""
    least, best = inf, (_FINEST, [round(offset / _FINEST) for offset in offsets])
    variance = 2 * (timing.spread * QUARTER) ** 2
    for cost, count in _divisions(size, timing.free):
        if cost >= least:
            break
        lowest, highest = int(start_taken), count - end_taken
        if not _ODD_TUPLET_NOTES.get(count, 0) <= len(offsets) <= highest - lowest + 1:
            continue
        step, points = size // count, []
        for index, offset in enumerate(offsets):
            point = min(max(round(offset / step), lowest), highest - (len(offsets) - 1 - index))
            cost += (point * step - offset) ** 2 / variance
            points.append(point)
            lowest = point + 1
        if cost < least:
            least, best = cost, (step, points)
    return best


@cache
def _divisions(size: int, free: bool) -> list[tuple[float, int]]:
    """Return the cost and number of steps of each way to divide a cell, the cheapest first."""
    ways = []
    for count, cost in (_TUPLET_COSTS | dict.fromkeys(_ODD_TUPLET_NOTES, _ODD_TUPLET_COST)).items():
        if size % count == 0 and size // count >= _FINEST:
            halvings = log2(QUARTER * count / size)
            shortness = 0.6 * halvings + 1.6 * max(halvings - 2, 0)
            ways.append((shortness + cost + (_FREE_TUPLET_COST if free and cost else 0), count))
    return sorted(ways)
