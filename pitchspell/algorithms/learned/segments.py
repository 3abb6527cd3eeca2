"""Cut a movement into segments of about twelve notes, and sum up the network's evidence in each.

Sides and key signatures change only between segments, so the cuts go where such a change is likeliest.
"""

from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.learned.chains import zero_for_nan
from pitchspell.algorithms.learned.evidence import Evidence
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.pitch import Floats, Ints

NOTES = 12  # in a segment, on average
_ANGLES = 2 * np.pi * np.arange(12) / 12
_CIRCLE = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)]).astype(np.float32)


class Segments(NamedTuple):
    """One value or row for each segment, but for `sway`."""

    start: Ints  # its first note
    size: Ints
    centre: Floats  # right modulo 12, and never more than 6 from the note before
    focus: Floats  # how sure the network is of the centre, from 0 to 1
    classes: Float32s  # its notes at each position modulo 12, as a share of `NOTES`
    key: Float32s  # the probability of each signature modulo 12
    minor: Float32s  # the probability of each signature together with the minor mode
    signature: Floats  # as given, or NaN
    new_signature: Floats  # the logit of a change of key signature at its start
    cut: Floats  # features that say how plausible a change of notation is at its start
    sway: Floats  # for each note, its own centre less its segment's

    def moved(self, fifths: int) -> "Segments":
        """Return the segments of the same music, transposed by so many fifths. Given signatures stay."""
        classes, key, minor = (np.roll(table, fifths, 1) for table in (self.classes, self.key, self.minor))
        return self._replace(centre=self.centre + fifths, classes=classes, key=key, minor=minor)

    def of_notes(self, centre: Floats) -> Ints:
        """Return the centre at each note, if the segments have these centres."""
        centres: Ints = np.rint(np.repeat(centre, self.size) + self.sway).astype(np.int64)
        return centres


def segments(onset: Ints, midi: Ints, found: Evidence, signature: Floats) -> Segments:
    """Return the segments of a movement. `signature` is each note's given key signature, or NaN."""
    start = _starts(onset, found, signature)
    size, earlier = np.diff(start, append=len(onset)), np.maximum(start - 1, 0)
    gap, step = onset[start] - onset[earlier], zero_for_nan(signature[start] - signature[earlier])
    centres, focus = _centres(found.centre)
    centre, focus = (np.add.reduceat(values, start) / size for values in (centres, focus))
    modes = (np.add.reduceat(found.key, start) / size[:, None]).astype(np.float32)
    key = modes[:, :12] + modes[:, 12:]
    cells = np.repeat(12 * np.arange(len(start)), size) + 7 * midi % 12
    counts = np.bincount(cells, minlength=12 * len(start)).reshape(-1, 12)
    classes = np.divide(counts, NOTES, dtype=np.float32)
    new_signature = found.new_signature[start].astype(np.float64)

    before = np.maximum(np.arange(len(start)) - 1, 0)
    cut = [
        found.enharmonic_change[start] / 4 + 2,
        new_signature / 4 + 2,
        np.log1p(np.minimum(gap, 8000) / 100) / 2,
        focus,
        focus[before],
        1 - np.einsum("ij,ij->i", key, key[before]),
        abs(centre - centre[before]) / 2,
        ~np.isnan(signature[start]),
        step != 0,
        abs(step) > 6,
    ]
    sway = np.subtract(centres, np.repeat(centre, size), out=centres)
    minor, given = modes[:, 12:], signature[start]
    return Segments(
        start, size, centre, focus, classes, key, minor, given, new_signature, np.stack(cut, 1), sway
    )


def _centres(probability: Float32s) -> tuple[Floats, Floats]:
    """Return each note's centre, never more than 6 from the one before, and how sure it is from 0 to 1."""
    # The network knows the centre only on the circle of fifths, so its mean is that of a direction.
    east, north = (np.einsum("ij,j->i", probability, axis) for axis in _CIRCLE)
    centres = np.arctan2(north, east, dtype=np.float64) * 6 / np.pi
    centres[1:] -= 12 * np.cumsum(np.rint(np.diff(centres) / 12))  # as np.unwrap does, in far less memory
    return centres, np.hypot(east, north, dtype=np.float64)


def _starts(onset: Ints, found: Evidence, signature: Floats) -> Ints:
    """Return the first note, and the best note that begins a chord in each later block of `NOTES` notes."""
    merit = np.logaddexp(found.enharmonic_change, found.new_signature).astype(np.float64)
    merit[1:] += 100 * (abs(np.diff(signature)) > 0)
    merit[1:][onset[1:] == onset[:-1]] = -np.inf
    merit[0] = np.inf
    blocks = np.append(merit, np.full(-len(merit) % NOTES, -np.inf)).reshape(-1, NOTES)
    best = blocks.argmax(axis=1) + NOTES * np.arange(len(blocks))
    # A second cut in a block is needed only where the given signature changes twice, or at the opening.
    is_start = merit > 50
    is_start[best] = merit[best] > -np.inf
    return np.flatnonzero(is_start)
