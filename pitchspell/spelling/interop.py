"""The library's entry points for the objects of other music libraries."""

import copy
from typing import TYPE_CHECKING, Any, TypeVar, cast

from pitchspell.algorithms import registry
from pitchspell.errors import PitchspellError
from pitchspell.pitch import letter_and_alter, octave, parse_name
from pitchspell.spelling.naming import named_table
from pitchspell.spelling.speller import KeyedSpeller

if TYPE_CHECKING:
    import polars as pl

Stream = TypeVar("Stream")


def spell_stream(
    stream: Stream,
    *,
    in_place: bool = False,
    algorithm: str = registry.DEFAULT_PRESET,
    plain: bool = False,
    **parameters: Any,
) -> Stream:
    """Respell a music21 stream.

    Tied notes stay alike, and transposing parts stay at written pitch. The stream's key signatures decide the
    enharmonic side, unless ``key`` is given.

    Parameters
    ----------
    stream
        Any music21 stream, such as a score or a part. Each score of an opus is spelt by itself.
    in_place
        Change `stream` itself, and not a copy.
    algorithm, plain, **parameters
        As for `spell`.

    Returns
    -------
    music21.stream.Stream
        The stream with its new names and accidentals: a copy, unless `in_place`.

    Raises
    ------
    PitchspellError
        If `stream` is not a stream, has a pitch outside MIDI's range or is too long, or if the algorithm or a
        parameter is wrong.
    """
    import music21

    from pitchspell.notation.music21_respelling import respell
    from pitchspell.spelling.respelling import respelt

    if not isinstance(stream, music21.stream.Stream):
        raise PitchspellError(f"stream must be a music21 Stream, got {stream!r:.60}")
    speller = KeyedSpeller(algorithm, parameters, plain)
    result: Any = stream if in_place else copy.deepcopy(stream)
    for score in result.scores if isinstance(result, music21.stream.Opus) else [result]:
        respell(score, lambda notes: respelt(notes, speller, "stream"))
    return cast(Stream, result)


def spell_midi(
    file: Any, *, algorithm: str = registry.DEFAULT_PRESET, plain: bool = False, **parameters: Any
) -> "pl.DataFrame":
    """Name the notes of a MIDI file that mido holds.

    The file's key events decide the enharmonic side, unless ``key`` is given.

    Parameters
    ----------
    file
        A ``mido.MidiFile``, which is not changed.
    algorithm, plain, **parameters
        As for `spell`.

    Returns
    -------
    polars.DataFrame
        One row per note, without drums, in order of onset. It has the columns of `read`, with times in
        milliseconds, and those that `spell_table` sets, such as ``name``.

    Raises
    ------
    PitchspellError
        If `file` is not a MIDI file, has an impossible header or is too long, or if the algorithm or a
        parameter is wrong.
    """
    import mido

    from pitchspell.formats.midi.reader import from_mido

    if not isinstance(file, mido.MidiFile):
        raise PitchspellError(f"file must be a mido.MidiFile, got {file!r:.60}")
    return named_table(from_mido(file), KeyedSpeller(algorithm, parameters, plain), where="file")


def split_name(name: str) -> tuple[str, int, int]:
    """Split a name into its step, its alteration and its octave, as partitura and music21 take them.

    Parameters
    ----------
    name
        A name with its octave, such as ``"Bb4"``.

    Returns
    -------
    tuple
        The letter, the number of sharps (negative for flats) and the octave, such as ``("B", -1, 4)``.

    Raises
    ------
    PitchspellError
        If `name` is not a pitch name with an octave.
    """
    fifths, midi = parse_name(name) if isinstance(name, str) else (0, None)
    if midi is None:
        raise PitchspellError(f"{name!r:.60} is not a pitch name such as C4, F#4 or Bb3")
    return *letter_and_alter(fifths), octave(midi, fifths)
