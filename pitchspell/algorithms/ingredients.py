"""Find all that numba builds into a kernel: its code, the functions that it calls and the constants it reads.

The values are taken as this process holds them, so it does not matter in which file they were defined.
"""

import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

_LIBRARIES = {"numba": numba, "llvmlite": llvmlite, "numpy": np}
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE")  # of numba, from the environment


def ingredients_digest(function: FunctionType) -> bytes:
    """Return a digest that changes whenever the machine code of a function would."""
    digest = hashlib.sha256()
    compiler = [sys.version, *(library.__version__ for library in _LIBRARIES.values())]
    compiler += [repr(getattr(numba.config, name, None)) for name in _SETTINGS]
    for part in _parts((compiler, function), (), set()):
        digest.update(part if isinstance(part, bytes) else part.encode(errors="backslashreplace"))
        digest.update(b"\0")
    return digest.digest()


def _parts(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[str | bytes]:
    """Yield what identifies a value. `names` are those in the code that uses it, attributes included."""
    if isinstance(value, ModuleType):
        if not _is_library(value.__name__) and (value, names) not in seen:
            seen.add((value, names))
            yield from _parts([vars(value).get(name) for name in names], names, seen)
        yield value.__name__
    elif isinstance(value, np.ndarray):
        yield from (repr((value.dtype, value.shape)), value.tobytes())
    elif isinstance(value, tuple | list):
        yield repr((len(value), getattr(value, "_fields", None)))
        for item in value:
            yield from _parts(item, names, seen)
    elif isinstance(value, frozenset):  # whose order differs between processes
        yield from sorted(map(repr, value))
    elif isinstance(value, CodeType):
        yield from (value.co_code, repr(value.co_names))
        yield from _parts(value.co_consts, names, seen)
    elif isinstance(value, str | bytes | int | float | complex | np.generic | np.dtype | range | Enum | None):
        yield repr(value)
    else:
        # A kernel keeps its function in `py_func`, and an intrinsic in `_defn`.
        yield from _definition(getattr(value, "py_func", None) or getattr(value, "_defn", value), seen)


def _definition(value: Any, seen: set[object]) -> Iterator[str | bytes]:
    """Yield what identifies a function or a class. One from a library is known by its name."""
    module = getattr(value, "__module__", None) or type(value).__module__
    yield f"{module}.{getattr(value, '__name__', getattr(value, 'name', type(value).__name__))}"
    if _is_library(module) or id(value) in seen:
        return
    seen.add(id(value))
    # The whole file counts, for the sake of what it registers with numba, such as types and overloads.
    yield _source(module)
    if isinstance(value, FunctionType):
        names = _names(value.__code__)
        used = [value.__globals__.get(name) for name in names]
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        yield from _parts((value.__code__, value.__defaults__, used, enclosed), names, seen)


def _names(code: CodeType) -> tuple[str, ...]:
    inner = (name for each in code.co_consts if isinstance(each, CodeType) for name in _names(each))
    return (*code.co_names, *inner)


def _is_library(module: str) -> bool:
    top = module.partition(".")[0]
    return top in _LIBRARIES or top in sys.stdlib_module_names


@cache
def _source(module: str) -> bytes:
    with suppress(KeyError, AttributeError, TypeError, OSError):  # a notebook has no file
        return hashlib.sha256(Path(str(sys.modules[module].__file__)).read_bytes()).digest()
    return b""
