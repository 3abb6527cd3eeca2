"""The papers' tables, computed afresh, and their comparison with the published figures."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import polars as pl
import yaml

from pitchspell.evaluation import summaries
from pitchspell.evaluation.measures import COUNTS
from pitchspell.evaluation.runs import read_all, read_scores
from pitchspell.evaluation.summaries import with_given
from pitchspell.files import write_text
from pitchspell.report.markdown import paper_table_page
from pitchspell.reproduction import as_published, chew_chen_grid, comparison, quoted
from pitchspell.reproduction.paper_tables import Layout, paper_table
from pitchspell.storage import read_csv, write_csv, write_each
from pitchspell.study.settings import StudySettings


def run(
    settings: StudySettings,
    errors: list[Path],
    published: list[Path],
    statistics: list[Path],
    explanations: Path,
    layouts: Path,
    tables: list[Path],
    papers: list[Path],
    batches: Sequence[Path] = (),
    sweeps: Sequence[Path] = (),
    ties: Sequence[Path] = (),
) -> None:
    """Write the comparisons to `tables`, the papers' tables to `papers`, and the sweeps' totals to `sweeps`.

    `errors`, `batches` and `ties` are our results. The other inputs are the files in ``data/published``.
    """
    explained = yaml.safe_load(explanations.read_bytes())
    composers = summaries.by_composer(read_scores(errors))
    counts = as_published.counts(
        composers.with_columns(pl.col("variant").replace(settings.noisy, "noisy")), explained
    )

    swept = {
        path.stem: read_all(batch for batch in batches if batch.parent.name == path.stem) for path in sweeps
    }
    sweep_totals = {name: _sweep_totals(sweep) for name, sweep in swept.items()}
    write_each(sweep_totals, sweeps)
    if "ps13-sample" in swept:
        counts = pl.concat([counts, as_published.sample_counts(swept["ps13-sample"])], how="vertical_relaxed")

    # On any other corpus there is nothing to compare with.
    compared = pl.lit(settings.reproduces)
    rows = comparison.read_published(published).filter(compared)
    cells = comparison.compare_composers(rows, counts, explained)
    printed = pl.concat(read_csv(path).with_columns(paper=pl.lit(path.stem)) for path in statistics)
    printed = printed.filter(compared)
    ours = quoted.statistics(counts, sweep_totals, read_csv(ties[0], ["statistic"]) if ties else None)
    results = {
        "reproduction": comparison.compare_rows(rows, cells, explained),
        "reproduction-by-composer": cells,
        "statistics": comparison.compare_statistics(printed, ours),
        "melisma": as_published.melisma(composers),
    }
    if "chew-chen" in swept:
        results["chew-chen-classes"] = chew_chen_grid.class_summary(sweep_totals["chew-chen"])
    write_each(results, tables)
    _write_paper_tables(settings, counts, yaml.safe_load(layouts.read_bytes()), papers)


def _write_paper_tables(
    settings: StudySettings, counts: pl.DataFrame, layouts: dict[str, Any], paths: list[Path]
) -> None:
    remark = f"Computed on the corpus `{settings.study}`"
    remark += "." if settings.reproduces else ", **not** the paper's, so these figures reproduce nothing."
    tables = {
        name: with_given(paper_table(counts, Layout(**entry)), settings.given)
        for name, entry in layouts.items()
    }
    for path in paths:
        layout, table = Layout(**layouts[path.stem]), tables[path.stem]
        if path.suffix == ".csv":
            write_csv(table, path)
        else:
            write_text(path, paper_table_page(layout.title, f"{remark} {layout.note}".rstrip(), table))


def _sweep_totals(sweep: pl.DataFrame) -> pl.DataFrame:
    others = [name for name in COUNTS[1:] if name in sweep]  # a sweep of a preset counts only the errors
    keys = sweep.drop("composer", "notes", "errors", *others).columns
    by_composer = summaries.side_by_side(sweep, ["run"], "errors")
    return summaries.totals(sweep, keys, *map(pl.sum, others)).join(by_composer, on="run").sort("run")
