"""Keep slow answers between the runs of Snakemake, which reads the workflow again for every cluster job.

The answers are dropped whenever a file of the package changes, so they never need to be deleted by hand.
"""

import atexit
import hashlib
import json
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import pitchspell
from pitchspell.files import write_text

Function = TypeVar("Function", bound=Callable[..., Any])

_answers: dict[str, Any] = {}


def remembered(function: Function) -> Function:
    """Return the function with its answers kept. Its arguments and its answer must fit JSON."""

    @wraps(function)
    def answer(*arguments: object) -> Any:
        key = json.dumps([function.__name__, *arguments], default=repr)
        if key not in _answers:
            _answers[key] = json.loads(json.dumps(function(*arguments)))
        return _answers[key]

    return cast(Function, answer)


def keep_in(path: Path) -> None:
    """Load the answers from a file, and save them there when the process ends."""
    path, package = path.absolute(), _package_state()
    with suppress(OSError, ValueError, KeyError):
        if (stored := json.loads(path.read_bytes()))["package"] == package:
            _answers.update(stored["answers"])
    loaded = len(_answers)

    @atexit.register
    def save() -> None:
        if len(_answers) > loaded:
            with suppress(OSError):
                write_text(path, json.dumps({"package": package, "answers": _answers}))


def file_state(path: Path) -> list[int]:
    """Return numbers that change whenever a file does, even if its time of modification is set back."""
    status = path.stat()
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def _package_state() -> str:
    files = sorted(Path(pitchspell.__file__).parent.rglob("[!.]*.py"))
    return hashlib.sha256(repr([sys.version, *((f, file_state(f)) for f in files)]).encode()).hexdigest()
