"""Humdrum ``**kern``. Its pitches are sounding pitches, also in parts marked ``*ITr``."""

from pathlib import Path

import polars as pl

from pitchspell.formats.scores.kern.reader import read_score

__all__ = ["read", "read_score"]


def read(path: Path) -> pl.DataFrame:
    return read_score(path).table()
