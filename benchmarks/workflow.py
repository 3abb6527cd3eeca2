"""The default target of this checkout beside that of an earlier one."""

import os
import statistics
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.measuring import NO_BASELINE, ROOT, Table, baseline, process_seconds

_TITLE = "The workflow"
_DRY_RUNS = 5


def workflow(mirror: Path) -> Table:
    if not (old := baseline()):
        return Table(_TITLE, NO_BASELINE, (), ())
    with tempfile.TemporaryDirectory() as new_folder, tempfile.TemporaryDirectory() as old_folder:
        sides = [(ROOT, new_folder), (old, old_folder)]
        # A shared machine's speed drifts by a tenth within minutes. Side by side, both meet the same drift.
        # Each has a process of its own here, so that the times of their children are counted apart.
        with ProcessPoolExecutor(len(sides)) as pool:
            runs = [pool.submit(_snakemake, *side, mirror) for side in sides]
            cpu, old_cpu = (run.result() for run in runs)
        turns = [[_snakemake(*side, mirror, "--dry-run") for side in sides] for _ in range(_DRY_RUNS)]
    dry, old_dry = map(statistics.median, zip(*turns, strict=True))
    rows = [("the default target", cpu, old_cpu), ("a dry run after it", dry, old_dry)]
    method = (
        "Each side runs `snakemake --cores 1` in an empty folder, with a mirror and with no kernel compiled. "
        f"The two run at the same time. The dry run is the median of {_DRY_RUNS}."
    )
    header = ("work", "CPU s", "the earlier one's CPU s", "ratio")
    return Table(_TITLE, method, header, [(*row, row[1] / row[2]) for row in rows])


def _snakemake(checkout: Path, folder: str, mirror: Path, *options: str) -> float:
    """Run a checkout's workflow in a folder, and return the CPU seconds of all its processes."""
    environment = os.environ | {
        "PYTHONPATH": str(checkout),
        "NUMBA_CACHE_DIR": str(Path(folder, "kernels")),
        "PITCHSPELL_MIRROR": str(mirror.resolve()),
        "PITCHSPELL_OFFLINE": "1",
    }
    command = [sys.executable, "-m", "snakemake", "--directory", folder, "--cores", "1", *options]
    return process_seconds(command, environment, checkout)[0]
