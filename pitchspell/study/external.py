"""Run spellers from outside the package, and check the names that they return."""

import io
import subprocess
import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError, naming
from pitchspell.files import write_text
from pitchspell.formats.source import read_text
from pitchspell.pitch import Ints, parse_name, pitch_class
from pitchspell.storage import to_csv
from pitchspell.study import models
from pitchspell.study.commands import with_paths
from pitchspell.study.cost import timed
from pitchspell.study.depends import digests
from pitchspell.study.functions import load_function
from pitchspell.study.provenance import imported
from pitchspell.study.speller_input import by_movement


class ExternalSpeller:
    """A function, a command, or the `names` that another rule wrote for each variant.

    `trained` holds, for a function with a model, the table of folds and then each fold's model.
    """

    def __init__(self, settings: Mapping[str, Any], names: Sequence[Path], trained: Sequence[Path]) -> None:
        self._settings, self._names = settings, names
        self._models, self._training = models.load(trained[0], trained[1:]) if trained else ({}, {})
        self._first_call: tuple[pl.DataFrame, float] | None = None

    def spell(self, notes: pl.DataFrame, variant: int, is_measured: bool) -> tuple[dict[str, Ints], float]:
        """Return the ``fifths`` of the variant with this index, and the CPU seconds that the speller took.

        Raise `PitchspellError` if the speller does not give a right name for each note.
        """
        if self._names:
            return {"fifths": read_names(self._names[variant], notes)}, 0
        if self._settings["kind"] == "command":
            fifths, seconds = run_command(self._settings["target"], notes)
            return {"fifths": fifths}, seconds
        movements = by_movement(notes)
        spelt, times = zip(*map(self._call, movements), strict=True)
        if is_measured:
            self._first_call = movements[0], times[0]
        return {"fifths": np.concatenate(spelt)}, sum(times)

    def start_up_seconds(self) -> float:
        """Return how much of the measured time went to compiling or loading, by repeating the first call.

        A function may keep a state, such as a random generator's, so ask only when all variants are spelt.
        """
        if self._first_call is None:
            return 0
        movement, seconds = self._first_call
        return max(seconds - self._call(movement)[1], 0)

    def provenance(self) -> dict[str, Any]:
        """Return what is known only once the speller has run: its libraries, training and rule's files."""
        if self._settings["kind"] == "function":
            return imported() | self._training
        if rule := self._settings.get("rule"):
            return {"files": digests(rule["inputs"]) | self._settings["files"]}
        return {}

    def _call(self, movement: pl.DataFrame) -> tuple[Ints, float]:
        """Return the positions of the function's names for a movement, and its CPU seconds."""
        name, target = movement["movement"][0], self._settings["target"]
        model = {"model": self._models[name]} if self._models else {}
        call = partial(load_function(target), movement.clone(), **self._settings["parameters"] | model)
        try:
            names, seconds = timed(lambda: _listed(call))
        except Exception as error:
            error.add_note(f"while {target} was spelling movement {name}")
            raise
        if not isinstance(names, list):
            raise PitchspellError(f"movement {name}: expected one name per note, got {names!r}")
        return check_names(names, movement), seconds


def _listed(call: Callable[[], Any]) -> Any:
    """Return the result of a call, as a list if it is a sequence of names. A generator is run to its end."""
    names = call()
    return list(names) if np.iterable(names) and not isinstance(names, str) else names


def run_command(command: str, notes: pl.DataFrame) -> tuple[Ints, float]:
    """Run a shell command that reads the CSV ``{notes}`` and writes the CSV ``{spellings}``.

    Return the positions of its names, and its CPU seconds. Raise `PitchspellError` if it fails, or as
    `read_names` does.
    """
    with tempfile.TemporaryDirectory() as folder:
        given, spelt = Path(folder, "notes.csv"), Path(folder, "spellings.csv")
        write_text(given, to_csv(notes))
        line = with_paths(command, given, spelt)
        status, seconds = timed(lambda: subprocess.call(line, shell=True, stdin=subprocess.DEVNULL))
        if status:
            raise PitchspellError(f"the command failed with exit status {status}")
        if not spelt.is_file():
            raise PitchspellError("the command did not write the file {spellings}")
        return read_names(spelt, notes), seconds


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
