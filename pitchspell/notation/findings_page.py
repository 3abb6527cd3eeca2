"""One offline HTML page that shows each finding of the proofreader in notation."""

import base64
import re
from collections.abc import Callable, Sequence
from html import escape
from typing import NamedTuple

from pitchspell.errors import PitchspellError, counted, percent_sure

MOST_DRAWN = 300  # bars
_OPTIONS = {
    "adjustPageHeight": True,
    "adjustPageWidth": True,
    "breaks": "none",
    "footer": "none",
    "header": "none",
    "scale": 40,
    "spacingLinear": 0.35,
    "svgViewBox": True,  # so that a picture can shrink to the screen
    **dict.fromkeys(("pageMarginLeft", "pageMarginRight", "pageMarginTop", "pageMarginBottom"), 30),
}
_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 1rem/1.5 system-ui, sans-serif; max-width: 70rem; margin: 0 auto; padding: 1rem; color: #222;
       background: #fff; overflow-wrap: anywhere }
section { border-top: 1px solid #ccc; margin-top: 1.5rem; break-inside: avoid }
h1 { font-size: 1.4rem }
h2 { font-size: 1.1rem; margin-bottom: 0 }
ul { margin: .25rem 0; padding-left: 1.2rem }
.bars { display: flex; flex-wrap: wrap; gap: .5rem 2rem }
figure { margin: 0; max-width: 100% }
img { display: block; max-width: 100%; max-height: 85vh; object-fit: contain; object-position: left }
figcaption, small { color: #555; font-size: .9rem }
</style>
"""
# Verovio divides by these numbers or counts up to them, and any but a small whole one may end the process.
_ODD_NUMBER = re.compile(
    r"<(?:beat-type|actual-notes|normal-notes|staves|staff)\b(?![^>]*>\s*[1-9][0-9]{0,2}\s*<)[ />]"
    r"|<divisions\b(?![^>]*>\s*[1-9][0-9]{0,6}(?:\.0*)?\s*<)"
)
_WIDTH = re.compile(r'viewBox="0 0 ([0-9]+)')
_SIGNS = str.maketrans({"#": "♯", "b": "♭"})


class Note(NamedTuple):
    """A suspect note, with its names as on the page."""

    details: str  # such as its place in the bar
    written: str
    suggested: str
    likelier: str | None  # another pitch
    confidence: float


class Bar(NamedTuple):
    """The findings in one bar, and that bar as MusicXML."""

    place: str
    notes: Sequence[Note]
    as_written: str
    as_suggested: str


def engraver() -> Callable[[str], str]:
    """Return a function from MusicXML to SVG. Raise `PitchspellError` if Verovio is not installed."""
    try:
        import verovio
    except ImportError:
        raise PitchspellError(
            "a page of findings needs Verovio; install it with: pip install verovio"
        ) from None
    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit()
    toolkit.setOptions(_OPTIONS | {"xmlIdSeed": 1})
    return lambda xml: (
        str(toolkit.renderToSVG(1)) if not _ODD_NUMBER.search(xml) and toolkit.loadData(xml) else ""
    )


def page(title: str, remarks: Sequence[str], bars: Sequence[Bar], draw: Callable[[str], str]) -> str:
    """Return the page. The `MOST_DRAWN` surest bars are drawn, and the rest listed."""
    bars = sorted(bars, key=lambda bar: -max(note.confidence for note in bar.notes))
    count = sum(len(bar.notes) for bar in bars)
    opening = f"{counted(count, 'doubtful note')}, the surest first."
    if len(bars) > MOST_DRAWN:
        opening += f" Only the first {MOST_DRAWN} places are drawn."
    title = escape(f"Proofreading of {title}")
    lines = [
        _HEAD,
        f"<title>{title}</title>",
        f"<h1>{title}</h1>",
        f"<p>{opening if bars else 'No slips found.'}</p>",
        f"<p><small>{escape(' '.join(remarks))}</small></p>",
    ]
    for number, bar in enumerate(bars):
        lines += [f"<section><h2>{escape(bar.place)}</h2><ul>", *map(_item, bar.notes), "</ul>"]
        if number < MOST_DRAWN:
            after = "With the likelier pitch" if any(note.likelier for note in bar.notes) else "As suggested"
            figures = _figure(draw(bar.as_written), "As written"), _figure(draw(bar.as_suggested), after)
            lines += ['<div class="bars">', *figures, "</div>"]
        lines.append("</section>")
    return "\n".join([*lines, "</html>\n"])


def _item(note: Note) -> str:
    change = f"{note.written} → {note.suggested}".translate(_SIGNS)
    change += f", but {note.likelier.translate(_SIGNS)} is likelier" if note.likelier else ""
    details = ", ".join(filter(None, (note.details, f"confidence {percent_sure(note.confidence)}")))
    return f"<li><b>{escape(change)}</b> <small>{escape(details)}</small></li>"


def _figure(svg: str, caption: str) -> str:
    # As an image, in which nothing from a user's file could run.
    source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
    picture = "This bar could not be drawn."
    if width := _WIDTH.search(svg):
        picture = f'<img alt="The bar {caption.lower()}" width="{width[1]}" src="{source}">'
    return f"<figure><figcaption>{caption}</figcaption>{picture}</figure>"
