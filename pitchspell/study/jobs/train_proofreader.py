"""Train the proofreader on the validation part of the training corpora."""

from pathlib import Path
from typing import Any

from pitchspell.algorithms.learned.network import load_weights, save_weights
from pitchspell.proofreading.slips import hear
from pitchspell.storage import read_csv, read_table
from pitchspell.training.settings import require_torch


def run(
    settings: dict[str, Any], notes: list[Path], works: list[Path], learned: list[Path], weights: list[Path]
) -> None:
    require_torch()
    from pitchspell.training.proofreader_fit import examples, fit_proofreader

    parts, network, seed = (
        read_csv(works[0]).filter(part="validation"),
        load_weights(learned[0]),
        settings["seed"],
    )
    tables = (
        read_table(path).join(
            parts.filter(corpus=path.parent.name), "movement", "semi", maintain_order="left"
        )
        for path in sorted(notes)
    )
    movements = (movement for table in tables for movement in hear(table, network))
    save_weights(fit_proofreader(*examples(movements, network, seed), seed), weights[0])
