"""Make the report from the tables."""

import json
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import yaml

from pitchspell.report.results import TEXT_COLUMNS, Results
from pitchspell.report.writing import write_report
from pitchspell.reproduction.comparison import read_published
from pitchspell.reproduction.paper_tables import Layout
from pitchspell.storage import read_csv
from pitchspell.study.settings import StudySettings


def run(settings: StudySettings, html: Path, figures: Path, latex: Path, **inputs: Any) -> None:
    """Write the page `html`, and fill the folders `figures` and `latex`. `inputs` are for `read_results`."""
    write_report(read_results(settings, **inputs), html, figures, latex)


def read_results(
    settings: StudySettings,
    tables: list[Path],
    papers: list[Path],
    provenance: Path,
    published: list[Path],
    explanations: Path,
    layouts: Path,
    later_spellers: Path,
    sweeps: Sequence[Path] = (),
    experiments: Sequence[Path] = (),
) -> Results:
    """Return the `Results` in the CSV tables, the provenance and the files of ``data/published``."""
    groups = {"": [*tables, *experiments], "papers/": papers, "sweeps/": sweeps}
    return Results(
        **{f.name: getattr(settings, f.name) for f in fields(Results) if hasattr(settings, f.name)},
        tables={
            folder + path.stem: read_csv(path, TEXT_COLUMNS)
            for folder, paths in groups.items()
            for path in paths
        },
        provenance=json.loads(provenance.read_bytes())["files"],
        published=read_published(published),
        layouts={name: Layout(**entry) for name, entry in yaml.safe_load(layouts.read_bytes()).items()},
        explanations=yaml.safe_load(explanations.read_bytes()),
        later_spellers=yaml.safe_load(later_spellers.read_bytes()),
    )
