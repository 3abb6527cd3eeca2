"""Spell notes as they come, from the notes before them alone."""

import numpy as np

from pitchspell.algorithms.learned import sides
from pitchspell.algorithms.learned.memory import Clock
from pitchspell.algorithms.learned.network import Network, Weights, product_by_rows
from pitchspell.algorithms.learned.paths import Paths
from pitchspell.algorithms.learned.sides import CENTRES, Evidence
from pitchspell.keys import Key
from pitchspell.pitch import Ints

_CHUNK = 4096


class Stream:
    """A movement in progress. However its notes are divided among calls, they get the same names."""

    def __init__(self, weights: Weights, key: Key | None = None) -> None:
        self._weights, self._key = weights, key
        self._clock, self._network = Clock(), Network(weights, product_by_rows, look_ahead=False)
        self._paths = {given: Paths(len(CENTRES), sides.STEP_COST) for given in (None, key)}
        self._count = self._onset = 0

    def spell(self, onset: Ints, midi: Ints) -> Ints:
        chunks = (slice(start, start + _CHUNK) for start in range(0, len(midi), _CHUNK))
        return np.concatenate(
            [self.decode(midi[rows], self.forward_pass(onset[rows], midi[rows])) for rows in chunks]
        )

    def forward_pass(self, onset: Ints, midi: Ints) -> Evidence:
        before = np.concatenate([[self._onset if self._count else onset[0]], onset[:-1]])
        self._onset = onset[-1]
        timing = self._clock.follow(midi, (onset - before).astype(np.float64))
        return sides.evidence(midi, self._network([timing]))

    def decode(self, midi: Ints, found: Evidence) -> Ints:
        centres = self._centres(found, None)
        fifths = sides.names(midi, found, centres, self._weights)[0]
        if self._key:
            fifths += sides.same_side(centres, self._centres(found, self._key))
        self._count += len(midi)
        return fifths

    def _centres(self, found: Evidence, key: Key | None) -> Ints:
        scores = sides.centre_scores(found, self._count, self._weights, product_by_rows, key)
        leaders, _ = self._paths[key].extend(scores, jump_costs=sides.jump_costs(found, self._weights))
        return CENTRES[leaders] + sides.displacement(key)
