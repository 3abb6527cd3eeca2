"""Spell some variants of a corpus with one algorithm, and count its errors."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from pitchspell.errors import naming
from pitchspell.evaluation.scoring import score
from pitchspell.files import write_text
from pitchspell.storage import read_table, write_table
from pitchspell.study.cost import peak_mb, timed
from pitchspell.study.held_out import scored_notes
from pitchspell.study.provenance import stamp
from pitchspell.study.speller_input import given_columns

if TYPE_CHECKING:
    from pitchspell.algorithms.base import Columns

_STORED = ("fifths", "confidence", "key_signature")
_NOTES_TO_LOAD_KERNELS = 200


def run(
    settings: dict[str, Any],
    notes: list[Path],
    movements: list[Path],
    split: list[Path],
    names: list[Path],
    spellings: list[Path],
    errors: list[Path],
    models: Sequence[Path] = (),
    cost: Sequence[Path] = (),
) -> None:
    """Write the `spellings` and `errors` of each variant in `notes`; the lists are in the same order.

    `names` holds each variant's names if another rule has spelt them. `models` holds, for a trained speller,
    the table of folds and then each fold's model. `split` is as for `scored_notes`. If a file is given for
    the `cost`, that of the clean variant is written to it.
    """
    composers = read_table(movements[0]).select("movement", "composer")
    if settings["kind"] == "preset":
        speller = _Preset(settings)
    else:
        speller = import_module(settings["modules"]["speller"]).ExternalSpeller(settings, names, models)
    measured = None
    for index, path in enumerate(notes):
        table = scored_notes(path, settings["corpus"], split)
        labels = {"corpus": settings["corpus"], "variant": path.stem, "algorithm": settings["algorithm"]}
        is_measured = bool(cost) and path.stem == "clean"
        with naming("{algorithm} on {corpus}, {variant}".format(**labels)):
            spelling, seconds = speller.spell(given_columns(table, settings["uses"]), index, is_measured)
        if is_measured:
            measured = seconds, peak_mb()
        counts = composers.join(_count(settings, table, spelling), on="movement", maintain_order="right")
        # With this digest, results that differ cannot share a provenance, whatever made them differ.
        digest = hashlib.sha256(spelling["fifths"].astype("<i8").tobytes()).hexdigest()
        provenance = stamp("spelling", settings | speller.provenance() | {"result_digest": digest}, path)
        spelt = table.select(
            "movement", "midi", **{name: spelling[name] for name in _STORED if name in spelling}
        )
        write_table(spelt, spellings[index], provenance)
        labelled = counts.select(*(pl.lit(value).alias(key) for key, value in labels.items()), pl.all())
        write_table(labelled, errors[index], provenance)
    if measured:
        seconds, memory = measured
        costs = {"cpu_seconds": round(seconds - speller.start_up_seconds(), 4), "peak_mb": round(memory)}
        write_text(cost[0], json.dumps({"algorithm": settings["algorithm"], **costs}))


class _Preset:
    """One of our own spellers, with the methods of an `ExternalSpeller`."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        from pitchspell.algorithms import engine, registry

        speller = registry.speller(settings["target"], settings["parameters"], settings["modules"]["speller"])
        self._spell = partial(engine.spell_movements, speller, uses=settings["uses"])

    def spell(self, notes: pl.DataFrame, variant: int, is_measured: bool) -> tuple["Columns", float]:
        if is_measured:
            self._spell(notes.head(_NOTES_TO_LOAD_KERNELS))
        return timed(lambda: self._spell(notes))

    def start_up_seconds(self) -> float:
        return 0  # the kernels were loaded before the clock started

    def provenance(self) -> dict[str, Any]:
        return {}


def _count(settings: dict[str, Any], notes: pl.DataFrame, spelling: "Columns") -> pl.DataFrame:
    counting, modified_truth = settings["counting"], settings["modified_truth"]
    counts = score(notes, spelling["fifths"], shifts=counting != "strict", modified_truth=modified_truth)
    if counting == "melisma" and settings["corpus"] == "meredith":
        counted = import_module(settings["modules"]["counting"]).count(notes, spelling, modified_truth)
        counts = counts.join(counted, on="movement", maintain_order="left")
    return counts
