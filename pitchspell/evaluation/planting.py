"""Plant slips in well-edited scores, and count how many of them the proofreader finds."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pitchspell.algorithms.learned.network import shipped_weights
from pitchspell.evaluation.scoring import percentages
from pitchspell.proofreading import MIN_CONFIDENCE
from pitchspell.proofreading.page import Page, pages
from pitchspell.proofreading.respellings.network import forward_pass, respellings
from pitchspell.proofreading.slips import suspects
from pitchspell.proofreading.verdicts import is_reported

_SHARE = 0.01  # of all notes
_WITH_WRONG_NOTES = "flagged_with_wrong_notes"  # as published


def planted(page: Page, random: np.random.Generator, *, whole_bars: bool, naturals: float = 0) -> Page:
    """Return the page with about 1% of its notes respelt, so that F♯ becomes G♭.

    They are drawn among the notes with a sharp or flat, and moved twelve fifths towards the naturals. With
    `whole_bars`, all notes of one name in a bar go together. A natural is drawn `naturals` times as often.
    """
    written = np.nan_to_num(page.written, nan=2)
    weight = np.where(abs(written - 2) > 3, 1, naturals * (written != 2))
    if not weight.any():
        return page
    group = (
        np.unique(page.bar * 128 + written, return_inverse=True)[1] if whole_bars else np.arange(len(written))
    )
    chosen = random.random(group.max() + 1)[group] < _SHARE * weight / weight.mean()
    return page._replace(written=page.written - 12 * np.sign(written - 2) * chosen)


def measure(notes: pl.DataFrame, seed: int) -> dict[str, int]:
    """Return counts of notes: flagged as published, and planted, found and flagged with each kind of slip."""
    random = np.random.default_rng(seed)
    counts = {"notes": notes["fifths"].count()}

    def add(name: str, marked: NDArray[np.bool_]) -> None:
        counts[name] = counts.get(name, 0) + int(marked.sum())

    for _, page in pages(notes):
        passed = forward_pass(page, shipped_weights("learned"))
        add("flagged_as_published", is_reported(respellings(page, passed)[1], MIN_CONFIDENCE))
        for suffix, whole_bars in (("", False), ("_in_bars", True)):
            wrong = planted(page, random, whole_bars=whole_bars)
            suggested, odds = respellings(wrong, passed)
            slips, flagged = abs(wrong.written - page.written) > 0, is_reported(odds, MIN_CONFIDENCE)
            add(f"planted{suffix}", slips)
            add(f"flagged{suffix}", flagged)
            add(f"found{suffix}", slips & flagged & (suggested == page.written))
    return counts | {_WITH_WRONG_NOTES: len(suspects(notes, wrong_notes=True))}


def with_percentages(counts: pl.DataFrame) -> pl.DataFrame:
    """Return a table of the counts of `measure`, with the false alarms, recall and precision added."""
    shares = {
        "percent_flagged": ("flagged_as_published", "notes"),
        "recall": ("found", "planted"),
        "precision": ("found", "flagged"),
        "recall_in_bars": ("found_in_bars", "planted_in_bars"),
    }
    # The newer columns come last, where they cannot move the others.
    newer = percentages({"percent_with_wrong_notes": (_WITH_WRONG_NOTES, "notes")}, 3)
    return counts.select(pl.exclude(_WITH_WRONG_NOTES), *percentages(shares, 3), _WITH_WRONG_NOTES, *newer)
