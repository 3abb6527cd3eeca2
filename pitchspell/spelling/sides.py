"""Put a spelling on the enharmonic side of a key or key signature: C♯ major or D♭ major.

Passages move as a whole, by a diminished second, so the intervals that the speller chose stay as they are.
"""

from collections.abc import Mapping

import numpy as np

from pitchspell.algorithms import registry
from pitchspell.algorithms.base import Columns, Movement
from pitchspell.algorithms.engine import as_columns
from pitchspell.keys import parse_key
from pitchspell.pitch import Floats, Ints

_SCALE_CENTRE = 2  # the mean position of the notes of a key, above its signature
# Music in E major lies 4 fifths from an empty signature and F♭ major 8, so nearer than this proves nothing.
_OTHER_SIDE = 8


class KeyedSpeller:
    """A preset that can be put on the side of a key, whether or not its algorithm knows of keys."""

    def __init__(self, algorithm: str, parameters: Mapping[str, object]) -> None:
        key = parameters.get("key")
        self._keyed = key is not None
        self._signature = None
        if "key" in parameters and not hasattr(registry.speller(algorithm).parameters, "key"):
            parameters = {name: value for name, value in parameters.items() if name != "key"}
            self._signature = None if key is None else parse_key(str(key)).signature
        self._speller = registry.speller(algorithm, parameters)

    def __call__(self, notes: Movement, signature: Floats | None = None) -> Columns:
        """`signature` is the key signature at each note, or NaN. A key overrules it."""
        spelt = as_columns(self._speller(notes))
        if self._signature is not None:
            given = np.full(len(notes.midi), self._signature)
            return to_signatures(spelt, notes, given.astype(float)) | {"key_signature": given}
        if signature is None or self._keyed:
            return spelt
        if "key_signature" not in spelt:
            return to_signatures(spelt, notes, signature)
        # Many programs write C major whatever the music, so an estimate is better than that alone.
        if np.nan_to_num(signature).any():
            spelt = to_signatures(spelt, notes, signature)
            spelt["key_signature"] = np.where(np.isnan(signature), spelt["key_signature"], signature)
        return spelt


def to_signatures(spelt: Columns, notes: Movement, signature: Floats) -> Columns:
    """Move each passage of a movement to the side of its key signature, which is NaN where there is none."""
    if np.isnan(signature).all():
        return spelt
    passage, prevailing = _passages(notes, signature)
    distance = prevailing[passage] - (spelt["fifths"] - _SCALE_CENTRE)
    shift = _shifts(distance, passage)
    if "key_signature" in spelt:
        # Under one signature, the speller may still have crossed over for a stretch in a key of its own.
        order = np.argsort(notes.onset, kind="stable")
        starts = np.diff(np.stack([passage[order], spelt["key_signature"][order]]), prepend=0).any(axis=0)
        stretch = np.empty_like(passage)
        stretch[order] = np.cumsum(starts)
        shift += _shifts(distance - shift, stretch)
    # A part may be written on the other side from the rest, as harps and transposing instruments are.
    apart = signature - prevailing[passage]
    shift += np.where(np.abs(apart) == 12, apart, 0).astype(np.int64)
    return spelt | {name: spelt[name] + shift for name in ("fifths", "key_signature") if name in spelt}


def _shifts(distance: Floats, group: Ints) -> Ints:
    """For each note, the multiple of 12 nearest to its group's mean distance, if that is far enough."""
    mean = np.bincount(group, distance)[group] / np.bincount(group)[group]
    return np.where(np.abs(mean) >= _OTHER_SIDE, 12 * np.round(mean / 12), 0).astype(np.int64)


def _passages(notes: Movement, signature: Floats) -> tuple[Ints, Floats]:
    """The passage of each note, and the signature that most notes of each passage have."""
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
