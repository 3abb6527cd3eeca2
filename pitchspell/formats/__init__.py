"""Readers, which turn a file into a note table. `detection` decides which reader takes a file."""

from importlib import import_module
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING

from pitchspell.errors import PitchspellError, unknown
from pitchspell.formats.detection import FORMATS, detect, find_files
from pitchspell.formats.source import rereadable
from pitchspell.timing import check_time_unit

if TYPE_CHECKING:
    import polars as pl

__all__ = ["FORMATS", "FOR_RESPELLING", "detect", "find_files", "read", "read_all_columns"]

# Columns that users do not see. ``transposition`` is the fifths from the page to sounding pitch.
# ``tie`` is the same for a movement's notes that are tied over a jump, as into a second ending, or null.
FOR_RESPELLING = ("transposition", "tie")


def read(
    path: str | PathLike[str], *, format: str | None = None, time_unit: str | None = None, beats: bool = False
) -> "pl.DataFrame":
    """Read the notes of a score, a MIDI file or a table.

    Parameters
    ----------
    path
        A file, or a folder that holds the MuseData parts of one movement.
    format
        ``musedata``, ``kern``, ``musicxml``, ``musescore``, ``mei``, ``abc``, ``midi``, ``csv``, ``json``,
        ``parquet``, ``dcml``, ``meredith``, ``asap`` or ``music21``. By default the extension decides, or the
        content where that is ambiguous.
    time_unit
        ``"ms"``, ``"s"`` or ``"quarters"`` (of 500 ms), for a table whose header gives no unit.
    beats
        Also give a score's ``beat`` (in the bar, from 1) and ``metre`` (such as ``"6/8"``).

    Returns
    -------
    polars.DataFrame
        One row per note, in order of onset: ``movement``, ``onset`` and ``duration`` (milliseconds),
        ``midi``, ``voice`` and ``fifths`` (the written name, C = 0, G = 1; null if the file has none).
        Where the format has them, ``bar``, ``part`` and ``key_signature`` follow. A score with chord
        symbols also has ``chord_tones``, such as ``"E G# B D"``.

    Raises
    ------
    PitchspellError
        If the file cannot be read. Repairs and omissions give a `PitchspellWarning`.
    """
    notes = read_all_columns(path, format, time_unit)
    for name in {*FOR_RESPELLING, *(() if beats else ("beat", "metre"))} & set(notes.columns):
        notes.drop_in_place(name)  # `drop` plans a query, which is slow beside reading a small file
    return notes


def read_all_columns(path: str | PathLike[str], format: str | None, time_unit: str | None) -> "pl.DataFrame":
    """Return the notes as `read` does, with their beats and with any of the columns `FOR_RESPELLING`."""
    if not isinstance(path, str | PathLike) or not isinstance(name := fspath(path), str) or "\0" in name:
        raise PitchspellError(f"path must be the path of a file, got {path!r:.60}")
    if format is not None and format not in FORMATS:
        raise unknown("format", format, FORMATS)
    check_time_unit(time_unit)
    path = Path(path)
    with rereadable(path):
        chosen = FORMATS[format or detect(path)]
        options = {"time_unit": time_unit} if chosen.takes_time_unit else {}
        notes: pl.DataFrame = import_module(chosen.module).read(path, **options)
    return notes
