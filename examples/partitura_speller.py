"""An algorithm from outside the package: partitura's speller, which is its own version of ps13."""

import numpy as np
import polars as pl


def spell(notes: pl.DataFrame) -> list[str]:
    from partitura.musicanalysis import estimate_spelling

    note_array = np.rec.fromarrays(
        [notes["onset"].to_numpy() / 1000, notes["duration"].to_numpy() / 1000, notes["midi"].to_numpy()],
        names="onset_sec,duration_sec,pitch",
    )
    return [step + "#" * alter + "b" * -alter for step, alter, _ in estimate_spelling(note_array).tolist()]
