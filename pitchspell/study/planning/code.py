"""Hash the code behind a job, so that an edit reruns the jobs that it can affect, and no others.

The hash is of syntax trees without their docstrings, so comments and formatting do not count. Nor does
the wording of our own messages, which must not make a model be trained again. The hash follows every
import statement, also those within functions. A job that imports a module by name must list it.
"""

import ast
import hashlib
import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import pitchspell
from pitchspell.errors import PitchspellError
from pitchspell.study.digests import first_state
from pitchspell.study.memo import remembered

PACKAGE = Path(pitchspell.__file__).parent
# Through these, a speller can reach any part of the library with no import statement to show it.
_REGISTRY = PACKAGE / "algorithms" / "registry.py"
_ENTRY_POINTS = {"pitchspell", *(f"pitchspell.{n}" for n in ("*", "cli", "formats", *pitchspell.__all__))}
_MESSAGES = ("PitchspellError", "warn", "print", "naming")
_LIBRARY = ("algorithms", "formats", "notation", "proofreading", "spelling")
_WITH_SCORING = {"pitchspell.*", "pitchspell.cli", "pitchspell.score"}


class _Source(NamedTuple):
    digest: bytes
    names: set[str]  # all that it imports, modules and their members alike
    needs: list[Path]  # the files of those that are ours or local, and the data of a package


@cache
def source_hash(files: frozenset[Path]) -> str:
    """Return the SHA-256 of some `source_files`."""
    # This order tells apart files that share a name, and stays the same when the project is moved.
    ordered = sorted(files, key=lambda file: file.parts[::-1])
    return hashlib.sha256(b"".join(file.name.encode() + _read(file).digest for file in ordered)).hexdigest()


@cache
def source_files(
    modules: tuple[str, ...], speller: str | None = None, files: tuple[Path, ...] = ()
) -> frozenset[Path]:
    """Return our `modules`, the module `speller` and the scripts `files`, with all that they import or hold.

    Raise `PitchspellError` if one of the modules does not exist.
    """
    found = _closure([*(_speller_files(speller) if speller else []), *(file.resolve() for file in files)])
    names = {name for file in found for name in _read(file).names}
    if _REGISTRY in found or names & _ENTRY_POINTS:
        # Scoring is left out unless it is asked for, so that a new measure runs no user's speller again.
        parts = _LIBRARY + ("cli", "evaluation") * bool(names & _WITH_SCORING)
        found |= _closure(file for part in parts for file in (PACKAGE / part).rglob("[!.]*.py"))
    for module in modules:
        if not _module_file(PACKAGE.parent, module):
            raise PitchspellError(f"there is no module {module!r}, so a job's code cannot be hashed")
        found |= _closure(_with_parents(PACKAGE.parent, module))
    return frozenset(found)


def find_module(name: str) -> Path:
    """Return the file of any module without importing it, which may be slow.

    Raise `PitchspellError` if there is no such module.
    """
    top_name, _, below = name.partition(".")
    try:
        # Asking for a dotted name would import the packages above it, and with them their libraries.
        if below and (top := find_spec(top_name)):
            for folder in top.submodule_search_locations or ():
                if file := _module_file(Path(folder), below):
                    return file
        spec = find_spec(name)
    except (ImportError, ValueError):
        spec = None
    if spec is None or spec.origin is None:
        raise PitchspellError(f"no module {name!r} is installed, or lies in the project's folder")
    return Path(spec.origin)


def _speller_files(name: str) -> list[Path]:
    """Return the file of a module and those of the packages above it. A package brings all its modules."""
    file = find_module(name)
    is_package = file.stem == "__init__"
    own = file.parent.rglob("[!.]*.py") if is_package else [file]
    return [*own, *_with_parents(file.parents[name.count(".") + is_package], name)]


def _closure(files: Iterable[Path]) -> set[Path]:
    found, pending = set(), list(files)
    while pending:
        if (file := pending.pop()) not in found:
            found.add(file)
            pending += _read(file).needs
    return found


@cache
def _read(file: Path) -> _Source:
    digest, imports = _outline(str(file), first_state(file))
    names, needs = set(), list(_data(file.parent)) if file.stem == "__init__" else []
    is_ours = file.is_relative_to(PACKAGE)
    for source, member, level, is_renamed in imports:
        name = f"{source}.{member}" if source else member
        top_name = name.partition(".")[0]
        # `import a.b` gives the use of all of `a`, but `from a import b` does not.
        names |= {name} | ({source} - {"pitchspell"} if source or is_renamed else {top_name})
        if level:
            roots = list(file.parents[level - 1 : level])
        elif is_ours:  # whatever else we import is an installed library
            roots = _roots(top_name) if top_name == "pitchspell" else []
        else:  # a script imports from its own folder too
            roots = [*_roots(top_name), file.parent]
        needs += (found for root in roots for found in _with_parents(root, name))
    return _Source(digest.encode(), names, needs)


@remembered
def _outline(path: str, _state: object) -> tuple[str, list[tuple[str, str, int, bool]]]:
    """Return a file's digest and imports: each one's module, name and level, and whether it has ``as``."""
    content = Path(path).read_bytes()
    try:
        tree = ast.parse(content) if path.endswith(".py") else None
    except (SyntaxError, ValueError):  # the job will say what is wrong with it
        tree = None
    if tree is None:
        return hashlib.sha256(content).hexdigest(), []
    items = _flattened(tree, _MESSAGES if Path(path).is_relative_to(PACKAGE) else ())
    outline = [type(i) if isinstance(i, ast.AST) else [len(i)] if isinstance(i, list) else i for i in items]
    imports = [
        (getattr(item, "module", None) or "", alias.name, getattr(item, "level", 0), bool(alias.asname))
        for item in items
        if isinstance(item, ast.Import | ast.ImportFrom)
        for alias in item.names
    ]
    if any(name.startswith("pitchspell") for _, name, _, _ in imports):
        imports += [("pitchspell", "score", 0, False) for i in items if getattr(i, "attr", None) == "score"]
    return hashlib.sha256(repr(outline).encode()).hexdigest(), imports


def _flattened(tree: ast.AST, messages: Collection[str]) -> list[object]:
    """Return the nodes, lists and values of a tree, breadth first, without the statements that do nothing.

    The arguments of the functions that give `messages` are left out too.
    """
    items: list[object] = [tree]
    for item in items:  # a loop, because a long chain of `elif` is too deep for recursion
        if isinstance(item, ast.Call) and getattr(item.func, "id", None) in messages:
            items.append(item.func)
        elif isinstance(item, ast.AST):
            items += [getattr(item, name, None) for name in item._fields]
        elif isinstance(item, list):
            item[:] = [node for node in item if not _is_inert(node)]
            items += item
    return items


def _is_inert(node: object) -> bool:
    if isinstance(node, ast.If):
        return getattr(node.test, "id", "") == "TYPE_CHECKING" and not node.orelse
    return isinstance(node, ast.Pass) or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))


@cache
def _roots(top_name: str) -> list[Path]:
    """Return the folders in which to look for a module. Installed libraries are known by their versions."""
    if top_name == "pitchspell":
        return [PACKAGE.parent]
    folders = {Path(folder).resolve() for folder in ("", *sys.path)}
    with suppress(ImportError, ValueError):  # `pip install -e` may add a finder, and no folder to the path
        if (spec := find_spec(top_name)) and spec.has_location and spec.origin:
            folders.add(Path(spec.origin).resolve().parents[bool(spec.submodule_search_locations)])
    libraries = Path(ast.__file__).resolve().parent
    installed = ("site-packages", "dist-packages")
    return [f for f in folders if not f.is_relative_to(libraries) and f.name not in installed]


@cache
def _module_file(root: Path, name: str) -> Path | None:
    path = root.joinpath(*name.split("."))
    return next((file for file in (path / "__init__.py", path.with_suffix(".py")) if file.is_file()), None)


@cache
def _with_parents(root: Path, name: str) -> list[Path]:
    """Return the files that importing a dotted name runs: those of its packages, and its own."""
    parts = name.split(".")
    files = (_module_file(root, ".".join(parts[: end + 1])) for end in range(len(parts)))
    return [file for file in files if file]


def _data(folder: Path) -> Iterator[Path]:
    """Yield the files of a package that are not code, such as weights and templates."""
    for path in folder.glob("[!.]*"):
        if path.is_dir() and path.name != "__pycache__" and not (path / "__init__.py").exists():
            yield from _data(path)
        elif path.is_file() and not path.name.endswith((".py", "~")):
            yield path
