"""What a user of the command line waits for: whole processes, from start to exit."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measuring import Table
from benchmarks.music import generated, write_midi

_NOTES = 5000
_REPEATS = 3
_PARSE = "import sys, music21; music21.converter.parseFile(sys.argv[1], forceSource=True, storePickle=False)"


def startup(_mirror: Path) -> Table:
    pitchspell = Path(sys.executable).with_name("pitchspell")
    with tempfile.TemporaryDirectory() as folder:
        midi = Path(folder) / "generated.mid"
        write_midi(generated(_NOTES), midi)
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(Path(folder) / "kernels")}

        def best(*command: str | Path) -> tuple[float, float]:
            return min(_run(command, environment) for _ in range(_REPEATS))

        timings = {
            "`pitchspell spell`, first run, compiling": _run((pitchspell, "spell", midi), environment),
            "`pitchspell spell`": best(pitchspell, "spell", midi),
            "`pitchspell --help`": best(pitchspell, "--help"),
            "music21, only parsing the file": (peer := best(sys.executable, "-c", _PARSE, midi)),
        }
    rows = [(label, cpu, wall, cpu / peer[0]) for label, (cpu, wall) in timings.items()]
    method = (
        f"The default algorithm on a generated MIDI file of {_NOTES:,} notes. The first run has an empty "
        f"numba cache; the others are the best of {_REPEATS}."
    )
    return Table("Whole processes", method, ("command", "CPU s", "wall s", "CPU time over music21's"), rows)


def _run(command: tuple[str | Path, ...], environment: dict[str, str]) -> tuple[float, float]:
    """CPU and wall seconds."""
    cpu, wall = _children_seconds(), time.perf_counter()
    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if result.returncode:
        sys.exit(f"{command[0]} failed: {result.stderr}")
    return _children_seconds() - cpu, time.perf_counter() - wall


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime
