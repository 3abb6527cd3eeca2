"""Compile before the jobs start. Otherwise each of 16 jobs would compile the same kernels."""

import compileall
import os
import subprocess
import sys
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import pitchspell
from pitchspell.startup import load_numba_without_blas, relax_garbage_collection
from pitchspell.study.planning.records import planned_for
from pitchspell.study.settings import PredictionSettings, SweepSettings

# Chromatic, with chords and two voices, so that every stage has something to do.
_MIDI = [48, 60, 63, 67, 44, 60, 63, 66, 43, 59, 62, 67] * 4


def warm_up(jobs: Iterable[Any], cores: int) -> None:
    """Fill the bytecode cache, and numba's cache for Snakemake's `jobs`, on so many cores."""
    compileall.compile_dir(Path(pitchspell.__file__).parent, quiet=2)
    settings = [planned.settings for planned in map(planned_for, jobs) if planned]
    presets = {each.preset for each in settings if isinstance(each, SweepSettings)}
    presets |= {each.target for each in settings if isinstance(each, PredictionSettings) and each.scoring}
    if names := sorted(presets):
        # A failure is left for the job that meets it to report.
        subprocess.run([sys.executable, "-m", __name__, str(cores), *names], capture_output=True, check=False)


def _compile(cores: int, presets: Iterable[str]) -> None:
    """Share the families among a few processes, because each process pays to start numba's compiler."""
    relax_garbage_collection()
    load_numba_without_blas()
    from pitchspell.algorithms import registry

    by_family: dict[str, list[str]] = {}
    for preset in presets:
        by_family.setdefault(registry.speller(preset).family.name, []).append(preset)
    with ProcessPoolExecutor(min(cores, os.cpu_count() or 1, len(by_family))) as pool:
        for names in by_family.values():
            pool.submit(_spell, names)
        pool.submit(_score)


def _spell(presets: Iterable[str]) -> None:
    """Spell a few chords with each preset."""
    rows = range(len(_MIDI))
    for name in presets:
        pitchspell.spell(
            _MIDI, [500 * (i // 4) for i in rows], [450] * len(rows), [i % 2 for i in rows], algorithm=name
        )


def _score() -> None:
    """Count by every measure, for a passage on the other side."""
    import polars as pl

    pitchspell.score(pl.DataFrame({"midi": [61] * 40, "fifths": 7}), ["C#"] * 20 + ["Db"] * 20)


if __name__ == "__main__":
    _compile(int(sys.argv[1]), sys.argv[2:])
