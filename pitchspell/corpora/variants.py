"""Versions of a corpus with other timing, and Meredith's sample of it."""

import hashlib

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.notes import in_order

_ONSET_NOISE_MS = (-50, -25, 0, 25, 50)
_DURATION_FACTORS = (0.5, 0.75, 1, 1.25, 1.5)


def generate(notes: pl.DataFrame, variant: str) -> pl.DataFrame:
    """Return the variant ``noisy-SEED`` or ``tempo-FACTOR`` of a clean note table."""
    kind, _, number = variant.partition("-")
    return add_noise(notes, int(number)) if kind == "noisy" else change_tempo(notes, float(number))


def add_noise(notes: pl.DataFrame, seed: int) -> pl.DataFrame:
    """Return the notes with their times disturbed as Meredith (2006) did, to imitate a performance."""
    return pl.concat(_disturb(movement, seed) for movement in notes.partition_by("movement"))


def change_tempo(notes: pl.DataFrame, factor: float) -> pl.DataFrame:
    """Return the notes played `factor` times as fast. Raise `PitchspellError` unless it is above 0."""
    if factor <= 0:
        raise PitchspellError(f"a tempo factor must be above 0, got {factor:g}")
    return in_order(notes.with_columns(_whole(pl.col("onset", "duration") / factor)))


def sample(notes: pl.DataFrame, movements: pl.DataFrame, size: int) -> pl.DataFrame:
    """Return the first `size` notes of each composer, taking the movements in order of name.

    The table `movements` gives each movement's composer.
    """
    table = notes.join(movements.select("movement", "composer"), on="movement", maintain_order="left")
    first = pl.int_range(pl.len()).over("composer") < size
    return table.sort("movement", maintain_order=True).filter(first).drop("composer")


def _disturb(movement: pl.DataFrame, seed: int) -> pl.DataFrame:
    # Seeded by name, so that a movement's noise does not depend on what else is in the corpus.
    name = int.from_bytes(hashlib.sha256(movement["movement"][0].encode()).digest()[:8])
    random = np.random.default_rng([seed, name])
    movement = in_order(movement)
    onset = movement["onset"].to_numpy() + random.choice(_ONSET_NOISE_MS, len(movement))
    factor = pl.Series(random.choice(_DURATION_FACTORS, len(movement)))
    return in_order(
        movement.with_columns(onset=onset - onset.min(), duration=_whole(pl.col("duration") * factor))
    )


def _whole(milliseconds: pl.Expr) -> pl.Expr:
    return milliseconds.round(mode="half_to_even").cast(pl.Int64)
