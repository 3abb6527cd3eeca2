"""Longuet-Higgins's melody speller, in the six versions that Meredith (2006) tested.

Each note is read as a *degree* of one current tonic: its distance in fifths, from -5 (♭2) to 6 (♯4). The
tonic moves when the degrees imply too many chromatic intervals. Only the order of pitch classes counts,
and a run of notes of one pitch class is a single *event*.
"""

from dataclasses import dataclass
from itertools import product
from typing import Literal

import numpy as np

from pitchspell.algorithms.base import Family, Movement
from pitchspell.algorithms.compiling import helper, kernel
from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints

Order = Literal["onset", "voice"]

_FLAT_SECOND, _SHARP_FOURTH = -5, 6  # the flattest and the sharpest degree
_CHROMATIC = 7  # fifths in a chromatic semitone, the smallest chromatic interval
_AFTER_DOMINANT = (-5, -4, -2, -1, 3)  # degrees of the second event that make the first a dominant
_RESTRICTED = (-13, 17)  # G𝄫 to A𝄪
# Fifty accidentals. With no bound at all, an endless sequence of fifths makes ever longer names.
_UNRESTRICTED = (-351, 355)
_SUFFIXES: dict[str, Order] = {"": "onset", "v": "voice"}


@dataclass(frozen=True)
class Parameters:
    """The settings of Longuet-Higgins's speller. The defaults are LH1.

    Parameters
    ----------
    sharp_limit
        A modulation turns a degree that is this sharp, or sharper, into the ♭2 of the new tonic.
    flat_limit
        A modulation turns a degree that is this flat, or flatter, into the ♯4 of the new tonic.
    restricted
        Whether to keep names between G𝄫 and A𝄪. Otherwise they may have up to 50 accidentals.
    order
        Whether the notes are taken by ``onset``, or one ``voice`` after another.

    Raises
    ------
    PitchspellError
        If `flat_limit` is not below `sharp_limit`.
    """

    sharp_limit: int = 3
    flat_limit: int = -2
    restricted: bool = True
    order: Order = "onset"

    def __post_init__(self) -> None:
        if self.flat_limit >= self.sharp_limit:
            raise PitchspellError(
                f"flat_limit must be below sharp_limit, got {self.flat_limit} and {self.sharp_limit}"
            )


def spell(notes: Movement, parameters: Parameters) -> Ints:
    """Return the position on the line of fifths (C = 0) of each of `notes`, in their order.

    The notes are read as one melody, in the order that `parameters` gives.
    """
    rows = notes.by_voice() if parameters.order == "voice" else np.arange(len(notes.midi))
    pitch_class = notes.midi[rows] % 12
    starts_event = np.diff(pitch_class, prepend=-1) != 0
    bounds = _RESTRICTED if parameters.restricted else _UNRESTRICTED
    events = pitch_class[starts_event]
    names = np.full(len(events), _degree(events[0], 0))
    if len(events) > 1:
        _name_events(events, parameters.sharp_limit, parameters.flat_limit, *bounds, names)
    fifths = np.empty_like(rows)
    fifths[rows] = names[np.cumsum(starts_event) - 1]
    return fifths


@kernel
def _name_events(
    events: Ints, sharp_limit: int, flat_limit: int, lowest: int, highest: int, names: Ints
) -> None:
    """Write the position of each event after the first to `names`, given each event's pitch class."""
    tonic = events[0]
    if _degree(events[1], tonic) in _AFTER_DOMINANT:
        tonic += 5  # semitones

    # `before`, `middle` and `after` are the degrees of events j - 1, j and j + 1.
    before, middle = _degree(events[0], tonic), _degree(events[1], tonic)
    doubt = False  # about the tonic; the next event settles it
    for j in range(1, len(events) - 1):
        after = _degree(events[j + 1], tonic)
        if doubt and _is_chromatic(before, after) and not flat_limit < middle < sharp_limit:
            tonic, before, middle, after = _modulate(events, j, middle >= sharp_limit)
        doubt = False
        if _is_chromatic(middle, after):
            if _is_chromatic(before, middle):
                if not flat_limit < middle < sharp_limit:
                    tonic, before, middle, after = _modulate(events, j, middle >= sharp_limit)
            elif _is_chromatic(before, after) and before <= _SHARP_FOURTH:
                doubt = True
            elif after - middle == _CHROMATIC and after < _SHARP_FOURTH:
                middle += 12  # a rising semitone is diatonic: D♯ E, not E♭ E
        names[j] = _within(names[j - 1] + middle - before, lowest, highest)
        before, middle = middle, after
    names[-1] = _within(names[-2] + middle - before, lowest, highest)


@helper
def _degree(pitch_class: int, tonic: int) -> int:
    return (7 * (pitch_class - tonic) - _FLAT_SECOND) % 12 + _FLAT_SECOND


@helper
def _is_chromatic(degree: int, other: int) -> bool:
    return abs(degree - other) >= _CHROMATIC


@helper
def _modulate(events: Ints, j: int, too_sharp: bool) -> tuple[int, int, int, int]:
    """Return the tonic that makes event j its ♭2 or ♯4, then the new degrees of events j - 1, j and j + 1."""
    tonic = events[j] - 7 * (_FLAT_SECOND if too_sharp else _SHARP_FOURTH)
    return tonic, _degree(events[j - 1], tonic), _degree(events[j], tonic), _degree(events[j + 1], tonic)


@helper
def _within(name: int, lowest: int, highest: int) -> int:
    """Return the name, moved back by a diminished second if it lies beyond one of the bounds."""
    return name - 12 if name > highest else name + 12 if name < lowest else name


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
