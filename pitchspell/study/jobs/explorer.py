"""The explorer: one page that shows where in the music each algorithm errs."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from pitchspell.evaluation.runs import read_runs
from pitchspell.files import write_text
from pitchspell.report.explorer import page
from pitchspell.report.explorer.movements import describe_movements
from pitchspell.storage import read_table
from pitchspell.study.settings import StudySettings


def run(settings: StudySettings, html: Path, movements: Sequence[Path] = (), **files: Sequence[Path]) -> None:
    """Write the page `html`. Each list of inputs has a file for each run, with a corpus's runs together."""
    corpora = []
    for path, group in groupby(read_runs(**files), lambda run: movements[run[0]]):
        listed, runs = read_table(path), [(scored, errors) for _, scored, errors in group]
        names = (errors["algorithm"][0] for _, errors in runs)
        algorithms = [
            {"name": n, "method": settings.methods[n], "given": settings.given.get(n, [])} for n in names
        ]
        corpus = {"name": runs[0][1]["corpus"][0], "licence": listed["licence"][0], "algorithms": algorithms}
        corpora.append(corpus | {"movements": describe_movements(listed, runs)})
    write_text(html, page(corpora))
