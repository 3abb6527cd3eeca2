"""The report: its page, its figures as files, and its main tables as LaTeX."""

import json
from dataclasses import fields
from pathlib import Path
from typing import Any

import yaml

from pitchspell.files import replacing, write_text
from pitchspell.report import experiment_tables, input_tables, published_tables, result_tables
from pitchspell.report.figures import draw_all
from pitchspell.report.latex import latex_document, latex_table
from pitchspell.report.page import page
from pitchspell.report.results import TEXT_COLUMNS, Results
from pitchspell.report.table import Table
from pitchspell.reproduction.comparison import read_published
from pitchspell.reproduction.paper_tables import Layout
from pitchspell.storage import read_csv


def run(
    settings: dict[str, Any], html: list[Path], figures: list[Path], latex: list[Path], **inputs: list[Path]
) -> None:
    """Write the page `html`, and fill the folders `figures` and `latex`. `inputs` are for `read_results`."""
    results = read_results(settings, **inputs)

    drawn = draw_all(results)
    figures[0].mkdir(parents=True, exist_ok=True)  # Snakemake expects it even if nothing could be drawn
    for name, files in drawn.items():
        for extension, content in files.items():
            with replacing(figures[0] / f"{name}.{extension}") as temporary:
                temporary.write_bytes(content)

    main = _main_tables(results)
    for name, table in main.items():
        write_text(latex[0] / f"{name}.tex", latex_table(name, table))
    write_text(latex[0] / "tables.tex", latex_document(main))

    write_text(html[0], page(results, {name: files["svg"] for name, files in drawn.items()}))


def read_results(
    settings: dict[str, Any],
    tables: list[Path],
    papers: list[Path],
    sweeps: list[Path],
    provenance: list[Path],
    published: list[Path],
    explanations: list[Path],
    layouts: list[Path],
) -> Results:
    """Return the `Results` in the CSV tables, the provenance and the files of ``data/published``."""
    groups = {"": tables, "papers/": papers, "sweeps/": sweeps}
    return Results(
        **{field.name: settings[field.name] for field in fields(Results) if field.name in settings},
        tables={
            folder + path.stem: read_csv(path, TEXT_COLUMNS)
            for folder, paths in groups.items()
            for path in paths
        },
        provenance=json.loads(provenance[0].read_bytes())["files"],
        published=read_published(published),
        layouts={name: Layout(**entry) for name, entry in yaml.safe_load(layouts[0].read_bytes()).items()},
        explanations=yaml.safe_load(explanations[0].read_bytes()),
    )


def _main_tables(results: Results) -> dict[str, Table]:
    tables = {
        "ranking": result_tables.ranking(results),
        "paired-tests": result_tables.paired_tests(results),
        "cost": result_tables.cost(results),
        "composers": result_tables.composers(results),
        "noise": result_tables.noise(results),
        "tempo": result_tables.tempo(results),
        "further-corpora": result_tables.further(results),
        "chew-chen-op109": experiment_tables.op109(results),
        "civ-weights": experiment_tables.civ_weights(results),
        "civ-baum-welch": experiment_tables.baum_welch(results),
        "corpora": input_tables.corpora(results),
        **({"reproduction": published_tables.tally(results)} if results.reproduces else {}),
    }
    for name, measures in published_tables.paper_tables(results).items():
        tables |= {f"{name}-{measure}": table for measure, table in measures.items()}
    return {name: table for name, table in tables.items() if table}
