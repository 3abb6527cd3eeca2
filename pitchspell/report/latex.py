"""Tables as LaTeX, for pdfLaTeX with the packages booktabs and graphicx."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from pitchspell.report.table import Cell, Table, wrapped

_LINES_ON_A_PAGE = 48
_CAPTION_LETTERS = 90  # on a line
_TABLE_LETTERS = 130  # a table of this width shrinks to a size that can still be read
_ROOMY_COLUMNS = 10  # more are set closer together
_HEADING_LETTERS, _LEAST_PROSE_LETTERS = 11, 24
_ESCAPES = (
    {special: "\\" + special for special in "&%$#_{}"}
    # At the start of a row, these would be read as options of the \\ before.
    | {special: "{" + special + "}" for special in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "−": "$-$", "–": "--", "×": r"$\times$"}
    | {"·": r"$\cdot$", "♯": r"$\sharp$", "♭": r"$\flat$", "♮": r"$\natural$"}
    # As text, these would come from a font that many installations have only as bitmaps.
    | {"†": r"$\dagger$", "‡": r"$\ddagger$", "§": r"$\S$"}
    | {"→": r"$\rightarrow$", "`": r"\textasciigrave{}", '"': r"\texttt{\char34}"}
)
# The letters and signs that LaTeX's default fonts have. Any other one would stop pdfLaTeX.
_KNOWN = re.compile("[ -~‘’“”—…°±©]|(?![ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų])[À-ž]")


def latex_table(table: Table) -> str:
    """Return the table as a float with the label ``tab:NAME``, which shrinks to the width of the text.

    A table that is too long for a page continues in further floats.
    """
    sides = ["r" if column.kind == "number" else "l" for column in table.columns]
    caption, widths = f"{table.title}. {table.note}", _widths(table)
    narrow = [_HEADING_LETTERS if side == "r" else width for side, width in zip(sides, widths, strict=True)]
    heading, heading_lines = _row(table.headings(), sides, narrow, "b")
    rows = [_row(cells, sides, widths, "t") for cells in table.cells()]
    room = _LINES_ON_A_PAGE - heading_lines
    lines = [r"% Needs \usepackage{booktabs,graphicx}"]
    for index, part in enumerate(_pages(rows, room - len(caption) // _CAPTION_LETTERS, room)):
        lines += [
            r"\begin{table}[htbp]",
            r"\centering",
            rf"Table~\ref{{tab:{table.name}}}, continued.\par"
            if index
            else rf"\caption{{{escape(caption)}}}\label{{tab:{table.name}}}",
            r"\smallskip" + r"\setlength{\tabcolsep}{3pt}" * (len(sides) > _ROOMY_COLUMNS),
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{''.join(sides)}}}",
            r"\toprule",
            heading,
            r"\midrule",
            *part,
            r"\bottomrule",
            r"\end{tabular}}",
            r"\end{table}",
        ]
    return "\n".join([*lines, ""])


def latex_document(names: Iterable[str]) -> str:
    """Return a document that shows the tables with these names, from files beside it."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage[a4paper,margin=2cm]{geometry}",
        r"\usepackage{booktabs,graphicx}",
        r"\begin{document}",
        *(rf"\input{{{name}.tex}}\clearpage" for name in names),
        r"\end{document}",
    ]
    return "\n".join([*lines, ""])


@cache
def escape(text: str) -> str:
    """Return the text on one line, with LaTeX's special characters escaped.

    A letter that LaTeX's fonts lack loses its accent, or else is given by its number in Unicode.
    """
    line = unicodedata.normalize("NFC", " ".join(text.split()))
    unjoined = re.split("(?<=-)(?=-)", line)  # two hyphens would become a dash
    return "{}".join("".join(map(_letter, part)) for part in unjoined)


@cache
def _letter(character: str) -> str:
    for letter in (character, unicodedata.normalize("NFD", character)[0]):
        if letter in _ESCAPES or _KNOWN.match(letter):
            return _ESCAPES.get(letter, letter)
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _widths(table: Table) -> list[int]:
    """Return the most letters on a line of each column. The columns of prose share what the others leave."""
    longest = [max(len(cell.text) for cell in column) for column in zip(*table.cells(), strict=True)]
    prose = [length * (c.kind == "prose") for length, c in zip(longest, table.columns, strict=True)]
    room = _TABLE_LETTERS - sum(longest) + sum(prose) - 2 * len(longest)
    return [
        max(_LEAST_PROSE_LETTERS, room * length // sum(prose)) if length else _TABLE_LETTERS // 3
        for length in prose
    ]


def _row(cells: Sequence[Cell], sides: Sequence[str], widths: Sequence[int], anchor: str) -> tuple[str, int]:
    """Return a row and its number of lines. `anchor` says whether its cells align at the top or bottom."""
    written, height = [], 1
    for cell, side, width in zip(cells, sides, widths, strict=True):
        font = {"best": r"\textbf{%s}", "seen": r"\textit{%s}"}.get(cell.style, "%s")
        lines = [font % escape(line) for line in wrapped(cell.text, width)]
        lines += [rf"{{\scriptsize {escape(line)}}}" for line in wrapped(cell.aside, width * 4 // 3) if line]
        stack = rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}" + r"\\".join(lines) + r"\end{tabular}"
        written.append(stack if len(lines) > 1 else lines[0])
        height = max(height, len(lines))
    return " & ".join(written) + r" \\" + r"\addlinespace[3pt]" * (height > 1 and anchor == "t"), height


def _pages(rows: Iterable[tuple[str, int]], first_room: int, room: int) -> Iterator[list[str]]:
    page: list[str] = []
    left = first_room
    for row, height in rows:
        if page and height > left:
            yield page
            page, left = [], room
        page.append(row)
        left -= height
    yield page
