"""Train CIV on notes without names, by the Baum-Welch algorithm. The sums over all analyses are exact.

Given the keys, each voice is a chain with at most two readings of a note, and a change of key cuts it. So a
bar's hidden state is its key and its *age*: the number of bars since the key began. A chain forgets its past
at any note with one reading. Hence all ages from some *depth* upwards behave alike, and are one state.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.civ import model
from pitchspell.algorithms.civ.model import KEYS, MINOR, PLACES, Probabilities
from pitchspell.algorithms.civ.search import LinkedNotes
from pitchspell.pitch import Floats, Ints

_LEAST = 1e-12  # probability, so that music unlike the training's still has an analysis
_AFRESH = PLACES  # stands for the degree before a note that follows no other
_STAYS = np.eye(KEYS, dtype=bool)
# Changes of key are equally likely if they have the same modes and the same interval between the tonics.
_KIND_OF_CHANGE = (np.arange(KEYS) - np.arange(KEYS)[:, None]) % 12 + 12 * MINOR + 24 * MINOR[:, None]


class Model(NamedTuple):
    """All of CIV's probabilities. Every key is equally likely to be the first, and equally likely to last."""

    modes: Sequence[Probabilities]
    key: Floats  # from the key of one bar (row) to that of the next (column)

    def key_change_costs(self) -> Ints:
        """Return the costs from key to key as the search takes them, where staying costs nothing."""
        return model.costs(self.key / self.key[0, 0])


def from_costs(modes: Sequence[Probabilities], key_change: Ints) -> Model:
    """Return the model with these probabilities of notes, and these costs from key to key."""
    return Model(modes, model.shares(np.exp(-key_change / 100)))


def train(pieces: Sequence[LinkedNotes], current: Model) -> Iterator[tuple[Model, float]]:
    """Yield `current` and then each better model without end, with its log-likelihood of `pieces` in nats."""
    readings = model.readings()
    depths = [[_depths(notes, readings[key]) for key in range(KEYS)] for notes in pieces]
    while True:
        # By mode, the degree before and the degree.
        table, counts = np.zeros((2, 2, PLACES + 1, PLACES))
        for minor, (entry, step) in enumerate(current.modes):
            table[minor, _AFRESH, : len(entry)], table[minor, : len(entry), : len(entry)] = entry, step
        moves, likelihood = np.zeros((KEYS, KEYS)), 0.0
        for notes, depth in zip(pieces, depths, strict=True):
            likelihood += _expect(notes, np.array(depth), readings, table, current.key, counts, moves)
        yield current, likelihood
        current = _maximise(current, counts, moves)


def _maximise(old: Model, counts: Floats, moves: Floats) -> Model:
    """Return the model under which the expected `counts` of notes and `moves` between keys are likeliest."""
    modes = []
    for minor, (entry, step) in enumerate(old.modes):
        own = counts[minor, :, : len(entry)]
        modes.append(Probabilities(_shares(own[_AFRESH], entry), _shares(own[: len(entry)], step)))
    pooled = np.bincount(_KIND_OF_CHANGE.ravel(), moves.ravel())[_KIND_OF_CHANGE]
    changes = _shares(*(table[~_STAYS].reshape(KEYS, -1) for table in (pooled, old.key)))
    stay, change = _shares(*(np.array([t[_STAYS].sum(), t[~_STAYS].sum()]) for t in (moves, old.key)))
    key = np.full((KEYS, KEYS), stay)
    key[~_STAYS] = change * changes.ravel()
    return Model(modes, key)


def _shares(counts: Floats, old: Floats) -> Floats:
    """Return each count's share of its row. A row with no counts keeps the proportions of `old`."""
    seen = counts.sum(axis=-1, keepdims=True) > 0
    return model.shares(np.maximum(model.shares(np.where(seen, counts, old)), _LEAST))


def _expect(
    notes: LinkedNotes, depth: Ints, readings: Ints, table: Floats, key: Floats, counts: Floats, moves: Floats
) -> float:
    """Add one movement's expected notes to `counts` and its keys to `moves`; return its log-likelihood."""
    ages = depth.max() + 1
    evidence = np.full((KEYS, depth.shape[1], ages), -np.inf)
    high = np.empty((len(notes.bar), ages))
    for k in range(KEYS):
        _filter(notes, depth[k], readings[k], table[MINOR[k]], high, evidence[k])
    best = evidence.max(axis=(0, 2), keepdims=True)
    posterior = np.zeros_like(evidence)
    likelihood = _forward_backward(np.exp(evidence - best), depth, key, posterior, moves)
    for k in range(KEYS):
        # Filtering again is cheaper than keeping `high` for every key.
        _filter(notes, depth[k], readings[k], table[MINOR[k]], high, evidence[k])
        _count(notes, depth[k], readings[k], table[MINOR[k]], high, posterior[k], counts[MINOR[k]])
    return likelihood + float(best.sum())


@kernel
def _depths(notes: LinkedNotes, readings: Ints) -> Ints:
    """Return each bar's depth in one key. It is at least 1, so that the age 0 always means a new key."""
    depth = np.ones(notes.bar[-1] + 1, np.int64)
    origin = notes.bar.copy()  # the earliest bar on which a note's probability depends
    for note in range(len(origin)):
        before, bar = notes.link[note], notes.bar[note]
        if before >= 0:
            pitch = notes.pitch_class[before]
            origin[note] = origin[before] if readings[pitch, 0] != readings[pitch, 1] else notes.bar[before]
            depth[bar] = max(depth[bar], bar - origin[note])
    return depth


@kernel
def _note_before(
    notes: LinkedNotes, note: int, age: int, readings: Ints, high: Floats
) -> tuple[int, int, int, float]:
    """Return the readings of the note before, the age of its bar, and the chance of its second reading."""
    before = notes.link[note]
    if before >= 0:
        age -= notes.bar[note] - notes.bar[before]
    if before < 0 or age < 0:
        return _AFRESH, _AFRESH, -1, 0.0
    pitch = notes.pitch_class[before]
    return readings[pitch, 0], readings[pitch, 1], age, high[before, age]


@kernel
def _filter(
    notes: LinkedNotes, depth: Ints, readings: Ints, table: Floats, high: Floats, evidence: Floats
) -> None:
    """Go forwards through the voices in one key, for every age.

    `high` gets the chance of each note's second reading, given the notes up to it. `evidence` gets the
    log-probability of each bar's notes, given the earlier ones.
    """
    for bar in range(len(depth)):
        for age in range(depth[bar] + 1):
            total = 0.0
            for note in range(notes.bar_start[bar], notes.bar_start[bar + 1]):
                first, second = readings[notes.pitch_class[note], 0], readings[notes.pitch_class[note], 1]
                lower, upper, _, chance = _note_before(notes, note, age, readings, high)
                as_first = (1 - chance) * table[lower, first] + chance * table[upper, first]
                as_second = (1 - chance) * table[lower, second] + chance * table[upper, second]
                either = as_first + as_second * (first != second)
                high[note, age] = (either - as_first) / either
                total += np.log(either)
            evidence[bar, age] = total


@kernel
def _forward_backward(evidence: Floats, depth: Ints, key: Floats, posterior: Floats, moves: Floats) -> float:
    """Fill in the `posterior` of each key, bar and age, add to `moves`, and return the log-likelihood."""
    bars = depth.shape[1]
    totals, scales = np.zeros((bars, KEYS)), np.zeros(bars)
    for bar in range(bars):
        for k in range(KEYS):
            if bar == 0:
                posterior[k, 0, 0] = 1 / KEYS
            else:
                for other in range(KEYS):
                    posterior[k, bar, 0] += totals[bar - 1, other] * key[other, k] * (other != k)
                for age in range(depth[k, bar - 1] + 1):
                    posterior[k, bar, min(age + 1, depth[k, bar])] += posterior[k, bar - 1, age] * key[k, k]
            for age in range(depth[k, bar] + 1):
                posterior[k, bar, age] *= evidence[k, bar, age]
                scales[bar] += posterior[k, bar, age]
        for k in range(KEYS):
            for age in range(depth[k, bar] + 1):
                posterior[k, bar, age] /= scales[bar]
                totals[bar, k] += posterior[k, bar, age]

    # From here on, a bar's evidence takes in that of all later bars.
    for bar in range(bars - 2, -1, -1):
        for k in range(KEYS):
            leaving = 0.0
            for other in range(KEYS):
                change = key[k, other] * (other != k) * evidence[other, bar + 1, 0] / scales[bar + 1]
                leaving += change
                moves[k, other] += totals[bar, k] * change
            for age in range(depth[k, bar] + 1):
                staying = key[k, k] * evidence[k, bar + 1, min(age + 1, depth[k, bar + 1])] / scales[bar + 1]
                moves[k, k] += posterior[k, bar, age] * staying
                posterior[k, bar, age] *= staying + leaving
                evidence[k, bar, age] *= staying + leaving
    likelihood = 0.0
    for scale in scales:
        likelihood += np.log(scale)
    return likelihood


@kernel
def _count(
    notes: LinkedNotes,
    depth: Ints,
    readings: Ints,
    table: Floats,
    high: Floats,
    posterior: Floats,
    counts: Floats,
) -> None:
    """Go backwards through the voices in one key, and add the expected entries and steps to `counts`."""
    gain = np.zeros(high.shape)  # what later notes add to the probability of a note's second reading
    for note in range(len(notes.bar) - 1, -1, -1):
        bar = notes.bar[note]
        for age in range(depth[bar] + 1):
            lower, upper, earlier_age, chance = _note_before(notes, note, age, readings, high)
            as_second = posterior[bar, age] * high[note, age] + gain[note, age]
            from_upper = 0.0
            for reading in range(2):
                place = readings[notes.pitch_class[note], reading]
                mass = as_second if reading else posterior[bar, age] - as_second
                by_upper = chance * table[upper, place]
                share = by_upper / (by_upper + (1 - chance) * table[lower, place])
                counts[lower, place] += mass * (1 - share)
                counts[upper, place] += mass * share
                from_upper += mass * share
            if earlier_age >= 0:
                gain[notes.link[note], earlier_age] += from_upper - posterior[bar, age] * chance
