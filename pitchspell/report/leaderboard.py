"""The leaderboard: the featured algorithms against all corpora, and the tables behind it."""

import math
from dataclasses import replace

from pitchspell.errors import counted
from pitchspell.evaluation.measures import LOCAL, MEASURES, Measure
from pitchspell.report.input_tables import shared_music_note
from pitchspell.report.result_tables import FORGIVEN, marked_names, scores
from pitchspell.report.results import Results, Row
from pitchspell.report.significance import find_lead
from pitchspell.report.standings import fair_counts, firsts, overall_order, reversals
from pitchspell.report.table import MISSING, Cell, Column, Table, names, number, numbers, span, text

_MOST_CORPORA_ACROSS = 9  # more of them go down the page, and the algorithms across it
_FLOOR = 0.0002  # added to each share of wrong notes, so that a perfect score does not make all others pale
_MEANING = (
    "A local error is a wrongly named note, once passages on the other enharmonic side (D♭ major for C♯ "
    "major) are forgiven. This measure is ours."
)


def has_corpora_across(results: Results) -> bool:
    """Return whether the `board` has a column for each corpus. If not, it has a row for each."""
    return len(results.ranked_corpora) <= _MOST_CORPORA_ACROSS


def board(results: Results, measure: Measure = LOCAL, beside: Measure | None = None) -> Table:
    """Return the wrong notes per 1,000 of each algorithm on each corpus.

    The rate by the measure `beside` follows in brackets, on a line of its own.
    """
    algorithms, corpora = overall_order(results, measure), results.ranked_corpora
    fair = fair_counts(results, measure)
    grid = []
    for corpus in corpora:
        runs = results.ranking(corpus).rows_by_key("algorithm", named=True, unique=True, include_key=True)
        least = min(fair[corpus].values(), default=0)
        cells = {name: _cell(results, run, measure, least) for name, run in runs.items()}
        if beside:
            cells = {n: replace(c, text=f"{c.text}\n({_rate(runs[n], beside)})") for n, c in cells.items()}
        grid.append([cells.get(name, Cell(MISSING)) for name in algorithms])

    named = [Cell(results.marks.marked(name), results.methods[name]) for name in algorithms]
    places = [_corpus_heading(results, corpus) for corpus in corpora]
    if has_corpora_across(results):
        columns = [Column("Algorithm", "name", named)]
        columns += [Column(place, "number", cells) for place, cells in zip(places, grid, strict=True)]
    else:
        columns = [Column("Corpus", "name", places)]
        columns += [Column(name, "number", [row[i] for row in grid]) for i, name in enumerate(named)]
    has_gaps = any(cell.text == MISSING for cells in grid for cell in cells)
    key = "The best on a corpus is bold" + ", and a dash means no run" * has_gaps
    order = " Algorithms are in order of how many rivals they beat on most corpora." * (len(corpora) > 1)
    notes = [
        f"{_MEANING if measure == LOCAL else FORGIVEN} {key}.{order}",
        *results.marks.notes(algorithms, *corpora),
        *filter(None, [shared_music_note(results)]),
    ]
    name = "leaderboard" if measure == LOCAL else f"leaderboard-by-{measure.name}"
    return Table(name, _source(results), f"The ranking by {measure.label} per 1,000 notes", columns, notes)


def on_corpus(results: Results, corpus: str) -> Table:
    """Return every count, the interval and the cost of each algorithm on one corpus, the best first."""
    runs = results.ranking(corpus, LOCAL)
    seconds = dict(results.costs.select("algorithm", "cpu_seconds").iter_rows())
    return Table(
        f"leaderboard-on-{corpus}",
        _source(results),
        f"The ranking by local errors on {corpus} ({_corpus_heading(results, corpus).aside})",
        [
            marked_names(results, runs["algorithm"], corpus),
            *scores(results, runs, LOCAL),
            numbers("CPU time (s)", map(seconds.get, runs["algorithm"]), ",.2f"),
            text("Method", (results.methods[name] for name in runs["algorithm"])),
        ],
        [
            f"{FORGIVEN} The accuracy and its interval are by local errors. The CPU time is for spelling "
            f"{results.study}, so an algorithm that was not timed there has none.",
            *results.notes(runs["algorithm"], corpus),
        ],
    )


def leaders(results: Results) -> Table:
    """Return who is first on each corpus by each measure, and how much the measure changes the order."""
    counts = {measure: fair_counts(results, measure) for measure in MEASURES}
    local, others = counts[LOCAL], [measure for measure in MEASURES if measure != LOCAL]
    leads = {c: lead for c in local if len(local[c]) > 1 and (lead := find_lead(results, c, LOCAL))}
    shown: list[str] = []

    def joined(algorithms: list[str]) -> str:
        """Return the marked names as one cell."""
        shown.extend(algorithms)
        return ", ".join(map(results.marks.marked, algorithms))

    def reversed_pairs(corpus: str) -> str:
        """Return how many pairs of algorithms change places by some other measure."""
        pairs = {pair for measure in others for pair in reversals(local[corpus], counts[measure][corpus])}
        return f"{len(pairs)} of {math.comb(len(local[corpus]), 2)}"

    rivals = (joined(lead.undecided) or "none" if lead.tested else "not tested" for lead in leads.values())
    columns = [
        names("Corpus", leads),
        text("Fewest local errors", (joined(lead.leaders) for lead in leads.values()), "prose"),
        text("Not significantly behind", rivals, "prose"),
        *(text(f"Fewest {m.label}", (joined(firsts(counts[m][c])) for c in leads), "prose") for m in others),
        text("Pairs that change places", map(reversed_pairs, leads), "number"),
    ]
    note = (
        "The last column counts the pairs of algorithms whose order by local errors another measure reverses."
    )
    if not all(len(local[corpus]) == len(results.ranking(corpus)) for corpus in leads):
        note += " Results on training music are left out."
    title = "Who is first on each corpus, and where the order depends on the measure"
    return Table("leaders", None, title, columns, [note, *results.marks.notes(shown)])


def _cell(results: Results, run: Row, measure: Measure, least: float) -> Cell:
    """Return a run's rate. Its shade fades from the `least` count on its corpus to ten times as many."""
    name, corpus, wrong = run["algorithm"], run["corpus"], run[measure.name]
    counts = ", ".join(f"{label} {number(run[key])}" for m in MEASURES for key, label in m.counts.items())
    low, high = (run[measure.column(f"accuracy_{end}")] for end in ("low", "high"))
    interval = "" if low is None else f"; 95% interval {span(10 * (100 - high), 10 * (100 - low))} per 1,000"
    cell = Cell(
        _rate(run, measure),
        results.marks.seen_words(name, corpus),
        hint=f"{name} on {corpus}: {counts}{interval}",
    )
    if not results.marks.is_fair(name, corpus):
        return replace(cell, style="seen")
    floor = _FLOOR * run["notes"]
    shade = max(0, 1 - math.log10((wrong + floor) / (least + floor)))
    return replace(cell, style="best" if wrong == least else "", shade=shade)


def _rate(run: Row, measure: Measure) -> str:
    rate = 1000 * run[measure.name] / run["notes"]
    return (
        "<0.01" if 0 < rate < 0.005 else number(rate, ".2f" if rate < 10 else ".1f" if rate < 100 else ".0f")
    )


def _corpus_heading(results: Results, corpus: str) -> Cell:
    size = counted(results.ranking(corpus)["notes"][0], "note")
    return Cell(corpus, ", ".join([*results.remarks_on(corpus), size]), link=f"leaderboard-on-{corpus}")


def _source(results: Results) -> str:
    return "leaderboard" if results.headline else "summary"
