"""Fading memories of the notes on one side of a note, read relative to that note's pitch.

Each note writes a few numbers into the slot of its pitch class and the slot of its pitch. A later note
reads all twelve classes, starting from its own, and the pitches near its own. Nothing absolute is read,
so transposing the music changes nothing. Run over the reversed notes, the same code looks ahead.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.vectors import add, load_half, multiply, store
from pitchspell.pitch import Floats, Ints

Float32s: TypeAlias = NDArray[np.float32]

# Memories fade by a clock that ticks at most once between two notes: long gaps all count alike, so
# tempo matters little, and short gaps add up, so a spread chord stays one event.
_TICK_MS = 200.0
_TICK_PER_NOTE = 0.02
_CLASS_SPANS = np.array([0.2, 1.0, 5.0, 0.6, 2.5, 10.0, 40.0, 200.0])  # in ticks
_PITCH_SPANS = np.array([0.3, 1.0, 3.0, 10.0])
_FADE_IN_CHORD = np.exp(-_TICK_PER_NOTE / _CLASS_SPANS)
LATEST = 3  # so many class channels keep only the latest note; the others average over all
CLASS_CHANNELS, PITCH_CHANNELS = len(_CLASS_SPANS), len(_PITCH_SPANS)
CHANNELS = CLASS_CHANNELS + PITCH_CHANNELS
NEIGHBOURS = 7  # the pitches within three semitones
PITCH_SLOTS = 128 + NEIGHBOURS
CLASS_WIDTH = 12 * CLASS_CHANNELS
RECALLED = CLASS_WIDTH + NEIGHBOURS * PITCH_CHANNELS
FEATURES = 8
# The class channels fill half a vector, and these rows have a number for each.
_TINY = np.full((1, CLASS_CHANNELS), 1e-15, np.float32)  # keeps faded values clear of slow subnormal numbers
_KEPT = (np.arange(CLASS_CHANNELS) >= LATEST).astype(np.float32)[None]  # of a slot, when a note writes to it


class Timing(NamedTuple):
    """What the memories need to know of each note, in the order of travel."""

    midi: Ints
    fade: Float32s  # of each class channel, since the previous note
    gain: Float32s  # that turns each class channel's sums into averages
    nearness: Float32s  # in time, of the latest note at each neighbouring pitch
    features: Float32s  # rhythm and register, for the network's first layer


class _State(NamedTuple):
    notes: float = 0.0
    ticks: float = 0.0
    previous_pitch: float = 0.0
    low_pitch: float = 0.0
    high_pitch: float = 0.0
    pace: float = 0.0


class Clock:
    """Turns notes into a timing, carrying on from the notes that it was given before."""

    def __init__(self) -> None:
        self._state = _State()
        self._totals = np.zeros(CLASS_CHANNELS)
        self._heard = np.full(PITCH_SLOTS, -1e6)

    def follow(self, midi: Ints, gaps_ms: Floats) -> Timing:
        widths = (CLASS_CHANNELS, CLASS_CHANNELS, NEIGHBOURS * PITCH_CHANNELS, FEATURES)
        fade, gain, nearness, features = (np.empty((len(midi), width), np.float32) for width in widths)
        self._state = _follow(
            midi, gaps_ms, self._state, self._totals, self._heard, fade, gain, nearness, features
        )
        return Timing(midi, fade, gain, nearness, features)


class Memory:
    def __init__(self) -> None:
        self._classes = np.zeros((12, CLASS_CHANNELS), np.float32)
        self._pitches = np.zeros((PITCH_SLOTS, PITCH_CHANNELS), np.float32)

    def recall(
        self,
        timing: Timing,
        values: Float32s,
        out: Float32s,
        column: int,
        *,
        backwards: bool,
        channel: int = 0,
    ) -> None:
        """Let each note read into `out` from `column` on, then write its `values` from `channel` on."""
        values = np.ascontiguousarray(values, np.float32)
        _recall(*timing[:4], values, channel, self._classes, self._pitches, out, column, backwards)


def timings(onset: Ints, midi: Ints, *, look_ahead: bool) -> list[Timing]:
    """Return the timing forwards through the notes, and the one backwards if `look_ahead`."""
    gaps = np.zeros(len(midi) + 1)
    gaps[1:-1] = onset[1:] - onset[:-1]
    forwards = Clock().follow(midi, gaps[:-1])
    return [forwards, Clock().follow(midi[::-1].copy(), gaps[:0:-1].copy())] if look_ahead else [forwards]


@kernel
def _follow(
    midi: Ints,
    gaps_ms: Floats,
    state: _State,
    totals: Floats,
    heard: Floats,
    fade: Float32s,
    gain: Float32s,
    nearness: Float32s,
    features: Float32s,
) -> _State:
    count, now, previous, low, high, pace = state
    for i in range(len(midi)):
        pitch = np.float64(midi[i])
        if count == 0:
            previous = low = high = pitch
        tick = 1 - math.exp(-gaps_ms[i] / _TICK_MS) + _TICK_PER_NOTE
        now += tick
        for channel in range(CLASS_CHANNELS):
            # Zero at a first note, so that the timings of several pieces can be laid end to end.
            fading = math.exp(-tick / _CLASS_SPANS[channel]) if gaps_ms[i] else _FADE_IN_CHORD[channel]
            fade[i, channel] = fading if count else 0.0
            total = totals[channel] * fade[i, channel]
            gain[i, channel] = 1.0 if channel < LATEST else 3 / (total + 2)
            totals[channel] = total + 1
        for step in range(NEIGHBOURS):
            age = (now - heard[midi[i] + step]) ** 2
            for channel in range(PITCH_CHANNELS):
                span = _PITCH_SPANS[channel] ** 2
                nearness[i, step * PITCH_CHANNELS + channel] = span / (span + age)
        heard[midi[i] + NEIGHBOURS // 2] = now

        # The edges of the texture close in by themselves, and notes push them out again.
        low, high = low + 4 * tick, high - 4 * tick
        length = math.log(1 + min(gaps_ms[i], 8000.0) / 100)
        features[i, 0] = tick
        features[i, 1] = length / 2
        features[i, 2] = pace
        features[i, 3] = max(-1.0, min(1.0, (pitch - previous) / 12))
        features[i, 4] = max(-1.0, min(1.0, (pitch - low) / 12))
        features[i, 5] = max(-1.0, min(1.0, (high - pitch) / 12))
        features[i, 6] = 2 / (1 + count)
        features[i, 7] = 30 / (30 + count)
        count, previous, low, high = count + 1, pitch, min(low, pitch), max(high, pitch)
        pace += (length - pace) / min(count, 16.0)
    return _State(count, now, previous, low, high, pace)


@kernel
def _recall(
    midi: Ints,
    fade: Float32s,
    gain: Float32s,
    nearness: Float32s,
    values: Float32s,
    channel: int,
    classes: Float32s,
    pitches: Float32s,
    out: Float32s,
    column: int,
    backwards: bool,
) -> None:
    width = NEIGHBOURS * PITCH_CHANNELS
    for i in range(len(midi)):
        row, own = len(midi) - 1 - i if backwards else i, midi[i] % 12
        fading, gains, slot = load_half(fade, i, 0), load_half(gain, i, 0), own
        for read in range(column, column + CLASS_WIDTH, CLASS_CHANNELS):
            faded = add(multiply(load_half(classes, slot, 0), fading), load_half(_TINY, 0, 0))
            store(classes, slot, 0, faded)
            store(out, row, read, multiply(faded, gains))
            slot = slot + 1 if slot < 11 else 0
        for step in range(0, width, CLASS_CHANNELS):
            j = min(step, width - CLASS_CHANNELS)  # the last vector overlaps, and each spans two pitches
            near = multiply(load_half(pitches, midi[i], j), load_half(nearness, i, j))
            store(out, row, column + CLASS_WIDTH + j, near)

        kept = multiply(load_half(classes, own, 0), load_half(_KEPT, 0, 0))
        store(classes, own, 0, add(load_half(values, row, channel), kept))
        for k in range(PITCH_CHANNELS):
            pitches[midi[i] + NEIGHBOURS // 2, k] = values[row, channel + CLASS_CHANNELS + k]
