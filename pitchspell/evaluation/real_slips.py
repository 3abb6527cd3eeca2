"""Count how many of the slips that editors really corrected are among the proofreader's findings."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.evaluation.resampling import share_intervals
from pitchspell.formats import read
from pitchspell.notes import with_names
from pitchspell.proofreading import MIN_CONFIDENCE
from pitchspell.proofreading.slips import proofread

BUDGETS = (1, 2, 5)  # findings in 1,000 notes
_FILE = ("commit", "file")
_NOTE = (*_FILE, "part", "onset", "written")
_DRAWS = 2000


def judged(
    slips: pl.DataFrame, folders: Mapping[str, Path], *, wrong_notes: bool
) -> tuple[pl.DataFrame, int]:
    """Return every doubt of the files that have `slips`, the surest first, and the number of their notes.

    `folders` has the old files of each commit. Raise `PitchspellError` if a slip is not in its file.
    """
    found, count = [], 0
    for (commit, file), own in slips.partition_by(_FILE, as_dict=True).items():
        notes = with_names(read(path := folders[commit] / file)).rename({"name": "written"})
        notes = notes.with_columns(pl.col("part").cast(pl.Int64), commit=pl.lit(commit), file=pl.lit(file))
        for slip in own.join(notes, _NOTE, "anti").iter_rows(named=True):
            raise PitchspellError(
                f"{path}: part {slip['part']} has no {slip['written']} at {slip['onset']} ms"
            )
        doubts = proofread(notes, min_confidence=0, wrong_notes=wrong_notes)
        found.append(doubts.select(*_NOTE, "suggested", "confidence"))
        count += len(notes)
    return pl.concat(found).sort("confidence", descending=True, maintain_order=True), count


def with_ranks(slips: pl.DataFrame, findings: pl.DataFrame) -> pl.DataFrame:
    """Return the slips with the ``rank`` and ``confidence`` of the first finding that makes their correction.

    Both are null for a slip that no finding corrects.
    """
    ranked = findings.with_row_index("rank", 1).rename({"suggested": "corrected"})
    first = ranked.unique([*_NOTE, "corrected"], keep="first")
    return slips.join(first, [*_NOTE, "corrected"], "left", maintain_order="left")


def recall(slips: pl.DataFrame, findings: pl.DataFrame, notes: int, seed: int) -> pl.DataFrame:
    """Return how many slips are found within each budget, and at the default threshold.

    A budget takes the surest findings of all files together. The 95% intervals are from resampling the files.
    """
    slips, rows = with_ranks(slips, findings), []
    limits = {f"{budget} in 1000": min(budget * notes // 1000, len(findings)) for budget in BUDGETS}
    limits["default"] = int((findings["confidence"] >= MIN_CONFIDENCE).sum())
    for threshold, limit in limits.items():
        marked = slips.with_columns(found=(pl.col("rank") <= limit).fill_null(False))
        files = marked.group_by(_FILE).agg(pl.len(), pl.sum("found")).sort(_FILE)
        sizes, found = (files[name].cast(float).to_numpy() for name in ("len", "found"))
        low, high = share_intervals(sizes, (sizes - found)[:, None], _DRAWS, seed)[:, 0]
        kinds = marked.group_by("kind").agg(100 * pl.mean("found")).sort("kind")
        rows.append(
            {"threshold": threshold, "notes": notes, "findings": limit, "slips": len(slips)}
            | {"found": int(found.sum()), "recall": 100 * found.sum() / len(slips), "low": low, "high": high}
            | {f"recall_{kind}": share for kind, share in kinds.iter_rows()}
        )
    return pl.DataFrame(rows).fill_nan(None).with_columns(pl.col(pl.Float64).round(1))
