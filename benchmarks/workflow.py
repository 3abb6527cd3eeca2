"""The default target of this checkout beside that of release 54375f5."""

import os
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import NO_BASELINE, ROOT, Table, baseline, process_seconds

_TITLE = "The workflow"
_CORES = 2
_DRY_RUNS = 5


def workflow(mirror: Path) -> Table:
    if not (old := baseline()):
        return Table(_TITLE, NO_BASELINE, (), ())
    with tempfile.TemporaryDirectory() as new_folder, tempfile.TemporaryDirectory() as old_folder:
        sides = [(ROOT, new_folder), (old, old_folder)]
        (cpu, wall), (old_cpu, old_wall) = (_snakemake(*side, mirror) for side in sides)
        turns = [[_snakemake(*side, mirror, "--dry-run")[0] for side in sides] for _ in range(_DRY_RUNS)]
    dry, old_dry = map(statistics.median, zip(*turns, strict=True))
    rows = [
        ("the default target, CPU time", cpu, old_cpu),
        ("the default target, wall time", wall, old_wall),
        ("a dry run after it, CPU time", dry, old_dry),
    ]
    method = (
        f"`snakemake --cores {_CORES}` in an empty folder, with a mirror and with no kernel compiled. Each "
        f"side runs once, and the dry run is the median of {_DRY_RUNS}."
    )
    header = ("work", "seconds", "54375f5's seconds", "ratio")
    return Table(_TITLE, method, header, [(*row, row[1] / row[2]) for row in rows])


def _snakemake(checkout: Path, folder: str, mirror: Path, *options: str) -> tuple[float, float]:
    """Run a checkout's workflow in a folder, and return the CPU and wall seconds of all its processes."""
    environment = os.environ | {
        "PYTHONPATH": str(checkout),
        "NUMBA_CACHE_DIR": str(Path(folder, "kernels")),
        "PITCHSPELL_MIRROR": str(mirror.resolve()),
        "PITCHSPELL_OFFLINE": "1",
    }
    command = [sys.executable, "-m", "snakemake", "--directory", folder, "--cores", str(_CORES), *options]
    return process_seconds(command, environment, checkout)
