"""The time to make a score from MIDI, beside that of an earlier checkout.

``PITCHSPELL_BASELINE`` names the folder of that checkout. Without it, only our own times are given.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pitchspell
from benchmarks.measuring import ROOT, Row, Table, baseline
from benchmarks.music import generated, write_midi

_SIZES = (1_000, 10_000, 100_000)
_MOST_FOR_BASELINE = 10_000  # it refuses 100,000 notes
_PIECE = Path("asap/Beethoven/Piano_Sonatas/7-1")
_FILES = {"a sequenced sonata": "midi_score.mid", "its performance": "Hebert01M.mid"}
# Run in a process of its own, so that either checkout is imported, and no cache knows the music.
_TIMER = """
import sys, time
from click.testing import CliRunner
from pitchspell.cli import main

for source in sys.argv[2:]:
    start = time.process_time()
    result = CliRunner().invoke(main, ["spell", source, "-o", sys.argv[1]], catch_exceptions=False)
    if result.exit_code:
        sys.exit(result.output)
print(time.process_time() - start, time.process_time())
"""


def making_scores(mirror: Path) -> Table:
    earlier = baseline()
    rows: list[Row] = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for count in (200, *_SIZES):
            write_midi(generated(count, seed=count), folder / f"{count}.mid")
        music = [("generated", folder / f"{count}.mid") for count in _SIZES]
        music += [(label, mirror.resolve() / _PIECE / file) for label, file in _FILES.items()]
        for label, path in music:
            if path.is_file():
                notes, (work, whole) = len(pitchspell.read(path)), _seconds(ROOT, folder, path)
                ratios = ["", "", ""]
                if earlier and notes <= _MOST_FOR_BASELINE:
                    old_work, old_whole = _seconds(earlier, folder, path)
                    ratios = [old_work, old_work / work, old_whole / whole]
                rows.append((label, notes, work, 1e6 * work / notes, *ratios))
    method = (
        "`pitchspell spell FILE.mid -o FILE.musicxml`, from reading to writing, after a small file has "
        "loaded the libraries; the least of three processes. The last column is for the whole process, "
        "with that file."
    )
    header = ("music", "notes", "CPU s", "µs a note", "baseline's CPU s", "times as fast", "with start-up")
    return Table("Making scores", method, header, rows)


def _seconds(checkout: Path, folder: Path, midi: Path) -> tuple[float, float]:
    """The CPU time of the command, and that of its whole process. The first run may have to compile."""
    command = [sys.executable, "-c", _TIMER, "score.musicxml", "200.mid", midi]
    environment = os.environ | {
        "PYTHONPATH": str(checkout.resolve()),
        "NUMBA_CACHE_DIR": str(folder / "numba"),
        "PYTHONPYCACHEPREFIX": str(folder / "bytecode"),
    }
    runs = [subprocess.check_output(command, cwd=folder, env=environment).split() for _ in range(3)]
    work, whole = (min(map(float, timings)) for timings in zip(*runs, strict=True))
    return work, whole
