"""The speed of the learned spellers: ``python -m benchmarks.learned [MIRROR]``."""

import os
import sys
import time
from pathlib import Path


def main() -> None:
    # Idle worker threads burn CPU time. The libraries read these on import, so they are imported late.
    os.environ.update(POLARS_MAX_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    import numpy as np
    from partitura.musicanalysis import estimate_spelling

    import pitchspell
    from benchmarks.measuring import ROOT, cpu_seconds, machine
    from benchmarks.music import corpus
    from pitchspell.algorithms.engine import split_movements

    music = corpus(Path(sys.argv[1]) if sys.argv[1:] else ROOT.parent / "shared" / "mirror")
    movements = [notes for _, _, notes in split_movements(music.notes)]
    arrays = [
        np.rec.fromarrays(
            [notes.onset / 1000, notes.duration / 1000, notes.midi], names="onset_sec,duration_sec,pitch"
        )
        for notes in movements
    ]
    print(f"{machine()}\n{music}.\n")

    estimate_spelling(arrays[0])
    peer = cpu_seconds(lambda: [estimate_spelling(np.asarray(array)) for array in arrays])
    print(f"partitura: {peer:.2f} s")
    for preset in ("learned", "learned-live"):
        pitchspell.spell([60, 61], algorithm=preset)
        seconds = cpu_seconds(lambda preset=preset: pitchspell.spell_table(music.notes, algorithm=preset))
        print(f"{preset}: {seconds:.2f} s, {peer / seconds:.1f} times as fast as partitura")

    longest = max(movements, key=lambda notes: len(notes.midi))
    for preset in ("learned-live", "ps13s1"):
        speller, waits = pitchspell.LiveSpeller(preset), []
        for midi, onset in zip(longest.midi.tolist(), longest.onset.tolist(), strict=True):
            start = time.perf_counter()
            speller.push(midi, onset)
            waits.append(1000 * (time.perf_counter() - start))
        median, rare = np.percentile(waits, [50, 99])
        print(f"{preset}, wall time of a push: median {median:.3f} ms, 99th percentile {rare:.3f} ms")


if __name__ == "__main__":
    main()
