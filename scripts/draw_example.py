"""Draw the README's picture: ``examples/song.mid`` with a sharp for every black key, and as we spell it.

Run it as ``./run python scripts/draw_example.py``. It writes ``docs/before-and-after.svg``.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import verovio
from lxml import etree

ROOT = Path(__file__).parent.parent
ROWS = {
    "Before: a sharp for every black key": ["-a", "black-notes-sharp"],
    "After: spelt by pitchspell": [],
}
WIDTH, ROW_HEIGHT, MARGIN = 580, 104, 14
OPTIONS = {
    "pageWidth": 1500,
    "adjustPageHeight": True,
    "breaks": "auto",
    "minLastJustification": 0,
    "header": "none",
    "footer": "none",
    "svgViewBox": True,
    **{f"pageMargin{edge}": 10 for edge in ("Top", "Bottom", "Left", "Right")},
}


def spelt(options: list[str]) -> etree._Element:
    """Return the score that the command writes with these options, without its labels and tempo."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "song.musicxml"
        command = ["-m", "pitchspell", "spell", ROOT / "examples" / "song.mid", *options, "-o", output]
        subprocess.run([sys.executable, *command], check=True)
        score = etree.parse(output).getroot()
    etree.strip_elements(score, "part-name", "part-abbreviation", "direction")
    return score


def drawn(score: etree._Element, row: int) -> str:
    """Return the score as an SVG element that fills one row of the picture."""
    toolkit = verovio.toolkit()
    toolkit.setOptions(OPTIONS | {"xmlIdSeed": row + 1})
    toolkit.loadData(etree.tostring(score, encoding="unicode"))
    svg = etree.fromstring(toolkit.renderToSVG(1).encode())
    place = {"x": MARGIN, "y": row * ROW_HEIGHT + 32, "width": WIDTH - 2 * MARGIN, "height": ROW_HEIGHT - 30}
    svg.attrib.update({name: str(value) for name, value in place.items()})
    return etree.tostring(svg, encoding="unicode")


def main() -> None:
    """Write the picture."""
    height = len(ROWS) * ROW_HEIGHT + MARGIN
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
        f'viewBox="0 0 {WIDTH} {height}">',
        # The picture brings its own paper, so that black notes can be read on a dark page.
        '<rect width="100%" height="100%" rx="8" fill="white"/>',
    ]
    for row, (caption, options) in enumerate(ROWS.items()):
        lines += [
            f'<text x="{MARGIN + 4}" y="{row * ROW_HEIGHT + 26}" font-family="sans-serif" font-size="15">'
            f"{caption}</text>",
            drawn(spelt(options), row),
        ]
    (ROOT / "docs" / "before-and-after.svg").write_text("\n".join([*lines, "</svg>\n"]), encoding="utf-8")


if __name__ == "__main__":
    main()
