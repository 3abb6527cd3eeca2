"""Compile functions with numba, and keep their machine code for the next process."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps
from numba.extending import register_jitable

from pitchspell.algorithms.ingredients import ingredients_digest
from pitchspell.files import replacing

Function = TypeVar("Function", bound=Callable[..., Any])

# Loading without the compiler relies on numba's internals, so it is done only with releases that were tested.
_TESTED_RELEASES = {(0, 68)}
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def kernel(function: Function) -> Function:
    """Return the function compiled by numba, with the machine code cached on disk.

    It is compiled again when it changes, or when a function or a constant that it uses does, in any file.
    """
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True)(function)
    if compiled is not function:  # it is the same under NUMBA_DISABLE_JIT
        with suppress(RuntimeError):  # no writable folder for the cache: compile in every process
            compiled._cache = _CheckedCache(function)
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Return the function as one that kernels may call. It must not make or return an array.

    It compiles sooner than a kernel: it needs no entry from Python, counts no references, and is not compiled
    again for arguments that are constants.
    """
    return cast(Function, register_jitable(_nrt=False)(function))


class _CheckedCache(FunctionCache):  # type: ignore[misc]
    """A cache with one file for each signature and kind of processor, and no index.

    numba's own index can come to point at old code, or at that of another processor. Here each file begins
    with a checksum of its code and of all that went into it, so a stale or damaged file is simply a miss.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Return the cached code for a signature, or None. In that case numba compiles it."""
        path, origin = self._place(sig, target_context.codegen())
        try:
            stored = path.read_bytes()
        except OSError:
            return None
        checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(origin + code).digest() != checksum:
            return None
        if numba.version_info.short in _TESTED_RELEASES:
            _link_runtime()
        else:
            target_context.refresh()  # sets up the compiler, which is most of the usual cost of loading
        return self._impl.rebuild(target_context, pickle.loads(code))

    def save_overload(self, sig: Any, data: Any) -> None:
        """Keep compiled code, if the disk has room for it."""
        if self._impl.check_cachable(data):
            path, origin = self._place(sig, data.codegen)
            code = dumps(self._impl.reduce(data))
            with suppress(OSError), replacing(path) as temporary:
                temporary.write_bytes(hashlib.sha256(origin + code).digest() + code)

    def _place(self, sig: Any, codegen: Any) -> tuple[Path, bytes]:
        """Return the file for a signature, and a digest of all from which its code is made."""
        target = hashlib.sha256(repr((sig, _fields(sig), codegen.magic_tuple())).encode()).hexdigest()[:16]
        path = Path(self.cache_path, f"{self._impl.filename_base}.{target}.nbc")
        return path, target.encode() + ingredients_digest(self._py_func)


def _fields(kinds: Any) -> list[object]:
    """Return the names of the fields of the named tuples among some types. The types' own names lack them."""
    tuples = (kind for kind in getattr(kinds, "args", kinds) if isinstance(kind, numba.types.BaseTuple))
    return [(getattr(kind, "fields", None), _fields(kind.types)) for kind in tuples]


def _link_runtime() -> None:
    """Tell the linker where numba's functions for allocating arrays are."""
    from llvmlite.binding import add_symbol
    from numba.core.runtime import _nrt_python

    for name, address in _nrt_python.c_helpers.items():
        add_symbol(name if name.startswith("_") else f"NRT_{name}", address)
