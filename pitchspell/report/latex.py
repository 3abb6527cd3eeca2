"""Tables as LaTeX, for the packages booktabs and graphicx."""

import re
from collections.abc import Iterable

from pitchspell.report.table import Table

_ROWS_ON_A_PAGE = 45
_ESCAPES = str.maketrans(
    {special: "\\" + special for special in "&%$#_{}"}
    # At the start of a row, these would be read as options of the \\ before.
    | {special: "{" + special + "}" for special in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "−": "$-$", "–": "--", "×": r"$\times$", "†": r"\dag{}"}
    | {"‡": r"\ddag{}", "·": r"$\cdot$", "♯": r"$\sharp$", "♭": r"$\flat$"}
)


def latex_table(name: str, table: Table) -> str:
    """Return the table as a float with the label ``tab:NAME``, which shrinks to the width of the text.

    A table that is too long for a page continues in further floats.
    """
    alignment = "".join("r" if column.kind == "number" else "l" for column in table.columns)
    caption = escape(f"{table.title}. {table.note}")
    rows = [_row(row) for row in table.rows()]
    lines = [r"% Needs \usepackage{booktabs,graphicx}"]
    for start in range(0, len(rows), _ROWS_ON_A_PAGE):
        lines += [
            r"\begin{table}[htbp]",
            r"\centering",
            rf"Table~\ref{{tab:{name}}}, continued.\par"
            if start
            else rf"\caption{{{caption}}}\label{{tab:{name}}}",
            r"\smallskip",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\toprule",
            _row(column.heading for column in table.columns),
            r"\midrule",
            *rows[start : start + _ROWS_ON_A_PAGE],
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
        *(rf"\input{{{name}}}\clearpage" for name in names),
        r"\end{document}",
    ]
    return "\n".join([*lines, ""])


def escape(text: str) -> str:
    """Return the text on one line, with LaTeX's special characters escaped."""
    unjoined = re.split("(?<=-)(?=-)", " ".join(text.split()))  # two hyphens would become a dash
    return "{}".join(part.translate(_ESCAPES) for part in unjoined)


def _row(cells: Iterable[str]) -> str:
    return " & ".join(map(escape, cells)) + r" \\"
