"""Tell whether files and folders have changed, by their digests or, more quickly, by their states."""

import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from pitchspell.study.memo import file_state, remembered


def digests(paths: Iterable[str | Path]) -> dict[str, str]:
    """Return the SHA-256 of each file or folder that exists, by its path."""
    return {str(path): _digest(Path(path)) for path in paths if first_state(Path(path)) is not None}


def input_digests(paths: Iterable[Path]) -> list[str | None]:
    """Return a short digest of each input of a job, or None for one that is gone."""
    return [_digest(path)[:16] if path.exists() else None for path in paths]


def state_of(path: Path) -> object:
    """Return the `file_state` of a file, or those of a folder's files, or None if there is no such path."""
    if path.is_dir():
        return {file: file_state(file) for file in _files_in(path)}
    return file_state(path) if path.exists() else None


first_state = cache(state_of)  # as it was when this process first looked, which is before it read the file


def _digest(path: Path) -> str:
    if not path.is_dir():
        return _file_digest(str(path.absolute()), file_state(path))
    names = sorted(file.relative_to(path) for file in _files_in(path))
    listing = "".join(f"{_digest(path / name)}  {name.as_posix()}\n" for name in names)
    return hashlib.sha256(listing.encode(errors="surrogateescape")).hexdigest()


def _files_in(folder: Path, above: tuple[Path, ...] = ()) -> Iterator[Path]:
    """Yield the files below a folder. A link to a folder is followed, unless it leads back to one `above`."""
    if (real := folder.resolve()) not in above:
        for path in folder.iterdir():
            if path.name in ("__pycache__", ".git"):
                continue
            if path.is_dir():
                yield from _files_in(path, (*above, real))
            elif path.is_file():
                yield path


@remembered
def _file_digest(path: str, _state: list[int]) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
