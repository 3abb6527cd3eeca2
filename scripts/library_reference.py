"""Write ``docs/library-reference.md`` from the docstrings of the public names.

Run it as ``./run python scripts/library_reference.py``. A test fails if the page is out of date.
"""

import inspect
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import pitchspell

PAGE = Path(__file__).parent.parent / "docs" / "library-reference.md"
OPENING = """\
<!-- scripts/library_reference.py makes this page. To change it, edit the docstrings and run that script. -->

# Library reference

This page describes every public name of `pitchspell`. [Library](library.md) shows how to use them, and
[Terms](terms.md) explains words such as *preset*, *movement* and *side*. The string `pitchspell.__version__`
holds the version."""
HEADING = re.compile(r"^(\w+)\n-+\n", re.MULTILINE)
ITEM = re.compile(r"^(\S.*)\n((?: +.*\n?)+)", re.MULTILINE)


def one_line(text: str) -> str:
    """Return a docstring's paragraph as one line of Markdown."""
    return " ".join(text.replace("``", "`").split())


def call(name: str, function: Callable[..., object]) -> str:
    """Return the signature without its annotations, which the description gives in words."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"`{name}{inspect.Signature(bare)}`"


def section(title: str, text: str) -> str:
    """Return one section of a NumPy-style docstring as Markdown."""
    if title == "Examples":
        return f"```pycon\n{text.strip()}\n```"
    items = [(f"`{head}`", one_line(body)) for head, body in ITEM.findall(text)]
    if not items or ITEM.sub("", text).strip():
        raise ValueError(f"the section {title} must consist of names with indented descriptions:\n{text}")
    if title == "Parameters":
        rows = (f"| {head} | {body} |" for head, body in items)
        return "\n".join(["| argument | meaning |", "|---|---|", *rows])
    return "\n\n".join(f"**{title}** {head}. {body}" for head, body in items)


def blocks(name: str, thing: Callable[..., object], level: int = 2) -> Iterator[str]:
    """Yield the heading and the paragraphs for a function, or for a class and its public methods."""
    yield f"{'#' * level} {name}"
    if not (inspect.isclass(thing) and issubclass(thing, BaseException)):
        yield call(name, thing)
    summary, *sections = HEADING.split(inspect.getdoc(thing))
    yield summary.strip().replace("``", "`")
    yield from map(section, sections[::2], sections[1::2])
    if inspect.isclass(thing):
        for method, function in vars(thing).items():
            if inspect.isfunction(function) and not method.startswith("_"):
                yield from blocks(f"{name}.{method}", function, level + 1)


def page() -> str:
    """Return the whole page, with the functions before the classes."""
    public = {name: getattr(pitchspell, name) for name in pitchspell.__all__ if name != "__version__"}
    names = sorted(public, key=lambda name: (inspect.isclass(public[name]), name))
    return "\n\n".join([OPENING, *(block for name in names for block in blocks(name, public[name]))]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
