"""Get a file's bytes or text, within the size limit, however it was saved."""

import codecs
from pathlib import Path

from pitchspell.errors import PitchspellError
from pitchspell.limits import check_file_size


def read_bytes(path: Path) -> bytes:
    try:
        check_file_size(path.stat().st_size, path)
        return path.read_bytes()
    except OSError as error:
        raise PitchspellError(f"{path}: {error.strerror}") from error


def read_text(path: Path) -> str:
    """The text, with ``\\n`` line ends and no byte-order mark."""
    data = read_bytes(path)
    try:
        text = data.decode("utf-16" if data[:2] in (codecs.BOM_LE, codecs.BOM_BE) else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    return text.replace("\r\n", "\n").replace("\r", "\n")
