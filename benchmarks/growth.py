"""How time and memory grow with the length of a movement."""

from functools import partial
from pathlib import Path

import pitchspell
from benchmarks.measuring import Table, cpu_seconds, peak_megabytes
from benchmarks.music import generated
from benchmarks.spellers import leading_presets

_NOTES = 10_000


def growth(_mirror: Path) -> Table:
    tables = (generated(count) for count in (200, _NOTES, 10 * _NOTES))
    movements = [
        [table[name].to_numpy() for name in ("midi", "onset", "duration", "voice")] for table in tables
    ]
    rows = []
    for preset in leading_presets():
        warm_up, short, long = (partial(pitchspell.spell, *notes, algorithm=preset) for notes in movements)
        warm_up()
        seconds, megabytes = cpu_seconds(long), peak_megabytes(long)
        rows.append(
            (
                f"`{preset}`",
                seconds,
                seconds / cpu_seconds(short),
                megabytes,
                megabytes / peak_megabytes(short),
            )
        )
    method = (
        f"A generated movement of {10 * _NOTES:,} notes through `spell`, and its ratio to one of {_NOTES:,}. "
        "Memory is the peak that tracemalloc sees."
    )
    return Table("Growth", method, ("algorithm", "CPU s", "ratio", "peak MB", "ratio"), rows)
