"""Train a user's speller on all folds of a corpus but one."""

from pathlib import Path
from typing import Any

from pitchspell.errors import naming
from pitchspell.storage import read_table
from pitchspell.study import models
from pitchspell.study.provenance import imported, stamp


def run(settings: dict[str, Any], notes: list[Path], folds: list[Path], model: list[Path]) -> None:
    """Write the `model` that will spell the movements of the fold in the settings."""
    with naming("training {algorithm} on {corpus}".format(**settings)):
        trained = models.train(settings, read_table(notes[0]), models.read_folds(folds[0]))
        shared = {key: value for key, value in settings.items() if key != "fold"}
        models.save(trained, stamp("training", shared | imported()), model[0])
