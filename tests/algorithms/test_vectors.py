"""The vector code checks no bounds in use, so here it is compiled once with checks."""

import os
import subprocess
import sys

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from pitchspell.algorithms.learned.layers import Layer

CHECKED = """
import numpy as np, pytest
from pitchspell.algorithms import vectors
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.learned import memory, network
from pitchspell.algorithms.pkspell import gru
from pitchspell.algorithms.registry import speller
import numba

@numba.njit
def copy(source, row, column, out, place):
    vectors.store(out, 0, place, vectors.load(source, row, column))

table, out = np.ones((2, 16), "f4"), np.zeros((1, 16), "f4")
copy(table, 0, 15, out, 0)
for row, column, place in [(1, 1, 0), (0, -1, 0), (2, 0, 0), (0, 0, 1)]:
    with pytest.raises(IndexError):
        copy(table, row, column, out, place)

random = np.random.default_rng(0)
for count in (1, 2, 5, 6, 7, 500):
    midi, onset = np.resize([0, 127, 1, 126, 60], count), np.cumsum(random.integers(0, 900, count))
    for name, ahead, width in [("learned", True, 60), ("learned-live", False, 12)]:
        layers = network.Network(network.shipped_weights(name))
        layers(memory.timings(onset, midi, look_ahead=ahead), np.zeros((count, width), "f4"))
    speller("mh")(Movement(onset, np.full(count, 300), midi, np.ones(count, int)))
    for units in (1, 16, 17):
        weights, biases = np.ones((2, 3 * units, units), "f4"), np.ones((2, 3 * units), "f4")
        layer = gru.Gru(weights, biases, np.ones((2 * units, 5), "f4"), np.ones(5, "f4"))
        layer(gru.padded(np.ones((3, 2, 3 * units), "f4")).reshape(3, -1), np.resize([0, 2], count))
"""


def test_every_vector_lies_within_its_array(root, tmp_path):
    users = {
        path.relative_to(root / "pitchspell/algorithms").as_posix()
        for path in (root / "pitchspell").rglob("*.py")
        if "algorithms.vectors import" in path.read_text()
    }
    assert users == {"learned/layers.py", "learned/memory.py", "melisma/tactus.py", "pkspell/gru.py"}
    checking = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_OPT": "0"}
    done = subprocess.run(
        [sys.executable, "-c", CHECKED], cwd=root, env=os.environ | checking, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(0, 13), st.integers(1, 20), st.integers(1, 35), st.integers(0, 3))
def test_a_layer_touches_only_its_own_rows_and_columns(rows, depth, width, spare):
    room = -(-width // 16) * 16
    inputs, out = np.full((rows + 2, depth + spare), np.nan, "f4"), np.full((rows + 2, room + spare), 7, "f4")
    inputs[1:-1, :depth] = 1
    Layer(np.full((depth, width), 2, "f4"))(inputs[1:-1], out[1:-1])
    expected = np.full_like(out, 7)
    expected[1:-1, :room] = 2 * depth * (np.arange(room) < width)
    assert (out == expected).all()
