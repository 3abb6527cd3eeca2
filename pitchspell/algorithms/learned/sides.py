"""Choose the enharmonic side of each segment of a whole movement.

The network knows the centre only modulo 12, so each segment has two candidates for it, 12 fifths apart.
A chain chooses between them from what engravers usually do, and from the key signature if that is given.
"""

import numpy as np

from pitchspell.algorithms.learned import chains
from pitchspell.algorithms.learned.chains import Description, bumps, zero_for_nan
from pitchspell.algorithms.learned.network import Weights
from pitchspell.algorithms.learned.segments import NOTES, Segments
from pitchspell.algorithms.viterbi import best_path
from pitchspell.keys import Key
from pitchspell.pitch import Floats, Ints

_PLAIN = 2  # the centre of music with no sharps or flats
_FLATTEST = _PLAIN - 12
_SIGNATURES = np.arange(-8, 9)
_REMOTE_NAMES = np.r_[-10:-4, 9:15]  # from E𝄫 to D♭, and from D♯ to C𝄪
_PULL, _SIGNATURE_PULL = 0.004, 0.004  # for each square fifth from `_PLAIN`, and from a given signature
_OPENING_PULL = 0.05  # the same, for the first segment, so that a short input is not left in doubt
_KEY_NOTES, _KEY_REACH, _KEY_PENALTY = 24, 7, 20  # an opening of so many notes must lie so near a given key
# Composers write a remote key on either side, but textbooks give it one. A bare scale or cadence follows
# them: that side counts as so much likelier, which fades with so many notes.
_TEXTBOOK, _TEXTBOOK_NOTES = 0.6, 100
_ANNOUNCED = 8.0  # the score for beginning in the key of a new signature, which also makes the switch free
_HINT = 1.0  # the score for each hinted note
_GAIN = 1.5  # for each `NOTES` notes on the right side, in the units of the costs of switching
_HABIT, _HABIT_NOTES, _HABIT_ROUNDS = 1.0, 24, 2
_CALIBRATION = 0.9  # the power of the chain's odds that best matched its errors in cross-validation
_SAME_KEY = np.exp(-((np.arange(-4, 5) / 0.8) ** 2) / 2)  # how alike two centres are, by their distance


def candidates(parts: Segments) -> Floats:
    """Return the two possible centres of each segment. In each column the centre moves smoothly."""
    centres: Floats = (parts.centre[:, None] + np.array([0, 12]) - _FLATTEST) % 24 + _FLATTEST
    return centres


def describe(parts: Segments) -> Description:
    """Describe the chain whose states are the columns of `candidates`."""
    centre = candidates(parts)
    implied = centre - _PLAIN  # the signature that suits the centre
    from_given = implied - parts.signature[:, None]
    signatures = parts.key[:, None, _SIGNATURES % 12] * (abs(_SIGNATURES - implied[..., None]) < 6)
    opening = np.exp(-parts.start[:, None] / np.array([12, 200]))[:, None]
    of_segments = [parts.minor.sum(axis=1), parts.focus, parts.key.max(axis=1), parts.size / NOTES]
    # Writers weigh the names that each side would need.
    on_side = abs(_REMOTE_NAMES - centre[..., None]) < 6
    needed = on_side * np.sqrt(parts.classes[:, None, _REMOTE_NAMES % 12])
    style = _style(parts)
    state = [
        bumps(implied, -12, 12, 2),
        signatures,
        (signatures * (_SIGNATURES - implied[..., None])).sum(axis=2) / 3,
        np.stack(of_segments, axis=1)[:, None],
        opening,
        bumps(from_given, -12, 12, 3),
        needed,
        style,
    ]
    before = np.maximum(np.arange(len(centre)) - 1, 0)
    leap = centre - centre[before, ::-1]
    switch = [
        parts.cut[:, None],
        np.sign(leap),
        abs(leap) / 4 - 3,
        np.sign(leap) * zero_for_nan(parts.signature - parts.signature[before])[:, None] / 6,
        abs(implied) / 6,
        abs(implied[before, ::-1]) / 6,
        style,
    ]
    prior = -_PULL * implied**2 - _SIGNATURE_PULL * zero_for_nan(from_given) ** 2
    prior[0] -= _OPENING_PULL * np.where(np.isnan(from_given[0]), implied[0], from_given[0]) ** 2
    return Description(state, switch, prior)


def choose(
    parts: Segments, weights: Weights, key: Key | None = None, hint: Floats | None = None
) -> tuple[Floats, Floats]:
    """Return the centre of each segment, and the probability that it is on the right side.

    Music in a given `key` is judged as if it stood in the nearest key that is written on one side only.
    `hint` holds a position or NaN for each note, and each position speaks for the centre nearer to it.
    """
    moved = key.displacement if key else 0
    parts = parts.moved(-moved) if moved else parts
    centres, rows = candidates(parts), np.arange(len(parts.start))
    scores, costs = chains.scores_and_costs(describe(parts), weights, "side")
    announced = _announced(parts, centres)
    scores += _ANNOUNCED * announced
    costs *= 1 - announced
    if key:
        far = np.maximum(abs(centres + moved - key.centre) - _KEY_REACH, 0)
        scores -= _KEY_PENALTY * far * np.exp(-parts.start / _KEY_NOTES)[:, None]
    if hint is not None:
        near = abs(np.repeat(centres + moved, parts.size, axis=0) - hint[:, None]) < 6
        scores += _HINT * np.add.reduceat(near, parts.start, dtype=np.float64)
    likely, _ = chains.probabilities(scores, costs)

    # The path with the most notes right is wanted, not the likeliest, but it must not flicker.
    worth = _GAIN * parts.size[:, None] / NOTES
    merit = likely + _TEXTBOOK * np.exp(-parts.size.sum() / _TEXTBOOK_NOTES) * _usual(parts, centres)
    path = best_path(worth * merit, costs)
    # A composer who changes the signature may well write one key on both sides.
    for _ in range(_HABIT_ROUNDS if np.isnan(parts.signature).all() else 0):
        path = best_path(worth * (merit + _HABIT * _habit(centres, path, parts.size)), costs)
    sure = likely**_CALIBRATION
    return centres[rows, path] + moved, sure[rows, path] / sure.sum(axis=1)


def _style(parts: Segments) -> Floats:
    """Return how long the movement is and how firm its keys are, each as a feature of about -2 to 2."""
    notes = parts.size.sum()
    length, firmness = np.log(notes / 1000) / 2, 10 * (parts.size @ parts.focus) / notes - 8.5
    return np.array([[[length, firmness]]]).clip(-2, 2)


def _announced(parts: Segments, centres: Floats) -> Floats:
    """Return, from 0 to 1, how near each candidate is to the key of a given signature that begins there."""
    begins = np.diff(parts.signature, prepend=np.inf) != 0
    nearness: Floats = zero_for_nan(4 - abs(centres - _PLAIN - parts.signature[:, None])).clip(0, 2) / 2
    return np.where(begins[:, None], nearness, 0)


def _usual(parts: Segments, centres: Floats) -> Floats:
    """Return the probability that each candidate is a key from D♭ to F♯ major, or from E♭ to G♯ minor.

    It is 0 where the signature is given.
    """
    sharps = np.concatenate([np.arange(-5, 7), np.arange(-6, 6)])
    keys = np.hstack([(parts.key - parts.minor)[:, sharps[:12] % 12], parts.minor[:, sharps[12:] % 12]])
    usual: Floats = (keys[:, None] * (abs(centres[..., None] - _PLAIN - sharps) < 6)).sum(axis=2)
    return np.where(np.isnan(parts.signature)[:, None], usual, 0)


def _habit(centres: Floats, path: Ints, size: Ints) -> Floats:
    """Return, for each candidate, the share of the movement's notes in that key that are on its side."""
    places = np.rint(centres - _FLATTEST).astype(np.int64)
    notes = np.convolve(np.bincount(places[np.arange(len(path)), path], size, 25), _SAME_KEY, "same")[places]
    shares: Floats = notes / (notes.sum(axis=1, keepdims=True) + _HABIT_NOTES)
    return shares
