"""The ways in which a written note can be put right."""

import numpy as np

# The staff steps and the fifths that each correction adds. The first leaves the note as it is.
_UPWARDS = {
    "accidental": [(0, 7), (0, 14)],
    "enharmonic": [(1, -12)],
    "letter": [(1, -5), (1, 2), (1, 9), (2, -3), (2, 4)],
    "octave": [(7, 0)],
}
_CORRECTIONS = [("", 0, 0)] + [
    (kind, sign * steps, sign * fifths)
    for kind, moves in _UPWARDS.items()
    for steps, fifths in moves
    for sign in (1, -1)
]
KINDS, STEPS, FIFTHS = map(np.array, zip(*_CORRECTIONS, strict=True))
SEMITONES = (12 * STEPS + FIFTHS) // 7
