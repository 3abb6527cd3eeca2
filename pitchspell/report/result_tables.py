"""The tables of our own results: rankings, tests, costs, robustness, sweeps and mistakes."""

from collections.abc import Iterable

import polars as pl

from pitchspell.evaluation.measures import ERRORS, MEASURES, Measure
from pitchspell.report import significance
from pitchspell.report.methods import footnote, method
from pitchspell.report.results import Results
from pitchspell.report.table import PERCENT, Column, Table, names, number, numbers, p_value, spans, text

_MISTAKES_SHOWN = 5
_SETTINGS_SHOWN = 10


def ranking(results: Results) -> Table:
    """Return the featured algorithms on the study's clean corpus, the best first."""
    return _ranked(f"The ranking on {results.study}, clean", results, results.ranking())


def every_algorithm(results: Results) -> Table:
    """Return all configured algorithms on the study's clean corpus, the best first."""
    return _ranked(f"Every configured algorithm on {results.study}, clean", results, results.clean)


def ranking_by(results: Results, measure: Measure) -> Table:
    """Return the featured algorithms on the study's clean corpus, in their order by one measure."""
    runs = results.ranking(measure=measure)
    accuracy, low, high = (
        runs[measure.column(name)] for name in ("accuracy", "accuracy_low", "accuracy_high")
    )
    return Table(
        f"The ranking by {measure.label} on {results.study}, clean",
        [
            _algorithms(results, runs["algorithm"]),
            *_counts(runs, [measure]),
            numbers("Accuracy (%)", accuracy, PERCENT),
            spans("95% interval", low, high),
            *_counts(runs, (other for other in MEASURES if other != measure)),
        ],
        results.given_note(runs["algorithm"]),
    )


def paired_tests(results: Results, measure: Measure = ERRORS) -> Table:
    """Return the lead and the p values of each pair of algorithms on the study's clean corpus."""
    tests = significance.paired_tests(results, results.study, measure)
    given = results.given_note([*tests["algorithm"], *tests["other"]])
    verdicts = ("yes" if p < significance.LEVEL else "no" for p in tests["p_holm"])
    return Table(
        f"Paired tests of {measure.label} on {results.study}, clean",
        [
            _algorithms(results, tests["algorithm"]),
            _algorithms(results, tests["other"], "Against"),
            numbers("Lead (points)", tests["difference"], ".3f"),
            spans("95% interval", tests["difference_low"], tests["difference_high"], ".3f"),
            text("p", map(p_value, tests["p_value"]), "number"),
            text("p (Holm)", map(p_value, tests["p_holm"]), "number"),
            text("Significant", verdicts),
        ],
        "Only the last two columns are corrected for the number of pairs, so an interval may exclude zero "
        f"where the lead is not significant. {given}".rstrip(),
    )


def cost(results: Results) -> Table:
    """Return the errors, CPU time and memory of each algorithm that was measured, the best first."""
    runs = results.costs
    return Table(
        f"Errors and cost on {results.study}, clean",
        [
            _algorithms(results, runs["algorithm"]),
            numbers("Errors", runs["errors"]),
            numbers("CPU time (s)", runs["cpu_seconds"], ",.3f"),
            numbers("Peak memory (MB)", runs["peak_mb"], ",.0f"),
        ],
        results.given_note(runs["algorithm"]),
    )


def composers(results: Results) -> Table:
    """Return accuracy in percent, with a row per composer and a column per featured algorithm."""
    rows = results.of_featured("composers").filter(corpus=results.study, variant="clean")
    wide = rows.pivot("algorithm", index="composer", values="accuracy")
    columns = [
        text("Composer", wide["composer"]),
        *(numbers(results.marked(c.name), c, PERCENT) for c in wide.drop("composer")),
    ]
    return Table(
        f"Accuracy in percent by composer on {results.study}, clean",
        columns,
        results.given_note(rows["algorithm"]),
    )


def noise(results: Results) -> Table:
    """Return each featured algorithm's errors with and without timing noise."""
    rows = results.of_featured("noise")
    original = [
        numbers("Meredith's noisy", rows["noisy"]),
        numbers("Change (%)", rows["noisy_effect"], "+.1f"),
    ]
    # One draw cannot show that a direction always holds.
    direction = [text("Over all draws", rows["direction"])] if (rows["seeds"] > 1).any() else []
    return Table(
        f"Errors under timing noise on {results.study}",
        [
            _algorithms(results, rows["algorithm"]),
            numbers("Clean", rows["clean"]),
            *(original if rows["noisy"].count() else []),
            numbers("Seeded median", rows["seeded_median"], ",.0f"),
            spans("Seeded range", rows["seeded_least"], rows["seeded_most"], ",.0f"),
            numbers("Change (%)", rows["seeded_effect"], "+.1f"),
            *direction,
        ],
        results.given_note(rows["algorithm"]),
    )


def tempo(results: Results) -> Table:
    """Return each featured algorithm's accuracy at each tempo. With only one tempo there are no rows."""
    rows = results.of_featured("tempo")
    tempi = sorted(rows["tempo"].unique())
    algorithms = rows["algorithm"].unique(maintain_order=True).to_list() if len(tempi) > 1 else []
    accuracy = {row[:2]: row[2] for row in rows.select("algorithm", "tempo", "accuracy").iter_rows()}
    columns = [numbers(f"× {t:g}", (accuracy.get((name, t)) for name in algorithms), PERCENT) for t in tempi]
    return Table(
        f"Accuracy in percent by tempo on {results.study}",
        [_algorithms(results, algorithms), *columns],
        results.given_note(algorithms),
    )


def leaders(results: Results) -> Table:
    """Return the best algorithm on each further corpus, and those that are not significantly behind it."""
    leads = {name: lead for name in results.further if (lead := significance.find_lead(results, name))}
    best = pl.DataFrame([lead.best for lead in leads.values()], results.clean.schema)

    def listed(algorithms: list[str]) -> str:
        """Return the marked names as one cell."""
        return ", ".join(map(results.marked, algorithms))

    rivals = (listed(lead.undecided) or "none" if lead.tested else "not tested" for lead in leads.values())
    return Table(
        "The best algorithm on each further corpus",
        [
            _corpus_labels(results, best["corpus"]),
            numbers("Notes scored", best["notes"]),
            text("Fewest errors", (listed(lead.leaders) for lead in leads.values()), "prose"),
            numbers("Accuracy (%)", best["accuracy"], PERCENT),
            spans("95% interval", best["accuracy_low"], best["accuracy_high"]),
            text("Not significantly behind", rivals, "prose"),
        ],
        results.given_note(
            name for lead in leads.values() for name in (*lead.leaders, *lead.undecided * lead.tested)
        ),
    )


def further(results: Results) -> Table:
    """Return every run on the further corpora, by corpus and variant, the best first."""
    runs = results.tables["summary"].filter(pl.col("corpus") != results.study)
    runs = runs.sort("corpus", "variant", "errors", "algorithm")
    labels = [_corpus_labels(results, runs["corpus"]), text("Variant", runs["variant"])]
    return Table(
        "Every run on the further corpora",
        [*labels, _algorithms(results, runs["algorithm"]), *_scores(runs)],
        results.given_note(runs["algorithm"]),
    )


def sweep(results: Results, name: str) -> Table:
    """Return the best settings of the sweep `name`, the best first."""
    runs = results.sweeps[name]
    parameters = runs.columns[1 : runs.get_column_index("notes")]
    best = runs.sort("errors", "sd_sty", "run").head(_SETTINGS_SHOWN)
    return Table(
        f"The best of the {len(runs):,} settings of {name}",
        [
            *(text(parameter, best[parameter].cast(pl.String), "number") for parameter in parameters),
            numbers("Errors", best["errors"]),
            numbers("Accuracy (%)", best["accuracy"], PERCENT),
            numbers("Style dependence", best["sd_sty"], ".3f"),
        ],
    )


def confusions(results: Results, corpus: str, measure: Measure = ERRORS) -> Table:
    """Return the names that each featured algorithm confuses most often on a clean corpus."""
    errors = dict(results.ranking(corpus).select("algorithm", measure.name).iter_rows())
    confused = results.of_featured("confusions-by-measure").filter(measure=measure.name)
    rows = _first_rows(confused, corpus).partition_by("algorithm")
    algorithms = [part["algorithm"][0] for part in rows]

    def listed(part: pl.DataFrame) -> str:
        """Return one algorithm's confusions as a line of text."""
        pairs = part.select("written", "spelt", "errors").iter_rows()
        return ", ".join(
            f"{_with_signs(written)}\xa0→\xa0{_with_signs(spelt)}\xa0({n:,})" for written, spelt, n in pairs
        )

    return Table(
        f"The commonest confusions among the {measure.label} on {corpus}",
        [
            _algorithms(results, algorithms),
            numbers(measure.label.capitalize(), (errors[name] for name in algorithms)),
            text("Written → spelt (times)", map(listed, rows), "prose"),
        ],
        results.given_note(algorithms),
    )


def worst_movements(results: Results, corpus: str, count: int = _MISTAKES_SHOWN) -> Table:
    """Return the `count` movements of a clean corpus in which each featured algorithm makes most errors."""
    totals = results.ranking(corpus).select("algorithm", total="errors")
    rows = _first_rows(results.of_featured("worst-movements"), corpus, count).join(
        totals, on="algorithm", maintain_order="left"
    )
    shares = (f"{number(share, '.0f')}%" for share in 100 * rows["errors"] / rows["total"])
    return Table(
        f"{'The movement' if count == 1 else 'Movements'} with the most errors on {corpus}",
        [
            _algorithms(results, rows["algorithm"]),
            names("Movement", rows["movement"]),
            text("Composer", rows["composer"]),
            numbers("Notes", rows["notes"]),
            numbers("Errors", rows["errors"]),
            text("Share of its errors", shares, "number"),
            *_counts(rows, MEASURES[1:]),
        ],
        results.given_note(rows["algorithm"]),
    )


def _first_rows(table: pl.DataFrame, corpus: str, count: int = _MISTAKES_SHOWN) -> pl.DataFrame:
    rows = table.filter(corpus=corpus, variant="clean")
    return rows.filter(pl.int_range(pl.len()).over("algorithm") < count)


def _with_signs(name: str) -> str:
    return name[0] + name[1:].replace("#", "♯").replace("b", "♭")


def _corpus_labels(results: Results, corpora: pl.Series) -> Column:
    remarks = {
        name: "".join(f" ({r})" for r in results.remarks_on(name) if r not in name)
        for name in corpora.unique()
    }
    return text("Corpus", (name + remarks[name] for name in corpora))


def _ranked(title: str, results: Results, runs: pl.DataFrame) -> Table:
    columns = [
        _algorithms(results, runs["algorithm"]),
        *_scores(runs),
        numbers("Style dependence", runs["sd_sty"], PERCENT),
        text("Method", (method(results, name) for name in runs["algorithm"])),
    ]
    notes = footnote(results, runs["algorithm"]), results.given_note(runs["algorithm"])
    strict = "Errors forgive a movement on the other enharmonic side, and local errors a passage too."
    return Table(title, columns, " ".join(filter(None, [strict, *notes])))


def _algorithms(results: Results, algorithms: Iterable[str], heading: str = "Algorithm") -> Column:
    return names(heading, map(results.marked, algorithms))


def _scores(runs: pl.DataFrame) -> list[Column]:
    return [
        numbers("Errors", runs["errors"]),
        numbers("Accuracy (%)", runs["accuracy"], PERCENT),
        spans("95% interval", runs["accuracy_low"], runs["accuracy_high"]),
        *_counts(runs, MEASURES[1:]),
    ]


def _counts(runs: pl.DataFrame, measures: Iterable[Measure]) -> list[Column]:
    return [
        numbers(label.capitalize(), runs[name]) for each in measures for name, label in each.counts.items()
    ]
