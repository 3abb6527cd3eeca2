"""Tables as LaTeX, for the packages booktabs, graphicx and longtable."""

import re
from collections.abc import Iterable

from pitchspell.report.table import Table

_ROWS_ON_A_PAGE = 40
_ESCAPES = str.maketrans(
    {special: "\\" + special for special in "&%$#_{}"}
    # At the start of a row, these would be read as options of the \\ before.
    | {special: "{" + special + "}" for special in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "−": "$-$", "–": "--", "×": r"$\times$", "†": r"\dag{}"}
    | {"·": r"$\cdot$", "♯": r"$\sharp$", "♭": r"$\flat$"}
)


def latex_table(name: str, table: Table) -> str:
    """A float that shrinks to the width of the text; or, if it is too long for a page, a small longtable."""
    alignment = "".join("r" if column.kind == "number" else "l" for column in table.columns)
    title = f"{table.title}. {table.note}".strip()
    caption = rf"\caption{{{escape(title)}}}\label{{tab:{name}}}"
    head = [r"\toprule", _row(column.heading for column in table.columns), r"\midrule"]
    body = [*map(_row, table.rows()), r"\bottomrule"]
    if len(table) > _ROWS_ON_A_PAGE:
        start = [r"\begingroup\tiny\setlength{\tabcolsep}{2pt}", rf"\begin{{longtable}}{{{alignment}}}"]
        first = [caption + r" \\", *head, r"\endfirsthead"]
        lines = [*start, *first, *head, r"\endhead", *body, r"\end{longtable}", r"\endgroup"]
    else:
        shrink = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
        start = [r"\begin{table}[htbp]", r"\centering", caption, shrink, rf"\begin{{tabular}}{{{alignment}}}"]
        lines = [*start, *head, *body, r"\end{tabular}}", r"\end{table}"]
    return "\n".join([r"% Needs \usepackage{booktabs,graphicx,longtable}", *lines, ""])


def latex_document(names: Iterable[str]) -> str:
    """A document that shows these tables, from files beside it."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage[a4paper,margin=2cm]{geometry}",
        r"\usepackage{booktabs,graphicx,longtable}",
        r"\begin{document}",
        *(rf"\input{{{name}}}\clearpage" for name in names),
        r"\end{document}",
    ]
    return "\n".join([*lines, ""])


def escape(text: str) -> str:
    unjoined = re.split("(?<=-)(?=-)", " ".join(text.split()))  # two hyphens would become a dash
    return "{}".join(part.translate(_ESCAPES) for part in unjoined)


def _row(cells: Iterable[str]) -> str:
    return " & ".join(map(escape, cells)) + r" \\"
