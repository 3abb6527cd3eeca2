"""Write the report: its page, its figures as files, and its main tables as LaTeX."""

from pathlib import Path

from pitchspell.evaluation.measures import MEASURES
from pitchspell.files import replacing, write_text
from pitchspell.report import experiment_tables, input_tables, published_tables, result_tables
from pitchspell.report.figures import draw_all
from pitchspell.report.latex import latex_document, latex_table
from pitchspell.report.page import page
from pitchspell.report.results import Results
from pitchspell.report.table import Table


def write_report(results: Results, html: Path, figures: Path, latex: Path) -> None:
    """Write the page `html`, and fill the folders `figures` and `latex`."""
    drawn = draw_all(results)
    figures.mkdir(parents=True, exist_ok=True)  # Snakemake expects it even if nothing could be drawn
    for name, files in drawn.items():
        for extension, content in files.items():
            with replacing(figures / f"{name}.{extension}") as temporary:
                temporary.write_bytes(content)

    main = _main_tables(results)
    for name, table in main.items():
        write_text(latex / f"{name}.tex", latex_table(name, table))
    write_text(latex / "tables.tex", latex_document(main))

    write_text(html, page(results, {name: files["svg"] for name, files in drawn.items()}))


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
    for measure in MEASURES[1:]:
        tables[f"ranking-{measure.name}"] = result_tables.ranking_by(results, measure)
        tables[f"paired-tests-{measure.name}"] = result_tables.paired_tests(results, measure)
    for name, figures in published_tables.paper_tables(results).items():
        tables |= {f"{name}-{figure}": table for figure, table in figures.items()}
    return {name: table for name, table in tables.items() if table}
