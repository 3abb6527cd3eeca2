"""Decide which key signatures to follow, and move a spelling to their enharmonic side."""

import numpy as np

from pitchspell.algorithms.base import Columns, Movement
from pitchspell.errors import counted, warn
from pitchspell.pitch import Floats, Ints

_SCALE_CENTRE = 2  # the mean position of the notes of a key, above its signature
# Music in E major lies 4 fifths from an empty signature and F♭ major 8, so nearer than this proves nothing.
_OTHER_SIDE = 8
# Whether each class of position (rows) is in the scale of each signature (columns), both modulo 12.
_IN_SCALE = (np.arange(12)[:, None] - np.arange(12) + 1) % 12 < 7
# Notes contradict a signature if another's scale holds more of them: by this share, and so many besides.
_MORE_SHARE, _MORE_NOTES = 0.2, 3


def followed(notes: Movement, signature: Floats, where: object) -> Floats:
    """Return the key signature to follow at each note of a movement, or NaN if there is none.

    `signature` is each note's own, or NaN. Where parts differ, the one that most notes have is followed. One
    that the notes plainly contradict is not, with a warning that names `where`.
    """
    if np.isnan(signature).all():
        return signature
    passage, prevailing = _passages(notes, signature)
    classes = np.bincount(12 * passage + 7 * notes.midi % 12, minlength=12 * len(prevailing)).reshape(-1, 12)
    held = classes @ _IN_SCALE
    more = held.max(axis=1) - held[np.arange(len(held)), prevailing.astype(np.int64) % 12]
    # An empty signature claims no key, so nothing contradicts it.
    stale = np.flatnonzero((more >= _MORE_SHARE * classes.sum(axis=1) + _MORE_NOTES) & (prevailing != 0))
    if len(stale):
        sharps, seconds = prevailing[stale[0]], notes.onset[passage == stale[0]].min() / 1000
        signs = counted(abs(sharps), "sharp" if sharps > 0 else "flat")
        others = f" (and {len(stale) - 1} more)" if len(stale) > 1 else ""
        warn(
            f"{where}, at {seconds:,.1f} s: the notes contradict the key signature of {signs}, "
            f"so it was not followed{others}"
        )
        prevailing[stale] = np.nan
    return prevailing[passage]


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
