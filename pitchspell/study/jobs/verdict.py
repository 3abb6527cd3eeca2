"""Fail if any computed figure differs from the published one without explanation."""

from pathlib import Path

from pitchspell.errors import PitchspellError
from pitchspell.storage import read_csv
from pitchspell.study.settings import JobSettings


def run(settings: JobSettings, tables: list[Path], verdict: Path) -> None:
    """Raise `PitchspellError` if rows of these comparisons are marked ``differs``, and list them."""
    lines = []
    for path in tables:
        table = read_csv(path, ("variant", "algorithm", "status"))
        for row in table.filter(status="differs").iter_rows(named=True):
            label = row.get("statistic") or "{algorithm}, {variant}, {truth} truth".format(**row)
            figures = f"published {row['published']}, computed {row['computed']}"
            lines.append(f"{label}: {figures}. {row['note'] or ''}")
    if lines:
        raise PitchspellError("\n  ".join([f"{len(lines)} figures differ from the published ones:", *lines]))
    verdict.touch()
