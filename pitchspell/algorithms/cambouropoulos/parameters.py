"""The features in which Cambouropoulos's versions differ, and the penalties they give."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints

# The search is exponential in the notes that it must name one by one.
_MAX_SIZE = 24
_MAX_UNMERGED_SIZE = 12

# For intervals of 0 to 12 fifths, then for all wider ones: plain (-), or of class C or D.
_GRADES = {"listed": "------CDCCCDDD", "scales25": "------CDCCDDDD", "scales40": "-----CCDCCDDDD"}
_COSTS = {"fifths": list(range(14)), "fifths7": [0, 1, 2, 3, 4, 5, 6, 12, 7, 8, 9, 10, 11, 13]}


@dataclass(frozen=True)
class Parameters:
    """The defaults are CAM03A."""

    order: Literal["onset", "voice"] = "onset"  # voices interleaved, or end to end
    window: Literal["notes", "pitches", "classes"] = "notes"  # what `size` counts
    size: int = 9
    prefix: Literal["kept", "respelled"] = "kept"  # the first third of a window, which has names already
    candidates: Literal["sides", "all"] = "sides"  # may a window mix very sharp and very flat names?
    pairs: Literal["all", "adjacent"] = "all"  # the pairs of notes that are penalised
    intervals: Literal["listed", "scales25", "scales40", "fifths", "fifths7"] = "listed"
    c: int = 1  # penalty for an interval of class C, rare in the scales
    d: int = 2  # and of class D, absent from them
    e1: int = 2  # penalty for a pair with one remote name: C♭, F♭, E♯, B♯ or a double accidental
    e2: int = 4  # and with two
    tiebreak: bool = False  # prefer spellings whose better intervals come last
    shortcut: bool = False  # accept all flats, or all sharps, if that has no penalty
    restrict: Literal["none", "pitches", "classes", "side"] = "none"  # limit a window's different names

    def __post_init__(self) -> None:
        if min(self.c, self.e1, self.e2) < 0 or self.d < 1:
            raise PitchspellError(
                "c, e1 and e2 must be 0 or more and d 1 or more, "
                f"got c = {self.c}, d = {self.d}, e1 = {self.e1}, e2 = {self.e2}"
            )
        if self.size % 3 or not 3 <= self.size <= _MAX_SIZE:
            raise PitchspellError(f"size must be a multiple of 3 from 3 to {_MAX_SIZE}, got {self.size}")
        merging = "pairs = all and e2 below twice the sum of e1 and the penalty for a diminished second"
        if self.size > _MAX_UNMERGED_SIZE and not self.merges_classes():
            raise PitchspellError(f"a size above {_MAX_UNMERGED_SIZE} needs {merging}")
        if self.prefix == "respelled" and self.window != "notes":
            raise PitchspellError("prefix = respelled needs window = notes")
        if self.tiebreak and self.intervals not in _GRADES:
            raise PitchspellError(f"tiebreak needs intervals with classes: {', '.join(_GRADES)}")
        restrictable = self.window == "notes" and self.candidates == "sides" and self.merges_classes()
        if self.restrict != "none" and not restrictable:
            raise PitchspellError(f"restrict needs window = notes, candidates = sides, {merging}")

    def interval_grades(self) -> Ints:
        """0 for plain, 1 for class C and 2 for class D, by distance in fifths; 13 stands for any more."""
        return np.array(["-CD".index(grade) for grade in _GRADES.get(self.intervals, "-" * 14)])

    def interval_costs(self) -> Ints:
        if self.intervals in _COSTS:
            return np.array(_COSTS[self.intervals])
        return np.array([0, self.c, self.d])[self.interval_grades()]

    def merges_classes(self) -> bool:
        """Whether the best spelling of a window is sure to give new notes of one pitch class one name.

        If two such notes have different names, giving both the one or both the other costs on average the
        same against the remaining notes, and under this condition less between the two.
        """
        return self.pairs == "all" and self.e2 < 2 * (self.e1 + int(self.interval_costs()[12]))
