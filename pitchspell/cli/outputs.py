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
    path: Path | None  # None for standard output
    format: str

    def write_table(self, table: pl.DataFrame, provenance: Mapping[str, object]) -> None:
        if "confidence" in table:
            table = table.with_columns(pl.col("confidence").round(4))
        if self.format != "parquet":
            self.write((to_csv(table) if self.format == "csv" else table.write_json() + "\n").encode())
        elif self.path:
            with _writing(self.path) as path:
                storage.write_table(table, path, {"pitchspell": __version__, **provenance})

    def write_notes(self, notes: pl.DataFrame, provenance: Mapping[str, object]) -> None:
        """The same first columns for every source, then whatever else is known."""
        known = [name for name in notes.columns if name == "fifths" or notes[name].count()]
        self.write_table(notes.select(list(dict.fromkeys([*_FIRST_COLUMNS, *known]))), provenance)

    def write(self, data: bytes) -> None:
        if self.path is None:
            rest = memoryview(data)
            while rest:  # unbuffered output may take only a part
                rest = rest[sys.stdout.buffer.write(rest) :]
        else:
            with _writing(self.path) as path, replacing(path) as temporary:
                temporary.write_bytes(data)


def choose(output: str | None, to: str | None, formats: Sequence[str]) -> Target:
    """The one target that ``-o`` and ``--to`` describe."""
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


def format_of(path: Path) -> str | None:
    name = path.suffix.lower()[1:]
    return "musicxml" if name == "xml" else name if name in TABLES + SCORES else None


def is_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or Path(output).is_dir()


def protect(targets: Mapping[Source, Target], in_place: Callable[[Source], None] | None = None) -> None:
    """Refuse to write over an input, under whatever name.

    `in_place` decides instead, by raising or not, for a file whose output comes from that file alone.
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
    """Empty if there is no such file."""
    try:
        status = os.fstat(sys.stdin.fileno()) if str(path) == "-" else path.stat()
    except OSError:
        return ()
    return status.st_dev, status.st_ino


@contextmanager
def _writing(path: Path) -> Iterator[Path]:
    """The file itself, so that a link to it stays a link. Errors name `path`, not a temporary file."""
    try:
        if path.exists() and not os.access(path, os.W_OK):  # renaming over it would succeed
            raise PermissionError("it is read-only")
        yield path.resolve()
    except OSError as error:
        raise PitchspellError(f"{path}: cannot be written: {error.strerror or error}") from error
