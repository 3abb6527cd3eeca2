"""Get a file's bytes or text, within the size limit, however it was saved."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from pitchspell.errors import PitchspellError
from pitchspell.limits import MAX_FILE_BYTES, check_file_size

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Which of four bytes are zero where the text is ASCII, as nearly all of a music file is.
_ZEROS = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_held: dict[Path, bytes] = {}


def movement_name(path: Path) -> str:
    """Return the name of the music in a file: the file's own name without its extension, as text."""
    return as_text(path.stem)


def as_text(name: str) -> str:
    """Return a file's name as text. Some systems allow names that are not UTF-8, which no table can hold."""
    try:
        return name.encode().decode()
    except UnicodeEncodeError:
        return name.encode(errors="backslashreplace").decode().replace("\\udc", "\\x")


def read_bytes(path: Path) -> bytes:
    """Return the bytes of a file. Raise `PitchspellError` if it cannot be read or is too large."""
    if path in _held:
        return _held[path]
    with _opened(path) as file:
        check_file_size(os.fstat(file.fileno()).st_size, path)
        return read_stream(file, path)


def read_stream(stream: IO[bytes], where: object) -> bytes:
    """Return all bytes of a stream such as standard input.

    A stream may never end, so raise `PitchspellError`, naming `where`, as soon as it is past the size limit.
    """
    chunks, size = [], 0
    while size <= MAX_FILE_BYTES and (chunk := stream.read(2**22)):
        chunks.append(chunk)
        size += len(chunk)
    check_file_size(size, where)
    return b"".join(chunks)


def read_head(path: Path, size: int = 2**16) -> bytes:
    """Return the first `size` bytes, which show the format. Raise `PitchspellError` if reading fails."""
    if path in _held:
        return _held[path][:size]
    with _opened(path) as file:
        return file.read(size)


@contextmanager
def rereadable(path: Path) -> Iterator[None]:
    """Let this module read a pipe any number of times within the block, as it can a file."""
    if path in _held or os.path.isfile(path) or os.path.isdir(path):  # noqa: PTH112, PTH113 (they never raise)
        yield
        return
    _held[path] = read_bytes(path)
    try:
        yield
    finally:
        del _held[path]


def read_text(path: Path) -> str:
    """Return a file's text, with Unix line ends and no byte-order mark.

    Errors are as for `read_bytes` and `decode`.
    """
    return decode(read_bytes(path), path)


def decode(data: bytes, where: object, *, errors: str = "strict") -> str:
    """Return the text of UTF-8, UTF-16 or UTF-32, or else of Windows-1252, which includes Latin-1.

    Notes are ASCII in every format, so a wrong guess at a code page can only garble titles and comments.
    Damaged text raises `PitchspellError`, naming `where`, unless `errors` is ``replace``.
    """
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding, "replace" if encoding == "cp1252" else errors)
    except UnicodeDecodeError as error:
        raise PitchspellError(
            f"{where}, byte {error.start}: damaged {encoding.upper()} text ({error.reason})"
        ) from error
    text = text.removeprefix("ï»¿").lstrip("\ufeff").rstrip("\x1a")  # DOS ended its files with Ctrl-Z
    # CR CR LF comes of converting to Windows line ends twice.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def encoding_of(data: bytes) -> str:
    """Return Python's name for the encoding that the bytes seem to be in."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    zeros = tuple(head[offset::4].count(0) > len(head) / 8 for offset in range(4))
    if zeros in _ZEROS:
        return _ZEROS[zeros]
    try:
        if not data.isascii():
            data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def exact_encoding(data: bytes) -> str:
    """Return an encoding in which the ASCII of a file can be edited, and all other bytes stay as they are."""
    return encoding if (encoding := encoding_of(data)) != "cp1252" else "latin-1"


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes]]:
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise PitchspellError(f"{path}: {error.strerror or error}") from error
