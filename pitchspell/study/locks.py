"""Let jobs wait for a module whose kernels are being compiled.

On a file system without locks nobody waits, and the only cost is that the kernels are compiled twice.
"""

import fcntl
import os
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from pitchspell.study.ticket import FOLDER

_LOCKS = FOLDER / "compiling"


def lock(module: Path) -> int:
    """Lock a module's file, and return the descriptor that holds the lock."""
    _LOCKS.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(_LOCKS / _name(module), os.O_RDWR | os.O_CREAT, 0o666)
    with suppress(OSError):
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    return descriptor


def unlock(descriptor: int, *_: object) -> None:
    """Release a lock, also for the other processes that have its descriptor."""
    with suppress(OSError):
        fcntl.flock(descriptor, fcntl.LOCK_UN)


def wait_for(files: Collection[Path]) -> None:
    """Return once none of these files is locked."""
    names = set(map(_name, files))
    for path in _LOCKS.glob("*"):
        if path.name in names:
            with suppress(OSError), path.open() as file:
                fcntl.flock(file, fcntl.LOCK_SH)


def _name(module: Path) -> str:
    return ".".join(module.parts[-2:])
