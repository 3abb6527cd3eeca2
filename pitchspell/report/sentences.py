"""Sentences as HTML, in which users' names stay text."""

from collections.abc import Iterable

from markupsafe import Markup

from pitchspell.report.marks import CAVEAT
from pitchspell.report.results import Results
from pitchspell.report.table import listed


def html(sentence: str, /, *values: object, **named: object) -> Markup:
    """Return `sentence`, which is HTML, with the values escaped and filled in."""
    return Markup(sentence).format(*values, **named)


def codes(names: Iterable[str]) -> Markup:
    """Return one or more names as HTML code, listed as in "a, b and c"."""
    return Markup(listed([html("<code>{}</code>", name) for name in names]))


def who(results: Results, algorithms: Iterable[str]) -> Markup:
    """Return algorithms as `codes` does, with the mark of a caveat. A table with the notes must follow."""
    return Markup(listed([codes([name]) + CAVEAT * (name in results.marks.caveats) for name in algorithms]))
