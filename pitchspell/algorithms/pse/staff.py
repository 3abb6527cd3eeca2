"""Spell one staff: find its global key, then a local key for each bar, and then the names."""

from collections.abc import Iterable

import numpy as np

from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.pse import keys, passing_notes, search
from pitchspell.pitch import Ints


class Staff:
    """The notes of a staff, each with its `bar`, which never falls, and the bar's number for messages.

    The notes are in order of onset. Raise `PitchspellError` if a bar is too long for the search.
    """

    def __init__(self, notes: Movement, bar: Ints, numbers: Ints) -> None:
        # A grace note has no duration. It comes before the notes that start with it, and is in no chord.
        self._order = np.lexsort((notes.duration > 0, notes.onset, bar))
        onset, duration, self._midi, _ = notes.take(self._order)
        is_new = (np.diff(onset) != 0) | (np.diff(bar) != 0) | (duration[:-1] == 0)
        self._bars = search.in_steps(self._midi, np.append(0, np.cumsum(is_new)), bar, numbers[self._order])
        self._nodes = search.empty_nodes()
        no_keys = np.full(len(self._bars.numbers), keys.NO_KEY)
        self._costs = np.transpose([self._cheapest(key, no_keys)[0] for key in keys.KEYS])

    def candidates(self) -> list[int]:
        """Return the keys that may be the global one."""
        return keys.global_candidates(self._costs)

    def spell(self, candidates: Iterable[int]) -> tuple[Ints, int]:
        """Return each note's position on the line of fifths, and the global key, the best of `candidates`."""
        spelt = {key: self._cheapest(key, keys.local_keys(self._costs, key)) for key in candidates}
        key = min(spelt, key=lambda key: keys.total(spelt[key][0][:, None]))
        fifths = np.empty(len(self._order), np.int64)
        fifths[self._order] = passing_notes.rewrite(self._midi, spelt[key][1][self._bars.step])
        return fifths, key

    def _cheapest(self, global_key: int, local_keys: Ints) -> tuple[Ints, Ints]:
        return search.cheapest(self._bars, global_key, local_keys, self._nodes)
