import polars as pl
import pytest

from pitchspell.reproduction import as_published, comparison
from pitchspell.reproduction.comparison import COMPOSERS
from pitchspell.reproduction.paper_tables import Layout, paper_table

PUBLISHED = pl.DataFrame(
    {"algorithm": "a", "variant": "clean", "truth": "original", "total": 80.0, "source": "Table 1"}
    | dict.fromkeys(COMPOSERS, 10.0)
)
REASON = {"expected": {"original": 90}, "tolerance": 2, "note": "Lost parameters."}


def run(errors, algorithm="a", variant="clean", **columns):
    table = {
        "algorithm": algorithm,
        "variant": variant,
        "composer": COMPOSERS,
        "notes": 100,
        "errors": errors,
    }
    return pl.DataFrame(table | {"modified_errors": errors} | columns)


def judge(composers, columns=("computed", "status"), **explanation):
    explanations = {"clean": {"a": explanation}}
    cells = comparison.compare_composers(
        PUBLISHED, as_published.counts(composers, explanations), explanations
    )
    return comparison.compare_rows(PUBLISHED, cells, explanations).select(columns).row(0)


def test_exact_needs_every_composer_to_agree():
    assert judge(run([10] * 8)) == (80, "exact")
    assert judge(run([9, 11] + [10] * 6)) == (80, "differs")
    assert judge(run([10] * 8, algorithm="b")) == (None, "differs")


def test_an_explained_row_still_catches_a_regression():
    assert judge(run([22] + [10] * 7), **REASON) == (92, "explained")
    assert judge(run([23] + [10] * 7), **REASON) == (93, "differs")


def test_agreement_is_with_the_published_row_whatever_we_expect():
    def agreement(errors, **explanation):
        return judge(run(errors), ("difference", "agreement"), **explanation)

    assert agreement([10] * 8) == (0, "every composer")
    assert agreement([9, 11] + [10] * 6) == (0, "total")
    assert agreement([20] + [10] * 7, **REASON) == (10, "none")
    assert agreement([8] + [10] * 7, printed={"original": "90"}) == (-2, "printed precision")
    assert agreement([8] + [10] * 7, printed={"original": "90.0"}) == (-2, "none")
    assert judge(run([10] * 8, algorithm="b"), ("difference", "agreement")) == (None, None)


def test_a_row_can_answer_to_another_variant_algorithm_or_count():
    both = pl.concat([run([12] * 8), run([10] * 8, variant="tatum")])
    assert judge(both, variant="tatum") == (80, "exact")
    assert judge(run([11] * 8, algorithm="b"), algorithm="b", **REASON) == (88, "explained")
    assert judge(run([3] * 8, counted_errors=10)) == (80, "exact")


@pytest.mark.parametrize(
    ("computed", "status", "agreement"),
    [
        (0.81449, "exact", "printed precision"),
        (0.8192, "explained", "none"),
        (0.8193, "differs", "none"),
        (None, "differs", None),
    ],
)
def test_a_statistic_must_round_to_the_printed_digits(computed, status, agreement):
    keys = {"paper": "p", "statistic": "SD"}
    published = pl.DataFrame(
        keys | {"published": "0.8145", "decimals": "4", "expected": "0.8192", "note": "Why."}
    )
    ours = pl.DataFrame(keys | {"computed": computed, "pairs": None, "p_value": None}).cast(
        {"computed": float}
    )
    assert comparison.compare_statistics(published, ours)["status", "agreement"].row(0) == (status, agreement)


def test_a_paper_table_shows_and_ranks_by_the_modified_truth_only_where_it_is_better():
    composers = pl.concat([run([5] * 8, "steady"), run([9] * 8, "slips", modified_errors=[1] * 8)])
    table = paper_table(as_published.counts(composers, {}), Layout("Title", ["*"], measures=["errors"]))
    assert table.select("algorithm", "truth", "Bach", "total").rows() == [
        ("slips", "original", 9, 72),
        ("slips", "modified", 1, 8),
        ("steady", "original", 5, 40),
    ]
