"""Measure what a speller costs: its CPU time, without compilation and start-up, and its job's memory."""

import re
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")

_STATUS = Path("/proc/self/status")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    """Return the result of `work`, and the CPU seconds that it and the programs that it ran took."""
    before = _cpu_seconds()
    return work(), _cpu_seconds() - before


def peak_mb() -> float:
    """Return the most memory that this process, or a program that it ran, has held."""
    per_mb = 2**20 if sys.platform == "darwin" else 2**10
    own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux that figure may be inherited from Snakemake, but this one is not.
    if _STATUS.exists() and (found := re.search(r"VmHWM:\s*(\d+)", _STATUS.read_text())):
        own = int(found[1])
    return max(own, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) / per_mb


def _cpu_seconds() -> float:
    programs = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + programs.ru_utime + programs.ru_stime
