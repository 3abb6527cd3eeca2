"""Sizes past which input is refused, so that time and memory stay bounded."""

from pitchspell.errors import PitchspellError

MAX_FILE_BYTES = 256 * 2**20
MAX_NOTES = 2_000_000
MAX_LENGTH_MS = 24 * 3600 * 1000


def check_file_size(size: int, where: object) -> None:
    """Raise `PitchspellError`, naming `where`, if `size` bytes are too many for one file."""
    if size > MAX_FILE_BYTES:
        raise PitchspellError(f"{where}: larger than the limit of 256 MiB for one file")


def check_movement_size(notes: int, length_ms: float, where: object) -> None:
    """Raise `PitchspellError`, naming `where`, if a movement has too many notes or lasts too long."""
    if notes > MAX_NOTES:
        raise PitchspellError(f"{where}: more than the limit of 2 million notes for one movement")
    if length_ms > MAX_LENGTH_MS:
        raise PitchspellError(f"{where}: longer than the limit of 24 hours for one movement")
