import os
import subprocess
import sys

import numba
import pytest

PROGRAM = """
import sys
import numpy as np
from pitchspell.algorithms.base import kernel

@kernel
def count_up(count):
    return np.arange(count)

print(count_up(3).tolist(), len(count_up.stats.cache_hits), "numba.np.linalg" in sys.modules)
"""


@pytest.mark.skipif(numba.version_info.short < (0, 68), reason="an older numba loads kernels as usual")
def test_a_cached_kernel_that_allocates_runs_without_the_compiler(tmp_path):
    (script := tmp_path / "script.py").write_text(PROGRAM)
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    first, second = (
        subprocess.run([sys.executable, script], env=environment, capture_output=True, text=True, check=True)
        for _ in range(2)
    )
    assert first.stdout == "[0, 1, 2] 0 True\n"
    assert second.stdout == "[0, 1, 2] 1 False\n", (
        "add this release of numba to `_TESTED_RELEASES`, and try again"
    )
