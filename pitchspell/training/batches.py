"""Random excerpts, varied in tempo, timing and texture, with their targets."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.learned import network
from pitchspell.algorithms.learned.memory import Float32s, Memory, Timing, timings
from pitchspell.pitch import Floats, Ints
from pitchspell.training.pieces import UNKNOWN, Piece
from pitchspell.training.progressions import progression
from pitchspell.training.textbook import exercise

_CENTRE_SPAN, _CENTRE_FADE = 8.0, 0.985  # the centre forgets over so many ticks, and a little with each note
_PHRASES, _EXERCISES = 6, 4  # in each batch; short, so they are a small share of its notes
_BLUR = np.array([[0.03], [0.06], [0.06], [0]])  # the deviation of the noise in each histogram
_TOLD = (0.66, 0.2, 0.12, 0.02)  # how often `given_signature` makes each choice


class _Excerpt(NamedTuple):
    notes: Piece
    histograms: Float32s  # its own, or those of the whole movement if it stands for that
    signature: Floats  # as the network is told it


class Targets(NamedTuple):
    """What the network should say of each note."""

    centre: Float32s  # a share for each distance from the centre
    sharp: Float32s
    usable: Float32s  # the weight of each of `sharp`
    sharper_name: Ints  # which entry of the name bias goes with each of `sharp`
    key: Ints  # -1 if unknown
    changes: Float32s


class Batch(NamedTuple):
    """The excerpts of one step of training, laid end to end."""

    inputs: Float32s
    timings: list[Timing]
    targets: Targets


def batches(
    pieces: Sequence[Piece], weights: Floats, size: int, random: np.random.Generator, *, look_ahead: bool
) -> Iterator[Batch]:
    """Yield endless batches of `size` notes. `weights` says how often to draw from each piece."""
    shares = np.cumsum(weights / weights.sum())
    histograms = [network.pitch_class_histograms(piece.midi) for piece in pieces]
    while True:
        made = [exercise(random) for _ in range(_EXERCISES)] + [progression(random)]
        excerpts = [
            _Excerpt(piece, network.pitch_class_histograms(piece.midi), given_signature(piece, piece, random))
            for piece in made
        ]
        room = size - sum(len(piece.midi) for piece in made)
        while room:
            number = int(np.searchsorted(shares, random.random()))
            short = len(excerpts) < len(made) + _PHRASES
            length = min(room, int(np.exp(random.uniform(*np.log((3, 60) if short else (120, 900))))))
            piece = _excerpt(
                pieces[number], length, random, one_voice=random.random() < (0.5 if short else 0.06)
            )
            # Most long excerpts stand for the whole movement, whose histograms tell the signature.
            alone = short or random.random() < 0.15
            shown = (
                network.pitch_class_histograms(piece.midi) if alone else _blurred(histograms[number], random)
            )
            excerpts.append(_Excerpt(piece, shown, given_signature(piece, pieces[number], random)))
            room -= len(piece.midi)
        yield _batch(excerpts, look_ahead)


def given_signature(excerpt: Piece, whole: Piece, random: np.random.Generator) -> Floats:
    """Return what the network is told: mostly nothing, or else the true, the first or a wrong signature."""
    choices = [UNKNOWN, excerpt.signature, whole.signature[0], random.integers(12)]
    told = np.full(len(excerpt.midi), choices[random.choice(4, p=_TOLD)], np.float64)
    return np.where(told == UNKNOWN, np.nan, told)


def performed(piece: Piece, random: np.random.Generator) -> Piece:
    """Return the piece at another tempo, and half of the time with uneven onsets."""
    onset = (piece.onset - piece.onset[0]) * np.exp(random.normal(0, 0.3))
    if (kind := random.random()) < 0.25:
        onset += random.normal(0, random.uniform(3, 30), len(onset))
    elif kind < 0.5:
        onset += random.uniform(-1, 1, len(onset)) * random.uniform(20, 70)
    piece = piece._replace(onset=onset.astype(np.int64))
    return piece.take(np.argsort(piece.onset * 128 + piece.midi, kind="stable"))


def _excerpt(piece: Piece, length: int, random: np.random.Generator, *, one_voice: bool) -> Piece:
    if one_voice:
        piece = piece.take(np.flatnonzero(piece.voice == piece.voice[random.integers(len(piece.voice))]))
    elif random.random() < 0.25:  # a thinner texture
        kept = (random.random(piece.voice.max() + 1) < 0.7)[piece.voice]
        piece = piece.take(np.flatnonzero(kept)) if kept.any() else piece
    spare = max(0, len(piece.midi) - length)
    start = min(max(0, int(random.integers(-length // 2, spare + length // 2 + 1))), spare)
    start = np.searchsorted(piece.onset, piece.onset[start if random.random() > 0.1 else 0]).item()
    return performed(_varied(piece.take(slice(start, start + length)), random), random)


def _varied(piece: Piece, random: np.random.Generator) -> Piece:
    """Return the piece, now and then with voices moved by an octave, or with notes left out."""
    if random.random() < 0.2:
        moved = piece.midi + random.choice([-12, 0, 0, 12], piece.voice.max() + 1)[piece.voice]
        piece = piece._replace(midi=moved) if 0 <= moved.min() <= moved.max() < 128 else piece
    if len(piece.midi) > 60 and random.random() < 0.3:
        piece = piece.take(np.flatnonzero(random.random(len(piece.midi)) > random.uniform(0, 0.15)))
    return piece


def _blurred(histograms: Float32s, random: np.random.Generator) -> Float32s:
    """Return the histograms with noise, or the network would know each movement by them and learn its key."""
    blurred: Float32s = abs(histograms + _BLUR * random.normal(size=histograms.shape)).astype(np.float32)
    blurred[-1] *= random.random() > 0.3  # the last bass note
    return blurred


def _batch(excerpts: Sequence[_Excerpt], look_ahead: bool) -> Batch:
    each = [timings(part.notes.onset, part.notes.midi, look_ahead=look_ahead) for part in excerpts]
    joined = [
        Timing(*_join([sides[side] for sides in each][:: -1 if side else 1]))
        for side in range(1 + look_ahead)
    ]
    notes = Piece(*_join([part.notes for part in excerpts]))
    extra = network.signature_input(notes.midi, np.concatenate([part.signature for part in excerpts]))
    if look_ahead:
        views = [network.from_each_class(part.histograms)[part.notes.midi % 12] for part in excerpts]
        extra = np.hstack([extra, np.concatenate(views)])
    inputs = network.first_input(joined, [Memory() for _ in joined], extra)
    return Batch(inputs, joined, _targets(notes, joined[0], look_ahead))


def _join(tuples: Sequence[Sequence[NDArray[Any]]]) -> list[NDArray[Any]]:
    return [np.concatenate(column) for column in zip(*tuples, strict=True)]


def centres(piece: Piece, timing: Timing, *, look_ahead: bool) -> Floats:
    """Return the fading mean of the names around (or up to) each note, on the side that it is written."""
    fade = np.exp(-timing.features[:, 0] / _CENTRE_SPAN) * _CENTRE_FADE * (timing.fade[:, -1] > 0)
    return _fading_mean(piece.fifths - piece.offset, fade.astype(np.float64), look_ahead) + piece.offset


def _targets(notes: Piece, timing: Timing, look_ahead: bool) -> Targets:
    distance = (notes.fifths - centres(notes, timing, look_ahead=look_ahead)).astype(np.float32)[:, None]
    # For each class of distance, the member nearest to the true distance.
    classes = np.arange(12, dtype=np.float32)
    nearest = classes + 12 * np.rint((distance - classes) / 12)
    shares = np.exp(-((nearest - distance) ** 2) / 2)
    shares /= shares @ np.ones((12, 1), np.float32)
    sharp = (nearest >= 0).astype(np.float32)
    sharper_name = (notes.fifths[:, None] - network.FLATTEST_NAME + 12 * (nearest < 0)).clip(
        0, network.NAMES - 1
    )
    key = np.where(notes.signature == UNKNOWN, -1, (notes.fifths - notes.signature) % 12 + 12 * notes.minor)
    changes = np.stack([_first_changes(column, timing) for column in (notes.offset, notes.signature)], axis=1)
    return Targets(shares, sharp, shares * (abs(nearest + 0.5) < 12), sharper_name, key, changes)


def _first_changes(values: Ints, timing: Timing) -> Float32s:
    """Return 1 where the value changes within an excerpt, but not where uneven onsets make it flicker."""
    changed = np.flatnonzero((np.diff(values, prepend=values[0]) != 0) & (timing.fade[:, -1] > 0))
    marks = np.zeros(len(values), np.float32)
    marks[changed[np.diff(changed, prepend=-9) > 4]] = 1
    return marks


@kernel
def _fading_mean(values: Ints, fade: Floats, both_ways: bool) -> Floats:
    sums, weights = np.empty(len(values)), np.empty(len(values))
    total = weight = 0.0
    for i in range(len(values)):
        sums[i] = total = total * fade[i] + values[i]
        weights[i] = weight = weight * fade[i] + 1
    total = weight = 0.0
    for i in range(len(values) - 1 if both_ways else 0, 0, -1):
        total, weight = (total + values[i]) * fade[i], (weight + 1) * fade[i]
        sums[i - 1] += total
        weights[i - 1] += weight
    return sums / weights
