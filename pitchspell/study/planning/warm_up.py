"""Compile each family once, while the first jobs read the corpora.

Otherwise each of 16 jobs would compile the same kernels. A family's module is locked until it is compiled,
and a job that can import the module waits for that.
"""

import compileall
import json
import os
import subprocess
import sys
from collections.abc import Iterable, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import Any

import pitchspell
from pitchspell.corpora.fetch import Store
from pitchspell.errors import PitchspellError
from pitchspell.startup import load_numba_without_blas, relax_garbage_collection
from pitchspell.study.locks import lock, unlock
from pitchspell.study.planning.code import find_module
from pitchspell.study.planning.records import planned_for
from pitchspell.study.settings import PredictionSettings, SweepSettings

_SCORING = "pitchspell.evaluation.measures"
# Chromatic, with chords and two voices, so that every stage has something to do.
_MIDI = [48, 60, 63, 67, 44, 60, 63, 66, 43, 59, 62, 67] * 4


def warm_up(jobs: Iterable[Any], cores: int) -> None:
    """Fill the bytecode cache, and begin to fill numba's cache for Snakemake's `jobs`, on so many cores."""
    compileall.compile_dir(Path(pitchspell.__file__).parent, quiet=2)
    work: dict[str, dict[str, Any]] = {_SCORING: {}}
    for settings in (planned.settings for planned in map(planned_for, jobs) if planned):
        if isinstance(settings, SweepSettings) and settings.preset:
            work.setdefault(settings.module, {}).setdefault(settings.preset, {})
        elif isinstance(settings, PredictionSettings) and settings.scoring:
            presets = work.setdefault(settings.modules["family"], {})
            if settings.target not in presets:
                presets[settings.target] = {name: settings.parameters[name] for name in settings.downloads}
                for download in settings.downloads.values():
                    with suppress(PitchspellError):
                        Store.from_environment().obtain(download)
    if len(work) > 1:
        locked = [(module, lock(find_module(module)), presets) for module, presets in work.items()]
        Thread(target=_run_compilers, args=(locked, cores)).start()


def _run_compilers(locked: list[tuple[str, int, Any]], cores: int) -> None:
    """A failure is left for the job that meets it to report."""
    command, locks = (
        [sys.executable, "-m", __name__, str(cores), json.dumps(locked)],
        [n for _, n, _ in locked],
    )
    try:
        subprocess.run(command, capture_output=True, check=False, pass_fds=locks)
    finally:
        for descriptor in locks:
            unlock(descriptor)
            os.close(descriptor)


def _compile(cores: int, locked: list[tuple[str, int, Any]]) -> None:
    """Share the families among a few processes, because each process pays to start numba's compiler."""
    relax_garbage_collection()
    load_numba_without_blas()
    import_module("pitchspell.algorithms.registry").families()

    with ProcessPoolExecutor(min(cores, os.cpu_count() or 1, len(locked))) as pool:
        for module, descriptor, presets in locked:
            done = pool.submit(_score) if module == _SCORING else pool.submit(_spell, presets)
            done.add_done_callback(partial(unlock, descriptor))


def _spell(presets: Mapping[str, Any]) -> None:
    """Spell a few chords with each preset, and its parameters."""
    onsets, durations, voices = zip(
        *((500 * (i // 4), 400 + i, i % 2) for i in range(len(_MIDI))), strict=True
    )
    for name, parameters in presets.items():
        pitchspell.spell(_MIDI, onsets, durations, voices, algorithm=name, **parameters)


def _score() -> None:
    """Count by every measure, for a passage on the other side."""
    import polars as pl

    pitchspell.score(pl.DataFrame({"midi": [61] * 40, "fifths": 7}), ["C#"] * 20 + ["Db"] * 20)


if __name__ == "__main__":
    _compile(int(sys.argv[1]), json.loads(sys.argv[2]))
