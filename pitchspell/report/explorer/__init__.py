"""The explorer as one HTML page that needs no other file. The scripts beside this module draw it."""

import json
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from string import Template
from typing import Any

from pitchspell.errors import PitchspellError
from pitchspell.evaluation.measures import LOCAL, MEASURES, SIDE_CHANGE_PRICE
from pitchspell.report.explorer.movements import ShownMovement

MOST_BYTES = 14_500_000
_FOLDER = Path(__file__).parent
_SCRIPTS = ("text.js", "notes.js", "address.js", "pointer.js", "plot.js", "controls.js")


def page(corpora: Sequence[Mapping[str, Any]], most_bytes: int = MOST_BYTES) -> str:
    """Return the explorer as HTML.

    A corpus has a ``name``, a ``licence``, its ``algorithms``, ``remarks`` on them, and its ``movements``,
    which are from `describe_movements`. Every movement is listed, and its notes are added as far as
    `most_bytes` allows. The first corpus, which is the study's, is served before the others.
    """
    parts = {
        "style": _read(_FOLDER / "style.css"),
        "plotly": _read(_plotly()),
        "scripts": "\n".join(_read(_FOLDER / name) for name in _SCRIPTS),
        "price": SIDE_CHANGE_PRICE,
        "counts": _as_json({name: label for measure in MEASURES for name, label in measure.counts.items()}),
        "measures": _as_json([measure.name for measure in MEASURES]),
        "usual": _as_json(LOCAL.name),
    }
    template = Template(_read(_FOLDER / "page.html"))
    listed = [{**corpus, "movements": [dict(m.counts) for m in corpus["movements"]]} for corpus in corpora]
    room = most_bytes - len(template.substitute(parts, corpora=_as_json(listed)).encode())
    room = _add_notes(corpora[:1], listed[:1], room)
    _add_notes(corpora[1:], listed[1:], room)
    return template.substitute(parts, corpora=_as_json(listed))


def _add_notes(corpora: Sequence[Mapping[str, Any]], listed: Sequence[Mapping[str, Any]], room: int) -> int:
    """Give the `listed` movements their wrong notes and then all their notes, and return the bytes left.

    The corpora take turns, each with its worst movement that is left, until `room` bytes are used.
    """
    queue: list[tuple[int, tuple[ShownMovement, dict[str, Any]]]] = []
    for corpus, entries in zip(corpora, listed, strict=True):
        pairs = zip(corpus["movements"], entries["movements"], strict=True)
        queue += enumerate(sorted(pairs, key=lambda pair: -sum(pair[1][LOCAL.name])))
    queue.sort(key=lambda item: item[0])
    for extent in ("wrong_notes", "all_notes"):
        for _, (movement, entry) in queue:
            added = {"passages": movement.passages, "packed": getattr(movement, extent)}
            growth = len(_as_json(entry | added)) - len(_as_json(entry))
            if growth <= room:
                entry |= added
                room -= growth
    return room


def _as_json(value: object) -> str:
    """Return ASCII JSON that cannot end the script element that holds it."""
    return json.dumps(value, separators=(",", ":")).replace("<", r"\u003c")


def _plotly() -> Path:
    """Return the script of plotly.js. The package that ships it is not imported, which is slow."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise PitchspellError("the explorer needs the package plotly: pip install plotly")
    return Path(spec.origin).parent / "package_data" / "plotly.min.js"


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
