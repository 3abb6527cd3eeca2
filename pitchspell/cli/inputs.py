"""Find and read the files that a command is given."""

import os
import sys
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import TypeVar

import click
import polars as pl

from pitchspell import formats
from pitchspell.cli import console
from pitchspell.errors import PitchspellError
from pitchspell.formats.detection import by_content
from pitchspell.formats.source import read_stream, rereadable
from pitchspell.formats.tables import csv_table

Result = TypeVar("Result")

_STDIN = Path("-")


@dataclass(frozen=True)
class Source:
    """One input of a command: a file, or standard input if its path is ``-``."""

    path: Path
    relative: Path  # below the folder that was given, or just the file's name
    given_format: str | None
    time_unit: str | None

    def __str__(self) -> str:
        return "standard input" if self.path == _STDIN else str(self.path)

    def format(self) -> str:
        """Return the name of the format. Raise `PitchspellError` if it cannot be detected."""
        return "csv" if self.path == _STDIN else self.given_format or formats.detect(self.path)

    def rereadable(self) -> AbstractContextManager[None]:
        """Return a context within which a named pipe can be read more than once."""
        return nullcontext() if self.path == _STDIN else rereadable(self.path)

    def read(self) -> pl.DataFrame:
        """Return the note table. Raise `PitchspellError` if the input cannot be read."""
        if self.path != _STDIN:
            return formats.read(self.path, format=self.given_format, time_unit=self.time_unit)
        data = read_stream(sys.stdin.buffer, self)
        if (format := self.given_format or by_content(data[: 2**16])) not in (None, "csv"):
            raise PitchspellError(f"standard input takes only CSV, not {format}; give it as a file")
        return csv_table.from_bytes(data, time_unit=self.time_unit)


class Inputs:
    """The files of one command. One bad file among several is reported, and does not stop the rest."""

    def __init__(self, paths: Sequence[Path], format: str | None, time_unit: str | None) -> None:
        if not paths and sys.stdin.isatty():
            raise click.UsageError("Name a file or folder, or pipe CSV to standard input.")
        found: dict[str, Source] = {}  # a file counts once, however it is reached
        for path, relative in chain.from_iterable(map(_files, paths or [_STDIN])):
            found.setdefault(os.path.abspath(path), Source(path, relative, format, time_unit))  # noqa: PTH100
        self.sources = list(found.values())
        self._failures = 0

    def each(self, work: Callable[[Source], Result], doing: str) -> dict[Source, Result]:
        """Return the result of `work` for each source that does not fail. `doing` labels the progress bar.

        Raise `PitchspellError` if all of them fail.
        """
        results = {}
        with console.progress(self.sources, doing) as sources:
            for source in sources:
                try:
                    results[source] = work(source)
                except PitchspellError as error:
                    if len(self.sources) == 1:
                        raise
                    self._failures += 1
                    console.say(f"Error: {error}")
        if not results:
            self.finish()
        return results

    def finish(self) -> None:
        """Raise `PitchspellError` if a file was left out. Call this when the other files are done."""
        if self._failures:
            raise PitchspellError(f"{self._failures} of {len(self.sources)} files failed, and are left out")


def joined(tables: Mapping[Source, pl.DataFrame]) -> pl.DataFrame:
    """Return one table for all files. Where files share the name of a movement, their paths are added."""
    names = [table["movement"].unique().to_list() for table in tables.values()]
    shared = {name for name, files in Counter(chain(*names)).items() if files > 1}
    renamed = []
    for (source, table), own in zip(tables.items(), names, strict=True):
        path = console.printable(source.path.as_posix())
        paths = {name: path if name == source.path.stem else f"{path}:{name}" for name in shared & {*own}}
        renamed.append(table.with_columns(pl.col("movement").replace(paths)) if paths else table)
    return pl.concat(renamed, how="diagonal_relaxed")


def _files(path: Path) -> list[tuple[Path, Path]]:
    """Return each file at or below `path`, with its path relative to that folder."""
    if path == _STDIN:
        return [(path, Path("stdin"))]
    if not os.path.isdir(path):  # noqa: PTH112 (never raises)
        return [(path, Path(path.name))]
    if not (files := formats.find_files(path)):
        raise PitchspellError(f"{path}: the folder holds no files in a format that pitchspell reads")
    return [(file, file.relative_to(path) if file != path else Path(path.resolve().name)) for file in files]
