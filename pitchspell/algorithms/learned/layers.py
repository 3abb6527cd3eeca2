"""Dense layers: a matrix product, a bias and a rectifier in one pass over the numbers.

The rounding of BLAS depends on the number of rows, and the live speller must give the same names however its
notes are divided among calls. `benchmarks/layers.py` compares the speed of the two.
"""

import weakref

import numpy as np

from pitchspell.algorithms.compiling import kernel
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.algorithms.vectors import SINGLES, add, load, maximum, multiply_add, spread, store

_ROWS = 6  # of a tile of sums, which then fills twelve of AVX2's sixteen registers
_STORED: dict[int, "Layer"] = {}  # by the identity of the weights


class Layer:
    """The function ``inputs @ weight + bias``, whose negative values become 0 if it is to `rectify`."""

    def __init__(self, weight: Float32s, bias: Float32s | float = 0, *, rectify: bool = False) -> None:
        self.depth, self.width = weight.shape
        self._room = -(-self.width // SINGLES) * SINGLES
        table = np.zeros((self.depth + 2, self._room), np.float32)
        table[:-2, : self.width], table[-2, : self.width] = weight, bias
        table[-1] = 0 if rectify else -np.inf
        # For each vector of outputs: its weights in the order of use, then its bias and its least value.
        self._panels = _aligned(table.size).reshape(-1, SINGLES)
        self._panels.reshape(-1, len(table), SINGLES)[:] = table.reshape(len(table), -1, SINGLES).swapaxes(
            0, 1
        )

    def __call__(
        self, inputs: Float32s, out: Float32s | None = None, *, add_to_out: bool = False
    ) -> Float32s:
        """Return the outputs for the first `depth` columns of `inputs`, in the first `width` of an array.

        That array is `out`, if given. It must be contiguous and have room for whole vectors.
        """
        if out is None:
            out = np.empty((len(inputs), self._room), np.float32)
        if inputs.shape[1] < self.depth or len(out) != len(inputs) or out.shape[1] < self._room:
            raise ValueError(
                f"{inputs.shape} to {out.shape} does not fit {self.depth} to {self.width} numbers"
            )
        _apply(np.ascontiguousarray(inputs, np.float32), self.depth, self._panels, out, add_to_out)
        return out


def stored_layer(weight: Float32s, bias: Float32s, *, rectify: bool = False) -> Layer:
    """Return the layer of a model's weights, which must not change. It is kept for as long as they exist.

    Arranging the weights for each movement afresh would take a fifteenth of the time.
    """
    if id(weight) not in _STORED:
        _STORED[id(weight)] = Layer(weight, bias, rectify=rectify)
        weakref.finalize(weight, _STORED.pop, id(weight), None)
    return _STORED[id(weight)]


def _aligned(size: int) -> Float32s:
    """Return an empty array in which no vector lies across two lines of the processor's cache."""
    room = np.empty(size + SINGLES, np.float32)
    start = -(room.ctypes.data // room.itemsize) % SINGLES
    return room[start : start + size]


@kernel
def _apply(inputs: Float32s, depth: int, panels: Float32s, out: Float32s, add_to_out: bool) -> None:
    """Compute a layer in tiles of six rows, `a` to `f`, by one vector. Spare rows repeat the last one."""
    last = len(inputs) - 1
    for a in range(0, len(inputs), _ROWS):
        b, c, d, e, f = (
            min(a + 1, last),
            min(a + 2, last),
            min(a + 3, last),
            min(a + 4, last),
            min(a + 5, last),
        )
        column = 0
        for top in range(0, len(panels), depth + 2):
            sum_a = sum_b = sum_c = sum_d = sum_e = sum_f = load(panels, top + depth, 0)
            for k in range(depth):
                weights = load(panels, top + k, 0)
                sum_a = multiply_add(spread(inputs, a, k), weights, sum_a)
                sum_b = multiply_add(spread(inputs, b, k), weights, sum_b)
                sum_c = multiply_add(spread(inputs, c, k), weights, sum_c)
                sum_d = multiply_add(spread(inputs, d, k), weights, sum_d)
                sum_e = multiply_add(spread(inputs, e, k), weights, sum_e)
                sum_f = multiply_add(spread(inputs, f, k), weights, sum_f)
            sums = (sum_a, sum_b, sum_c, sum_d, sum_e, sum_f)
            for row in range(_ROWS):
                if a + row <= last:
                    result = maximum(sums[row], load(panels, top + depth + 1, 0))
                    store(
                        out,
                        a + row,
                        column,
                        add(result, load(out, a + row, column)) if add_to_out else result,
                    )
            column += SINGLES
