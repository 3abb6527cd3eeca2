"""The explorer: one page that shows where in the music each algorithm errs."""

from itertools import groupby
from pathlib import Path
from typing import Any

from pitchspell.files import write_text
from pitchspell.report.explorer import page
from pitchspell.report.explorer.movements import Run, describe_movements
from pitchspell.report.methods import origin
from pitchspell.storage import read_provenance, read_table
from pitchspell.study.tables import read_runs


def run(
    settings: dict[str, Any],
    notes: list[Path],
    movements: list[Path],
    spellings: list[Path],
    errors: list[Path],
    html: list[Path],
) -> None:
    """Write the page `html`. Each list of inputs has a file for each run, with a corpus's runs together."""
    given, corpora = settings.get("given", {}), []
    for path, group in groupby(read_runs(notes, spellings, errors), lambda run: movements[run[0]]):
        runs, algorithms = [], []
        for index, scored, scores in group:
            corpus, name = scores["corpus"][0], scores["algorithm"][0]
            method = origin(read_provenance(errors[index])["spelling"])
            algorithms.append({"name": name, "method": method, "given": given.get(name, [])})
            runs.append(Run(scored["spelt"].to_numpy(), dict(scores.select("movement", "shift").iter_rows())))
        listed = read_table(path)
        described = describe_movements(scored, listed, runs)
        licence = listed["licence"][0]
        corpora.append({"name": corpus, "licence": licence, "algorithms": algorithms, "movements": described})
    write_text(html[0], page(corpora))
