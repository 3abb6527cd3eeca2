"""Train the layers that give each note's local key. The network of ``learned`` stays as it is."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
import torch
from torch import nn

from pitchspell.algorithms.learned import offline
from pitchspell.algorithms.learned.evidence import KEYS
from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.algorithms.learned.network import shipped_weights
from pitchspell.corpora.analyses import Analysed
from pitchspell.pitch import Ints
from pitchspell.tonality import tracker
from pitchspell.training.folds import balanced_folds

_HIDDEN, _DROPOUT, _SMOOTHING = 64, 0.05, 0.05
_STEPS, _BATCH, _RATE, _DECAY = 3000, 1024, 3e-3, 0.02
_FOLDS, _CHANGE_COSTS = 4, (0, 10, 20, 30, 40, 80)
_JITTER_MS = 15
_TRANSPOSED_VIEWS, _PASSAGE_NOTES = 3, 120
_FIFTHS = (-4, -3, -2, -1, -1, 1, 1, 1, 2, 3, 4)  # by which a passage may be transposed
# The share of notes that a profile expects to be random, so that chromatic music keeps its key.
_FOREIGN = 0.2


class View(NamedTuple):
    """The distinct notes of one version of a song."""

    onset: Ints
    midi: Ints
    keys: Ints
    states: Float32s


def views(song: Analysed, random: np.random.Generator) -> Iterator[View]:
    """Yield the song as written, as a performance at another tempo, each part alone, and with new keys."""
    onset, midi, part = (song.notes[name].to_numpy().astype(np.int64) for name in ("onset", "midi", "part"))
    played = onset * 2 ** random.uniform(-1, 1) + random.normal(0, _JITTER_MS, len(onset))
    yield _view(onset, midi, song.keys)
    yield _view(played.astype(np.int64), midi, song.keys)
    for own in (part == number for number in np.unique(part)):
        yield _view(onset[own], midi[own], song.keys[own])
    # Songs stay near home, so transposing some passages teaches the layers to trust the nearby notes.
    for _ in range(_TRANSPOSED_VIEWS):
        starts = np.unique(onset[random.random(len(onset)) < 1 / _PASSAGE_NOTES])
        steps = random.choice(_FIFTHS, len(starts) + 1) * random.integers(2, size=len(starts) + 1)
        fifths = steps[np.searchsorted(starts, onset, "right")]
        yield _view(onset, midi + (7 * fifths + 6) % 12 - 6, (song.keys + fifths) % 12 + song.keys // 12 * 12)


def fit(examples: Sequence[View], seed: int, steps: int = _STEPS) -> dict[str, Float32s]:
    """Return the weights that `tracker` reads."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # so that the weights do not depend on the number of cores
    degrees = np.concatenate([tracker.degrees(view.midi, view.keys) for view in examples])
    inputs, wanted = (
        torch.from_numpy(np.vstack([view.states for view in examples])),
        torch.from_numpy(degrees),
    )
    mean, spread = inputs.mean(0), inputs.std(0) + 1e-3
    hidden, last = nn.Linear(inputs.shape[1], _HIDDEN), nn.Linear(_HIDDEN, KEYS)
    model = nn.Sequential(nn.Dropout(_DROPOUT), hidden, nn.ReLU(), nn.Dropout(_DROPOUT), last)
    optimiser = torch.optim.AdamW(model.parameters(), _RATE, weight_decay=_DECAY)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, _RATE, total_steps=steps)
    for _ in range(steps):
        rows = torch.randint(len(wanted), (_BATCH,))
        outputs = model((inputs[rows] - mean) / spread)
        optimiser.zero_grad()
        nn.functional.cross_entropy(outputs, wanted[rows], label_smoothing=_SMOOTHING).backward()
        optimiser.step()
        schedule.step()

    scaled = hidden.weight / spread
    weights = {
        "hidden.weight": scaled.T,
        "hidden.bias": hidden.bias - scaled @ mean,
        "last.weight": last.weight.T,
        "last.bias": last.bias,
    }
    return {name: value.detach().numpy().copy() for name, value in weights.items()} | {"fit": _fit(degrees)}


def held_out(
    works: Sequence[str], songs: Sequence[Sequence[View]], seed: int, steps: int = _STEPS
) -> pl.DataFrame:
    """Return the share of right local keys for several costs of a change, by cross-validation over works."""
    sizes = Counter[str]()
    for work, (written, *_) in zip(works, songs, strict=True):
        sizes[work] += len(written.midi)
    fold_of, notes = balanced_folds(sizes, _FOLDS), sizes.total()

    right = dict.fromkeys(_CHANGE_COSTS, 0)
    for fold in set(fold_of.values()):
        is_held = [fold_of[work] == fold for work in works]
        others = [view for song, held in zip(songs, is_held, strict=True) if not held for view in song]
        weights = fit(others, seed, steps)
        for view in (song[0] for song, held in zip(songs, is_held, strict=True) if held):
            likely = tracker.probabilities(view.midi, tracker.logits(view.states, weights))
            for cost in right:
                right[cost] += int((tracker.smoothed(view.onset, likely, float(cost)) == view.keys).sum())
    table = pl.DataFrame({"change_cost": list(right), "right": list(right.values())})
    return table.with_columns(songs=len(songs), notes=notes, accuracy=100 * pl.col("right") / notes)


def _view(onset: Ints, midi: Ints, keys: Ints) -> View:
    order, states = np.lexsort((midi, onset)), list[Float32s]()
    onset, midi, keys = onset[order], midi[order], keys[order]
    distinct = offline.forward_pass(onset, midi, shipped_weights("learned"), on_states=states.append).distinct
    return View(onset[distinct], midi[distinct], keys[distinct], np.vstack(states))


def _fit(degrees: Ints) -> Float32s:
    """Return the log of how much likelier each degree is in its mode than among random notes."""
    counts = np.bincount(degrees, minlength=KEYS).reshape(2, 12) + 1
    odds = (1 - _FOREIGN) * 12 * counts / counts.sum(axis=1, keepdims=True) + _FOREIGN
    return np.asarray(np.log(odds).ravel(), np.float32)
