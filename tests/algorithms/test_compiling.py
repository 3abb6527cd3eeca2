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


USER = """
import constants
from constants import STEPS, twice
from pitchspell.algorithms.base import kernel

@kernel
def f(x):
    return twice(x) + STEPS[1] + constants.LATEST + 0

print(f(1), len(f.stats.cache_hits))
"""
CONSTANTS = """
import numpy as np
from pitchspell.algorithms.compiling import helper

LATEST, STEPS = 100, np.array([0, 10])

@helper
def twice(x):
    return 2 * x
"""


class Program:
    def __init__(self, folder):
        self.folder = folder
        (folder / "user.py").write_text(USER)
        (folder / "constants.py").write_text(CONSTANTS)

    def run(self, before="", **variables):
        """The kernel's result, and whether it came from the cache."""
        variables |= {"NUMBA_CACHE_DIR": str(self.folder / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
        command = ["sh", "-c", f'{before} exec "$0" user.py', sys.executable]
        result, hits = subprocess.check_output(command, cwd=self.folder, env=os.environ | variables).split()
        return int(result), hits == b"1"

    def edit(self, file, old, new):
        (self.folder / file).write_text((self.folder / file).read_text().replace(old, new))


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    program = Program(tmp_path_factory.mktemp("program"))
    assert program.run() == (112, False)
    return program, {file: file.read_bytes() for file in program.folder.rglob("*") if file.is_file()}


@pytest.fixture
def program(compiled):
    """A program whose kernel is in the cache."""
    for file, content in compiled[1].items():
        file.write_bytes(content)
    return compiled[0]


def test_a_failed_write_neither_stops_the_run_nor_leaves_the_old_code(program):
    program.edit("user.py", "+ 0", "+ 1")
    assert program.run(before="ulimit -f 3;") == (113, False)
    assert program.run() == (113, False)


@pytest.mark.parametrize(
    ("old", "new", "result"), [("= 100", "= 200", 212), ("[0, 10]", "[0, 20]", 122), ("2 * x", "3 * x", 113)]
)
def test_an_edit_to_what_a_kernel_takes_from_another_file_is_noticed(program, old, new, result):
    program.edit("constants.py", old, new)
    assert program.run() == (result, False)


@pytest.mark.parametrize("damage", [lambda code: b"", lambda code: code[:-900] + bytes(9) + code[-891:]])
def test_damaged_code_is_compiled_again(program, damage):
    for file in program.folder.rglob("*.nb?"):
        file.write_bytes(damage(file.read_bytes()))
    assert program.run() == (112, False)


def test_two_kinds_of_processor_each_load_their_own_code(program):
    (own,) = program.folder.rglob("*.nbc")
    assert program.run(NUMBA_CPU_NAME="generic") == (112, False)
    assert program.run() == (112, True)
    # Even if the file system mixes up two writers.
    (other,) = set(program.folder.rglob("*.nbc")) - {own}
    own.write_bytes(other.read_bytes())
    assert program.run() == (112, False)
