"""The features in which Cambouropoulos's versions differ, and the penalties they give."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pitchspell.errors import PitchspellError
from pitchspell.pitch import Ints

# The search is exponential in the notes that it must name one by one.
_MAX_SIZE = 24
_MAX_UNMERGED_SIZE = 12

WIDEST = 13  # fifths; this interval stands for all wider ones
_DIMINISHED_SECOND = 12  # fifths
# For intervals of 0 to `WIDEST` fifths: plain (-), or of class C or D.
_GRADES = {"listed": "------CDCCCDDD", "scales25": "------CDCCDDDD", "scales40": "-----CCDCCDDDD"}
_COSTS = {"fifths": list(range(WIDEST + 1)), "fifths7": [0, 1, 2, 3, 4, 5, 6, 12, 7, 8, 9, 10, 11, 13]}


@dataclass(frozen=True)
class Parameters:
    """The settings of Cambouropoulos's speller. The defaults are CAM03A.

    Parameters
    ----------
    order
        Whether the notes are taken by ``onset``, or one ``voice`` after another.
    window, size
        A window holds `size` ``notes``, different ``pitches`` or different pitch ``classes``. The size is a
        multiple of 3, up to 24 if `merges_classes` is true and otherwise up to 12.
    prefix
        Whether the first third of a window, which has names already, is ``kept`` or ``respelled``.
        Respelling needs windows of notes.
    candidates
        ``sides`` forbids a mix of very sharp and very flat names in one window, and ``all`` allows it.
    pairs
        Whether ``all`` pairs of notes are penalised, or only ``adjacent`` ones.
    intervals
        Intervals are put into classes by Cambouropoulos's list (``listed``) or by how often they occur in
        the scales (``scales25``, ``scales40``). Or they cost their length in fifths (``fifths``), with the
        chromatic semitone moved up to 12 (``fifths7``).
    c, d
        The penalties for an interval of class C (rare in the scales) and of class D (absent from them).
        `c` is 0 or more, and `d` is 1 or more.
    e1, e2
        The penalties, 0 or more, for a pair with one and with two *remote* names: C♭, F♭, E♯, B♯ and the
        double accidentals.
    tiebreak
        Whether to prefer spellings whose better intervals come last. This needs intervals in classes.
    shortcut
        Whether to accept all flats, or else all sharps, if that has no penalty.
    restrict
        A window may have no more different names than ``pitches`` or than pitch ``classes``, or must have
        all its names on one ``side``. This needs windows of notes, ``sides`` and `merges_classes`.

    Raises
    ------
    PitchspellError
        If a value is out of range, or lacks another setting that it needs.
    """

    order: Literal["onset", "voice"] = "onset"
    window: Literal["notes", "pitches", "classes"] = "notes"
    size: int = 9
    prefix: Literal["kept", "respelled"] = "kept"
    candidates: Literal["sides", "all"] = "sides"
    pairs: Literal["all", "adjacent"] = "all"
    intervals: Literal["listed", "scales25", "scales40", "fifths", "fifths7"] = "listed"
    c: int = 1
    d: int = 2
    e1: int = 2
    e2: int = 4
    tiebreak: bool = False
    shortcut: bool = False
    restrict: Literal["none", "pitches", "classes", "side"] = "none"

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
        """Return the grade of each interval of 0 to `WIDEST` fifths: 0 if plain, 1 for C and 2 for D."""
        return np.array(["-CD".index(grade) for grade in _GRADES.get(self.intervals, "-" * (WIDEST + 1))])

    def interval_costs(self) -> Ints:
        """Return the penalty for each interval of 0 to `WIDEST` fifths."""
        if self.intervals in _COSTS:
            return np.array(_COSTS[self.intervals])
        return np.array([0, self.c, self.d])[self.interval_grades()]

    def merges_classes(self) -> bool:
        """Return whether a window's best spelling is sure to give its new notes one name per pitch class.

        If two such notes have different names, giving both the one or both the other costs on average the
        same against the remaining notes, and under this condition less between the two.
        """
        return self.pairs == "all" and self.e2 < 2 * (
            self.e1 + int(self.interval_costs()[_DIMINISHED_SECOND])
        )
