"""The peak memory of whole processes, on the largest inputs that are accepted."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measuring import Row, Table
from benchmarks.music import arguments, generated
from benchmarks.spellers import leading_presets
from pitchspell.limits import MAX_FILE_BYTES, MAX_NOTES

_BEAT_MS = 170  # so that the notes fit into 24 hours
_SPELL = "pitchspell.spell(*numpy.load(sys.argv[1]), algorithm=sys.argv[2])"
_READ = "pitchspell.read(sys.argv[1])"
_BARE_NOTE = "<note><pitch><step>{}</step><octave>4</octave></pitch><duration>1</duration></note>"
_ENGRAVED_NOTE = """
      <note default-x="80.72" default-y="-50.00">
        <pitch>
          <step>{}</step>
          <octave>4</octave>
        </pitch>
        <duration>1</duration>
        <voice>1</voice>
        <type>16th</type>
        <stem>up</stem>
        <beam number="1">continue</beam>
      </note>"""
_PARTS, _BAR = 4, "CDEFGABC" * 2


def memory(_mirror: Path) -> Table:
    with tempfile.TemporaryDirectory() as folder:
        notes, score = Path(folder, "notes.npy"), Path(folder, "score.musicxml")
        np.save(notes, arguments(generated(MAX_NOTES, beat_ms=_BEAT_MS)))
        rows: list[Row] = [
            (f"`{preset}`", MAX_NOTES, _peak(_SPELL, notes, preset))
            for preset in (*leading_presets(), "mh2px6")
        ]
        for note in (_ENGRAVED_NOTE, _BARE_NOTE):
            count = _write_musicxml(note, score)
            rows.append(
                (f"`read`, {score.stat().st_size / 2**20:.0f} MiB of MusicXML", count, _peak(_READ, score))
            )
    method = (
        "One generated movement of nearly 24 hours through `spell`, and the largest MusicXML files through "
        "`read`. The peak is the resident memory of the whole process, with Python and the input."
    )
    return Table("Memory", method, ("work", "notes", "peak MB"), rows)


def _write_musicxml(note: str, path: Path) -> int:
    """Write as many such notes as the limits allow, and return their number."""
    bar = f"<measure>{''.join(map(note.format, _BAR))}</measure>"
    bars = min(MAX_NOTES // len(_BAR), MAX_FILE_BYTES // len(bar) - 1) // _PARTS
    opening = "<measure><attributes><divisions>4</divisions></attributes></measure>"
    with path.open("w") as file:
        file.write("<score-partwise>")
        for part in range(_PARTS):
            file.writelines([f'<part id="P{part}">', opening, *[bar] * bars, "</part>"])
        file.write("</score-partwise>")
    return _PARTS * bars * len(_BAR)


def _peak(work: str, *given: Path | str) -> float:
    program = (
        f"import sys, numpy, pitchspell; {work}; "
        "from pitchspell.study.cost import peak_mb; print(peak_mb() * 2**20 / 1e6)"
    )
    return float(
        subprocess.run([sys.executable, "-c", program, *given], stdout=subprocess.PIPE, check=True).stdout
    )
