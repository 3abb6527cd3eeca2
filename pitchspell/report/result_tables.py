"""The tables of our own results: rankings, tests, costs, robustness, sweeps and mistakes."""

from collections.abc import Iterable
from itertools import starmap

import polars as pl

from pitchspell.evaluation.measures import ERRORS, MEASURES, Measure
from pitchspell.report import significance
from pitchspell.report.results import Results
from pitchspell.report.table import PERCENT, Column, Table, names, number, numbers, p_value, spans, text

FORGIVEN = "Errors forgive a movement on the other enharmonic side, and local errors a passage too."
_MISTAKES_SHOWN = 5
_SETTINGS_SHOWN = 10


def ranking(results: Results) -> Table:
    """Return the featured algorithms on the study's clean corpus, the best by the papers' count first."""
    return _ranked("ranking", f"The ranking by errors on {results.study}, clean", results, results.ranking())


def every_algorithm(results: Results) -> Table:
    """Return all configured algorithms on the study's clean corpus, the best first."""
    title = f"Every configured algorithm on {results.study}, clean"
    return _ranked("every-algorithm", title, results, results.clean)


def paired_tests(results: Results, measure: Measure = ERRORS) -> Table:
    """Return the lead and the p values of each pair of algorithms on the study's clean corpus."""
    tests = significance.paired_tests(results, results.study, measure)

    def verdict(p: float, *pair: str) -> str:
        """Return whether the lead is significant. One that may come from training music is not judged."""
        if not all(results.marks.is_fair(name, results.study) for name in pair):
            return "not judged"
        return "yes" if p < significance.LEVEL else "no"

    verdicts = starmap(verdict, tests.select("p_holm", "algorithm", "other").iter_rows())
    return Table(
        f"paired-tests{_suffix(measure)}",
        "paired-tests",
        f"Paired tests of {measure.label} on {results.study}, clean",
        [
            marked_names(results, tests["algorithm"]),
            marked_names(results, tests["other"], heading="Against"),
            numbers("Lead (points)", tests["difference"], ".3f"),
            spans("95% interval", tests["difference_low"], tests["difference_high"], ".3f"),
            text("p", map(p_value, tests["p_value"]), "number"),
            text("p (Holm)", map(p_value, tests["p_holm"]), "number"),
            text("Significant", verdicts),
        ],
        [
            "Only the last two columns are corrected for the number of pairs, so an interval may exclude "
            "zero where the lead is not significant.",
            *results.notes([*tests["algorithm"], *tests["other"]]),
        ],
    )


def cost(results: Results) -> Table:
    """Return the errors, CPU time and memory of each algorithm that was measured, the best first."""
    runs = results.costs
    return Table(
        "cost",
        "cost",
        f"Errors and cost on {results.study}, clean",
        [
            marked_names(results, runs["algorithm"]),
            numbers("Errors", runs["errors"]),
            numbers("CPU time (s)", runs["cpu_seconds"], ",.3f"),
            numbers("Peak memory (MB)", runs["peak_mb"], ",.0f"),
        ],
        results.notes(runs["algorithm"]),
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
        "composers",
        "composers",
        f"Accuracy in percent by composer on {results.study}, clean",
        columns,
        results.notes(rows["algorithm"]),
    )


def noise(results: Results) -> Table:
    """Return each featured algorithm's errors with and without timing noise."""
    rows = results.of_featured("noise")
    original = [
        numbers("Meredith's noisy", rows["noisy"].round(1)),
        numbers("Change (%)", rows["noisy_effect"], "+.1f"),
    ]
    # One draw cannot show that a direction always holds.
    direction = [text("Over all draws", rows["direction"])] if (rows["seeds"] > 1).any() else []
    return Table(
        "noise",
        "noise",
        f"Errors under timing noise on {results.study}",
        [
            marked_names(results, rows["algorithm"]),
            numbers("Clean", rows["clean"].round(1)),
            *(original if rows["noisy"].count() else []),
            numbers("Seeded median", rows["seeded_median"], ",.0f"),
            spans("Seeded range", rows["seeded_least"], rows["seeded_most"], ",.0f"),
            numbers("Change (%)", rows["seeded_effect"], "+.1f"),
            *direction,
        ],
        results.notes(rows["algorithm"]),
    )


def tempo(results: Results) -> Table:
    """Return each featured algorithm's accuracy at each tempo. With only one tempo there are no rows."""
    rows = results.of_featured("tempo")
    tempi = sorted(rows["tempo"].unique())
    algorithms = rows["algorithm"].unique(maintain_order=True).to_list() if len(tempi) > 1 else []
    accuracy = {row[:2]: row[2] for row in rows.select("algorithm", "tempo", "accuracy").iter_rows()}
    columns = [numbers(f"× {t:g}", (accuracy.get((name, t)) for name in algorithms), PERCENT) for t in tempi]
    return Table(
        "tempo",
        "tempo",
        f"Accuracy in percent by tempo on {results.study}",
        [marked_names(results, algorithms), *columns],
        results.notes(algorithms),
    )


def further(results: Results) -> Table:
    """Return every run on the further corpora, by corpus and variant, the best first."""
    runs = results.tables["summary"].filter(pl.col("corpus") != results.study)
    runs = runs.sort("corpus", "variant", "errors", "algorithm")
    marked = starmap(results.marked, runs.select("algorithm", "corpus").iter_rows())
    labels = [_corpus_labels(results, runs["corpus"]), text("Variant", runs["variant"])]
    return Table(
        "further-corpora",
        "summary",
        "Every run on the further corpora",
        [*labels, names("Algorithm", marked), *scores(results, runs)],
        results.marks.notes(runs["algorithm"], *results.further),
    )


def sweep(results: Results, name: str) -> Table:
    """Return the best settings of the sweep `name`, the best first."""
    runs = results.sweeps[name]
    parameters = runs.columns[1 : runs.get_column_index("notes")]
    best = runs.sort("errors", "sd_sty", "run").head(_SETTINGS_SHOWN)
    return Table(
        f"sweep-{name}",
        f"sweeps/{name}",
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
        f"confusions{_suffix(measure)}-on-{corpus}",
        "confusions-by-measure",
        f"The commonest confusions among the {measure.label} on {corpus}",
        [
            marked_names(results, algorithms, corpus),
            numbers(measure.label.capitalize(), (errors[name] for name in algorithms)),
            text("Written → spelt (times)", map(listed, rows), "prose"),
        ],
        results.notes(algorithms, corpus),
    )


def worst_movements(results: Results, corpus: str) -> Table:
    """Return the movements of a clean corpus in which each featured algorithm makes most errors."""
    totals = results.ranking(corpus).select("algorithm", total="errors")
    rows = _first_rows(results.of_featured("worst-movements"), corpus).join(
        totals, on="algorithm", maintain_order="left"
    )
    shares = (f"{number(share, '.0f')}%" for share in 100 * rows["errors"] / rows["total"])
    return Table(
        f"worst-movements-on-{corpus}",
        "worst-movements",
        f"Movements with the most errors on {corpus}",
        [
            marked_names(results, rows["algorithm"], corpus),
            text("Movement", rows["movement"], "prose"),
            text("Composer", rows["composer"]),
            numbers("Notes", rows["notes"]),
            numbers("Errors", rows["errors"].round(1)),
            text("Share of its errors", shares, "number"),
            *_counts(rows, MEASURES[1:]),
        ],
        results.notes(rows["algorithm"], corpus),
    )


def _first_rows(table: pl.DataFrame, corpus: str) -> pl.DataFrame:
    rows = table.filter(corpus=corpus, variant="clean")
    return rows.filter(pl.int_range(pl.len()).over("algorithm") < _MISTAKES_SHOWN)


def _with_signs(name: str) -> str:
    return name[0] + name[1:].replace("#", "♯").replace("b", "♭")


def _corpus_labels(results: Results, corpora: pl.Series) -> Column:
    remarks = {name: "".join(f" ({r})" for r in results.remarks_on(name)) for name in corpora.unique()}
    return text("Corpus", (name + remarks[name] for name in corpora))


def _ranked(name: str, title: str, results: Results, runs: pl.DataFrame) -> Table:
    columns = [
        marked_names(results, runs["algorithm"]),
        *scores(results, runs),
        numbers("Style dependence", runs["sd_sty"], PERCENT),
        text("Method", (results.methods[name] for name in runs["algorithm"])),
    ]
    return Table(name, "summary", title, columns, [FORGIVEN, *results.notes(runs["algorithm"])])


def marked_names(
    results: Results, algorithms: Iterable[str], corpus: str | None = None, heading: str = "Algorithm"
) -> Column:
    """Return a column of algorithms, with their marks for a corpus."""
    return names(heading, (results.marked(name, corpus) for name in algorithms))


def scores(results: Results, runs: pl.DataFrame, measure: Measure = ERRORS) -> list[Column]:
    """Return the counts and the accuracy by one measure, the other counts, and any share that was seen."""
    accuracy, low, high = (runs[measure.column(f"accuracy{end}")] for end in ("", "_low", "_high"))
    seen = [results.marks.share_seen(*run) for run in runs.select("algorithm", "corpus").iter_rows()]
    spread = runs.get_column(f"{measure.name}_sd", default=pl.Series())
    return [
        *_counts(runs, [measure]),
        *([numbers("SD over seeds", spread, ",.1f")] if spread.count() else []),
        numbers("Accuracy (%)", accuracy, PERCENT),
        spans("95% interval", low, high),
        *_counts(runs, (other for other in MEASURES if other != measure)),
        *([text("Seen in training", seen, "number")] if any(seen) else []),
    ]


def _counts(runs: pl.DataFrame, measures: Iterable[Measure]) -> list[Column]:
    return [
        numbers(label.capitalize(), runs[name].round(1))
        for each in measures
        for name, label in each.counts.items()
    ]


def _suffix(measure: Measure) -> str:
    return "" if measure == ERRORS else f"-{measure.name}"
