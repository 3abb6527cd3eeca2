"""How time grows with the length of a movement, and with the size of its chords."""

import gc
import statistics
import time
from pathlib import Path

import pitchspell
from benchmarks.measuring import Table
from benchmarks.music import arguments, chords, generated
from benchmarks.spellers import leading_presets
from pitchspell.pitch import Ints

_NOTES, _CHORDS, _RUNS = 10_000, 300, 5


def growth(_mirror: Path) -> Table:
    lengths = [arguments(generated(count)) for count in (_NOTES, 10 * _NOTES)]
    sizes = [arguments(chords(_CHORDS, size)) for size in (4, 40, 400)]
    rows = []
    for preset in leading_presets():
        pitchspell.spell(*sizes[0], algorithm=preset)
        seconds, longer = _compare(preset, *lengths)
        rows.append(
            (f"`{preset}`", seconds, longer, _compare(preset, *sizes[:2])[1], _compare(preset, *sizes[1:])[1])
        )
    method = (
        f"Ratios of time through `spell`, on ten times the notes: a generated movement of {10 * _NOTES:,} "
        f"notes against one of {_NOTES:,}, and {_CHORDS} random chords against as many smaller ones. Each is "
        f"the median of {_RUNS} runs."
    )
    header = (
        "algorithm",
        f"CPU s, {10 * _NOTES:,} notes",
        "longer",
        "chords of 40, not 4",
        "chords of 400, not 40",
    )
    return Table("Growth", method, header, rows)


def _compare(preset: str, small: list[Ints], large: list[Ints]) -> tuple[float, float]:
    """The time for the large input, and its ratio to the small one's.

    Each run times the small input ten times, half before the large and half after, so that both meet the same
    changes in the machine's speed.
    """
    times, ratios = [], []
    for _ in range(_RUNS):
        before, seconds, after = (
            _seconds(preset, small, 5),
            _seconds(preset, large, 1),
            _seconds(preset, small, 5),
        )
        times.append(seconds)
        ratios.append(2 * seconds / (before + after))
    return statistics.median(times), statistics.median(ratios)


def _seconds(preset: str, notes: list[Ints], repeats: int) -> float:
    gc.collect()
    start = time.process_time()
    for _ in range(repeats):
        pitchspell.spell(*notes, algorithm=preset)
    return (time.process_time() - start) / repeats
