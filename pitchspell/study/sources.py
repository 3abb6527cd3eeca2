"""Hash the code behind a job, so that an edit reruns exactly the jobs that it can affect."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import pitchspell

_ROOT = Path(pitchspell.__file__).parent.parent
_FROM = re.compile(r"^\s*from (\.*)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_IMPORT = re.compile(r"^\s*import (pitchspell\.[\w.]+)", re.MULTILINE)


@cache
def source_hash(*modules: str, packages: tuple[str, ...] = (), files: tuple[Path, ...] = ()) -> str:
    """SHA-256 of `modules` and all that they import from pitchspell, of whole `packages` with their
    data, and of other `files`."""
    pending = [file for name in modules if (file := _module_file(name))]
    pending += (file for name in packages for file in _package_files(name))
    ours: set[Path] = set()
    while pending:
        if (file := pending.pop()) not in ours:
            ours.add(file)
            pending += _imports(file)
    return hashlib.sha256(b"".join(map(_file_hash, [*sorted(ours), *files]))).hexdigest()


def _module_file(name: str) -> Path | None:
    path = _ROOT.joinpath(*name.split("."))
    # Not the top __init__.py: it only lists the public names, and would pull in all their code.
    candidates = (path.with_suffix(".py"), path / "__init__.py") if "." in name else ()
    return next((file for file in candidates if file.is_file()), None)


def _package_files(name: str) -> Iterable[Path]:
    folder = _ROOT.joinpath(*name.split("."))
    if not folder.is_dir():
        return [folder.with_suffix(".py")]
    return (file for file in folder.rglob("[!.]*") if file.is_file() and "__pycache__" not in file.parts)


@cache
def _imports(file: Path) -> list[Path]:
    if file.suffix != ".py":
        return []
    text = file.read_text(encoding="utf-8")
    names = _IMPORT.findall(text)
    for dots, name, members in _FROM.findall(text):
        parents = file.relative_to(_ROOT).parts[: -len(dots)] if dots else ()
        module = ".".join(filter(None, [*parents, name]))
        if module.partition(".")[0] == "pitchspell":
            names += [module, *(f"{module}.{member}" for member in re.findall(r"\w+", members))]
    return [found for name in names if (found := _module_file(name))]


@cache
def _file_hash(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()
