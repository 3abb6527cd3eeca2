"""Find the files that a user's shell command names."""

import os
import shlex
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path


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
