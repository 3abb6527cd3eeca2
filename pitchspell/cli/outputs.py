"""Where a command's results go, and in which format."""

import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pitchspell import __version__, storage
from pitchspell.cli.inputs import Source
from pitchspell.errors import PitchspellError
from pitchspell.files import replacing
from pitchspell.formats.detection import by_extension
from pitchspell.storage import to_csv

TABLES = ("csv", "json", "parquet")
SCORES = ("musicxml", "mxl")
_FIRST_COLUMNS = ("movement", "onset", "duration", "midi", "voice", "name")


@dataclass(frozen=True)
class Target:
    """The place and the format of one output."""

    path: Path | None  # None for standard output
    format: str

    def write_table(self, table: pl.DataFrame, provenance: Mapping[str, object]) -> None:
        """Write a table as CSV, JSON or Parquet. Only Parquet keeps the `provenance`."""
        if "confidence" in table:
            table = table.with_columns(pl.col("confidence").round(4))
        self._write_table(table, {"pitchspell": __version__, **provenance})

    def write_own_table(self, table: pl.DataFrame) -> None:
        """Write a user's table as it is, without a provenance, which would mark its times as ours."""
        try:
            self._write_table(table, {})
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
            raise PitchspellError(f"{self.format} cannot hold the table's columns; write Parquet") from error

    def _write_table(self, table: pl.DataFrame, provenance: Mapping[str, object]) -> None:
        if self.format != "parquet":
            self.write((to_csv(table) if self.format == "csv" else table.write_json() + "\n").encode())
        elif self.path:
            with _writing(self.path) as path:
                storage.write_table(table, path, provenance)

    def write_notes(self, notes: pl.DataFrame, provenance: Mapping[str, object]) -> None:
        """Write a note table: the same first columns for every source, then the others that have values."""
        known = [name for name in notes.columns if name == "fifths" or notes[name].count()]
        known = [name for name in known if name not in ("beat", "metre")]  # they would move later columns
        self.write_table(notes.select(list(dict.fromkeys([*_FIRST_COLUMNS, *known]))), provenance)

    def write(self, data: bytes) -> None:
        """Write the bytes. Raise `PitchspellError` if the file cannot be written."""
        if self.path is None:
            rest = memoryview(data)
            while rest:  # unbuffered output may take only a part
                rest = rest[sys.stdout.buffer.write(rest) :]
        else:
            with _writing(self.path) as path, replacing(path) as temporary:
                temporary.write_bytes(data)


def choose(output: str | None, to: str | None, formats: Sequence[str]) -> Target:
    """Return the one target that ``-o`` and ``--to`` describe, in one of `formats`.

    Raise `PitchspellError` if the two options disagree, or if the format or the place is not allowed.
    """
    if output in (None, "-"):
        if to in ("parquet", "mxl"):
            raise PitchspellError(f"{to} is not text; name a file for it with -o")
        return Target(None, to or "csv")
    path = Path(output)
    if is_folder(output) or (path.exists() and not path.is_file()):
        raise PitchspellError(f"{output}: the output must be an ordinary file, or - for standard output")
    named = format_of(path)
    if to and (named or by_extension(path)) not in (to, None):
        raise PitchspellError(f"{output}: its extension does not go with --to {to}")
    if (format := to or named or "") not in formats:
        extensions = ", ".join(f".{name}" for name in formats)
        raise PitchspellError(f"{output}: the output's name must end in one of {extensions}")
    return Target(path, format)


def require_overwrite(target: Target, overwrite: bool) -> None:
    """Raise `PitchspellError` unless ``--overwrite`` lets this target replace its input."""
    if not overwrite:
        raise PitchspellError(
            f"{target.path}: the output would replace an input; add --overwrite if you mean it"
        )


def format_of(path: Path) -> str | None:
    """Return the output format that a file's extension names, or None if it names none."""
    name = path.suffix.lower()[1:]
    return "musicxml" if name == "xml" else name if name in (*TABLES, *SCORES, "html") else None


def is_folder(output: str) -> bool:
    """Return whether the value of ``-o`` is an existing folder, or ends with a slash."""
    return output.endswith(("/", os.sep)) or Path(output).is_dir()


def protect(targets: Mapping[Source, Target], in_place: Callable[[Source], None] | None = None) -> None:
    """Raise `PitchspellError` if a target would replace an input, under any of its names.

    If a file's output comes from that file alone, `in_place` is called instead, and raises to refuse.
    """
    inputs = {identity: source for source in targets if (identity := _identity(source.path))}
    writers = Counter(targets.values())
    for source, target in targets.items():
        if not target.path or not (replaced := inputs.get(_identity(target.path))):
            continue
        if not in_place or writers[target] > 1 or _identity(source.path) != _identity(replaced.path):
            raise PitchspellError(
                f"{target.path}: the output would replace an input; choose another name, outside any folder "
                "that is read"
            )
        in_place(source)


def _identity(path: Path) -> tuple[int, ...]:
    """Return the device and inode of a file, or an empty tuple if there is no such file."""
    try:
        status = os.fstat(sys.stdin.fileno()) if str(path) == "-" else path.stat()
    except OSError:
        return ()
    return status.st_dev, status.st_ino


@contextmanager
def _writing(path: Path) -> Iterator[Path]:
    """Yield the real path of the file, so that a link to it stays a link.

    Errors name `path`, and not a temporary file.
    """
    try:
        if path.exists() and not os.access(path, os.W_OK):  # renaming over it would succeed
            raise PermissionError("it is read-only")
        yield path.resolve()
    except OSError as error:
        raise PitchspellError(f"{path}: cannot be written: {error.strerror or error}") from error
