"""Spell some variants of a corpus with one algorithm, and count its errors."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from pitchspell.errors import naming
from pitchspell.evaluation.scoring import score
from pitchspell.notes import UNNAMED
from pitchspell.startup import load_numba_without_blas
from pitchspell.storage import read_table, write_table
from pitchspell.study.held_out import scored_notes
from pitchspell.study.provenance import stamp

if TYPE_CHECKING:
    from pitchspell.algorithms.base import Columns

_STORED = ("fifths", "confidence", "key_signature")


def run(
    settings: dict[str, Any],
    notes: list[Path],
    movements: list[Path],
    split: list[Path],
    names: list[Path],
    spellings: list[Path],
    errors: list[Path],
) -> None:
    """Write the `spellings` and `errors` of each variant in `notes`; the lists are in the same order.

    `names` holds each variant's names from a hand-written rule, and is empty for other algorithms. `split` is
    as for `scored_notes`.
    """
    composers = read_table(movements[0]).select("movement", "composer")
    for index, path in enumerate(notes):
        table = scored_notes(path, settings["corpus"], split)
        labels = {"corpus": settings["corpus"], "variant": path.stem, "algorithm": settings["algorithm"]}
        with naming("{algorithm} on {corpus}, {variant}".format(**labels)):
            spelling = _spell(settings, table.select(UNNAMED), names[index : index + 1])
        counts = composers.join(_count(settings, table, spelling), on="movement", maintain_order="right")
        provenance = stamp("spelling", settings, path)
        spelt = table.select(
            "movement", "midi", **{name: spelling[name] for name in _STORED if name in spelling}
        )
        write_table(spelt, spellings[index], provenance)
        labelled = counts.select(*(pl.lit(value).alias(key) for key, value in labels.items()), pl.all())
        write_table(labelled, errors[index], provenance)


def _spell(settings: dict[str, Any], notes: pl.DataFrame, names: Sequence[Path]) -> "Columns":
    module = settings["modules"]["speller"]
    if settings["kind"] != "preset":
        return {"fifths": import_module(module).spell(settings, notes, names)}
    from pitchspell.algorithms import engine, registry

    load_numba_without_blas()
    return engine.spell_movements(registry.speller(settings["target"], settings["parameters"], module), notes)


def _count(settings: dict[str, Any], notes: pl.DataFrame, spelling: "Columns") -> pl.DataFrame:
    counting, modified_truth = settings["counting"], settings["modified_truth"]
    counts = score(notes, spelling["fifths"], shifts=counting != "strict", modified_truth=modified_truth)
    if counting == "melisma" and settings["corpus"] == "meredith":
        counted = import_module(settings["modules"]["counting"]).count(notes, spelling, modified_truth)
        counts = counts.join(counted, on="movement", maintain_order="left")
    return counts
