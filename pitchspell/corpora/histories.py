"""The old versions of scores in which a collection's editors later corrected notes.

A folder lists them in two tables. ``slips.csv`` has a row for each corrected note, and ``commits.csv`` says
where each old version is to be had.
"""

import csv
from collections.abc import Sequence
from glob import escape
from pathlib import Path

from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.fetch import Store
from pitchspell.errors import PitchspellError, counted


def old_versions(folder: Path) -> list[Corpus]:
    """Return a corpus for each commit, with only the files that have slips."""
    files: dict[str, set[str]] = {}
    for slip in _rows(folder / "slips.csv"):
        files.setdefault(slip["commit"], set()).add(escape(slip["file"]))
    return [
        Corpus(
            name=f"real-slips-{row['commit'][:12]}",
            repository=row["address"],
            commit=row["commit"],
            digest=row["digest"],
            mirror_folder=f"{row['repository']}/{row['commit']}",
            paths=sorted(files[row["commit"]]),
        )
        for row in _rows(folder / "commits.csv")
    ]


def check(versions: Sequence[Corpus], store: Store) -> None:
    """Raise `PitchspellError`, saying why and what to do, unless all these old versions can be had."""
    missing = [version for version in versions if not store.holds(version)]
    try:
        for version in {version.repository: version for version in missing}.values():  # one question to each
            store.check(version)
    except PitchspellError as error:
        raise PitchspellError(
            f"the real slips, because the old files of {counted(len(missing), 'commit')} are missing. "
            f"One is {error}"
        ) from error


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:  # Snakemake starts sooner without polars
        return list(csv.DictReader(file))
