"""The figures of the model card: the shipped spellers on one corpus, beside PS13s1."""

import warnings

import numpy as np
import polars as pl

from pitchspell.algorithms import learned, ps13, registry
from pitchspell.algorithms.engine import spell_movements
from pitchspell.errors import PitchspellWarning
from pitchspell.evaluation.measures import COUNTS, movement_errors
from pitchspell.evaluation.scoring import percentages
from pitchspell.notes import UNNAMED
from pitchspell.spelling.naming import spell_table

_SURE = 0.99


def assess(notes: pl.DataFrame) -> dict[str, int]:
    """Return counts of notes, which unlike percentages can be pooled over corpora."""
    counts: dict[str, int] = {"notes": notes["fifths"].count()}
    for preset, family in (("ps13s1", ps13), ("learned-live", learned), ("learned", learned)):
        columns = spell_movements(registry.speller(preset, module=family.__name__), notes)
        scores = movement_errors(notes, columns["fifths"])
        counts |= {f"{preset} {name}": int(scores[name].sum()) for name in COUNTS}

    shifts = scores.select("movement", "shift")
    named = notes.with_columns(spelt=columns["fifths"], confidence=columns["confidence"]).drop_nulls("fifths")
    doubtful = (
        named.sort("confidence", maintain_order=True).head(len(named) // 100).join(shifts, on="movement")
    )
    wrong = doubtful.filter(pl.col("spelt") + pl.col("shift") != pl.col("fifths"))
    counts["errors in least confident 1%"] = len(wrong)
    sure = named.filter(pl.col("confidence") > _SURE)
    counts |= {"confident": len(sure), "confident and wrong": int((sure["spelt"] != sure["fifths"]).sum())}
    if "key_signature" in notes:
        counts["with signature"] = notes["key_signature"].count()
        counts["signature right"] = int(np.sum(notes["key_signature"].to_numpy() == columns["key_signature"]))
        with warnings.catch_warnings(action="ignore", category=PitchspellWarning):
            told = spell_table(
                notes.select(*UNNAMED, "key_signature"), time_unit="ms", follow_signatures=True
            )
        counts["strict_errors given signatures"] = int((told["fifths"] != notes["fifths"]).sum())
    return counts


def with_percentages(counts: pl.DataFrame) -> pl.DataFrame:
    """Return a table of the counts of `assess`, with the main figures of `learned` added as percentages."""
    shares = {
        "% wrong, strict": ("learned strict_errors", "notes"),
        "% wrong, with shifts": ("learned errors", "notes"),
        "% wrong, given signatures": ("strict_errors given signatures", "notes"),
        "% signature right": ("signature right", "with signature"),
        "% wrong among confident": ("confident and wrong", "confident"),
    }
    known = {name: pair for name, pair in shares.items() if pair[0] in counts}
    newer = [
        name for name in counts.columns if name.endswith(COUNTS[2:])
    ]  # released columns keep their places
    return counts.select(pl.exclude(newer), *percentages(known, 2), *newer)
