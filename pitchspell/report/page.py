"""The report as one HTML page that needs no other file."""

import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from pitchspell.errors import counted
from pitchspell.evaluation.measures import MEASURES, SIDE_CHANGE_PRICE
from pitchspell.report import experiment_tables, input_tables, published_tables, result_tables
from pitchspell.report.findings import codes, findings
from pitchspell.report.methods import of_family
from pitchspell.report.results import Results
from pitchspell.report.significance import LEVEL
from pitchspell.report.table import number


def page(results: Results, figures: Mapping[str, bytes]) -> str:
    """Return the report as HTML. `figures` holds the bytes of SVG files, by name."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"codes": codes, "counted": counted, "number": number}
    environment.globals |= {
        "results": results,
        "figures": {name: _inline(svg) for name, svg in figures.items()},
        "findings": findings(results),
        "inputs": input_tables,
        "experiments": experiment_tables,
        "ours": result_tables,
        "published": published_tables,
        "of_family": partial(of_family, results),
        "level": LEVEL,
        "measures": MEASURES,
        "price": SIDE_CHANGE_PRICE,
    }
    return environment.get_template("page.html").render()


def _inline(svg: bytes) -> Markup:
    """Return an SVG file as an element of the page. Matplotlib has already escaped its text.

    The ids of its groups are removed, because they repeat in every figure and nothing refers to them.
    """
    content = svg.decode()
    return Markup(re.sub(r'<g id="[^"]*"', "<g", content[content.index("<svg") :]))
