"""The ways in which a job gets an entry's names. Each module has ``speller(settings, **inputs)``."""

import os
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import polars as pl
from numpy.typing import NDArray


class Speller(ABC):
    """An entry, ready to spell the variants of one corpus."""

    @abstractmethod
    def spell(
        self, notes: pl.DataFrame, variant: str, is_measured: bool
    ) -> tuple[dict[str, NDArray[Any]], float]:
        """Return at least ``fifths`` for each note, and the CPU seconds that the speller took."""

    def start_up_seconds(self) -> float:
        """Return how much of the measured time went to compiling or loading. It is asked last of all."""
        return 0

    def facts(self) -> dict[str, Any]:
        """Return what the provenance should say, and is known only once the speller has run."""
        return {}


@contextmanager
def announced(work: str) -> Iterator[None]:
    """Name some work in the log beforehand, since a process that is killed cannot say where it was.

    If the work ends well and prints nothing, the line is taken back.
    """
    print(line := f"{work}\n", end="", file=sys.stderr, flush=True)
    end = os.fstat(2).st_size
    yield
    sys.stdout.flush()
    with suppress(OSError):  # the log is a pipe
        if sys.stderr is sys.__stderr__ and os.fstat(2).st_size == end:
            os.ftruncate(2, os.lseek(2, -len(line.encode(errors="backslashreplace")), os.SEEK_CUR))
