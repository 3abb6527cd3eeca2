"""Longuet-Higgins's melody speller, in the six versions that Meredith (2006) tested.

Each note is read as a *degree* of one current tonic: its distance in fifths, from -5 (♭2) to 6 (♯4). The
tonic moves when the degrees imply too many chromatic intervals. Only the order of pitch classes counts.
"""

from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np

from pitchspell.algorithms.base import Family, Movement, kernel
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints

Order = Literal["onset", "voice"]

_RESTRICTED = (-13, 17)  # G𝄫 to A𝄪
# Fifty accidentals. With no bound at all, an endless sequence of fifths makes ever longer names.
_UNRESTRICTED = (-351, 355)
_SUFFIXES: dict[str, Order] = {"": "onset", "v": "voice"}


@dataclass(frozen=True)
class Parameters:
    sharp_limit: int = 3  # a modulation makes a degree this sharp, or sharper, into ♭2
    flat_limit: int = -2  # and one this flat, or flatter, into ♯4
    restricted: bool = True  # keep names between G𝄫 and A𝄪
    order: Order = "onset"  # voices interleaved, or end to end

    def __post_init__(self) -> None:
        if self.flat_limit >= self.sharp_limit:
            raise PitchspellError(
                f"flat_limit must be below sharp_limit, got {self.flat_limit} and {self.sharp_limit}"
            )


def spell(notes: Movement, parameters: Parameters) -> Ints:
    rows = notes.by_voice() if parameters.order == "voice" else np.arange(len(notes.midi))
    pitch_class = notes.midi[rows] % 12
    # A run of one pitch class is a single event.
    starts_event = np.diff(pitch_class, prepend=-1) != 0
    steps = _steps(pitch_class[starts_event], parameters.sharp_limit, parameters.flat_limit)
    names = _follow(steps, *(_RESTRICTED if parameters.restricted else _UNRESTRICTED))
    fifths = np.empty_like(rows)
    fifths[rows] = names[np.cumsum(starts_event) - 1]
    return fifths


@kernel
def _steps(events: Ints, sharp_limit: int, flat_limit: int) -> Ints:
    """The interval in fifths that leads to each event; to the first, from C."""
    steps = np.zeros(len(events), np.int64)
    steps[0] = _degree(events[0], 0)
    if len(events) == 1:
        return steps
    tonic = events[0]
    if _degree(events[1], tonic) in (-5, -4, -2, -1, 3):  # the first event was a dominant
        tonic += 5

    # a, b and c are the degrees of three successive events, b that of event j.
    a, b = _degree(events[0], tonic), _degree(events[1], tonic)
    doubt = False
    for j in range(1, len(events) - 1):
        c = _degree(events[j + 1], tonic)
        if doubt and _far(a, c) and not flat_limit < b < sharp_limit:
            tonic, a, b, c = _modulate(events, j, b >= sharp_limit)
        doubt = False
        if _far(b, c):
            if _far(a, b):
                if not flat_limit < b < sharp_limit:
                    tonic, a, b, c = _modulate(events, j, b >= sharp_limit)
            elif _far(a, c) and a <= 6:
                doubt = True
            elif c - b == 7 and c <= 5:  # a rising semitone is diatonic
                b += 12
        steps[j] = b - a
        a, b = b, c
    steps[-1] = b - a
    return steps


@kernel
def _degree(pitch_class: int, tonic: int) -> int:
    return (7 * (pitch_class - tonic) + 5) % 12 - 5


@kernel
def _far(degree: int, other: int) -> bool:
    return abs(degree - other) >= 7


@kernel
def _modulate(events: Ints, j: int, too_sharp: bool) -> tuple[int, int, int, int]:
    """The tonic that makes event j its ♭2 or ♯4, and the new degrees of events j - 1, j and j + 1."""
    tonic = events[j] + (11 if too_sharp else 6)
    return tonic, _degree(events[j - 1], tonic), _degree(events[j], tonic), _degree(events[j + 1], tonic)


@kernel
def _follow(steps: Ints, lowest: int, highest: int) -> Ints:
    names = np.zeros(len(steps), np.int64)
    name = 0
    for j in range(len(steps)):
        name += steps[j]
        if name > highest:
            name -= 12
        elif name < lowest:
            name += 12
        names[j] = name
    return names


FAMILY = Family(
    name="Longuet-Higgins",
    paper="Longuet-Higgins (1976), The perception of melodies",
    spell=spell,
    presets={
        f"lh{number}{suffix}": Parameters(*limits, restricted, order)
        for suffix, order in _SUFFIXES.items()
        for number, (restricted, limits) in enumerate(
            product([True, False], [(3, -2), (3, -1), (2, -1)]), start=1
        )
    },
)
