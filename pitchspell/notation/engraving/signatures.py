"""Choose the key signatures of a new score."""

import numpy as np
import polars as pl

from pitchspell.keys import Key
from pitchspell.pitch import Ints
from pitchspell.tonality import tracker


def with_signatures(spelt: pl.DataFrame, original: pl.DataFrame, key: Key | None) -> pl.DataFrame:
    """Return the spelt notes, with the ``key_signature`` that each is to stand under.

    `original` holds the same notes as they were read. A `key` replaces their signature. If they have several,
    it replaces the first, unless it is one of them. Without a key, the speller's signatures count, or else
    the one that saves most accidentals.
    """
    fifths = spelt["fifths"].to_numpy()
    signatures = _column(original if key else spelt)
    if key and signatures.n_unique() > 1:
        if not ((signatures - key.signature) % 12 == 0).any():
            signatures = signatures.replace(signatures[0], key.signature)
        sides = {old: _on_the_side(old, fifths[signatures == old], key) for old in signatures.unique()}
        signatures = signatures.replace(sides)
    elif key or not (signatures != 0).any():
        only = key.signature if key else _plainest(fifths, list(range(-7, 8)))
        signatures = pl.repeat(only, len(spelt), eager=True)
    return spelt.with_columns(key_signature=signatures)


def found_modes(notes: pl.DataFrame) -> dict[int, str]:
    """Return the mode of each ``key_signature`` under which the music is in a key that has that signature.

    The home key decides for its own signature, and the commoner local key for any other. But a score
    with a single signature gets no mode from a mere passage.
    """
    notes = notes.sort("onset", "midi")
    onset, midi, fifths = (notes[name].to_numpy().astype(np.int64) for name in ("onset", "midi", "fifths"))
    keys = tracker.track(onset, midi, fifths)
    if not keys.home:
        return {}
    modes, signatures = {}, notes["key_signature"].drop_nulls().unique()
    for signature in signatures:
        own = keys.local[(notes["key_signature"] == signature).fill_null(False).to_numpy()]
        counts = {mode: (own == Key(signature, mode).number).sum() for mode in tracker.MODES}
        if (signature - keys.home.signature) % 12 == 0:
            modes[signature] = keys.home.mode
        elif len(signatures) > 1 and any(counts.values()):
            modes[signature] = max(counts, key=counts.__getitem__)
    return modes


def _column(notes: pl.DataFrame) -> pl.Series:
    if "key_signature" not in notes:
        return pl.Series([], dtype=pl.Int16)
    return notes["key_signature"].forward_fill().backward_fill()


def _on_the_side(signature: int, fifths: Ints, key: Key) -> int:
    """Return the signature or its enharmonic twin, whichever the key or else the notes call for."""
    twins = [twin for twin in range(-7, 8) if (twin - signature) % 12 == 0]
    return key.signature if key.signature in twins else _plainest(fifths, twins)


def _plainest(fifths: Ints, signatures: list[int]) -> int:
    """Return the signature under which the notes need the fewest accidentals."""
    return max(sorted(signatures, key=abs), key=lambda sharps: (np.abs(fifths - sharps - 2) <= 3).sum())


def of_bars(signatures: pl.Series, bar: Ints, bars: int) -> list[int]:
    """Return the signature of most notes in each of `bars` bars, given each note's signature and bar."""
    notes = pl.DataFrame({"signature": signatures, "bar": bar})
    known = dict(notes.group_by("bar").agg(pl.col("signature").mode().min()).iter_rows())
    filled = pl.Series([known.get(index) for index in range(bars)], dtype=pl.Int64).forward_fill()
    return filled.backward_fill().fill_null(0).clip(-7, 7).to_list()
