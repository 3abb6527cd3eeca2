import shutil
import subprocess

import pytest

from pitchspell.report.latex import escape, latex_document, latex_table
from pitchspell.report.table import Table, names, numbers

AWKWARD = r"[x] *50% & #1_a^b ~{\input{secret}} $<|> Dvořák --set"


def table(rows):
    return Table(
        AWKWARD, [names("Name", [AWKWARD] * rows), numbers("× 2 †", [-1234.5] * rows)], "A note · F♯."
    )


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        ("50% & #1_a", r"50\% \& \#1\_a"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("[a]\n\n--b", "{[}a{]} -{}-b"),
        ("−0.5", "$-$0.5"),
    ],
)
def test_text_stays_text(text, escaped):
    assert escape(text) == escaped


def test_a_long_table_is_continued_and_loses_no_row():
    source = latex_table("long", table(100))
    assert source.count(r"\begin{tabular}{lr}") == 3
    assert source.count(r"\caption") == 1
    assert source.count("$-$1,234.5") == 100


def test_the_tables_compile(tmp_path):
    packages = ("booktabs.sty", "geometry.sty")
    if (
        not shutil.which("pdflatex")
        or subprocess.run(["kpsewhich", *packages], capture_output=True).returncode
    ):
        pytest.skip("needs pdflatex with booktabs")
    for name, rows in (("short", 2), ("long", 100)):
        (tmp_path / f"{name}.tex").write_text(latex_table(name, table(rows)), encoding="utf-8")
    (tmp_path / "tables.tex").write_text(latex_document(["short", "long"]))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "tables.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout
