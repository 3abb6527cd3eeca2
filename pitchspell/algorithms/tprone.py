"""TPRONE: the first of Temperley's preference rules alone, as Meredith (2006) implemented it.

Each chord is spelt as near as possible to the mean of the names before it, each weighted by its duration
divided by the time since its onset. Positions on the line of fifths count from F = 0 until `spell` returns.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from pitchspell.algorithms.base import Family, Movement, kernel
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Floats, Ints

_FIRST_CENTRE = 3.0  # D
_ROUNDING = 1e-9  # a target this near a whole number is a tie
_MAX_WINDOW = 10_000
_MAX_POSITION = 60
_NEGLIGIBLE = 50  # exp(-x) counts as 0 from here on, which avoids slow arithmetic on tiny numbers


@dataclass(frozen=True)
class Parameters:
    """The settings of TPRONE. The defaults are TPR1A.

    Parameters
    ----------
    window
        The number of notes of context before a chord, or ``"all"``.
    tie
        Whether the ``sharp`` or the ``flat`` name wins when two are equally near the target.
    offset
        The distance in fifths from the mean of the context to the target.
    lowest, highest
        The flattest and the sharpest name allowed, with F = 0.

    Raises
    ------
    PitchspellError
        If `window` is not from 1 to 10,000, or `lowest` to `highest` is not a range of 12 or more names
        between -60 and 60.
    """

    window: int | Literal["all"] = "all"
    tie: Literal["sharp", "flat"] = "sharp"
    offset: float = 0
    lowest: int = -25
    highest: int = 33

    def __post_init__(self) -> None:
        if self.window != "all" and not 1 <= self.window <= _MAX_WINDOW:
            raise PitchspellError(f"window must be 'all' or 1 to {_MAX_WINDOW} notes, got {self.window}")
        if not -_MAX_POSITION <= self.lowest <= self.highest - 11 <= _MAX_POSITION - 11:
            raise PitchspellError(
                f"lowest to highest must span 12 or more names between -{_MAX_POSITION} and "
                f"{_MAX_POSITION} (F = 0), got {self.lowest} to {self.highest}"
            )


class _Rule(NamedTuple):
    """The parameters that lead from a centre to a name, in a form that a kernel can take."""

    offset: float
    sharp_ties: bool
    lowest: int
    highest: int


def spell(notes: Movement, parameters: Parameters) -> Ints:
    """Return the position on the line of fifths (C = 0) of each of `notes`, in their order.

    `parameters` gives the size of the context and the names allowed.
    """
    if parameters.window == "all":
        window, (rates, shares) = 0, _reciprocal_as_exponentials(int(notes.onset[-1] - notes.onset[0]))
    else:
        window, rates, shares = parameters.window, np.empty(0), np.empty(0)
    rule = _Rule(float(parameters.offset), parameters.tie == "sharp", parameters.lowest, parameters.highest)
    position = np.zeros(len(notes.midi), np.int64)
    _spell_chords(notes, window, rates, shares, rule, np.zeros((3, len(rates))), position)
    return position - 1


def _reciprocal_as_exponentials(span: int) -> tuple[Floats, Floats]:
    """Return rates and shares such that 1/t = Σ share · exp(-rate · t) for 1 ≤ t ≤ span.

    A reciprocal decay has no running sum, but each exponential has one, which makes a context of all earlier
    notes linear in time. The sum is the trapezoid rule for 1/t = ∫ exp(x - t·eˣ) dx, and its step and range
    make it right to one part in 10¹². Rates too slow to show within the span become a single rate of 0.
    """
    step, slowest, fastest = 0.3, 1e-6 / max(span, 1), 45
    rates = np.exp(np.arange(math.log(slowest), math.log(fastest), step))
    sum_of_slower = rates[0] / math.expm1(step)
    return np.append(rates, 0.0), step * np.append(rates, sum_of_slower)


@kernel
def _spell_chords(
    notes: Movement, window: int, rates: Floats, shares: Floats, rule: _Rule, sums: Floats, position: Ints
) -> None:
    """Write each note's `position` on the line of fifths (F = 0).

    The context is either the last `window` notes, summed directly, or all notes, kept as `sums` for each of
    `rates`. A *mass* is a sum of weights, and a *moment* is a sum of weight × position.
    """
    onset, duration, midi = notes.onset, notes.duration, notes.midi
    masses, moments, decay = sums[0], sums[1], sums[2]
    centre, flattest, last_gap = _FIRST_CENTRE, 0, 0
    chord_mass = chord_moment = 0
    for j in range(len(midi)):
        if j == 0 or onset[j] > onset[j - 1]:
            mass = moment = 0.0
            for i in range(max(0, j - window), j):
                weight = duration[i] / (onset[j] - onset[i])
                mass += weight
                moment += weight * position[i]

            gap = onset[j] - onset[max(j - 1, 0)]
            for r in range(len(rates)):
                if gap != last_gap:
                    decay[r] = math.exp(-rates[r] * gap) if rates[r] * gap < _NEGLIGIBLE else 0.0
                masses[r] = (masses[r] + chord_mass) * decay[r]
                moments[r] = (moments[r] + chord_moment) * decay[r]
                mass += shares[r] * masses[r]
                moment += shares[r] * moments[r]
            last_gap, chord_mass, chord_moment = gap, 0, 0

            if mass > 0:
                centre = moment / mass
            target = centre + rule.offset
            middle = math.floor(target + _ROUNDING) + 1 if rule.sharp_ties else math.ceil(target - _ROUNDING)
            flattest = min(max(middle - 6, rule.lowest), rule.highest - 11)
        position[j] = flattest + (7 * midi[j] + 1 - flattest) % 12
        chord_mass += duration[j]
        chord_moment += duration[j] * position[j]


FAMILY = Family(
    name="TPRONE",
    paper="Meredith (2006), The ps13 pitch spelling algorithm, after Temperley (2001)",
    credit="Temperley's first rule",
    spell=spell,
    presets={
        "tpr1a": Parameters(),
        "tpr1b": Parameters(window=100),
        "tpr1c": Parameters(window=1000),
        "tpr1d": Parameters(tie="flat"),
        "tpr1a-m": Parameters(offset=-2),
        "tpr1c-m": Parameters(window=1000, offset=-2),
    },
)
