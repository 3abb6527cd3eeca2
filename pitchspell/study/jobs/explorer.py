"""The explorer: one page that shows where in the music each algorithm errs."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from pitchspell.evaluation.runs import read_runs
from pitchspell.evaluation.summaries import RUN
from pitchspell.files import write_text
from pitchspell.report.explorer import page
from pitchspell.report.explorer.movements import describe_movements
from pitchspell.report.marks import Marks, seen_shares
from pitchspell.report.methods import parameter_caveats
from pitchspell.storage import read_csv, read_provenance, read_table
from pitchspell.study.settings import StudySettings


def run(
    settings: StudySettings,
    html: Path,
    movements: Sequence[Path] = (),
    summary: Path | None = None,
    **files: Sequence[Path],
) -> None:
    """Write the page `html`. Each list of inputs has a file for each run, with a corpus's runs together.

    The table `summary` says what the algorithms have seen in training.
    """
    seen = seen_shares(read_csv(summary, RUN)) if summary else {}
    steps = (read_provenance(path)["spelling"] for path in files.get("errors", ()) if settings.reproduces)
    caveats = parameter_caveats({step["algorithm"]: step for step in steps}) | dict(settings.caveats)
    marks, corpora = Marks(settings.given, caveats, seen), []
    for path, group in groupby(read_runs(**files), lambda run: movements[run[0]]):
        listed, runs = read_table(path), [(scored, errors) for _, scored, errors in group]
        corpus, names = runs[0][1]["corpus"][0], [errors["algorithm"][0] for _, errors in runs]
        algorithms = [
            {
                "name": name,
                "marked": marks.marked(name, corpus),
                "label": settings.methods[name],
                "seen": marks.seen_words(name, corpus),
            }
            for name in names
        ]
        about = {"name": corpus, "licence": listed["licence"][0], "remarks": marks.notes(names, corpus)}
        corpora.append(about | {"algorithms": algorithms, "movements": describe_movements(listed, runs)})
    write_text(html, page(corpora))
