"""The files of an entry: those that its command or `depends` names, and their digests."""

import hashlib
import shlex
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from pitchspell.study.memo import file_state, remembered


def digests(paths: Iterable[str | Path]) -> dict[str, str]:
    """Return the SHA-256 of each file or folder that exists, by its path."""
    return {str(path): _digest(Path(path)) for path in paths if Path(path).exists()}


def files_named_in(command: str) -> list[Path]:
    """Return the files that a shell command names, other than those to which it redirects output."""
    words = shlex.shlex(command, posix=True, punctuation_chars=True)
    words.whitespace_split = True
    found, folder = [], Path()
    with suppress(ValueError):  # the shell will say what is wrong with the command
        for before, word in pairwise(["", *words]):
            if before == "cd":
                folder /= word
            elif ">" not in before:
                found += [folder / name for name in _readings(before, word) if _is_file(folder / name)]
    return list(dict.fromkeys(found))


def with_paths(command: str, notes: str | Path, spellings: str | Path) -> str:
    """Return a command with ``{notes}`` and ``{spellings}`` replaced by these paths, absolute and quoted."""
    for name, path in (("notes", notes), ("spellings", spellings)):
        for placeholder in (f'"{{{name}}}"', f"'{{{name}}}'", f"{{{name}}}"):
            command = command.replace(placeholder, shlex.quote(str(Path(path).absolute())))
    return command


def _readings(before: str, word: str) -> Iterator[str]:
    """Yield the paths for which a word may stand: itself, an option's value, or a Python module."""
    yield from (word, word.partition("=")[2])
    if before == "-m":
        yield from (word.replace(".", "/") + end for end in (".py", "/__init__.py", "/__main__.py"))


def _is_file(path: Path) -> bool:
    with suppress(OSError):  # a word may be too long for a file's name
        return path.is_file()
    return False


def _digest(path: Path) -> str:
    if not path.is_dir():
        return _file_digest(str(path.absolute()), file_state(path))
    names = sorted(file.relative_to(path) for file in path.rglob("*") if file.is_file())
    kept = (name for name in names if not {"__pycache__", ".git"} & set(name.parts))
    listing = "".join(f"{_digest(path / name)}  {name.as_posix()}\n" for name in kept)
    return hashlib.sha256(listing.encode(errors="surrogateescape")).hexdigest()


@remembered
def _file_digest(path: str, _state: list[int]) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
