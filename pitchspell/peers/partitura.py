"""The speller of the package partitura, which is its own version of ps13."""

from importlib import metadata

import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError


def version() -> str:
    """Return the version of the package. Raise `PitchspellError` if it is not installed."""
    try:
        return metadata.version("partitura")
    except metadata.PackageNotFoundError:
        raise PitchspellError("the package is not installed. To get it, run pip install partitura") from None


def spell(notes: pl.DataFrame) -> list[str]:
    """Return partitura's name for each note of a movement, without its octave, in the order of the rows."""
    from partitura.musicanalysis import estimate_spelling  # late, because the package is optional

    note_array = np.rec.fromarrays(
        [notes["onset"].to_numpy() / 1000, notes["duration"].to_numpy() / 1000, notes["midi"].to_numpy()],
        dtype=[("onset_sec", float), ("duration_sec", float), ("pitch", int)],
    )
    return [step + "#" * alter + "b" * -alter for step, alter, _ in estimate_spelling(note_array).tolist()]
