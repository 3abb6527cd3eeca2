"""The default target of this checkout, and that of an earlier one if there is one."""

import os
import statistics
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.chains import longest_chain, recorded_steps, scheduled_seconds
from benchmarks.measuring import ROOT, Table, baseline, process_seconds

_DRY_RUNS = 5


def workflow(mirror: Path) -> Table:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as old_folder:
        sides = [(ROOT, folder), *([(old, old_folder)] if (old := baseline()) else [])]
        # A shared machine's speed drifts by a tenth within minutes. Side by side, both meet the same drift.
        # Each has a process of its own here, so that the times of their children are counted apart.
        with ProcessPoolExecutor(len(sides)) as pool:
            runs = [pool.submit(_snakemake, *side, mirror) for side in sides]
            whole = [run.result() for run in runs]
        turns = [[_snakemake(*side, mirror, "--dry-run") for side in sides] for _ in range(_DRY_RUNS)]
        steps = recorded_steps(Path(folder))
    dry, chain = list(map(statistics.median, zip(*turns, strict=True))), longest_chain(steps)
    times = [
        ("the default target", whole[0]),
        ("a dry run after it", dry[0]),
        (f"the longest chain: {', '.join(chain)}", sum(steps[name].seconds for name in chain)),
        *((f"estimate for {cores} cores", scheduled_seconds(steps, cores)) for cores in (16, 64)),
    ]
    if old:
        times += [("the earlier default target", whole[1]), ("the earlier dry run", dry[1])]
    method = (
        "`snakemake --cores 1` in an empty folder, with a mirror and with no kernel compiled. The dry run is "
        f"the median of {_DRY_RUNS}. The estimates leave out the time of Snakemake itself."
    )
    rows = [(work, seconds, seconds / whole[0]) for work, seconds in times]
    return Table("The workflow", method, ("work", "CPU s", "share of the default target"), rows)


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
