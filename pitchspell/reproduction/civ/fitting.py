"""Fit CIV's note probabilities to music whose names are known.

The keys are not known. So the fitting alternates: it gives each bar the key that best explains the names, and
then finds the parameters under which the resulting degrees are likeliest.
"""

from collections.abc import Sequence

import numpy as np

from pitchspell.algorithms.civ import model
from pitchspell.algorithms.civ.model import PLACES, Estimate, Probabilities
from pitchspell.algorithms.civ.search import LinkedNotes
from pitchspell.pitch import Floats, Ints

_ROUNDS = 3
_PENALTY = 0.15  # times the sum of the squared log weights
_FOREIGN_COST = 1500  # of a name that is no degree of the key, in hundredths of a nat
_WIDEST_STEP = 11  # in fifths; wider ones are too rare for weights of their own
_NEWTON_STEPS = 100

# The keys as they may be written, so that F♯ major and G♭ major are two.
_SIGNATURE, _MINOR = (column.ravel() for column in np.meshgrid(np.arange(-11, 12), (0, 1)))
_TONIC = _SIGNATURE + model.MINOR_TONIC * _MINOR
_KEY = 7 * _TONIC % 12 + 12 * _MINOR


def fit(pieces: Sequence[tuple[LinkedNotes, Ints]], key_change: Ints) -> Estimate:
    """Return the parameters that fit `pieces`, each of which is some notes and their names (C = 0).

    `key_change` holds the costs from key to key, which are not fitted. The first keys are found with the
    weights ``theory``.
    """
    modes = model.probabilities("theory")
    for _ in range(_ROUNDS):
        notes, steps = np.zeros((2, PLACES), np.int64), np.zeros((2, PLACES, PLACES), np.int64)
        for linked, fifths in pieces:
            places = _places(fifths)
            key = _best_keys(linked, places, modes, key_change)[linked.bar]
            minor, place, link = _MINOR[key], places[np.arange(len(key)), key], linked.link
            known = place >= 0
            follows = known & (link >= 0) & known[link] & (key[link] == key)
            np.add.at(notes, (minor[known], place[known]), 1)
            np.add.at(steps, (minor[follows], place[link[follows]], place[follows]), 1)
        estimate = _estimate(notes, steps)
        modes = estimate.probabilities()
    return estimate


def _places(fifths: Ints) -> Ints:
    """Return, by note and written key, the place of the note's degree in `model.DEGREES`, or -1."""
    degree = fifths[:, None] - _TONIC
    places = np.full(degree.shape, -1)
    for minor, degrees in enumerate(model.DEGREES):
        for place, listed in enumerate(degrees):
            places[(degree == listed) & (minor == _MINOR)] = place
    return places


def _best_keys(notes: LinkedNotes, places: Ints, modes: Sequence[Probabilities], key_change: Ints) -> Ints:
    """Return each bar's written key in the analysis of least cost, by Viterbi's algorithm."""
    # The spare last place is that of a foreign name, after which a voice starts afresh.
    entry, step = np.full((2, PLACES + 1), _FOREIGN_COST), np.empty((2, PLACES + 1, PLACES + 1), np.int64)
    for minor, mode in enumerate(modes):
        count = len(mode.entry)
        entry[minor, :count] = model.costs(mode.entry)
        step[minor] = entry[minor]
        step[minor, :count, :count] = model.costs(mode.step)
    afresh, stepping = entry[_MINOR, places], step[_MINOR, places[notes.link], places]
    linked = notes.link >= 0
    kept, changed = (
        np.add.reduceat(np.where(follows[:, None], stepping, afresh), notes.bar_start[:-2])
        for follows in (linked, linked & (notes.bar[notes.link] == notes.bar))
    )

    moves, stays = key_change[_KEY][:, _KEY], np.eye(len(_KEY), dtype=bool)
    least, sources = changed[0], []
    for bar in range(1, len(kept)):
        totals = least[:, None] + np.where(stays, kept[bar], moves + changed[bar])
        sources.append(totals.argmin(axis=0))
        least = totals.min(axis=0)
    path = [least.argmin()]
    for source in reversed(sources):
        path.append(source[path[-1]])
    return np.array(path[::-1])


def _estimate(notes: Ints, steps: Ints) -> Estimate:
    """Return the parameters for these counts of degrees and of steps, which are by mode and place."""
    major, minor = map(len, model.DEGREES)
    ends = np.cumsum([major, minor, _WIDEST_STEP + 1])
    unit = np.eye(ends[-1] + 2)
    tables: list[tuple[Floats, Ints]] = []
    for mode, (first, count) in enumerate([(0, major), (major, minor)]):
        size, up, down = model.step_kinds(mode)
        features = unit[first + np.arange(count)] + unit[ends[1] + np.minimum(size, _WIDEST_STEP)]
        features += up[..., None] * unit[-2] + down[..., None] * unit[-1]
        tables += zip(features, steps[mode, :count, :count], strict=True)
    in_major, in_minor, by_size, resolution = (part.tolist() for part in np.split(_maximise(tables), ends))
    by_size += by_size[-1:] * (len(model.ESTIMATED.size) - len(by_size))
    counts = [notes[0, :major].tolist(), notes[1, :minor].tolist()]
    return Estimate([in_major, in_minor], by_size, resolution, counts)


def _maximise(choices: Sequence[tuple[Floats, Ints]]) -> Floats:
    """Return the log weights with the greatest penalised likelihood, by Newton's method.

    Each of `choices` is about one degree. It has the features of each step from there, and its count.
    """
    weights = np.zeros(choices[0][0].shape[1])
    for _ in range(_NEWTON_STEPS):
        slope, curvature = -2 * _PENALTY * weights, 2 * _PENALTY * np.eye(len(weights))
        for features, counts in choices:
            probability = model.shares(np.exp(features @ weights))
            centred = features - probability @ features
            slope += counts @ centred
            curvature += counts.sum() * (centred.T * probability) @ centred
        move = np.linalg.solve(curvature, slope)
        weights += move / max(1, abs(move).max())  # a full step can overshoot while it is long
        if abs(move).max() < 1e-9:
            break
    return weights
