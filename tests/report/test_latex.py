import pytest

from pitchspell.report.latex import escape, latex_table
from pitchspell.report.table import Table, names, numbers, text


@pytest.mark.parametrize(
    ("words", "escaped"),
    [
        ("50% & #1_a", r"50\% \& \#1\_a"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("[a]\n\n--b", "{[}a{]} -{}-b"),
        ("−0.5", "$-$0.5"),
        ("Dvor\u030cák, Kątski, 春", "Dvořák, Katski, {[}U+6625{]}"),
    ],
)
def test_text_stays_text(words, escaped):
    assert escape(words) == escaped


def test_a_long_table_is_continued_and_loses_no_row():
    source = latex_table(
        Table("long", None, "Long", [names("Name", ["a"] * 100), numbers("N", [-1234.5] * 100)])
    )
    assert source.count(r"\begin{tabular}{lr}") == 3
    assert source.count(r"\caption") == 1
    assert source.count("$-$1,234.5") == 100


def test_prose_is_broken_into_lines_that_count_towards_a_page():
    source = latex_table(Table("prose", None, "Prose", [text("Reason", ["word " * 100] * 20, "prose")]))
    assert source.count("word") == 2000
    assert source.count(r"\begin{table}") == 2
