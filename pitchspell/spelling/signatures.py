"""Decide which key signatures to follow, and move a spelling to their enharmonic side."""

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import Columns, Movement
from pitchspell.errors import counted, warn
from pitchspell.keys import Key
from pitchspell.pitch import Floats, Ints

_SCALE_CENTRE = 2  # the mean position of the notes of a key, above its signature
# Music in E major lies 4 fifths from an empty signature and F♭ major 8, so nearer than this proves nothing.
_OTHER_SIDE = 8
# Whether each class of position (rows) is in the scale of each signature (columns), both modulo 12.
_IN_SCALE = (np.arange(12)[:, None] - np.arange(12) + 1) % 12 < 7
# Notes contradict a signature if another's scale holds more of them: by this share, and so many besides.
_MORE_SHARE, _MORE_NOTES = 0.2, 3
# Degrees of a major key, in fifths above its tonic modulo 12.
_SECOND, _FLAT_SECOND, _BLUE_NOTES = 2, 7, [9, 10]  # those are the minor third and seventh
_STRAY_SHARE = 0.03  # of a blues may be flat seconds
_OPENING_NOTES = 100


def followed(notes: Movement, signature: Floats, where: object, trusted: Key | None = None) -> Floats:
    """Return the key signature to follow at each note of a movement, or NaN if there is none.

    `signature` is each note's own, or NaN. Where parts differ, the one that most notes have is followed. One
    that the notes plainly contradict is not, with a warning that names `where`, unless its key is `trusted`.
    """
    if np.isnan(signature).all():
        return signature
    passage, prevailing = _passages(notes, signature)
    # An empty signature claims no key, so nothing contradicts it.
    is_stale = _contradicted(notes, passage, prevailing) & (prevailing != 0)
    if trusted:
        check_key(notes.take(np.flatnonzero(prevailing[passage] == trusted.signature)), trusted, where)
        is_stale &= prevailing != trusted.signature
    if len(stale := np.flatnonzero(is_stale)):
        seconds = notes.onset[passage == stale[0]].min() / 1000
        others = f" (and {len(stale) - 1} more)" if len(stale) > 1 else ""
        warn(
            f"{where}, at {seconds:,.1f} s: the notes contradict the key signature of "
            f"{_signs(prevailing[stale[0]])}, so it was not followed{others}"
        )
        prevailing[stale] = np.nan
    return prevailing[passage]


def check_key(notes: Movement, key: Key, where: object) -> None:
    """Warn, naming `where`, if a movement plainly contradicts the user's key, and so does its opening."""
    opening = notes.take(np.argsort(notes.onset, kind="stable")[:_OPENING_NOTES])
    if not key.holds(notes.midi).all() and all(
        _contradicted(part, np.zeros_like(part.midi), np.array([key.signature], float))[0]
        for part in (opening, notes)
    ):
        warn(
            f"{where}: the notes contradict the given key, which has {_signs(key.signature)}; it was followed"
        )


def _contradicted(notes: Movement, passage: Ints, signatures: Floats) -> NDArray[np.bool_]:
    """Return whether the notes of each passage plainly contradict its signature.

    Blues, rock and many a tune in a mode are written under the major signature of their tonic.
    """
    degree = (7 * notes.midi - signatures.astype(np.int64)[passage]) % 12  # in fifths above that tonic
    counts = np.bincount(12 * passage + degree, minlength=12 * len(signatures)).reshape(-1, 12)
    size, pillars = counts.sum(axis=1), counts + np.roll(counts, -1, axis=1)  # each degree with its fifth
    is_modal = (pillars.argmax(axis=1) == 0) & (counts.argmax(axis=1) == 0)
    # The blue notes are no blue notes in music that is flatter than the minor key, or that is at home on one.
    first, last = (degree[_bass(notes.midi, time, passage)] for time in (notes.onset, -notes.onset))
    is_away = np.isin(last, _BLUE_NOTES) & (first != 0) & (counts[np.arange(len(last)), last] > counts[:, 0])
    is_blues = (counts[:, _FLAT_SECOND] <= counts[:, _SECOND] + _STRAY_SHARE * size) & ~is_away
    counts[np.ix_(is_blues, _BLUE_NOTES)] = 0
    held = counts @ _IN_SCALE
    more = held.max(axis=1) - held[:, 0]
    contradicted: NDArray[np.bool_] = (more >= _MORE_SHARE * size + _MORE_NOTES) & ~is_modal
    return contradicted


def _bass(midi: Ints, time: Ints, passage: Ints) -> Ints:
    """Return the row of the lowest note at the earliest time of each passage."""
    order = np.lexsort((midi, time, passage))
    return order[np.unique(passage[order], return_index=True)[1]]


def _signs(sharps: float) -> str:
    return counted(abs(sharps), "sharp" if sharps > 0 else "flat") if sharps else "no sharps or flats"


def to_signatures(spelt: Columns, signature: Floats) -> Columns:
    """Move each passage by a diminished second, if that brings it to the side of its key signature.

    The notes are in order of onset. The intervals that the speller chose stay as they are.
    """
    passage = np.cumsum(np.diff(signature, prepend=signature[0]) != 0)
    distance = np.nan_to_num(signature - (spelt["fifths"] - _SCALE_CENTRE))
    mean = np.bincount(passage, distance)[passage] / np.bincount(passage)[passage]
    shift = np.where(np.abs(mean) >= _OTHER_SIDE, 12 * np.round(mean / 12), 0).astype(np.int64)
    return spelt | {name: spelt[name] + shift for name in ("fifths", "key_signature") if name in spelt}


def _passages(notes: Movement, signature: Floats) -> tuple[Ints, Floats]:
    """Return the passage of each note, and the signature that most notes of each passage have."""
    known = np.flatnonzero(~np.isnan(signature))
    known = known[np.lexsort((notes.onset[known], notes.voice[known]))]
    onset, signatures = notes.onset[known], signature[known]
    # Cut wherever any voice has a new signature, then join the stretches in which the same one prevails.
    cuts = np.unique(onset[1:][(np.diff(signatures) != 0) & (np.diff(notes.voice[known]) == 0)])
    cuts = cuts[cuts > onset.min()]
    values, codes = np.unique(signatures, return_inverse=True)
    stretch = np.searchsorted(cuts, onset, "right")
    pairs, votes = np.unique(stretch * len(values) + codes, return_counts=True)
    pairs = pairs[np.lexsort((-votes, pairs // len(values)))]
    prevailing = values[pairs[np.unique(pairs // len(values), return_index=True)[1]] % len(values)]
    changes = np.diff(prevailing, prepend=np.inf) != 0
    return np.searchsorted(cuts[changes[1:]], notes.onset, "right"), prevailing[changes]
