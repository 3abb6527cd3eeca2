"""Tell which movements of a corpus hold music that another corpus has, without that corpus's notes.

A *sketch* is a small sample of a movement's runs of intervals, hashed so that no music can be read from it.
It is compared with all the runs of the other movement, so one short piece is found within a long file.
"""

import hashlib
from collections.abc import Iterator

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pitchspell.algorithms.engine import split_movements
from pitchspell.pitch import Ints
from pitchspell.training.overlap import LEAST_SHARE, movement_runs

_LEAST_KEPT, _ONE_IN = 48, 24  # a sketch keeps one run in so many, but all those of a very short piece
# Hashes collide and common figures recur, so a match needs so many runs of the sample, and of the whole.
_LEAST_FOUND, _LEAST_SHARED = 5, 24
_CHORD_MS = 35  # a player's notes that follow each other so closely belong to one chord
_SCHEMA = pl.Schema(
    {"movement": pl.String(), "runs": pl.Int64(), "whole": pl.Int64(), "hashes": pl.List(pl.UInt32)}
)


def hashed_runs(notes: pl.DataFrame) -> pl.DataFrame:
    """Return each ``movement`` with its number of ``runs``, and all their ``hashes`` in rising order.

    ``whole`` is a hash of all its intervals, by which a piece that is too short for runs is still known.
    """
    return pl.DataFrame(list(_hashed(notes)), _SCHEMA, orient="row")


def sketches(hashed: pl.DataFrame) -> pl.DataFrame:
    """Return a table of `hashed_runs` with only the smallest hashes, which are a random sample."""
    kept = (pl.col("runs") // _ONE_IN).clip(_LEAST_KEPT)
    return hashed.with_columns(pl.col("hashes").list.head(kept))


def shared_movements(hashed: pl.DataFrame, sketched: pl.DataFrame) -> pl.DataFrame:
    """Return each ``movement`` of a table of `hashed_runs` with each ``match`` among some `sketches`.

    They match if the sample shows that they share a fair part of the shorter one's runs.
    """
    ours = hashed.select("movement", "runs", "hashes").explode("hashes")
    theirs = sketched.select("hashes", match="movement", their_runs="runs", kept=pl.col("hashes").list.len())
    found = ours.join(theirs.explode("hashes"), on="hashes")
    pairs = found.group_by("movement", "match", "runs", "their_runs", "kept").len()
    shared = pl.col("len") * pl.col("their_runs") / pl.col("kept")
    enough = pl.max_horizontal(_LEAST_SHARED, LEAST_SHARE * pl.min_horizontal("runs", "their_runs"))
    pairs = pairs.filter(pl.col("len") >= _LEAST_FOUND, shared >= enough).select("movement", "match")
    copies = hashed.join(sketched.select("whole", match="movement"), on="whole").select("movement", "match")
    return pl.concat([pairs, copies]).unique().sort("movement", "match")


def _hashed(notes: pl.DataFrame) -> Iterator[tuple[str, int, int, pl.Series]]:
    for movement, _, music in split_movements(notes):
        chords = np.cumsum(np.diff(music.onset, prepend=music.onset[0]) > _CHORD_MS, dtype=np.int64)
        hashes = np.unique(_scrambled(movement_runs(chords, music.midi)))
        whole = int.from_bytes(hashlib.sha256(np.diff(music.midi).astype("<i2").tobytes()).digest()[:7])
        yield movement, len(hashes), whole, pl.Series(hashes)


def _scrambled(runs: Ints) -> NDArray[np.uint32]:
    """Return 32 bits of the SplitMix64 hash of each run. A library's hash may change between its releases."""
    mixed = runs.astype(np.uint64)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        mixed = (mixed ^ mixed >> np.uint64(shift)) * np.uint64(factor)
    return (mixed >> np.uint64(32)).astype(np.uint32)
