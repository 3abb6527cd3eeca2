"""Savings for the short processes that we own: the workflow, its jobs and the command line.

Importing the library uses none of them.
"""

import atexit
import gc
import sys
from importlib import import_module

_BLAS = "scipy.linalg.cython_blas"


def relax_garbage_collection() -> None:
    """Collect garbage less often, and not at exit, because imports make many objects and little garbage."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def load_numba_without_blas() -> None:
    """Import numba's array functions without scipy.linalg, which takes a sixth of a small job's time.

    On its first call numba imports that only to learn whether ``np.convolve`` may use BLAS. Kernels that do
    need BLAS still get it.
    """
    if _BLAS not in sys.modules:
        sys.modules[_BLAS] = None  # type: ignore[assignment]
        try:
            import_module("numba.np.arraymath")
        finally:
            del sys.modules[_BLAS]
