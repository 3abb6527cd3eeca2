"""Find the noteheads that ties join. Times are in quarter notes, and noteheads are known by their index."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Collection, Mapping
from operator import itemgetter
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pitchspell.pitch import Floats, Ints

_Mask: TypeAlias = NDArray[np.bool_]

TIE_START = 1
TIE_STOP = 2
TIE_MAY_STOP = 4  # for formats that mark only the start of a tie
TIE_OUT, TIE_IN = 8, 16  # the halves of a tie over a jump, in a format that tells them from other ties
TIE_RINGS = 32  # a tie that is meant to lead nowhere
TIES = {"start": TIE_START, "continue": TIE_START | TIE_STOP, "stop": TIE_STOP}  # as MusicXML names them

# A tie may reach over other pitches, as from a spread chord, but not further than this many quarter notes.
TIE_REACH = 4.0
_MAX_OPEN_TIES = 16  # on one pitch in one part


class _OpenTie(NamedTuple):
    end: float
    voice: float
    head: int


class Ties:
    """The ties of one movement. `heads` has an array for each field of a `Notehead`."""

    def __init__(self, heads: Mapping[str, Floats], onset: Floats, end: Floats, flags: Ints) -> None:
        self._onset, self._end, self._flags, self._voice = onset, end, flags, heads["voice"]
        self._string = heads["part"] * 128 + heads["midi"]  # a tie stays on one pitch in one part
        self.first = np.arange(len(onset))  # of each notehead's chain
        self._continued = np.zeros(len(onset), bool)
        if (flags & TIE_START).any():
            self._join()

    def _join(self) -> None:
        onsets, ends, flags = self._onset, self._end, self._flags
        struck = _previous_onsets(self._string, onsets)
        # Every MuseData note may stop a tie, but only those that begin where one ends can.
        may_stop = (flags & TIE_MAY_STOP > 0) & np.isin(onsets, ends[flags & TIE_START > 0])
        tied = np.flatnonzero(may_stop | (flags & (TIE_START | TIE_STOP) > 0))
        tied = tied[np.lexsort((ends[tied] > onsets[tied], onsets[tied]))]  # grace notes first
        open_ties: dict[float, deque[_OpenTie]] = defaultdict(lambda: deque(maxlen=_MAX_OPEN_TIES))
        columns = (column[tied].tolist() for column in (onsets, ends, flags, self._string, self._voice))
        for head, onset, end, tie, string, voice in zip(tied.tolist(), *columns, strict=True):
            waiting = open_ties[string]
            if waiting and tie & (TIE_STOP | TIE_MAY_STOP):
                fits = [((abs(onset - other.end), other.voice != voice), other) for other in waiting]
                (gap, _), nearest = min(fits, key=itemgetter(0))
                if not gap or (
                    tie & TIE_STOP and gap <= TIE_REACH and not nearest.end <= struck[head] < onset
                ):
                    waiting.remove(nearest)
                    self.first[head], self._continued[nearest.head] = self.first[nearest.head], True
            if tie & TIE_START:
                waiting.append(_OpenTie(end, voice, head))

    def join_unended(self, returns: Floats) -> list[int]:
        """Lead each tie that has no end to the next note of its voice, if that has the same pitch.

        Return the noteheads from which those ties lead. None crosses a time at which a repeat `returns`.
        """
        flags, begins = self._flags, self.first == np.arange(len(self.first))
        # A start and a stop on one note, with no other note for either, are MusicXML's half of a tie.
        is_meant = (flags & TIE_RINGS > 0) | ((flags & TIE_STOP > 0) & begins)
        lasts = self._end > self._onset  # on a grace note, such a tie is mostly a slur
        unended = np.flatnonzero((flags & TIE_START > 0) & ~self._continued & ~is_meant & lasts)
        if not len(unended):
            return []
        unended = unended[~np.isin(self._end[unended], returns)]
        following = np.flatnonzero(begins & lasts & np.isin(self._onset, self._end[unended]))
        places = {(self._onset[head], self._string[head], self._voice[head]): head for head in following}
        joined = []
        for head in unended[np.argsort(self._end[unended], kind="stable")].tolist():
            place = self._end[head], self._string[head], self._voice[head]
            if place in places:
                self.first[places.pop(place)], self._continued[head] = self.first[head], True
                joined.append(head)
        while (self.first[self.first] != self.first).any():
            self.first = self.first[self.first]
        return joined

    def over_jumps(self, joints: Floats) -> list[tuple[int, int]]:
        """Return the pairs of noteheads that are tied over a jump, as into a second ending.

        `joints` are the times at which music can leave or enter its written order. A tie that lacks its other
        end at one of them gets the nearest fitting end at another, and an earlier one if there is any.
        """
        flags, is_first = self._flags, self.first == np.arange(len(self.first))
        leaves = (flags & (TIE_START | TIE_OUT) > 0) & (flags & TIE_RINGS == 0)
        enters = flags & (TIE_STOP | TIE_IN) > 0
        if not (leaves & ~self._continued).any() and not (enters & is_first).any():
            return []
        leaves, enters = leaves & np.isin(self._end, joints), enters & np.isin(self._onset, joints)
        pairs = self._nearest(enters & is_first, self._onset, leaves, self._end)
        leaves[[other for _, other in pairs]] = False
        return pairs + self._nearest(leaves & ~self._continued, self._end, enters, self._onset)

    def _nearest(self, loose: _Mask, own: Floats, partners: _Mask, theirs: Floats) -> list[tuple[int, int]]:
        """Pair each `loose` notehead with one of the `partners`. `own` and `theirs` are their times."""
        on_string = defaultdict(list)
        for head in sorted(np.flatnonzero(partners).tolist(), key=theirs.__getitem__):
            on_string[self._string[head]].append(head)
        return [
            (head, others[max(bisect_left(others, own[head], key=theirs.__getitem__) - 1, 0)])
            for head in np.flatnonzero(loose).tolist()
            if (others := on_string[self._string[head]])
        ]


def groups(pairs: Collection[tuple[int, int]]) -> dict[int, int]:
    """Return the lowest of the numbers to which a chain of `pairs` links each number in them."""
    neighbours, lowest = defaultdict(list), dict[int, int]()
    for one, other in pairs:
        neighbours[one].append(other)
        neighbours[other].append(one)
    for start in sorted(neighbours):
        waiting = [start]
        while waiting:
            if (number := waiting.pop()) not in lowest:
                lowest[number] = start
                waiting += neighbours[number]
    return lowest


def _previous_onsets(strings: Floats, onsets: Floats) -> Floats:
    """Return, for each notehead, the onset of the one before it on its string, or -1 for the first."""
    order = np.lexsort((onsets, strings))
    previous = np.full(len(onsets), -1.0)
    previous[order[1:]] = np.where(np.diff(strings[order]) == 0, onsets[order[:-1]], -1)
    return previous
