"""Name notes one at a time, as they are played."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from pitchspell.algorithms import learned, ps13, registry
from pitchspell.algorithms.base import Movement
from pitchspell.errors import PitchspellError
from pitchspell.keys import key_name
from pitchspell.pitch import Ints, pitch_name, plain_names
from pitchspell.spelling.arguments import is_number
from pitchspell.spelling.speller import KeyedSpeller
from pitchspell.timing import MELODY_STEP_MS

_Stream: TypeAlias = Callable[[Ints, Ints], Ints]  # from further onsets and pitches to their names
_MAX_ONSET_MS = 2**53


class LiveSpeller:
    """Name each note at once, from the notes before it, in constant memory. A name is never revised.

    The names are those that `pitchspell.spell` gives with the same algorithm and parameters, provided that
    notes with equal onsets are pushed from the lowest up, which is how `spell` orders them. Pushed in another
    order, the notes of a chord have other notes before them and may get other names.

    Parameters
    ----------
    algorithm
        ``"learned-live"`` or ``"ps13s1"``.
    plain
        As for `pitchspell.spell`. The key signature is that of ``key``, or else empty.
    **parameters
        Changes to the preset. ``learned-live`` takes ``key``. ``ps13s1`` takes ``k_pre``, and here has
        ``k_post=1``.

    Raises
    ------
    PitchspellError
        If the algorithm or a parameter is wrong, or cannot be used live.

    Examples
    --------
    >>> speller = LiveSpeller()
    >>> [speller.push(midi, 500 * beat) for beat, midi in enumerate([67, 70, 74, 66, 67])]
    ['G4', 'Bb4', 'D5', 'F#4', 'G4']
    """

    def __init__(self, algorithm: str = "learned-live", *, plain: bool = False, **parameters: object) -> None:
        if "key" in parameters:
            parameters["key"] = key_name(parameters["key"])
        if registry.speller(algorithm).family is ps13.FAMILY:
            parameters.setdefault("k_post", 1)
        self._stream = _stream(algorithm, registry.speller(algorithm, parameters).parameters)
        self._onset: int | None = None
        keyed = KeyedSpeller(algorithm, parameters, plain)
        self._plain, self._signature = keyed.plain, keyed.key.signature if keyed.key else 0
        # Compile and load now, so that the first note played does not wait.
        _stream(algorithm, registry.speller(algorithm, parameters).parameters)(np.array([0]), np.array([60]))

    def push(self, midi: int, onset: float | None = None) -> str:
        """Name the next note.

        Parameters
        ----------
        midi
            Its MIDI note number, 0 to 127.
        onset
            When it starts, in milliseconds. By default 500 after the note before, or 0 for the first note.

        Returns
        -------
        str
            Its name, such as ``"F#4"`` or ``"Bb3"``.

        Raises
        ------
        PitchspellError
            If an argument is wrong, or `onset` is earlier than the one before. A refused note leaves the
            speller as it was.
        """
        if not is_number(midi) or not 0 <= midi <= 127 or midi != int(midi):
            raise PitchspellError(f"midi must be a whole number from 0 to 127, got {midi!r}")
        if onset is None:
            onset = 0 if self._onset is None else self._onset + MELODY_STEP_MS
        if not is_number(onset) or not -_MAX_ONSET_MS < onset < _MAX_ONSET_MS:
            raise PitchspellError(f"onset must be a time in milliseconds, got {onset!r}")
        time = round(float(onset))
        if self._onset is not None and time < self._onset:
            raise PitchspellError(f"onsets must not decrease, got {onset} ms after {self._onset} ms")
        self._onset = time
        fifths = self._stream(np.array([time], np.int64), np.array([midi], np.int64))
        if self._plain:
            fifths = plain_names(fifths, self._signature)
        return pitch_name(int(midi), int(fifths[0]))


def _stream(algorithm: str, parameters: object) -> _Stream:
    if isinstance(parameters, learned.LiveParameters):
        return parameters.stream().spell
    if isinstance(parameters, ps13.Parameters) and parameters == ps13.Parameters(parameters.k_pre, 1):
        return _Ps13Stream(parameters).spell
    raise PitchspellError(
        f"{algorithm} with these parameters cannot spell live; use learned-live, or ps13s1 with k_post=1"
    )


class _Ps13Stream:
    """PS13s1 needs only the movement's first note, which fixes the letters, and the last `k_pre`."""

    def __init__(self, parameters: ps13.Parameters) -> None:
        self._parameters = parameters
        self._midi = np.empty(0, np.int64)

    def spell(self, onset: Ints, midi: Ints) -> Ints:
        """Return the positions on the line of fifths of further notes. Their onsets are not used."""
        context = self._midi[1:][max(0, len(self._midi) - 1 - self._parameters.k_pre) :]
        self._midi = np.concatenate([self._midi[:1], context, midi])
        unused = np.zeros_like(self._midi)
        return ps13.spell(Movement(unused, unused, self._midi, unused), self._parameters)[-len(midi) :]
