"""The keys, and the costs of notes and of changes of key, in hundredths of a nat.

Keys are numbered by the pitch class of the tonic, plus 12 for minor. A *degree* is a distance from the tonic
in fifths. The paper prints no probabilities, so both sets of weights are this project's: ``theory`` states
textbook tendencies, and ``estimated`` was fitted to the 11 movements that the paper trains on.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from pitchspell.pitch import Floats, Ints

Weights = Literal["theory", "estimated"]

KEYS = 24
MOST_FLATS = 5  # in a key signature, so the most sharps are 6
MINOR_TONIC = 3  # fifths above the major tonic of the same signature
MINOR = np.arange(KEYS) // 12  # 1 for each minor key
SIGNATURE = (7 * np.arange(KEYS) - MINOR_TONIC * MINOR + MOST_FLATS) % 12 - MOST_FLATS  # of each key


class _Degree(NamedTuple):
    """How likely a degree is, under each set of weights."""

    weight: float  # theory
    log_weight: float  # estimated, for steps
    notes: int  # estimated, for entries: how many had this degree


_MAJOR = {
    -6: _Degree(0.001, -4.1, 1),
    -5: _Degree(0.004, -4.2, 1),
    -4: _Degree(0.02, -2.5, 16),
    -3: _Degree(0.02, -1.6, 42),
    -2: _Degree(0.04, -0.7, 104),
    -1: _Degree(0.7, 2.4, 3110),
    0: _Degree(1, 3.0, 5634),
    1: _Degree(1, 3.1, 6749),
    2: _Degree(0.7, 2.6, 3495),
    3: _Degree(0.7, 1.9, 1705),
    4: _Degree(1, 2.7, 4159),
    5: _Degree(0.7, 2.3, 2646),
    6: _Degree(0.08, 0.5, 407),
    7: _Degree(0.03, -0.1, 179),
    8: _Degree(0.03, -0.2, 127),
    9: _Degree(0.015, -2.3, 13),
    10: _Degree(0.002, -3.0, 5),
}
_MINOR = {
    -8: _Degree(0.001, -4.1, 0),
    -6: _Degree(0.003, -4.3, 0),
    -5: _Degree(0.04, -2.9, 5),
    -4: _Degree(0.6, 1.7, 802),
    -3: _Degree(1, 2.2, 1381),
    -2: _Degree(0.25, -0.5, 67),
    -1: _Degree(0.7, 1.9, 1106),
    0: _Degree(1, 2.3, 2013),
    1: _Degree(1, 2.6, 2727),
    2: _Degree(0.7, 2.1, 1345),
    3: _Degree(0.12, 0.0, 133),
    4: _Degree(0.04, -1.5, 27),
    5: _Degree(0.5, 2.1, 1086),
    6: _Degree(0.06, 0.6, 227),
    7: _Degree(0.003, -2.1, 11),
}
DEGREES = (_MAJOR, _MINOR)
PLACES = max(map(len, DEGREES))  # in a table that has room for the degrees of either mode

# By the size of a step in fifths; the last stands for 13 or more. Theory treats a repeated note apart.
_STEP_WEIGHT = (math.nan, 1, 3, 1, 1, 3, 0.5, 1, 0.2, 0.2, 0.2, 0.02, 0.001, 0.02)
_STEP_LOG_WEIGHT = (1.4, -0.3, 0.8, 0.4, 0.0, 1.2, -0.6, 0.2, -0.8, -0.8, -0.2, -1.3, -1.3, -1.3)
_REPEAT_WEIGHT, _LEAST_WHEN_REPEATED = 3, 0.5  # theory: any degree may well be repeated
_RESOLUTION_WEIGHT = 6  # theory
_LOG_WEIGHT_UP, _LOG_WEIGHT_DOWN = 0.7, 1.2  # estimated, for a resolution
_PSEUDOCOUNT = 0.5  # estimated: keeps a degree possible even if no note had it


class NoteCosts(NamedTuple):
    """The cost of each note as an *entry*, which follows no note, and as a *step* from the note before.

    A pitch class has two *readings* in a key, the lower degree first. Often they are the same degree.
    """

    degree: Ints  # by key, pitch class and reading
    entry: Ints  # likewise
    step: Ints  # by key, then the pitch class and reading of the note before, then those of the note


class Probabilities(NamedTuple):
    """How likely each degree of one mode is. Degrees are in the order of that mode's `DEGREES`."""

    entry: Floats
    step: Floats  # by the degree before, then by the degree


class Estimate(NamedTuple):
    """The parameters that are fitted to scores. The log weights that apply to a step add up."""

    degree: Sequence[Sequence[float]]  # log weights, by mode and degree
    size: Sequence[float]  # log weights, by the size of the step
    resolution: Sequence[float]  # log weights, upwards and downwards
    notes: Sequence[Sequence[int]]  # how many had each degree, by mode; they give the entries

    def probabilities(self) -> list[Probabilities]:
        """Return the probabilities in major and in minor."""
        modes = []
        for minor in (0, 1):
            size, up, down = step_kinds(minor)
            resolution = self.resolution[0] * up + self.resolution[1] * down
            step = np.exp(np.array(self.degree[minor]) + np.array(self.size)[size] + resolution)
            modes.append(Probabilities(shares(np.array(self.notes[minor]) + _PSEUDOCOUNT), shares(step)))
        return modes


ESTIMATED = Estimate(
    [[each.log_weight for each in degrees.values()] for degrees in DEGREES],
    _STEP_LOG_WEIGHT,
    (_LOG_WEIGHT_UP, _LOG_WEIGHT_DOWN),
    [[each.notes for each in degrees.values()] for degrees in DEGREES],
)


def probabilities(weights: Weights) -> list[Probabilities]:
    """Return the probabilities in major and in minor, under the given set of `weights`."""
    return ESTIMATED.probabilities() if weights == "estimated" else [_theory(minor) for minor in (0, 1)]


@cache
def note_costs(weights: Weights) -> NoteCosts:
    """Return the degrees and costs of every pitch class in every key, under the given set of `weights`."""
    return tabulate(probabilities(weights))


def tabulate(modes: Sequence[Probabilities]) -> NoteCosts:
    """Return the degrees and costs of every pitch class in every key, from each mode's probabilities."""
    rows = []
    for minor, places in zip(MINOR.tolist(), readings(), strict=True):
        entry, step = map(costs, modes[minor])
        rows.append((np.array(list(DEGREES[minor]))[places], entry[places], step[places][:, :, places]))
    return NoteCosts(*(np.ascontiguousarray(table) for table in zip(*rows, strict=True)))


def readings() -> Ints:
    """Return the place in its mode's `DEGREES` of each reading, by key, pitch class and reading."""
    keys = []
    for degrees in DEGREES:
        listed = np.array(list(degrees))
        on_c = np.array([np.flatnonzero(7 * listed % 12 == semitones)[[0, -1]] for semitones in range(12)])
        keys += [np.roll(on_c, tonic, axis=0) for tonic in range(12)]
    return np.array(keys)


def step_kinds(minor: int) -> tuple[Ints, Ints, Ints]:
    """Return each step's size, and 1 where it resolves upwards or downwards, as three tables.

    The tables are laid out as `Probabilities.step` is. `minor` is 0 or 1.
    """
    after = np.array(list(DEGREES[minor]))
    before = after[:, None]
    # A chromatic degree resolves by a diatonic semitone, five fifths, in the direction of its accidental.
    up = (after == before - 5) & (before >= (4 if minor else 6))  # from ♯3 in minor, or ♯4 in major
    down = (after == before + 5) & (before <= (-5 if minor else -2))  # from ♭2 in minor, or ♭7 in major
    return np.minimum(abs(after - before), len(_STEP_WEIGHT) - 1), up.astype(np.int64), down.astype(np.int64)


def key_change_costs(change: int, per_fifth: int, mode_change: int) -> Ints:
    """Return the cost of going from each key (row) to each key (column). Staying costs nothing.

    A change costs `change`, plus `per_fifth` for each fifth between the signatures, plus `mode_change`
    between major and minor. Parallel keys count as one fifth apart.
    """
    keys = np.arange(KEYS)
    distance = abs((SIGNATURE[:, None] - SIGNATURE + 6) % 12 - 6)
    distance[keys, (keys + 12) % KEYS] = 1
    costs: Ints = change + per_fifth * distance + mode_change * (MINOR[:, None] != MINOR)
    costs[keys, keys] = 0
    return costs


def shares(weights: Floats) -> Floats:
    """Return each weight's share of the total of its row."""
    result: Floats = weights / weights.sum(axis=-1, keepdims=True)
    return result


def costs(probability: Floats) -> Ints:
    """Return the negative logarithm of each probability, in hundredths of a nat."""
    result: Ints = np.rint(-100 * np.log(probability)).astype(np.int64)
    return result


def _theory(minor: int) -> Probabilities:
    """Return the probabilities of one mode under the weights ``theory``."""
    weight = np.array([each.weight for each in DEGREES[minor].values()])
    size, up, down = step_kinds(minor)
    step = weight * np.array(_STEP_WEIGHT)[size] * np.where(up | down, _RESOLUTION_WEIGHT, 1)
    np.fill_diagonal(step, _REPEAT_WEIGHT * np.maximum(weight, _LEAST_WHEN_REPEATED))
    return Probabilities(shares(weight), shares(step))
