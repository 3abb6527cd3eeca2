"""The report as one HTML page that needs no other file."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from pitchspell.errors import counted
from pitchspell.evaluation.measures import LOCAL, MEASURES, SIDE_CHANGE_PRICE
from pitchspell.report import experiment_tables, input_tables, leaderboard, published_tables, result_tables
from pitchspell.report.answer import answer
from pitchspell.report.findings import findings
from pitchspell.report.marks import MOST_SEEN
from pitchspell.report.results import Results
from pitchspell.report.sentences import codes
from pitchspell.report.significance import LEVEL
from pitchspell.report.table import Table, number


class Page(NamedTuple):
    """The report as HTML, and the tables that it shows, by name. It links to a LaTeX file for each."""

    html: str
    tables: dict[str, Table]


def page(results: Results, figures: Mapping[str, bytes]) -> Page:
    """Return the report. `figures` holds the bytes of SVG files, by name."""
    shown: dict[str, Table] = {}
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        extensions=["jinja2.ext.do"],
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"codes": codes, "counted": counted, "number": number}
    environment.globals |= {
        "results": results,
        "figures": {name: _inline(svg) for name, svg in figures.items()},
        "answer": answer(results),
        "findings": findings(results),
        "inputs": input_tables,
        "experiments": experiment_tables,
        "ours": result_tables,
        "published": published_tables,
        "leaderboard": leaderboard,
        "shown_tables": shown,
        "most_seen": f"{MOST_SEEN:.0%}",
        "level": LEVEL,
        "zip": zip,
        "local": LOCAL,
        "measures": MEASURES,
        "price": SIDE_CHANGE_PRICE,
    }
    return Page(environment.get_template("page.html").render(), shown)


def _inline(svg: bytes) -> Markup:
    """Return an SVG file as an element of the page. Matplotlib has already escaped its text.

    The ids of its groups are removed, because they repeat in every figure and nothing refers to them.
    """
    content = svg.decode()
    return Markup(re.sub(r'<g id="[^"]*"', "<g", content[content.index("<svg") :]))
