"""The gradient of the fading memories, which PyTorch cannot see into."""

import numpy as np

from pitchspell.algorithms.base import kernel
from pitchspell.algorithms.learned.memory import (
    CHANNELS,
    CLASS_CHANNELS,
    CLASS_WIDTH,
    LATEST,
    NEIGHBOURS,
    PITCH_CHANNELS,
    PITCH_SLOTS,
    Float32s,
)
from pitchspell.pitch import Ints


@kernel
def recall_gradient(
    midi: Ints,
    fade: Float32s,
    gain: Float32s,
    nearness: Float32s,
    gradient: Float32s,
    column: int,
    backwards: bool,
) -> Float32s:
    """Return the gradient of the values written, from that of those read: `Memory.recall` in reverse."""
    index = np.uint64
    classes = np.zeros(CLASS_WIDTH, np.float32)
    pitches = np.zeros(PITCH_SLOTS * PITCH_CHANNELS, np.float32)
    out = np.empty((len(midi), CHANNELS), np.float32)
    for i in range(len(midi) - 1, -1, -1):
        row = len(midi) - 1 - i if backwards else i
        own_class, own_pitch = midi[i] % 12 * CLASS_CHANNELS, (midi[i] + NEIGHBOURS // 2) * PITCH_CHANNELS
        for k in range(CLASS_CHANNELS):
            out[row, k] = classes[own_class + k]
            classes[own_class + k] *= k >= LATEST
        for k in range(PITCH_CHANNELS):
            out[row, CLASS_CHANNELS + k], pitches[own_pitch + k] = pitches[own_pitch + k], 0

        for interval in range(12):
            slot = index((midi[i] + interval) % 12 * CLASS_CHANNELS)
            read = index(column + interval * CLASS_CHANNELS)
            for channel in range(index(CLASS_CHANNELS)):
                total = classes[slot + channel] + gradient[row, read + channel] * gain[i, channel]
                classes[slot + channel] = total * fade[i, channel]
        near, read = index(midi[i] * PITCH_CHANNELS), index(column + CLASS_WIDTH)
        for j in range(index(NEIGHBOURS * PITCH_CHANNELS)):
            pitches[near + j] += gradient[row, read + j] * nearness[i, j]
    return out
