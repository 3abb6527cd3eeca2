"""The tables that set computed figures beside the published ones."""

import polars as pl

from pitchspell.evaluation.measures import MEASURES
from pitchspell.report.results import Results, Row
from pitchspell.report.table import COUNT, PERCENT, Column, Table, names, number, numbers, p_value, text
from pitchspell.reproduction.as_published import ROW, run_for
from pitchspell.reproduction.comparison import AGREEMENTS, count_agreements, judged

_INEXACT = pl.col("status").is_in(["explained", "differs"])
_TITLES = {"errors": "errors", "accuracy": "accuracy in percent"}
_FORMATS = {"errors": COUNT, "accuracy": PERCENT}
_NOT_COMPOSERS = ("measure", "algorithm", "truth", "total", "sd_sty", "noise_effect", "given")


def tally(results: Results) -> Table:
    """Return how many of the published rows and statistics have each kind of agreement."""
    compared = {"Rows of counts": "reproduction", "Statistics": "statistics"}
    counts = [count_agreements(results.tables[table]) for table in compared.values()]
    kinds = [*AGREEMENTS, *(["not run"] if any(column["not run"] for column in counts) else [])]
    return Table(
        "reproduction",
        None,
        "Agreement of the computed with the published figures",
        [
            text("Compared", compared),
            *(numbers(kind.capitalize(), (column[kind] for column in counts)) for kind in kinds),
            numbers("All", (column.total() for column in counts)),
        ],
    )


def headline(results: Results) -> Table:
    """Return the published and computed errors of the headline algorithms on the clean corpus."""
    rows = judged(results.tables["reproduction"]).filter(variant="clean", truth="original")
    rows = rows.filter(pl.col("algorithm").is_in(results.headline)).sort("published", "algorithm")
    return Table(
        "reproduction-headline",
        "reproduction",
        "Errors of the headline algorithms on the clean corpus, counted as in the papers",
        _compared_totals(results, rows),
        ["A count can differ from the ranking's where the paper ran in tatums, or counted otherwise."],
    )


def differences(results: Results) -> list[tuple[list[str], Table]]:
    """Return the rows that were run and are not exact, grouped by the reason.

    Each group is a list of its algorithms, and a table whose note gives the reason.
    """
    rows = judged(results.tables["reproduction"]).filter(_INEXACT)
    # The expected total ends each note, and would keep rows with one reason apart.
    reason = pl.col("note").str.replace(r" Expected: [\d.]+, with a tolerance of [\d.]+$", "")
    surprise = pl.lit("This is not the count that we expected, and no reason is known.")
    rows = rows.with_columns(reason=pl.when(status="differs").then(surprise).otherwise(reason))
    cells = results.tables["reproduction-by-composer"]
    unequal = cells.group_by(ROW).agg(composers=(pl.col("published") != pl.col("computed")).sum())
    rows = rows.join(unequal, on=ROW, maintain_order="left")
    found: list[tuple[list[str], Table]] = []
    for (note,), part in rows.group_by("reason", maintain_order=True):
        gap = max(part["difference"].abs())
        title = f"The totals, which differ by up to {number(gap)}" if gap else "The totals, which agree"
        columns = [*_compared_totals(results, part), numbers("Composers that differ", part["composers"])]
        table = Table(f"reproduction-differences-{len(found) + 1}", "reproduction", title, columns, [note])
        found.append((part["algorithm"].unique(maintain_order=True).to_list(), table))
    return found


def all_rows(results: Results) -> Table:
    """Return every published row of error counts, with our count, its agreement and its source."""
    rows = judged(results.tables["reproduction"])
    extra = [text("Source", rows["source"], "prose"), text("Note", rows["note"], "prose")]
    columns = [*_compared_totals(results, rows), *extra]
    return Table("reproduction-rows", "reproduction", "Every reference row of error counts", columns)


def differing_statistics(results: Results) -> list[Row]:
    """Return the quoted statistics that were computed and are not exact."""
    return judged(results.tables["statistics"]).filter(_INEXACT).rows(named=True)


def all_statistics(results: Results) -> Table:
    """Return every quoted statistic, with its published value if the study is on the published corpus."""
    rows = results.tables["statistics"]
    agreement = rows.select(
        pl.when(pl.col("status").is_not_null()).then(pl.col("agreement").fill_null("not run"))
    )
    compared = [numbers("Published", rows["published"]), text("Agreement", agreement.to_series(), "status")]
    return Table(
        "statistics",
        "statistics",
        "Every statistic that the papers quote",
        [
            text("Paper", rows["paper"]),
            text("Statistic", rows["statistic"], "prose"),
            numbers("Computed", rows["computed"], ",.5g"),
            *(compared if results.reproduces else []),
            numbers("Pairs", rows["pairs"]),
            text("p", map(p_value, rows["p_value"]), "number"),
        ],
        [
            "The p values are of Wilcoxon's tests. The ps13 paper does not define how close a name is to "
            "its context. We take its mean distance on the line of fifths from the names that PS13 gave to "
            "the rest of the context, a measure that was fixed before it was computed."
        ],
    )


def later_counts(results: Results) -> Table:
    """Return the counts that the authors of later spellers published, for the runs that we have made too."""
    labels = {measure.name: measure.label for measure in MEASURES}
    rows: list[Row] = [
        row | {"algorithm": name, "computed": computed}
        for row in results.later_spellers["compared"]
        for name, settings in results.algorithms.items()
        if (settings["kind"], settings["target"]) == ("preset", row["preset"])
        for computed in results.tables["summary"].filter(
            algorithm=name, corpus=row["corpus"], variant=row["variant"]
        )[row["measure"]]
    ]
    return Table(
        "later-spellers",
        None,
        "Later spellers: their authors’ counts beside ours",
        [
            names("Algorithm", (row["algorithm"] for row in rows)),
            text("Counted", (f"{labels[r['measure']]} on {r['corpus']}, {r['variant']}" for r in rows)),
            *(numbers(key.capitalize(), (row[key] for row in rows)) for key in ("published", "computed")),
            text("Source", (row["source"] for row in rows), "prose"),
        ],
        list(dict.fromkeys(row["note"] for row in rows)),
    )


def only_cited(results: Results) -> Table:
    """Return the spellers that we cannot run, with their authors' figures."""
    rows = results.later_spellers["cited"]
    headings = {"speller": "Speller", "method": "Method", "figure": "Its authors’ accuracy"}
    return Table(
        "cited-spellers",
        None,
        "Spellers that we could not run",
        [text(heading, (row[key] for row in rows), "prose") for key, heading in headings.items()],
        ["We could not check these figures, so they are not ranked."],
    )


def melisma(results: Results) -> Table:
    """Return Melisma's ordinary error counts beside those that are counted in Meredith's way."""
    rows = results.tables["melisma"].filter(pl.col("variant").is_in(["clean", "noisy"]))
    return Table(
        "melisma",
        "melisma",
        "Melisma's two counts",
        [
            names("Algorithm", rows["algorithm"]),
            text("Variant", rows["variant"]),
            numbers("Ordinary", rows["errors"]),
            numbers("Meredith's", rows["counted_errors"]),
            numbers("Unspelt notes", rows["unspelt"]),
            numbers("Ordinary, modified truth", rows["modified_errors"]),
            numbers("Meredith's, modified truth", rows["counted_modified_errors"]),
        ],
    )


def paper_tables(results: Results) -> dict[str, dict[str, Table]]:
    """Return the papers' tables that have rows, by name and then by measure."""
    published = _published_rows(results)
    tables: dict[str, dict[str, Table]] = {}
    for name, layout in results.layouts.items():
        for (measure,), section in results.tables[f"papers/{name}"].group_by("measure", maintain_order=True):
            keys = section.select("algorithm", pl.lit(layout.variant), "truth").iter_rows()
            references = [published.get(key, {}) for key in keys]
            title = f"{layout.title}: {_TITLES[measure]}" if len(layout.measures) > 1 else layout.title
            notes = _remark(results, references), layout.note, *results.notes(section["algorithm"])
            columns = _side_by_side(results, section, measure, references)
            table = Table(f"{name}-{measure}", f"papers/{name}", title, columns, notes)
            tables.setdefault(name, {})[measure] = table
    return tables


def _compared_totals(results: Results, rows: pl.DataFrame) -> list[Column]:
    runs = (run_for(results.explanations, *row) for row in rows.select("algorithm", "variant").iter_rows())
    usual = {"variant": "clean", "truth": "original"}
    return [
        names("Algorithm", runs),
        *(text(key.capitalize(), rows[key]) for key, value in usual.items() if (rows[key] != value).any()),
        numbers("Published", rows["published"]),
        numbers("Computed", rows["computed"]),
        numbers("Difference", rows["difference"], "+,.10g"),
        text("Agreement", rows["agreement"], "status"),
    ]


def _published_rows(results: Results) -> dict[tuple[str, ...], Row]:
    """Return each published row with its figures for each measure, by our algorithm, variant and truth."""
    cells = results.tables["reproduction-by-composer"].partition_by(*ROW, as_dict=True)
    spreads = {row[:-1]: row[-1] for row in results.published.select(*ROW, "sd_sty").iter_rows()}
    found: dict[tuple[str, ...], Row] = {}
    for row in judged(results.tables["reproduction"]).drop_nulls("computed").iter_rows(named=True):
        algorithm, variant, truth = key = tuple(row[name] for name in ROW)
        counts = {cell["composer"]: cell for cell in cells[key].iter_rows(named=True)}
        counts["total"] = row | {"notes": cells[key]["notes"].sum()}
        found[run_for(results.explanations, algorithm, variant), variant, truth] = row | {
            "errors": {name: cell["published"] for name, cell in counts.items()},
            "accuracy": {name: 100 * (1 - c["published"] / c["notes"]) for name, c in counts.items()},
            "sd_sty": spreads[key] or "",
        }
    return found


def _side_by_side(
    results: Results, section: pl.DataFrame, measure: str, references: list[Row]
) -> list[Column]:
    spec = _FORMATS[measure]

    def printed(column: str) -> list[float | None]:
        """Return the published figure of each row, or None where there is none."""
        return [reference.get(measure, {}).get(column) for reference in references]

    def beside(ours: float | None, theirs: float | None) -> str:
        """Return our figure, followed by the published one in brackets if that differs."""
        cells = number(ours, spec), number(theirs, spec)
        return cells[0] if theirs is None or cells[0] == cells[1] else "{} [{}]".format(*cells)

    rows = zip(section["algorithm"], section["truth"], strict=True)
    labels = (results.marked(name) + " †" * (truth == "modified") for name, truth in rows)
    composers = [name for name in section.columns if name not in _NOT_COMPOSERS]
    compared = any(references)
    columns = [
        names("Algorithm", labels),
        numbers("Computed" if compared else "All", section["total"], spec),
    ]
    if compared:
        columns.append(numbers("Published", printed("total"), spec))
        columns.append(text("Agreement", (reference.get("agreement") for reference in references), "status"))
    columns += [text(name, map(beside, section[name], printed(name)), "number") for name in composers]
    columns.append(numbers("SD", section["sd_sty"], PERCENT))
    if compared:
        columns.append(text("Published SD", (reference.get("sd_sty") for reference in references), "number"))
    if "noise_effect" in section:
        columns.append(numbers("Noise (%)", section["noise_effect"], "+.1f"))
    return columns


def _remark(results: Results, references: list[Row]) -> str:
    if not results.reproduces:
        return f"Computed on {results.study}, not on the paper's corpus, so these figures reproduce nothing."
    sources = dict.fromkeys(reference["source"] for reference in references if reference)
    if not sources:
        return "No published counts answer to these rows."
    return (
        "Square brackets hold a published figure that differs from the computed one; a dash means that there "
        "is no published count. † marks the modified truth, and SD is the style dependence. Published "
        f"figures follow from the counts in: {' · '.join(sources)}."
    )
