import pytest

from pitchspell.report import published_tables
from pitchspell.report.findings import findings
from pitchspell.reproduction.comparison import COMPOSERS

CAMOPT = [225, 242, 138, 126, 473, 156, 176, 139]  # Meredith 2006, Table 10


@pytest.fixture(scope="module")
def results(study):
    counts = {
        "camopt": CAMOPT,
        "ccop01": [176, 310, 152, 136, 365, 230, 149, 147],  # the published total, but not for each composer
        "civ": [1] * 8,
        "civ-estimated": [45] * 7 + [48],
    }
    runs = {("meredith", "clean", name): errors for name, errors in counts.items()}
    return study(runs, composers=COMPOSERS).results


def rows(table):
    headings = [column.heading for column in table.columns]
    return {row[0]: dict(zip(headings, row, strict=True)) for row in table.rows()}


def test_rows_that_were_not_run_are_not_said_to_differ(results):
    total = len(results.published)
    finding = findings(results)["reproduction"]
    assert finding.claim.startswith(f"1 of the {total} reference rows")
    expected = f"1 agrees in the total only, 1 does not agree and {total - 3} were not run"
    assert expected in finding.detail
    assert "1 difference is not as we expected. The widest gap is 20 errors" in finding.detail


def test_a_published_count_stands_beside_a_computed_one_that_differs(results):
    table = rows(published_tables.paper_tables(results)["ps13-table-10"]["errors"])
    shown = ("Computed", "Published", "Agreement", "Bach", "Corelli")
    assert [table["camopt"][name] for name in shown] == ["1,675", "1,675", "every composer", "225", "138"]
    assert [table["ccop01"][name] for name in shown] == ["1,665", "1,665", "total", "176 [175]", "152"]


def test_the_published_civ_row_stands_beside_the_run_that_answers_to_it(results):
    table = rows(published_tables.paper_tables(results)["civ-table-01"]["errors"])
    assert (table["civ"]["Published"], table["civ-estimated"]["Published"]) == ("–", "343")
    assert rows(published_tables.headline(results))["civ-estimated"]["Computed"] == "363"


def test_each_difference_has_its_reason(results):
    reasons = {algorithms[0]: table.note for algorithms, table in published_tables.differences(results)}
    assert reasons.keys() == {"civ", "ccop01"}
    assert "not a reproduction" in reasons["civ"]
    assert reasons["ccop01"].endswith("no reason is known.")
