"""The figures of the model card: the shipped spellers on one corpus, beside PS13s1."""

import numpy as np
import polars as pl

from pitchspell.algorithms import learned, ps13, registry
from pitchspell.algorithms.engine import spell_movements
from pitchspell.evaluation.scoring import score


def assess(notes: pl.DataFrame) -> dict[str, int]:
    """Counts of notes, so that corpora can be pooled."""
    counts: dict[str, int] = {"notes": notes["fifths"].count()}
    for preset, family in (("ps13s1", ps13), ("learned-live", learned), ("learned", learned)):
        columns = spell_movements(registry.speller(preset, module=family.__name__), notes)
        scores = score(notes, columns["fifths"])
        counts |= {f"{preset} {name}": int(scores[name].sum()) for name in ("errors", "strict_errors")}

    shifts = scores.select("movement", "shift")
    named = notes.with_columns(spelt=columns["fifths"], confidence=columns["confidence"]).drop_nulls("fifths")
    doubtful = (
        named.sort("confidence", maintain_order=True).head(len(named) // 100).join(shifts, on="movement")
    )
    wrong = doubtful.filter(pl.col("spelt") + pl.col("shift") != pl.col("fifths"))
    counts["errors in least confident 1%"] = len(wrong)
    if "key_signature" in notes:
        counts["with signature"] = notes["key_signature"].count()
        counts["signature right"] = int(np.sum(notes["key_signature"].to_numpy() == columns["key_signature"]))
    return counts
