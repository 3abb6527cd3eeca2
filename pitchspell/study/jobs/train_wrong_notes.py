"""Train the network that finds wrong notes, on the part ``train`` of the training corpora."""

from pathlib import Path

import numpy as np

from pitchspell.files import replacing
from pitchspell.proofreading.page import pages
from pitchspell.proofreading.wrong_notes.layout import note_records
from pitchspell.storage import read_csv, read_table
from pitchspell.study.settings import LearningSettings
from pitchspell.training.settings import require_torch
from pitchspell.training.split import notes_of_part


def run(settings: LearningSettings, notes: list[Path], split: Path, weights: Path) -> None:
    """Write the `weights`."""
    require_torch()
    from pitchspell.training.wrong_note_fit import Recipe, fit
    from pitchspell.training.wrong_note_planting import plot

    parts = read_csv(split)
    movements = [
        plot(records)
        for path in sorted(notes)
        for _, page in pages(notes_of_part(read_table(path), parts, path.parent.name, "train"))
        if len(records := note_records(page))
    ]
    trained = fit(movements, Recipe(), settings.seed)
    with replacing(weights) as temporary:
        np.savez_compressed(temporary, allow_pickle=False, **trained)
