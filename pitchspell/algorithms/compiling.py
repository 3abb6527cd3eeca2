"""Compile functions with numba, and load the machine code again with as little work as possible."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# `_QuickCache` relies on numba's internals, so it is used only with releases on which it has been tested.
_TESTED_RELEASES = {(0, 68)}


def kernel(function: Function) -> Function:
    """Return the function compiled by numba, with the machine code cached on disk.

    Kernels that call each other must share a file, because the cache does not notice a change in another.
    """
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True)(function)
    if compiled is not function:  # it is the same under NUMBA_DISABLE_JIT
        with suppress(RuntimeError):  # no writable folder for the cache: compile in every process
            if numba.version_info.short in _TESTED_RELEASES:
                compiled._cache = _QuickCache(function)
            else:
                compiled.enable_caching()
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """Return the function as one that kernels in its file may call. It must not make or return an array.

    It compiles sooner than a kernel: it needs no entry from Python, counts no references, and is not compiled
    again for arguments that are constants.
    """
    return cast(Function, register_jitable(_nrt=False)(function))


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """A cache that loads a kernel without first setting up the compiler, which is most of the usual cost."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Return the cached code for a signature, or None. In that case the compiler sets itself up."""
        _link_runtime()
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def _link_runtime() -> None:
    """Tell the linker where numba's functions for allocating arrays are."""
    from llvmlite.binding import add_symbol
    from numba.core.runtime import _nrt_python

    for name, address in _nrt_python.c_helpers.items():
        add_symbol(name if name.startswith("_") else f"NRT_{name}", address)
