import polars as pl
import pytest
from lxml import etree, html

from pitchspell.evaluation.sweeps import expand_grid
from pitchspell.report.figures import draw_all
from pitchspell.report.page import page
from pitchspell.study.jobs import report

HOSTILE = '=<script>f("$x^$")</script>'


def parsed(study):
    """The page without its figures, which take most of the time."""
    return html.fromstring(page(study.results, {}))


def made(study, folder):
    report.run(study.settings, folder / "report.html", folder / "figures", folder / "latex", **study.inputs)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


def sweep(**grid):
    runs = pl.DataFrame(expand_grid(grid)).with_row_index("run")
    return runs.with_columns(
        composer=pl.lit("Bach"), notes=1000, errors=(pl.col("run") * 7 % 23).cast(pl.Int64)
    )


@pytest.fixture(scope="module")
def files(study, tmp_path_factory):
    """The outputs of a study that has something for every figure."""
    runs = {
        (corpus, variant, name): [errors, 2 * errors + index]
        for corpus in ("meredith", "mine")
        for index, variant in enumerate(("clean", "noisy-1", "tempo-2"))
        for name, errors in (("_perfect", 0), ("flat", 40), ("sharp", 50))
    }
    fixed = {"target": "fixed-lof", "counting": "strict"}
    presets = {"flat": fixed | {"parameters": {"lowest": -3}}, "sharp": fixed | {"parameters": {"lowest": 0}}}
    constant = {
        "ws": [4],
        "wr": [2],
        "mode": ["sounding"],
        "min_index": [-15],
        "max_index": [19],
        "geometry": ["line"],
    }
    sweeps = {
        "ps13-sample": sweep(k_pre=[1, 5, 10], k_post=[1, 2]),
        "chew-chen": sweep(f=[0.0, 0.5, 1.0], chunk_ms=[500, 1000], **constant),
    }
    text = {"composer": HOSTILE, "credit": HOSTILE, "licence": HOSTILE, "exclude": {HOSTILE: HOSTILE}}
    corpora = {"meredith": {"credit": "CCARH"}, "mine": text | {"split": "split.csv"}}
    options = {"presets": presets, "sweeps": sweeps, "corpora": corpora, "composers": (HOSTILE[1:], "Haydn")}
    runs |= {("mine", variant, "barred"): [0, 1] for variant in ("clean", "noisy-1")}
    options["given"] = {"flat": ["training"], "barred": ["bar", "beat"], "never-ran": ["part"]}
    options["headline"] = ["_perfect", "flat", "sharp", "barred", "never-ran"]
    return made(study(runs, **options), tmp_path_factory.mktemp("report"))


def test_every_figure_is_in_the_page_and_in_two_files(files):
    shown = html.fromstring(files["report.html"]).findall(".//figure")
    names = [figure.get("id").removeprefix("figure-") for figure in shown]
    assert len(names) == 12
    assert {name for name in files if name.startswith("figures/")} == {
        f"figures/{name}.{extension}" for name in names for extension in ("svg", "pdf")
    }


def test_the_page_needs_nothing_else_and_its_links_lead_somewhere(files):
    root = html.fromstring(files["report.html"])
    ids = root.xpath("//@id")
    assert len(ids) == len(set(ids))
    targets = root.xpath("//@src | //@*[contains(name(), 'href')]")
    links = {target.removeprefix("#") for target in targets if not target.startswith("data:")}
    assert links - set(ids) == {"explorer.html"}


def test_users_text_stays_text(files):
    root = html.fromstring(files["report.html"])
    assert root.find(".//script") is None
    cells = root.xpath("//td/text()")
    assert {HOSTILE, "01", "B♭\xa0→\xa0A♯\xa0(120)"} <= set(cells)
    assert f"'{HOSTILE}" not in cells
    assert HOSTILE[1:] in "".join(etree.fromstring(files["figures/composers.svg"]).itertext())


def test_every_ranking_says_what_an_algorithm_was_given(files):
    root = html.fromstring(files["report.html"].decode())
    for name in ("ranking", "cost", "style-dependence", "composers", "further-corpora", "noise", "tempo"):
        text = " ".join(etree.fromstring(files[f"figures/{name}.svg"]).itertext())
        assert "flat ‡" in text, name
        assert "‡ Given more than the notes: flat (training)" in text, name
        assert ("barred (bar, beat)" in text) == (name == "further-corpora")
    for name in ("ranking", "cost", "paired-tests", "composers", "noise", "tempo", "further-corpora"):
        assert b"flat (training)" in files[f"latex/{name}.tex"], name
    ranked = root.xpath("//section[@id != 'provenance']//*[self::td or self::th]/text()")
    assert not {"flat", "barred"} & set(ranked)
    assert (
        "barred was given more than the notes: bar, beat."
        in root.get_element_by_id("findings").text_content()
    )
    assert "So barred and never-ran are not ranked on meredith." in root.text_content()


def test_the_cost_table_has_the_algorithms_that_were_measured(files):
    table = html.fromstring(files["report.html"].decode()).get_element_by_id("cost").find(".//tbody")
    assert [row.xpath("td/text()")[:3] for row in table] == [
        ["_perfect", "0", "0.000"],
        ["flat\xa0‡", "120", "1.500"],
        ["sharp", "150", "3.000"],
    ]


def test_the_csv_tables_say_what_was_given_and_omit_a_partial_run(study):
    runs = {("music21", v, name): [1, 2] for v in ("clean", "noisy-1") for name in ("plain", "barred")}
    with pytest.warns(UserWarning, match="half is left out on music21, clean"):
        small = study(runs | {("music21", "clean", "half"): [0]}, given={"barred": ["bar", "training"]})
    tables = small.results.tables
    for name in ("summary", "composers", "noise", "tempo", "worst-movements", "papers/all-clean"):
        assert "given" in tables[name]
        assert dict(tables[name].select("algorithm", "given").rows()) == {
            "plain": None,
            "barred": "bar training",
        }
    assert tables["paired-tests"].select("other", "other_given", "given").row(0) == (
        "barred",
        "bar training",
        None,
    )


def test_a_held_out_part_and_ccarh_are_named(files):
    text = html.fromstring(files["report.html"].decode()).text_content()
    assert "mine (held-out part)" in text
    assert "We acknowledge the Center for Computer Assisted Research in the Humanities" in text


def test_the_same_tables_give_the_same_bytes(study, tmp_path):
    small = study({("music21", "clean", "mine"): [3]})
    assert made(small, tmp_path / "first") == made(small, tmp_path / "second")


def test_without_the_published_corpus_the_page_opens_by_saying_so(study):
    left_out = {"meredith": "meredith: it is in no cache or <mirror>."}
    root = parsed(study({("music21", "clean", "camopt"): [1, 2]}, left_out=left_out))
    notice = " ".join(root.find(".//main")[0].text_content().split())
    assert notice.startswith("Nothing here is a reproduction")
    assert "Left out meredith: it is in no cache or <mirror>." in notice
    assert not {"Published", "Agreement"} & set(root.xpath("//th/text()"))


def test_with_no_headline_the_best_configured_algorithms_are_ranked(study):
    root = parsed(
        study({("music21", "clean", "poor"): [9, 9], ("music21", "clean", "good"): [1, 2]}, headline=[])
    )
    assert "good makes the fewest errors of the 2 configured algorithms" in root.text_content()
    assert "No test bears on this lead" in root.text_content()


def test_a_study_with_no_clean_run_has_no_ranking(study):
    results = study({("music21", "noisy-1", "mine"): [1, 2], ("songs", "noisy-1", "mine"): [1]}).results
    assert draw_all(results) == {}
    assert "Every run on the further corpora" in page(results, {})
