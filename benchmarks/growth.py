"""How time grows with the length of a movement, and with the size of its chords."""

import gc
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeAlias

import polars as pl

import pitchspell
from benchmarks.measuring import Table
from benchmarks.music import arguments, chords, generated
from benchmarks.spellers import leading_presets
from pitchspell.pitch import Ints

_Notes: TypeAlias = list[Ints]

_NOTES, _CHORDS, _RUNS = 10_000, 300, 5


def growth(_mirror: Path) -> Table:
    pairs = [
        _pair(generated, _NOTES),
        *(_pair(partial(chords, _CHORDS), size) for size in (4, 40)),
    ]
    # Until the C library has seen large arrays, it returns their memory to the system after each call. Only
    # the large movements of the first presets would pay for that, and only if this topic ran first.
    for preset in leading_presets():
        _seconds(preset, [pairs[0][1]])
    rows = []
    for preset in leading_presets():
        found = [_compare(preset, *pair) for pair in pairs]
        rows.append((f"`{preset}`", found[0][0], *(ratio for _, ratio in found)))
    method = (
        f"Ratios of time through `spell`, on ten times the notes: a generated movement of {10 * _NOTES:,} "
        f"notes against one of {_NOTES:,}, and {_CHORDS} random chords against as many smaller ones. Each is "
        f"the median of {_RUNS} runs, after every speller has spelt the long movement once."
    )
    header = (
        "algorithm",
        f"CPU s, {10 * _NOTES:,} notes",
        "longer",
        "chords of 40, not 4",
        "chords of 400, not 40",
    )
    return Table("Growth", method, header, rows)


def _pair(make: Callable[[int, int], pl.DataFrame], size: int) -> tuple[list[_Notes], _Notes]:
    """Ten movements of a size, and one of ten times that size.

    The ten differ, because a processor learns the branches of a short input that is repeated.
    """
    return [arguments(make(size, seed)) for seed in range(1, 11)], arguments(make(10 * size, 0))


def _compare(preset: str, small: list[_Notes], large: _Notes) -> tuple[float, float]:
    """The time for the large movement, and its ratio to the mean for the small ones.

    Half of those come before it and half after, so that both meet the same changes in the machine's speed.
    """
    times, ratios = [], []
    for _ in range(_RUNS):
        before, seconds, after = (_seconds(preset, turn) for turn in (small[:5], [large], small[5:]))
        times.append(seconds)
        ratios.append(2 * seconds / (before + after))
    return statistics.median(times), statistics.median(ratios)


def _seconds(preset: str, movements: list[_Notes]) -> float:
    gc.collect()
    start = time.process_time()
    for notes in movements:
        pitchspell.spell(*notes, algorithm=preset)
    return (time.process_time() - start) / len(movements)
