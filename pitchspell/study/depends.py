"""The digests of the files and folders on which an entry depends."""

import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from pitchspell.study.memo import file_state, remembered


def digests(paths: Iterable[str | Path]) -> dict[str, str]:
    """Return the SHA-256 of each file or folder that exists, by its path."""
    return {str(path): _digest(Path(path)) for path in paths if Path(path).exists()}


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
