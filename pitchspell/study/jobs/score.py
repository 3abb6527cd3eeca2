"""Count the errors of stored predictions. Scoring reads nothing else of the entry that made them."""

from importlib import import_module
from pathlib import Path

import polars as pl

from pitchspell.errors import naming
from pitchspell.evaluation.measures import COUNTS, mean_over_seeds, movement_errors
from pitchspell.evaluation.predictions import predicted_notes
from pitchspell.storage import read_table, write_table
from pitchspell.study.jobs.provenance import stamp
from pitchspell.study.settings import ScoringSettings


def run(settings: ScoringSettings, notes: Path, spellings: Path, movements: Path, errors: Path) -> None:
    """Write the `errors` of each movement."""
    predictions = read_table(spellings)
    with naming(spellings):
        table = predicted_notes(read_table(notes), predictions)
    write_errors(settings, table, predictions, spellings, movements, errors)


def write_errors(
    settings: ScoringSettings,
    notes: pl.DataFrame,
    predictions: pl.DataFrame,
    stored: Path,
    movements: Path,
    errors: Path,
) -> None:
    """Do the work of `run` with tables that are at hand. The `predictions` are `stored` in that file."""
    counts = movement_errors(
        notes, predictions["fifths"].to_numpy(), settings.counting, settings.modified_truth
    )
    if later_seeds := [name for name in predictions.columns if name.startswith("fifths_seed_")]:
        spellings = (predictions[name].to_numpy() for name in later_seeds)
        others = (
            movement_errors(notes, each, settings.counting, settings.modified_truth) for each in spellings
        )
        counts = mean_over_seeds([counts, *others])
    if "counting" in settings.modules and "reported" in predictions:
        columns = {column.name: column.to_numpy() for column in predictions.drop("movement", "midi")}
        counted = import_module(settings.modules["counting"]).count(notes, columns, settings.modified_truth)
        later = COUNTS[2:]  # released columns keep their places
        counts = counts.join(counted, on="movement", maintain_order="left").select(pl.exclude(later), *later)
    labels = {"corpus": settings.corpus, "variant": stored.parent.name, "algorithm": settings.algorithm}
    table = (
        read_table(movements).select("movement", "composer").join(counts, "movement", maintain_order="right")
    )
    provenance = stamp("scoring", settings, stored)
    provenance["spelling"] |= {"counting": settings.counting, "modified_truth": settings.modified_truth}
    write_table(table.select(*(pl.lit(v).alias(k) for k, v in labels.items()), pl.all()), errors, provenance)
