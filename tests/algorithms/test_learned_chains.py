from itertools import product

import numpy as np
import pytest

from pitchspell.algorithms.learned.chains import probabilities
from pitchspell.algorithms.viterbi import best_path


@pytest.mark.parametrize("states", [2, 4])
def test_a_chain_agrees_with_trying_every_path(states):
    random = np.random.default_rng(states)
    scores, costs = random.normal(size=(5, states)), random.uniform(0, 2, (5, states))
    paths, rows = np.array(list(product(range(states), repeat=5))), np.arange(5)
    switches = np.diff(paths, prepend=paths[:, :1]) != 0
    totals = (scores[rows, paths] - switches * costs[rows, paths]).sum(axis=1)
    shares, in_state = np.exp(totals) / np.exp(totals).sum(), paths[..., None] == np.arange(states)

    present, switched = probabilities(scores, costs)
    assert present == pytest.approx(np.tensordot(shares, in_state, 1))
    assert switched == pytest.approx(np.tensordot(shares, in_state & switches[..., None], 1))
    assert (best_path(scores, costs) == paths[totals.argmax()]).all()
