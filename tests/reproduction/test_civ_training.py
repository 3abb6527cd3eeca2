"""Both kinds of training, on music that is drawn from the model itself."""

from itertools import islice, pairwise, product

import numpy as np
import polars as pl
import pytest

from pitchspell.algorithms import civ
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.civ import model, search
from pitchspell.notes import note_table
from pitchspell.reproduction.civ import baum_welch, experiments, fitting

KEY_CHANGE = civ.Parameters().key_change_costs()
KNOWN = model.probabilities("estimated")


def linked(onset, midi, voice):
    onset, midi, voice = np.array([onset, midi, voice])
    return search.link_notes(Movement(onset, np.full_like(onset, 100), midi, voice), 1000)


@pytest.fixture(scope="module")
def pieces():
    """Twelve pieces with their names. Each has two voices, and four keys of 25 bars."""
    random, drawn = np.random.default_rng(1), []
    for _ in range(12):
        fifths = []
        for signature, minor in zip(random.permutation(7)[:4] - 3, (0, 1, 0, 1), strict=True):
            degrees, (entry, step) = list(model.DEGREES[minor]), KNOWN[minor]
            chances, steps = np.cumsum([entry, entry], axis=1), np.cumsum(step, axis=1)
            for draw in random.random((200, 2, 1)):
                places = (draw > chances).sum(axis=1)
                fifths += [signature + model.MINOR_TONIC * minor + degrees[place] for place in places]
                chances = steps[places]
        rows, fifths = np.arange(len(fifths)), np.array(fifths)
        drawn.append((linked(125 * (rows // 2), 60 + 7 * fifths % 12, rows % 2), fifths))
    return drawn


def distance(modes):
    """The mean total variation between the known steps and these, weighting each degree by its frequency."""
    pairs = zip(KNOWN, modes, strict=True)
    return np.mean([known.entry @ abs(known.step - found.step).sum(axis=1) / 2 for known, found in pairs])


def test_the_fitting_recovers_known_parameters(pieces):
    fitted = fitting.fit(pieces, KEY_CHANGE)
    assert distance(model.probabilities("theory")) > 0.15  # where it starts
    assert distance(fitted.probabilities()) < 0.025
    # Only differences between log weights matter, and rare steps have too few examples.
    found, known = (np.array(each.size[:6]) - each.size[0] for each in (fitted, model.ESTIMATED))
    np.testing.assert_allclose(found, known, atol=0.1)
    np.testing.assert_allclose(fitted.resolution, model.ESTIMATED.resolution, atol=0.3)


def test_baum_welch_never_lowers_the_likelihood_and_nears_the_known_parameters(pieces):
    start = baum_welch.from_costs(model.probabilities("theory"), KEY_CHANGE)
    models, likelihoods = zip(
        *islice(baum_welch.train([notes for notes, _ in pieces], start), 6), strict=True
    )
    assert all(before < after for before, after in pairwise(likelihoods))
    assert (models[0].key_change_costs() == KEY_CHANGE).all()
    assert distance(models[-1].modes) < 0.06
    assert models[-1].key[0, 0] == pytest.approx(96 / 99, abs=0.005)


def test_baum_welch_sums_over_every_analysis():
    # The first voice keeps two readings for four bars in many keys, and the second starts afresh.
    notes = linked([0, 0, 1000, 2000, 2000, 3000], [68, 63, 66, 68, 70, 61], [1, 2, 1, 1, 2, 1])
    start = baum_welch.from_costs(KNOWN, model.key_change_costs(300, 20, 50))
    (_, likelihood), (trained, _) = islice(baum_welch.train([notes], start), 2)

    keys, readings = np.ix_(*[range(24)] * 4), model.readings()
    table = np.zeros((2, 18, 17))  # the last row is for entries
    for minor, (entry, step) in enumerate(KNOWN):
        table[minor, -1, : len(entry)], table[minor, : len(entry), : len(entry)] = entry, step
    prior = start.key[keys[0], keys[1]] * start.key[keys[1], keys[2]] * start.key[keys[2], keys[3]] / 24
    counts, total = np.zeros(table.size), 0
    for chosen in product(range(2), repeat=6):
        joint, cells = prior, []
        for note, before in enumerate(notes.link):
            key = keys[notes.bar[note]]
            first, place = (readings[key, notes.pitch_class[note], r] for r in (0, chosen[note]))
            earlier = readings[key, notes.pitch_class[before], chosen[before]]
            earlier = np.where((before >= 0) & (keys[notes.bar[before]] == key), earlier, 17)
            cells.append(np.ravel_multi_index((key // 12, earlier, place), table.shape))
            joint = joint * (table.ravel()[cells[-1]] * (chosen[note] == 0 or first != place))
        total += joint.sum()
        for cell in cells:
            summed = joint.sum(tuple(axis for axis in range(4) if cell.shape[axis] == 1))
            counts += np.bincount(cell.ravel(), summed.ravel(), table.size)
    assert likelihood == pytest.approx(np.log(total), abs=1e-9)
    in_major = model.shares(counts.reshape(table.shape)[0])
    np.testing.assert_allclose(np.vstack(trained.modes[0][::-1]), in_major, atol=1e-9)


def test_only_the_training_part_is_learnt_from():
    def trained(held_out):
        fifths = [0, 4, 1, 6, 1, -1, 4, 0, *held_out]
        notes = {
            "movement": ["beet1"] * 8 + ["corelli1"] * len(held_out),
            "onset": [500 * i for i in range(len(fifths))],
            "duration": [500] * len(fifths),
            "midi": [60 + 7 * name % 12 for name in fifths],
            "fifths": fifths,
        }
        both = experiments.Experiments(note_table(pl.DataFrame(notes), "tunes"))
        return both.fit(), both.baum_welch()

    (fitted, table), (refitted, with_slip) = trained([2, 6, 3, 2]), trained([1, 5, 2, -6, 1])
    assert fitted == refitted
    assert table["log_likelihood"].equals(with_slip["log_likelihood"])
    assert with_slip["training_errors", "held_out_errors"].row(0) == (0, 1)  # G♭ in G major


def test_the_fitting_comes_close_to_the_shipped_values(meredith):
    table = experiments.beside_shipped(experiments.Experiments(meredith("clean")).fit())
    weights = table.filter(parameter="log weight")
    gaps = (weights["fitted"] - weights["shipped"]).abs()
    assert gaps.mean() < 0.1
    assert gaps.max() < 0.5
