"""Timing, and the form in which results are printed."""

import gc
import os
import platform
import re
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, TypeAlias

ROOT = Path(__file__).parent.parent

Row: TypeAlias = Sequence[str | int | float]

NO_BASELINE = "Not measured: set PITCHSPELL_BASELINE to the folder of an earlier checkout."
_MOST_REPEATS = 7
_ENOUGH_SECONDS = 1.5
_TURNS = 5


class Table(NamedTuple):
    title: str
    method: str
    header: Sequence[str]
    rows: Sequence[Row]

    def markdown(self) -> str:
        if not self.header:
            return f"## {self.title}\n\n{self.method}"
        lines = [self.header, ["---"] * len(self.header), *([*map(_cell, row)] for row in self.rows)]
        return f"## {self.title}\n\n{self.method}\n\n" + "\n".join(f"| {' | '.join(row)} |" for row in lines)


def cpu_seconds(work: Callable[[], object]) -> float:
    """The least of several timings, or the only one if the work is long. Warm its kernels first."""
    timings: list[float] = []
    gc.collect()
    while len(timings) < _MOST_REPEATS and sum(timings) < _ENOUGH_SECONDS:
        start = time.process_time()
        work()
        timings.append(time.process_time() - start)
    return min(timings)


def in_turns(*works: Callable[[], object]) -> list[float]:
    """The least CPU seconds of each work. They take turns, so that a busy spell cannot decide their ratio.

    The first turn warms their kernels.
    """
    turns = [[cpu_seconds(work) for work in works] for _ in range(_TURNS)]
    return list(map(min, zip(*turns, strict=True)))


def process_seconds(
    command: Sequence[str | Path], environment: dict[str, str], folder: Path | None = None
) -> tuple[float, float]:
    """Run a command, and return the CPU and wall seconds of all its processes. Exit if it fails."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{command[0]} failed: {done.stderr[-2000:]}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, time.perf_counter() - start


def baseline() -> Path | None:
    """The earlier checkout that ``PITCHSPELL_BASELINE`` names, or None if that is not set."""
    if not (name := os.environ.get("PITCHSPELL_BASELINE")):
        return None
    if not Path(name, "pitchspell", "__init__.py").is_file():
        sys.exit(f"PITCHSPELL_BASELINE: {name} is not a checkout of pitchspell")
    return Path(name).resolve()


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numba", "polars", "music21", "partitura"))
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, {libraries}. One thread. Times are CPU seconds with compiled "
        f"kernels: the least of up to {_MOST_REPEATS} runs, stopping after {_ENOUGH_SECONDS} s in all. "
        f"For layers, keys and proofreading, the sides take {_TURNS} such turns, and the least counts."
    )


def _cell(value: str | int | float) -> str:
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if isinstance(value, int) or value >= 100 else f"{value:#.3g}"
