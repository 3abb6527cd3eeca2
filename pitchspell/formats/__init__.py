"""Readers, which turn a file into a note table. `detection` decides which reader takes a file."""

from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from pitchspell.errors import unknown
from pitchspell.formats.detection import FORMATS, detect, find_files
from pitchspell.formats.source import rereadable
from pitchspell.timing import check_time_unit

if TYPE_CHECKING:
    import polars as pl

__all__ = ["FORMATS", "detect", "find_files", "read"]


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
    if format is not None and format not in FORMATS:
        raise unknown("format", format, FORMATS)
    check_time_unit(time_unit)
    path = Path(path)
    with rereadable(path):
        chosen = FORMATS[format or detect(path)]
        options = {"time_unit": time_unit} if chosen.takes_time_unit else {}
        notes: pl.DataFrame = import_module(chosen.module).read(path, **options)
    for name in set() if beats else {"beat", "metre"} & set(notes.columns):
        notes.drop_in_place(name)  # `drop` plans a query, which is slow beside reading a small file
    return notes
