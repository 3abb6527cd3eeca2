"""Our own dense layers, beside NumPy's matrix product."""

import os
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import polars as pl
from llvmlite import binding

import pitchspell
from benchmarks.measuring import Row, Table, in_turns
from benchmarks.music import corpus
from pitchspell.algorithms.learned import layers as ours
from pitchspell.algorithms.learned.memory import Float32s

_SHAPES = ((328, 80), (80, 80), (80, 24))  # of the layers of `learned`
_ROWS, _ALL_ROWS = (1, 1000, 16_384), 65_536


class NumpyLayer:
    """What `Layer` would be without vector code of our own."""

    def __init__(self, weight: Float32s, bias: Float32s | float = 0, *, rectify: bool = False) -> None:
        self.depth, self.width = weight.shape
        self._weight, self._bias, self._rectify = weight, bias, rectify

    def __call__(
        self, inputs: Float32s, out: Float32s | None = None, *, add_to_out: bool = False
    ) -> Float32s:
        result = inputs[:, : self.depth] @ self._weight
        result += self._bias
        if self._rectify:
            np.maximum(result, 0, out=result)
        if out is None:
            return result
        if add_to_out:
            out[:, : self.width] += result
        else:
            out[:, : self.width] = result
        return out


def layers(mirror: Path) -> Table:
    random, rows = np.random.default_rng(0), list[Row]()
    for depth, width in _SHAPES:
        weight, bias = random.normal(size=(depth, width)).astype("f4"), np.ones(width, "f4")
        for count in _ROWS:
            inputs = random.normal(size=(count, depth)).astype("f4")
            both = (kind(weight, bias, rectify=True) for kind in (ours.Layer, NumpyLayer))
            own, peer = in_turns(*(partial(_repeat, layer, inputs) for layer in both))
            rows.append((f"{depth} to {width} numbers, {count:,} at a time", own, peer, peer / own))

    spell = partial(pitchspell.spell_table, corpus(mirror).notes)

    def spell_with_numpy() -> pl.DataFrame:
        with patch.object(ours, "Layer", NumpyLayer), patch.object(ours, "_STORED", {}):
            return spell()

    changed = (spell()["name"] != spell_with_numpy()["name"]).sum()
    own, peer = in_turns(spell, spell_with_numpy)
    rows.append(("`learned`, through `spell_table`", own, peer, peer / own))
    method = (
        f"Each layer gets {_ALL_ROWS:,} rows in all. The last line spells {corpus(mirror)}, of whose names "
        f"NumPy changes {changed}. Our code {'uses' if _uses_avx512() else 'does not use'} AVX-512."
    )
    return Table("Dense layers", method, ("work", "CPU s", "NumPy's CPU s", "times as fast"), rows)


def _repeat(layer: ours.Layer | NumpyLayer, inputs: Float32s) -> None:
    for _ in range(_ALL_ROWS // len(inputs)):
        layer(inputs)


def _uses_avx512() -> bool:
    return "+avx512f" in os.environ.get("NUMBA_CPU_FEATURES", binding.get_host_cpu_features().flatten())
