"""Run spellers from outside the package, and check the names that they return."""

import io
import shlex
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError, naming, unknown
from pitchspell.files import write_text
from pitchspell.formats.source import read_text
from pitchspell.notes import UNNAMED
from pitchspell.pitch import Ints, parse_name, pitch_class
from pitchspell.storage import to_csv


def spell(settings: Mapping[str, Any], notes: pl.DataFrame, names: Sequence[Path]) -> Ints:
    """Return each note's position on the line of fifths, from a function, a command or a rule's `names`.

    Raise `PitchspellError` if the speller does not give a right name for each note.
    """
    if settings["kind"] == "function":
        return call_function(settings["target"], settings["parameters"], notes)
    if settings["kind"] == "command":
        return run_command(settings["target"], notes)
    return read_names(names[0], notes)


def write_input(notes: pl.DataFrame, path: Path) -> None:
    """Write the notes as CSV for an external speller, without their names."""
    write_text(path, to_csv(notes.select(UNNAMED)))


def call_function(function: str, parameters: Mapping[str, Any], notes: pl.DataFrame) -> Ints:
    """Call ``module:function`` with each movement's table, and return the positions of the names it gives.

    Raise `PitchspellError` if there is no such function, or as `check_names` does. The function's own
    exceptions pass through, with a note that names the movement.
    """
    module_name, _, name = function.partition(":")
    module = import_module(module_name)
    if not hasattr(module, name):
        raise unknown(f"function in {module_name}", name, (n for n in vars(module) if not n.startswith("_")))
    spelt = []
    for movement in notes.select(UNNAMED).partition_by("movement"):
        place = f"movement {movement['movement'][0]}"
        try:
            # Int64 throughout, so that arithmetic on the columns cannot overflow.
            names = getattr(module, name)(movement.cast({"midi": pl.Int64, "voice": pl.Int64}), **parameters)
        except Exception as error:
            error.add_note(f"while {function} was spelling {place}")
            raise
        if isinstance(names, str) or not np.iterable(names):
            raise PitchspellError(f"{place}: expected one name per note, got {names!r}")
        spelt.append(check_names(list(names), movement))
    return np.concatenate(spelt)


def run_command(command: str, notes: pl.DataFrame) -> Ints:
    """Run a shell command that reads the CSV ``{notes}`` and writes the CSV ``{spellings}``.

    Return the positions of its names. Raise `PitchspellError` if it fails, or as `read_names` does.
    """
    with tempfile.TemporaryDirectory() as folder:
        files = {name: Path(folder, f"{name}.csv") for name in ("notes", "spellings")}
        write_input(notes, files["notes"])
        for name, file in files.items():
            for placeholder in (f'"{{{name}}}"', f"'{{{name}}}'", f"{{{name}}}"):
                command = command.replace(placeholder, shlex.quote(str(file)))
        if status := subprocess.run(command, shell=True, stdin=subprocess.DEVNULL, check=False).returncode:
            raise PitchspellError(f"the command failed with exit status {status}")
        if not files["spellings"].is_file():
            raise PitchspellError("the command did not write the file {spellings}")
        return read_names(files["spellings"], notes)


def read_names(path: Path, notes: pl.DataFrame) -> Ints:
    """Return the positions of the names in a CSV file, which has the column ``name`` and a row per note.

    Raise `PitchspellError` if it is not such a file, or as `check_names` does.
    """
    try:
        table = pl.read_csv(io.StringIO(read_text(path).rstrip() + "\n"), infer_schema=False)
    except pl.exceptions.PolarsError as error:
        raise PitchspellError(f"the spellings are not CSV: {str(error).splitlines()[0]}") from error
    table.columns = [column.strip().lower() for column in table.columns]
    if "name" not in table:
        raise PitchspellError(f"the spellings need a header with the column 'name'; found {table.columns}")
    return check_names(table["name"].fill_null("").to_list(), notes)


def check_names(names: Sequence[object], notes: pl.DataFrame) -> Ints:
    """Return the positions of `names` on the line of fifths. A name may leave out its octave.

    Raise `PitchspellError`, naming the movement and row, unless each note has one name that sounds as it
    does.
    """
    if len(names) != len(notes):
        row = min(len(names), len(notes) - 1)
        where = "they run out at" if len(names) < len(notes) else "they go on after"
        raise PitchspellError(f"got {len(names)} names for {len(notes)} notes; {where} {_place(notes, row)}")
    known: dict[tuple[str, int], int] = {}
    fifths = np.empty(len(notes), np.int64)
    for row, note in enumerate(zip(map(str, names), notes["midi"].to_list(), strict=True)):
        if note not in known:
            with naming(_place(notes, row)):
                known[note] = _position(*note)
        fifths[row] = known[note]
    return fifths


def _position(name: str, midi: int) -> int:
    fifths, sounds = parse_name(name)
    if pitch_class(fifths) != midi % 12 or sounds not in (None, midi):
        raise PitchspellError(f"{name} does not sound as MIDI number {midi}")
    return fifths


def _place(notes: pl.DataFrame, row: int) -> str:
    return f"movement {notes['movement'][row]}, row {row + 1}"
