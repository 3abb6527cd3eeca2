"""How long a live speller keeps its caller waiting."""

import time
from pathlib import Path

import numpy as np

import pitchspell
from benchmarks.measuring import Table
from benchmarks.music import corpus
from pitchspell.algorithms.engine import split_movements


def live(mirror: Path) -> Table:
    notes = max(
        (part for _, _, part in split_movements(corpus(mirror).notes)), key=lambda part: len(part.midi)
    )
    waits = {}
    for preset in ("ps13s1", "learned-live"):
        speller, times = pitchspell.LiveSpeller(preset), []
        for midi, onset in zip(notes.midi.tolist(), notes.onset.tolist(), strict=True):
            start = time.perf_counter()
            speller.push(midi, onset)
            times.append(1000 * (time.perf_counter() - start))
        waits[preset] = np.percentile(times, [50, 99])
    rows = [(f"`{preset}`", *wait, wait[0] / waits["ps13s1"][0]) for preset, wait in waits.items()]
    method = f"Wall time of one `push`, over the longest movement ({len(notes.midi):,} notes)."
    return Table(
        "Live spelling",
        method,
        ("preset", "median ms", "99th percentile ms", "median against `ps13s1`"),
        rows,
    )
