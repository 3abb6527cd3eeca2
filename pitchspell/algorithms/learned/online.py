"""Spell notes as they come, from the notes before them alone."""

from functools import cached_property

import numpy as np

from pitchspell.algorithms.learned import live_sides
from pitchspell.algorithms.learned.evidence import Evidence, evidence, names
from pitchspell.algorithms.learned.layers import Layer
from pitchspell.algorithms.learned.live_sides import CENTRES
from pitchspell.algorithms.learned.memory import Clock
from pitchspell.algorithms.learned.network import (
    Network,
    Weights,
    key_signatures,
    signature_input,
)
from pitchspell.algorithms.learned.paths import Paths
from pitchspell.keys import Key
from pitchspell.pitch import Ints, without_triple_accidentals

_CHUNK = 4096


class Stream:
    """A movement in progress. However its notes are divided among calls, they get the same names."""

    def __init__(self, weights: Weights, key: Key | None = None) -> None:
        self._weights, self._key = weights, key
        self._clock, self._network = Clock(), Network(weights)
        self._memories = self._network.empty_memories(1)
        self._paths = {given: Paths(len(CENTRES), live_sides.STEP_COST) for given in (None, key)}
        self._count = self._onset = 0
        self._in_scale = True  # whether every note so far belongs to the given key

    @cached_property
    def _tables(self) -> Layer:
        """The decoder's tables. They are read late, because training runs the network before it has them."""
        return live_sides.tables(self._weights)

    def spell(self, onset: Ints, midi: Ints) -> Ints:
        """Return the positions on the line of fifths of further notes."""
        chunks = (slice(start, start + _CHUNK) for start in range(0, len(midi), _CHUNK))
        return np.concatenate(
            [self.decode(midi[rows], self.forward_pass(onset[rows], midi[rows])) for rows in chunks]
        )

    def forward_pass(self, onset: Ints, midi: Ints) -> Evidence:
        """Return the network's evidence on further notes, which `decode` must get next."""
        before = np.concatenate([[self._onset if self._count else onset[0]], onset[:-1]])
        self._onset = onset[-1]
        timing = self._clock.follow(midi, (onset - before).astype(np.float64))
        told = signature_input(midi, key_signatures(self._key, len(midi)))
        return evidence(midi, self._network([timing], told, self._memories))

    def decode(self, midi: Ints, found: Evidence) -> Ints:
        """Return the positions of further notes, from the network's evidence on them."""
        centres = self._centres(found, None)
        fifths = names(midi, found, centres, self._weights)[0]
        if self._key:
            fifths += live_sides.same_side(centres, self._centres(found, self._key))
            if self._in_scale:
                in_scale = np.logical_and.accumulate(self._key.holds(midi))
                fifths, self._in_scale = np.where(in_scale, self._key.names(midi), fifths), in_scale[-1]
        self._count += len(midi)
        return without_triple_accidentals(fifths)

    def _centres(self, found: Evidence, key: Key | None) -> Ints:
        scores = live_sides.centre_scores(found, self._count, self._tables, key)
        leaders, _ = self._paths[key].extend(scores, live_sides.jump_costs(found, self._weights))
        return CENTRES[leaders] + (key.displacement if key else 0)
