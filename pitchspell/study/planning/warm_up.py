"""Compile before the jobs start. Otherwise each of 16 jobs would compile the same kernels."""

import compileall
import json
import os
import subprocess
import sys
from collections.abc import Iterable, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import pitchspell
from pitchspell.corpora.fetch import Store
from pitchspell.errors import PitchspellError
from pitchspell.startup import load_numba_without_blas, relax_garbage_collection
from pitchspell.study.planning.records import planned_for
from pitchspell.study.settings import PredictionSettings, SweepSettings

# Chromatic, with chords and two voices, so that every stage has something to do.
_MIDI = [48, 60, 63, 67, 44, 60, 63, 66, 43, 59, 62, 67] * 4


def warm_up(jobs: Iterable[Any], cores: int) -> None:
    """Fill the bytecode cache, and numba's cache for Snakemake's `jobs`, on so many cores."""
    compileall.compile_dir(Path(pitchspell.__file__).parent, quiet=2)
    presets: dict[str, Mapping[str, Any]] = {}
    for settings in (planned.settings for planned in map(planned_for, jobs) if planned):
        if isinstance(settings, SweepSettings) and settings.preset:
            presets.setdefault(settings.preset, {})
        elif isinstance(settings, PredictionSettings) and settings.scoring and settings.target not in presets:
            presets[settings.target] = {name: settings.parameters[name] for name in settings.downloads}
            for download in settings.downloads.values():
                with suppress(PitchspellError):
                    Store.from_environment().obtain(download)
    if presets:  # a failure is left for the job that meets it to report
        command = [sys.executable, "-m", __name__, str(cores), json.dumps(presets, sort_keys=True)]
        subprocess.run(command, capture_output=True, check=False)


def _compile(cores: int, presets: Mapping[str, Any]) -> None:
    """Share the families among a few processes, because each process pays to start numba's compiler."""
    relax_garbage_collection()
    load_numba_without_blas()
    from pitchspell.algorithms import registry

    by_family: dict[str, dict[str, Any]] = {}
    for preset in presets:
        by_family.setdefault(registry.speller(preset).family.name, {})[preset] = presets[preset]
    with ProcessPoolExecutor(min(cores, os.cpu_count() or 1, len(by_family))) as pool:
        for names in by_family.values():
            pool.submit(_spell, names)
        pool.submit(_score)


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
