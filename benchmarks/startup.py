"""What a user of the command line waits for: whole processes, from start to exit."""

import os
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import Table, process_seconds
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
            return min(process_seconds(command, environment) for _ in range(_REPEATS))

        timings = {
            "`pitchspell spell`, first run, compiling": process_seconds(
                (pitchspell, "spell", midi), environment
            ),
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
