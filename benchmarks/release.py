"""The spellers of this checkout beside those of an earlier one."""

import os
import pickle
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from benchmarks.measuring import NO_BASELINE, ROOT, Row, Table, baseline
from benchmarks.music import arguments, corpus, generated

_Timer: TypeAlias = Callable[[str, Path], float]

_TITLE = "Beside an earlier checkout"
_COMPILED = ("ps13", "ccop01", "camopt", "lh1", "tpr1a", "civ", "mh2p", "learned", "learned-live")
_TIMED = ("ps13s1", "mh", "mh2p", "learned", "learned-live")
_RUNS = 5


def release(mirror: Path) -> Table:
    if not (old := baseline()):
        return Table(_TITLE, NO_BASELINE, (), ())
    with tempfile.TemporaryDirectory() as folder:
        short, whole = Path(folder, "short"), Path(folder, "whole")
        short.write_bytes(pickle.dumps([arguments(generated(200))]))
        whole.write_bytes(pickle.dumps(list(map(arguments, corpus(mirror).notes.partition_by("movement")))))
        sides = [(ROOT, Path(folder, "new")), (old, Path(folder, "old"))]

        with _worker(*sides[0]) as new_timer, _worker(*sides[1]) as old_timer:
            timers = (new_timer, old_timer)
            firsts = [[timer(preset, short) for timer in timers] for preset in _COMPILED]
            compiling = _row("compiling every family", [[sum(side) for side in zip(*firsts, strict=True)]])
            rows = [
                _row(f"`{preset}`", [[timer(preset, whole) for timer in timers] for _ in range(_RUNS)])
                for preset in _TIMED
            ]
        loading = [[_first_call(*side, "ps13", short) for side in sides] for _ in range(_RUNS)]
    method = (
        f"{corpus(mirror)}, through `spell`, per movement. Each side has a process of its own, and they take "
        f"turns. Figures are the medians of {_RUNS} turns, but each side compiles only once."
    )
    rows += [compiling, _row("a process's first call of `ps13`, with cached kernels", loading)]
    return Table(_TITLE, method, ("work", "CPU s", "the earlier one's CPU s", "ratio"), rows)


def _row(work: str, turns: Sequence[Sequence[float]]) -> Row:
    columns = zip(*((new, old, new / old) for new, old in turns), strict=True)
    return (work, *map(statistics.median, columns))


def _first_call(checkout: Path, cache: Path, preset: str, movements: Path) -> float:
    with _worker(checkout, cache) as timer:
        return timer(preset, movements)


@contextmanager
def _worker(checkout: Path, cache: Path) -> Iterator[_Timer]:
    environment = {**os.environ, "PYTHONPATH": str(checkout), "NUMBA_CACHE_DIR": str(cache)}
    # Without this, the side whose bytecode happens to be cached would start sooner.
    environment |= {"PYTHONPYCACHEPREFIX": str(cache), "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-P", Path(__file__).with_name("worker.py")]
    with subprocess.Popen(
        command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:

        def timer(preset: str, movements: Path) -> float:
            assert process.stdout is not None
            print(preset, movements, file=process.stdin, flush=True)
            return float(process.stdout.readline() or sys.exit(f"{checkout} failed to run {preset}"))

        yield timer
