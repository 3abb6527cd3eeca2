"""Find and read the files that a command is given."""

import os
import sys
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from importlib import import_module
from itertools import chain
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

import click
import polars as pl

from pitchspell import formats
from pitchspell.cli import console
from pitchspell.errors import PitchspellError, warn
from pitchspell.files import real_path
from pitchspell.formats.detection import by_content, by_extension
from pitchspell.formats.source import movement_name, read_bytes, read_stream, rereadable
from pitchspell.formats.tables.headers import find_columns

Result = TypeVar("Result")

_STDIN = Path("-")


@dataclass(frozen=True)
class Source:
    """One input of a command: a file, or standard input if its path is ``-``."""

    path: Path
    relative: Path  # below the folder that was given, or just the file's name
    given_format: str | None
    time_unit: str | None
    columns: tuple[str, ...] = ()  # the names for a CSV table without a header

    def __str__(self) -> str:
        return "standard input" if self.is_piped else str(self.path)

    @property
    def is_piped(self) -> bool:
        """Return whether this is standard input."""
        return self.path == _STDIN

    def format(self) -> str:
        """Return the name of the format. Raise `PitchspellError` if it cannot be detected."""
        if self.given_format:
            return self.given_format
        if self.is_piped:
            return "csv"
        return (by_extension(self.path) or "csv") if self.columns else formats.detect(self.path)

    def rereadable(self) -> AbstractContextManager[None]:
        """Return a context within which a named pipe can be read more than once."""
        return nullcontext() if self.is_piped else rereadable(self.path)

    def read(self) -> pl.DataFrame:
        """Return the note table. Raise `PitchspellError` if the input cannot be read."""
        if not self.is_piped and not self.columns:
            return formats.read_all_columns(self.path, self.given_format, self.time_unit)
        return self.numbered_notes(*self.table()).drop("row")

    def numbered_notes(self, reader: ModuleType, data: bytes, options: dict[str, Any]) -> pl.DataFrame:
        """Return the note table of a `table`, with each note's ``row`` in it."""
        movement = "stdin" if self.is_piped else movement_name(self.path)
        notes: pl.DataFrame = reader.numbered_notes(data, self.time_unit, movement, self, **options)
        return notes

    def table(self) -> tuple[ModuleType, bytes, dict[str, Any]]:
        """Return the reader of a table, its bytes, and the options for that reader."""
        if self.is_piped:
            data = read_stream(sys.stdin.buffer, self)
            if (format := self.given_format or by_content(data[: 2**16]) or "csv") not in ("csv", "json"):
                raise PitchspellError(
                    f"standard input takes only CSV or JSON, not {format}; give it as a file"
                )
        else:
            with self.rereadable():
                format, data = self.format(), read_bytes(self.path)
        if self.columns and format != "csv":
            raise PitchspellError(f"{self}: --columns is for CSV tables, and this is {format}")
        if format not in ("csv", "json", "parquet"):
            raise PitchspellError(f"{self}: --keep-columns is for tables, and this is {format}")
        options = {"names": self.columns} if self.columns else {}
        return import_module(formats.FORMATS[format].module), data, options


class Inputs:
    """The files of one command. One bad file among several is reported, and does not stop the rest."""

    def __init__(
        self, paths: Sequence[Path], format: str | None, time_unit: str | None, columns: str | None = None
    ) -> None:
        if not paths and sys.stdin.isatty():
            raise click.UsageError("Name a file or folder, or pipe CSV to standard input.")
        names = tuple(name.strip() for name in columns.split(",")) if columns else ()
        if columns is not None and not {"midi", "name"} & find_columns(names).keys():
            raise PitchspellError(
                f"--columns must name a pitch, as in onset_sec,end_sec,midi; got {columns!r}"
            )
        found: dict[Path, Source] = {}  # a file counts once, however it is reached
        for path, relative in chain.from_iterable(map(_files, paths or [_STDIN])):
            # The folder is resolved, because link/../a.mid may be another file than a.mid.
            found.setdefault(
                real_path(path.parent) / path.name, Source(path, relative, format, time_unit, names)
            )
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

    def has_names(self, source: Source, notes: pl.DataFrame, purpose: str) -> bool:
        """Return whether a file's notes have written names, which are needed to do `purpose`.

        If not, warn that the file is left out, or raise `PitchspellError` if it is the only one.
        """
        if notes["fifths"].count():
            return True
        message = f"{source}: has no written names to {purpose}"
        if len(self.sources) == 1:
            raise PitchspellError(f"{message}; 'pitchspell spell' gives it some")
        warn(f"{message}, and is left out")
        return False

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
        paths = {
            name: path if name == movement_name(source.path) else f"{path}:{name}" for name in shared & {*own}
        }
        renamed.append(table.with_columns(pl.col("movement").replace(paths)) if paths else table)
    return pl.concat(renamed, how="diagonal_relaxed")


def stacked(tables: Mapping[Source, pl.DataFrame]) -> pl.DataFrame:
    """Return users' own tables one below another. If there are several, ``source`` names each row's file."""
    if len(tables) == 1:
        return next(iter(tables.values()))
    named = [
        table if "source" in table else table.with_columns(source=pl.lit(console.printable(str(source))))
        for source, table in tables.items()
    ]
    try:
        return pl.concat(named, how="diagonal_relaxed")
    except pl.exceptions.PolarsError as error:
        raise PitchspellError("the tables' columns do not fit together; give a folder with -o") from error


def _files(path: Path) -> list[tuple[Path, Path]]:
    """Return each file at or below `path`, with its path relative to that folder."""
    if path == _STDIN:
        return [(path, Path("stdin"))]
    if not os.path.isdir(path):  # noqa: PTH112 (never raises)
        return [(path, Path(path.name))]
    if not (files := formats.find_files(path)):
        raise PitchspellError(f"{path}: the folder holds no files in a format that pitchspell reads")
    return [(file, file.relative_to(path) if file != path else Path(path.resolve().name)) for file in files]
