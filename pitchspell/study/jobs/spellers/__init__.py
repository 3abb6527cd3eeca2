"""The ways in which a job gets an entry's names. Each module names its kind of `Speller` as ``speller``."""

import os
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pitchspell.study.settings import PredictionSettings


@dataclass
class Speller(ABC):
    """An entry with one seed, ready to spell the variants of one corpus."""

    settings: PredictionSettings
    seed: int | None
    models: Sequence[Path]  # one for each fold, or one for all, or none
    fold_of: Mapping[str, int]  # each movement's, from 1; empty unless it is cross-validated
    names: Mapping[str, Sequence[Path]]  # for each variant, what another rule wrote with each model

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

    def rows_of_models(self, notes: pl.DataFrame) -> dict[int, NDArray[np.bool_]]:
        """Return the rows that each model must spell, by its index. It has not seen them."""
        folds = notes["movement"].replace_strict(self.fold_of, default=1, return_dtype=pl.Int64).to_numpy()
        return {fold - 1: folds == fold for fold in np.unique(folds).tolist()}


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
