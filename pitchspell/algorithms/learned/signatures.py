"""Choose the key signature of each segment of a whole movement, once its side is known."""

import numpy as np

from pitchspell.algorithms.learned.segments import Segments
from pitchspell.algorithms.viterbi import best_path
from pitchspell.pitch import Floats, Ints

_SIGNATURES = np.arange(-7, 8)
_CHANGE_NOTES = 9.0  # that a change must put right, where the network finds it as likely as not
_TRUST = 0.25  # in the network's odds of a change


def choose(parts: Segments, centre: Floats) -> Ints:
    """Return the key signature of each segment, in sharps. `centre` is that of each segment, on its side.

    The path has the most notes under the right signature, as the network expects them, less its changes.
    """
    # A signature fits centres up to about six fifths from its own; that tells C♯ major from D♭ major.
    fits = np.clip(7 - abs(centre[:, None] - 2 - _SIGNATURES), 0.02, 1)
    right = parts.size[:, None] * parts.key[:, _SIGNATURES % 12] * fits
    costs = _CHANGE_NOTES * np.exp(-_TRUST * parts.new_signature)
    signatures: Ints = _SIGNATURES[best_path(right, np.repeat(costs[:, None], len(_SIGNATURES), axis=1))]
    return signatures
