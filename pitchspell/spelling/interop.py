"""The library's entry points for the objects of other music libraries."""

import copy
from typing import TYPE_CHECKING, Any, TypeVar, cast

from pitchspell.algorithms import registry
from pitchspell.errors import PitchspellError
from pitchspell.spelling.naming import named_table
from pitchspell.spelling.sides import KeyedSpeller

if TYPE_CHECKING:
    import polars as pl

Stream = TypeVar("Stream")


def spell_stream(
    stream: Stream, *, in_place: bool = False, algorithm: str = registry.DEFAULT_PRESET, **parameters: Any
) -> Stream:
    """Respell a music21 stream, and return it: a copy, unless `in_place`.

    Tied notes stay alike, and transposing parts stay at written pitch. The stream's key signatures decide the
    enharmonic side, unless ``key`` is given. `algorithm` and `parameters` are as for `spell`.
    """
    import music21

    from pitchspell.notation.music21_respelling import respell

    if not isinstance(stream, music21.stream.Stream):
        raise PitchspellError(f"stream must be a music21 Stream, got {stream!r:.60}")
    speller = KeyedSpeller(algorithm, parameters)
    result: Any = stream if in_place else copy.deepcopy(stream)
    for score in result.scores if isinstance(result, music21.stream.Opus) else [result]:
        respell(score, lambda notes: named_table(notes, speller)["fifths"])
    return cast(Stream, result)


def spell_midi(file: Any, *, algorithm: str = registry.DEFAULT_PRESET, **parameters: Any) -> "pl.DataFrame":
    """The note table of a ``mido.MidiFile``, with a ``name`` for each note.

    The file's key events decide the enharmonic side, unless ``key`` is given. `algorithm` and `parameters`
    are as for `spell`.
    """
    import mido

    from pitchspell.formats.midi.reader import from_mido

    if not isinstance(file, mido.MidiFile):
        raise PitchspellError(f"file must be a mido.MidiFile, got {file!r:.60}")
    return named_table(from_mido(file), KeyedSpeller(algorithm, parameters))
