"""The files of an entry: those that its command or `depends` names, and their digests."""

import hashlib
import os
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
    """Return the files that a shell command names, other than those to which it sends output."""
    read, written, folder, is_tee = [], set(), Path(), False
    for before, word in pairwise(["", *_words(command)]):
        is_tee = before == "tee" or (is_tee and before[:1] not in ("|", ";", "&"))
        if before == "cd":
            folder /= _expanded(word)
        elif is_tee or set(before) in ({">"}, {">", "&"}, {">", "|"}):
            written.add(folder / _expanded(word))
        else:
            read += [folder / _expanded(name) for name in _readings(before, word)]
    return [file for file in dict.fromkeys(read) if file not in written and _is_file(file)]


def with_paths(command: str, notes: str | Path, spellings: str | Path) -> str:
    """Return a command with ``{notes}`` and ``{spellings}`` replaced by these paths, absolute and quoted."""
    for name, path in (("notes", notes), ("spellings", spellings)):
        for placeholder in (f'"{{{name}}}"', f"'{{{name}}}'", f"{{{name}}}"):
            command = command.replace(placeholder, shlex.quote(str(Path(path).absolute())))
    return command


def _words(command: str) -> Iterator[str]:
    """Yield the words of a command, and those of a command that it passes on, as ``sh -c`` does."""
    words = shlex.shlex(command, posix=True, punctuation_chars=True)
    words.whitespace_split, words.commenters = True, ""  # F# does not begin a comment
    with suppress(ValueError):  # the shell will say what is wrong with the command
        before = ""
        for word in words:
            yield word
            if before in ("-c", "-lc") and " " in word:
                yield from _words(word)
            before = word


def _expanded(word: str) -> str:
    return os.path.expanduser(os.path.expandvars(word))  # noqa: PTH111, Path's fails for an unknown user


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
