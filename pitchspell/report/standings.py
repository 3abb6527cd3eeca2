"""How the featured algorithms stand over all corpora. Results on training music never count here."""

from collections.abc import Mapping
from itertools import permutations

from pitchspell.evaluation.measures import Measure
from pitchspell.report.results import Results

Counts = Mapping[str, float]  # the wrong notes of each algorithm on one corpus, the fewest first


def fair_counts(results: Results, measure: Measure) -> dict[str, Counts]:
    """Return the counts on each corpus that a finding may rest on."""
    runs = {corpus: results.ranking(corpus, measure) for corpus in results.ranked_corpora}
    return {
        corpus: {
            name: wrong
            for name, wrong in zip(table["algorithm"], table[measure.name], strict=True)
            if results.marks.is_fair(name, corpus)
        }
        for corpus, table in runs.items()
    }


def overall_order(results: Results, measure: Measure) -> list[str]:
    """Return the algorithms in order of how many rivals each beats on most corpora.

    A mean would not do, because algorithms run on different corpora, and some corpora are far harder.
    """
    corpora = fair_counts(results, measure).values()
    ran = {name for corpus in results.ranked_corpora for name in results.ranking(corpus)["algorithm"]}

    def standing(name: str) -> tuple[bool, int, int]:
        """Return what to sort by. An algorithm with no result that counts comes last."""
        margins = [
            sum(_sign(each[name] - each[rival]) for each in corpora if name in each and rival in each)
            for rival in ran
        ]
        return not any(name in each for each in corpora), sum(map(_sign, margins)), sum(margins)

    return sorted((name for name in results.featured if name in ran), key=standing)


def firsts(counts: Counts) -> list[str]:
    """Return the algorithms with the fewest wrong notes."""
    return [name for name, wrong in counts.items() if wrong == min(counts.values())]


def reversals(counts: Counts, others: Counts) -> list[tuple[str, str]]:
    """Return the pairs in which the first is ahead by `counts`, and behind by the `others`."""
    return [(a, b) for a, b in permutations(counts, 2) if counts[a] < counts[b] and others[a] > others[b]]


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)
