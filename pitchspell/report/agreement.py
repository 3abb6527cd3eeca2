"""Say in words how far the computed figures agree with the published ones."""

import polars as pl

from pitchspell.errors import counted
from pitchspell.reproduction import comparison

_PHRASES = {
    comparison.EVERY_COMPOSER: ("agrees for every composer", "agree for every composer"),
    comparison.TOTAL: ("agrees in the total only", "agree in the total only"),
    comparison.PRINTED: ("agrees to the printed precision", "agree to the printed precision"),
    comparison.NONE: ("does not agree", "do not agree"),
    "not run": ("was not run", "were not run"),
}


def agreements(compared: pl.DataFrame) -> str:
    """Return how many of these rows or statistics agree in each way, and how many are unexpected."""
    counts = comparison.count_agreements(compared)
    text = ", ".join(counted(counts[kind], *verbs) for kind, verbs in _PHRASES.items() if counts[kind])
    if unexplained := comparison.count_unexplained(compared):
        text += f"; {counted(unexplained, 'difference is', 'differences are')} not as we expected"
    return " and ".join(text.rsplit(", ", 1))
