"""Who leads on a corpus, and whether the paired tests bear the lead out."""

from dataclasses import dataclass

import polars as pl

from pitchspell.evaluation.measures import ERRORS, Measure
from pitchspell.report.results import Results, Row

LEVEL = 0.05


@dataclass(frozen=True)
class Lead:
    """The best algorithm on a corpus, and how the others compare with it."""

    best: Row  # of the summary
    tied: list[str]  # with as few errors
    beaten: list[str]  # significantly less accurate
    undecided: list[str]  # the other rivals that made more errors
    tested: bool

    @property
    def leaders(self) -> list[str]:
        """Return the names of the best algorithm and of those that tie with it."""
        return [self.best["algorithm"], *self.tied]

    @property
    def clear(self) -> bool:
        """Return whether the best algorithm has rivals, and is significantly ahead of them all."""
        return bool(self.beaten) and not self.tied and not self.undecided


def paired_tests(results: Results, corpus: str, measure: Measure = ERRORS) -> pl.DataFrame:
    """Return the tests on a clean corpus, each with the better algorithm first, in the ranking's order."""
    figures = ("difference", "difference_low", "difference_high", "p_value", "p_holm")
    tests = results.tables["paired-tests"].filter(corpus=corpus, variant="clean")
    tests = tests.select("algorithm", "other", **{name: measure.column(name) for name in figures})
    mirrored = tests.with_columns(
        algorithm="other",
        other="algorithm",
        difference=-pl.col("difference"),
        difference_low=-pl.col("difference_high"),
        difference_high=-pl.col("difference_low"),
    )
    places = {name: place for place, name in enumerate(results.ranking(corpus, measure)["algorithm"])}
    first, second = (pl.col(name).replace_strict(places, default=None) for name in ("algorithm", "other"))
    both = pl.concat([tests, mirrored], how="vertical_relaxed")
    return both.filter(first < second).sort(first, second) if len(both) else both


def find_lead(results: Results, corpus: str, measure: Measure = ERRORS) -> Lead | None:
    """Return the lead among the featured algorithms that have not seen a corpus, if there are any."""
    ranking = results.fair(results.ranking(corpus, measure), corpus)
    if ranking.is_empty():
        return None
    best, *rivals = ranking.iter_rows(named=True)
    tests = paired_tests(results, corpus, measure).filter(algorithm=best["algorithm"])
    tests = tests.filter(pl.col("other").is_in(ranking["algorithm"].to_list()))
    tied = [row["algorithm"] for row in rivals if row[measure.name] == best[measure.name]]
    beaten = tests.filter(pl.col("p_holm") < LEVEL)["other"].to_list()
    undecided = [row["algorithm"] for row in rivals if row["algorithm"] not in tied + beaten]
    # One work has no interval, and swapping within it can show nothing.
    return Lead(best, tied, beaten, undecided, tested=len(tests) > 0 and best["accuracy_low"] is not None)
