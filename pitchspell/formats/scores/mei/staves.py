"""What is in force on an MEI staff, and the notes that are placed on it."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from operator import itemgetter
from typing import NamedTuple

from lxml.etree import _Element as Element

from pitchspell.formats.scores.mei import values
from pitchspell.formats.scores.score import NO_KEY, Interval, signature_alterations, signature_sharps
from pitchspell.timing import Metre


class Signs(NamedTuple):
    """The signature, metre, clef and defaults of a staff."""

    key: Mapping[str, float] = signature_alterations(0)  # the sharps of each letter
    sharps: float = NO_KEY
    bar: float = 4.0  # quarter notes
    beat: float = 1.0
    metre: Metre | None = None
    transposition: Interval = Interval()
    percussion: bool = False
    duration: str | None = None
    octave: str | None = None

    def after(self, element: Element) -> "Signs":
        """Return the signs after a definition of the score or staff, or a signature or clef in a layer."""
        signs = self
        if key := values.key(element):
            signs = signs._replace(key=key, sharps=signature_sharps(key))
        if metre := values.metre(element):
            bar, beat = metre
            signs = signs._replace(bar=bar, beat=beat, metre=Metre(bar / beat, 4 / beat))
        if element.get("trans.semi"):
            steps = int(values.number(element, "trans.diat")) if element.get("trans.diat") else None
            signs = signs._replace(
                transposition=Interval.of(int(values.number(element, "trans.semi")), steps)
            )
        clef = element if element.tag == "clef" else element.find("clef")
        if shape := element.get("clef.shape") if clef is None else clef.get("shape"):
            signs = signs._replace(percussion=shape == "perc")
        return signs._replace(
            duration=element.get("dur.default", signs.duration),
            octave=element.get("oct.default") or element.get("octave.default") or signs.octave,
        )


@dataclass(eq=False)
class Staff:
    """A staff, with its signs from each time on and its octave lines."""

    part: int
    changes: list[tuple[float, Signs]]  # in order of time
    # The first and last onset of each, and its octaves.
    octave_lines: list[tuple[float, float, int]] = field(default_factory=list)

    @property
    def signs(self) -> Signs:
        """Return the latest signs."""
        return self.changes[-1][1]

    def signs_at(self, time: float) -> Signs:
        """Return the signs in force at a time."""
        return self.changes[bisect_right(self.changes, time + 1e-6, key=itemgetter(0)) - 1][1]

    def change(self, time: float, element: Element) -> None:
        """Apply an element from `time` on, but not before a change that another layer has made."""
        if (signs := self.signs.after(element)) != self.signs:
            self.changes.append((max(time, self.changes[-1][0]), signs))


@dataclass(slots=True)
class Note:
    """A ``<note>`` with its place in the score. Times are in quarter notes."""

    element: Element
    onset: float
    duration: float
    staff: Staff
    shown_on: Staff  # another staff, if the voice crosses to it
    layer: int
    bar: int
    bar_start: float
    tie: int
