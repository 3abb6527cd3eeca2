"""Where a command's results go, and in which format."""

import os
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from pitchspell import __version__, storage
from pitchspell.cli.inputs import Source
from pitchspell.errors import PitchspellError
from pitchspell.files import real_path, replacing
from pitchspell.formats import FOR_RESPELLING
from pitchspell.formats.detection import by_extension
from pitchspell.storage import to_csv

TABLES = ("csv", "json", "parquet")
# The formats of scores, each with the name of its reader.
SCORES = {"musicxml": "musicxml", "mxl": "musicxml", "mscz": "musescore", "mscx": "musescore", "krn": "kern"}
_ALIASES = {"xml": "musicxml", "kern": "krn", "hum": "krn"}
_FIRST_COLUMNS = ("movement", "onset", "duration", "midi", "voice", "name")


@dataclass(frozen=True)
class Target:
    """The place and the format of one output."""

    path: Path | None  # None for standard output
    format: str

    @property
    def reader(self) -> str:
        """Return the name of the input format that such a file is in."""
        return SCORES.get(self.format, self.format)

    def replaces(self, source: Source) -> bool:
        """Return whether this is the file of that input."""
        return self.path is not None and is_among(self.path, [source.path])

    def write_table(self, table: pl.DataFrame, provenance: Mapping[str, object]) -> None:
        """Write a table as CSV, JSON or Parquet. Only Parquet keeps the `provenance`."""
        self._write_table(_rounded(table), {"pitchspell": __version__, **provenance})

    def write_own_table(self, table: pl.DataFrame) -> None:
        """Write a user's table as it is, without a provenance, which would mark its times as ours."""
        try:
            self._write_table(table, {})
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
            raise PitchspellError(f"{self.format} cannot hold the table's columns; write Parquet") from error

    def _write_table(self, table: pl.DataFrame, provenance: Mapping[str, object]) -> None:
        if self.format != "parquet":
            self.write((to_csv(table) if self.format == "csv" else table.write_json() + "\n").encode())
        else:
            with tempfile.TemporaryDirectory() as folder:  # polars takes no path that is not UTF-8
                storage.write_table(table, file := Path(folder, "table.parquet"), provenance)
                self.write(file.read_bytes())

    def write_notes(self, notes: pl.DataFrame, provenance: Mapping[str, object]) -> None:
        """Write a note table, with its `shown_notes`."""
        self.write_table(shown_notes(notes), provenance)

    def write(self, data: bytes) -> None:
        """Write the bytes. Raise `PitchspellError` if the file cannot be written."""
        write_all({self: data})


def write_all(files: Mapping[Target, bytes]) -> None:
    """Write each file, or else raise `PitchspellError`. None is replaced before all have been written."""
    with ExitStack() as stack:
        for target, data in files.items():
            if target.path is None:
                rest = memoryview(data)
                while rest:  # unbuffered output may take only a part
                    rest = rest[sys.stdout.buffer.write(rest) :]
            else:
                path = stack.enter_context(_writing(target.path))
                stack.enter_context(replacing(path)).write_bytes(data)


def shown_notes(notes: pl.DataFrame) -> pl.DataFrame:
    """Return a note table with the same first columns for every source, then the others that have values."""
    hidden = ("beat", "metre", *FOR_RESPELLING)  # they would move later columns
    known = [
        name for name in notes.columns if name == "fifths" or (name not in hidden and notes[name].count())
    ]
    return _rounded(notes.select(list(dict.fromkeys([*_FIRST_COLUMNS, *known]))))


def _rounded(table: pl.DataFrame) -> pl.DataFrame:
    return table.with_columns(pl.col("confidence").round(4)) if "confidence" in table else table


def choose(output: str | None, to: str | None, formats: Sequence[str]) -> Target:
    """Return the one target that ``-o`` and ``--to`` describe, in one of `formats`.

    Raise `PitchspellError` if the two options disagree, or if the format or the place is not allowed.
    """
    if output in (None, "-"):
        if to in ("parquet", "mxl", "mscz"):
            raise PitchspellError(f"{to} is not text; name a file for it with -o")
        return Target(None, to or "csv")
    path = Path(output)
    if is_folder(output) or any(each.exists() and not each.is_file() for each in (path, real_path(path))):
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
    return name if name in (*TABLES, *SCORES, "html") else _ALIASES.get(name)


def is_folder(output: str) -> bool:
    """Return whether the value of ``-o`` is an existing folder, or ends with a slash."""
    return output.endswith(("/", os.sep)) or Path(output).is_dir()


def is_among(path: Path, files: Iterable[Path]) -> bool:
    """Return whether a path leads to one of these files, under any of their names."""
    return _identity(path) in set(map(_identity, files)) - {()}


def check_distinct(targets: Mapping[Source, Target]) -> None:
    """Raise `PitchspellError` if two inputs would be written to one file of a folder."""
    taken: dict[Path | None, Source] = {}
    for source, target in targets.items():
        if (other := taken.setdefault(target.path, source)) != source:
            raise PitchspellError(f"{target.path}: would be the output of both {other} and {source}")


def protect(
    targets: Mapping[Source, Target], in_place: Callable[[Source], None] | None = None
) -> set[Source]:
    """Raise `PitchspellError` if a target would replace an input, under any of its names.

    If a file's output comes from that file alone, `in_place` is called instead, and raises to refuse. Return
    the files that it has allowed.
    """
    inputs = {_identity(file) for source in targets for file in _files(source.path)} - {()}
    writers, allowed = Counter(targets.values()), set()
    for source, target in targets.items():
        if not target.path or _identity(target.path) not in inputs:
            continue
        if not in_place or writers[target] > 1 or _identity(source.path) != _identity(target.path):
            raise PitchspellError(
                f"{target.path}: the output would replace an input; choose another name, outside any folder "
                "that is read"
            )
        in_place(source)
        allowed.add(source)
    return allowed


def _files(path: Path) -> list[Path]:
    """Return the files of an input, which may be a folder of MuseData parts."""
    return list(path.glob("*")) if os.path.isdir(path) else [path]  # noqa: PTH112 (never raises)


def _identity(path: Path) -> tuple[int, ...]:
    """Return the device and inode of a file, or an empty tuple if there is no such file."""
    try:
        status = os.fstat(sys.stdin.fileno()) if str(path) == "-" else real_path(path).stat()
    except OSError:
        return ()
    return status.st_dev, status.st_ino


@contextmanager
def _writing(path: Path) -> Iterator[Path]:
    """Yield the real path of the file, so that a link to it stays a link.

    Errors name `path`, and not a temporary file.
    """
    try:
        if (real := real_path(path)).exists() and not os.access(real, os.W_OK):  # renaming would succeed
            raise PermissionError("it is read-only")
        if real.is_symlink() or (real.exists() and not real.is_file()):  # a loop of links, or a device
            raise OSError("it is not an ordinary file")
        yield real
    except OSError as error:
        raise PitchspellError(f"{path}: cannot be written: {error.strerror or error}") from error
