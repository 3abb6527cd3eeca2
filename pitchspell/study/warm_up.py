"""Compile before the jobs start. Otherwise each of 16 jobs would compile the same kernels."""

import compileall
import os
import subprocess
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pitchspell
from pitchspell.algorithms import registry

# Chromatic, with chords and two voices, so that every stage has something to do.
_MIDI = [48, 60, 63, 67, 44, 60, 63, 66, 43, 59, 62, 67] * 4


def warm_up(presets: Iterable[str], cores: int) -> None:
    """Fill the bytecode cache, and numba's cache for these presets, with a process for each family."""
    compileall.compile_dir(Path(pitchspell.__file__).parent, quiet=2)
    by_family: dict[str, list[str]] = {}
    for preset in sorted(set(presets)):
        by_family.setdefault(registry.speller(preset).family.name, []).append(preset)
    commands = [[sys.executable, "-m", __name__, *names] for names in by_family.values()]
    # A failure is left for the job that meets it to report.
    with ThreadPoolExecutor(min(cores, os.cpu_count() or 1)) as pool:
        list(pool.map(lambda command: subprocess.run(command, capture_output=True, check=False), commands))


if __name__ == "__main__":
    for name in sys.argv[1:]:
        rows = range(len(_MIDI))
        pitchspell.spell(
            _MIDI, [500 * (i // 4) for i in rows], [450] * len(rows), [i % 2 for i in rows], algorithm=name
        )
