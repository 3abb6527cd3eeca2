"""Write ``docs/leaderboard.md`` from a finished run of ``extended``.

Run it as ``./run python scripts/leaderboard_page.py``.
"""

import argparse
import json
from dataclasses import fields, replace
from pathlib import Path

from pitchspell.errors import counted
from pitchspell.evaluation.measures import STRICT
from pitchspell.report import leaderboard, published_tables
from pitchspell.report.answer import answer
from pitchspell.report.markdown import escape, markdown_of
from pitchspell.report.results import Results
from pitchspell.report.table import Table
from pitchspell.study.jobs.report import read_results
from pitchspell.study.settings import StudySettings

ROOT = Path(__file__).resolve().parent.parent
PUBLISHED = ROOT / "data" / "published"
PAGE = """\
# Leaderboard

<!-- scripts/leaderboard_page.py makes this page. -->

{answer}

{board}
## Method

```sh
./run snakemake --cores 16 extended
```

This command ranks {algorithms} on {corpora}, with no noise added.
[Method](method.md) explains the measures and the tests, and [Algorithms](algorithms.md) cites the papers.
`results/report.html` has the side changes, intervals and cost.
{left_out}
## Strict errors per 1,000 notes

Strict errors forgive no choice of side. The marks are those of the table above.

{strict}
## Spellers that we could not run

{cited}"""


def read_finished(folder: Path) -> Results:
    """Return the results in a folder that the workflow has filled. Its provenance has the settings."""
    run, tables = json.loads((folder / "provenance.json").read_bytes())["run"], folder / "tables"
    return read_results(
        StudySettings(
            **{field.name: run[field.name] for field in fields(StudySettings) if field.name in run}
        ),
        tables=sorted(tables.glob("*.csv")),
        papers=sorted(tables.glob("papers/*.csv")),
        sweeps=sorted(tables.glob("sweeps/*.csv")),
        provenance=folder / "provenance.json",
        published=sorted(PUBLISHED.glob("*.csv")),
        explanations=PUBLISHED / "explanations.yaml",
        layouts=PUBLISHED / "tables.yaml",
        later_spellers=PUBLISHED / "later-spellers.yaml",
    )


def page(results: Results) -> str:
    """Return the page as Markdown."""
    board = leaderboard.board(results)
    ranked = {name for corpus in results.ranked_corpora for name in results.ranking(corpus)["algorithm"]}
    missing = escape(", ".join([*results.left_out_entries, *results.left_out]))
    return PAGE.format(
        answer="\n".join(f"- {escape(sentence.striptags())}" for sentence in answer(results)),
        board=f"## Local errors per 1,000 notes\n\n{markdown_of(_short_headings(board))}",
        algorithms=counted(len(ranked), "algorithm"),
        corpora=counted(len(results.ranked_corpora), "corpus", "corpora"),
        left_out=f"\nThese could not be had, and were left out: {missing}.\n" if missing else "",
        strict=markdown_of(replace(_short_headings(leaderboard.board(results, STRICT)), notes=())),
        cited=markdown_of(published_tables.only_cited(results)),
    )


def _short_headings(table: Table) -> Table:
    """Return the table without the small words of its headings, which would make every column wide."""
    pairs = zip(table.columns, table.headings(), strict=True)
    return replace(table, columns=[replace(column, heading=heading.text) for column, heading in pairs])


def main() -> None:
    """Write the page."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, nargs="?", default=ROOT / "results")
    parser.add_argument("--docs", type=Path, default=ROOT / "docs", help="the folder to write to")
    given = parser.parse_args()
    (given.docs / "leaderboard.md").write_text(page(read_finished(given.results)), encoding="utf-8")


if __name__ == "__main__":
    main()
