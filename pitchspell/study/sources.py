"""Hash the code behind a job, so that an edit reruns the jobs that it can affect, and no others.

The hash is of syntax trees without their docstrings, so comments and formatting do not count. It follows
every import statement, also those within functions. A job that imports a module by name must list it.
"""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pitchspell
from pitchspell.errors import PitchspellError

_PACKAGE = Path(pitchspell.__file__).parent
# Through these, a speller can reach any part of the package with no import statement to show it.
_GATEWAYS = {"pitchspell", "pitchspell.algorithms.registry", *(f"pitchspell.{n}" for n in pitchspell.__all__)}


class _Source(NamedTuple):
    digest: bytes
    names: set[str]  # all that it imports, modules and their members alike
    needs: list[Path]  # the files of those that are ours or local, and the data of a package


@cache
def source_hash(*modules: str, speller: Path | None = None, files: tuple[Path, ...] = ()) -> str:
    """Return the SHA-256 of the `source_files`, and of the bytes of other `files`."""
    digests = sorted(file.name.encode() + _read(file).digest for file in source_files(modules, speller))
    return hashlib.sha256(b"".join([*digests, *(file.read_bytes() for file in files)])).hexdigest()


def source_files(modules: Iterable[str], speller: Path | None = None) -> set[Path]:
    """Return the files of our `modules` and of a `speller`'s module, with all that they import or hold.

    Raise `PitchspellError` if one of the modules does not exist.
    """
    found = (
        _closure(speller.parent.rglob("*.py") if speller.stem == "__init__" else [speller])
        if speller
        else set()
    )
    if any(_read(file).names & _GATEWAYS for file in found if file.parent != _PACKAGE):
        found |= _closure(_PACKAGE.rglob("*.py"))
    for module in modules:
        if not _module_file(_PACKAGE.parent, module):
            raise PitchspellError(f"there is no module {module!r}, so a job's code cannot be hashed")
        found |= _closure(_with_parents(_PACKAGE.parent, module))
    return found


def _closure(files: Iterable[Path]) -> set[Path]:
    found, pending = set(), list(files)
    while pending:
        if (file := pending.pop()) not in found:
            found.add(file)
            pending += _read(file).needs
    return found


@cache
def _read(file: Path) -> _Source:
    content = file.read_bytes()
    try:
        tree = ast.parse(content) if file.suffix == ".py" else None
    except (SyntaxError, ValueError):  # the job will say what is wrong with it
        tree = None
    if tree is None:
        return _Source(hashlib.sha256(content).digest(), set(), [])
    imports: list[ast.Import | ast.ImportFrom] = []
    digest = hashlib.sha256(repr(_stripped(tree, imports)).encode()).digest()
    names, needs = set(), list(_data(file.parent)) if file.stem == "__init__" else []
    for statement in imports:
        source = f"{statement.module}." if isinstance(statement, ast.ImportFrom) and statement.module else ""
        for name in (source + alias.name for alias in statement.names):
            names |= {name} | {source[:-1]} - {"pitchspell"}
            level = getattr(statement, "level", 0)
            roots = [file.parents[level - 1]] if level else _roots(name.partition(".")[0])
            needs += (found for root in roots for found in _with_parents(root, name))
    return _Source(digest, names, needs)


def _stripped(node: object, imports: list[ast.Import | ast.ImportFrom]) -> object:
    """Return a tree as nested lists, without docstrings or places, and add its imports to `imports`."""
    if isinstance(node, list):
        return [_stripped(item, imports) for item in node if not _is_inert(item)]
    if not isinstance(node, ast.AST):
        return node
    if isinstance(node, ast.Import | ast.ImportFrom):
        imports.append(node)
    return [type(node).__name__, *(_stripped(getattr(node, name, None), imports) for name in node._fields)]


def _is_inert(node: object) -> bool:
    if isinstance(node, ast.If):
        return getattr(node.test, "id", "") == "TYPE_CHECKING" and not node.orelse
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


@cache
def _roots(top_name: str) -> list[Path]:
    """Return the folders in which to look for a module. Installed libraries are known by their versions."""
    if top_name == "pitchspell":
        return [_PACKAGE.parent]
    folders = {Path(folder).resolve() for folder in ("", *sys.path)}
    libraries = Path(ast.__file__).resolve().parent
    return [f for f in folders if not f.is_relative_to(libraries) and not f.name.endswith("-packages")]


@cache
def _module_file(root: Path, name: str) -> Path | None:
    path = root.joinpath(*name.split("."))
    return next((file for file in (path / "__init__.py", path.with_suffix(".py")) if file.is_file()), None)


def _with_parents(root: Path, name: str) -> list[Path]:
    """Return the files that importing a dotted name runs: those of its packages, and its own."""
    parts = name.split(".")
    files = (_module_file(root, ".".join(parts[: end + 1])) for end in range(len(parts)))
    return [file for file in files if file]


def _data(folder: Path) -> Iterator[Path]:
    """Yield the files of a package that are not code, such as weights and templates."""
    for path in folder.glob("[!._]*[!~]"):
        if path.is_dir() and not (path / "__init__.py").exists():
            yield from _data(path)
        elif path.is_file() and path.suffix != ".py":
            yield path
