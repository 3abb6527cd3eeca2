import runpy
import shutil
import subprocess
import sys

import polars as pl
import pytest
from lxml import etree, html

from pitchspell.evaluation.sweeps import expand_grid
from pitchspell.report import figures, leaderboard
from pitchspell.report.latex import escape
from pitchspell.report.page import page
from pitchspell.reproduction.comparison import COMPOSERS
from pitchspell.study.jobs import report

HOSTILE = '=<script>f("$x^$")</script>'
AWKWARD = r"[x] *50% & #1_a^b ~{\input{secret}} $<|> `Dvořák' --set → Kątski"
CAVEAT = f"We have peeked. {HOSTILE} {AWKWARD}"
RANKINGS = ("leaderboard", "ranking", "cost", "composers", "further-corpora", "noise", "tempo")
# The tables that are too wide for their place, and those that cannot be seen.
CUT_OFF = (
    "[...document.querySelectorAll('.scroll')].filter(s => s.scrollWidth > s.clientWidth).map(s => s.id)"
)
HIDDEN = "[...document.querySelectorAll('table, svg')].filter(each => !each.checkVisibility()).length"


def parsed(study):
    """The page without its figures, which take most of the time."""
    return html.fromstring(page(study.results, {}).html)


def made(study, folder):
    report.run(
        study.settings, folder / "report.html", folder / "figures", folder / "tables/latex", **study.inputs
    )
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


def words_of(svg):
    return " ".join(" ".join(etree.fromstring(svg).itertext()).split())


def sweep(**grid):
    runs = pl.DataFrame(expand_grid(grid)).with_row_index("run")
    return runs.with_columns(
        composer=pl.lit("Bach"), notes=1000, errors=(pl.col("run") * 7 % 23).cast(pl.Int64)
    )


@pytest.fixture(scope="module")
def rich(study):
    """A study that has something for every figure."""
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
    options |= {"caveats": {"sharp": CAVEAT}, "citations": {"sharp": f"Us (2026) {AWKWARD} 春の歌 🎹 \x07"}}
    options["methods"] = dict.fromkeys(options["headline"], AWKWARD)
    options |= {"seen": {("flat", "meredith"): 1}, "trained_on": {"flat": ["meredith:00"]}}
    options |= {"shared": [("mine", "meredith", 1, 1)], "left_out_entries": {"net": f"net: {HOSTILE}"}}
    return study(runs, **options)


@pytest.fixture(scope="module")
def files(rich):
    return made(rich, rich.folder)


@pytest.fixture(scope="module")
def full_size(study):
    """The page of a study as large as the default one, with long names and counts as wide as Melisma's."""
    names = [
        "ps13s1-10-42",
        "ccop01",
        "camopt",
        "lh1v",
        "tpr1a",
        "mh",
        "mh2px6",
        *(f"speller-{n}" for n in range(6)),
    ]
    corpora = ["meredith", *(f"composer-piano-sonatas-{n}" for n in range(7))]
    runs = {(c, "clean", name): [100 + 70 * i] * 8 for c in corpora for i, name in enumerate(names)}
    runs["meredith", "noisy", "net"] = [32] * 7 + [33]
    options = {"methods": dict.fromkeys([*names, "net"], "after Somebody and Another"), "headline": names}
    options |= {
        "presets": {"net": {"target": "pkspell"}},
        "composers": COMPOSERS,
        "resampling": {"draws": 20, "seed": 1},
    }
    large = study(runs, caveats={names[0]: "A sentence. " * 15}, seen={(names[1], corpora[1]): 8}, **options)
    (path := large.folder / "report.html").write_text(page(large.results, {}).html, encoding="utf-8")
    return path


def test_every_figure_is_in_the_page_and_in_two_files(files):
    shown = html.fromstring(files["report.html"]).findall(".//figure")
    names = [figure.get("id").removeprefix("figure-") for figure in shown]
    assert len(names) == 13
    assert {name for name in files if name.startswith("figures/")} == {
        f"figures/{name}.{extension}" for name in names for extension in ("svg", "pdf")
    }


def test_the_page_needs_nothing_else_and_its_links_lead_somewhere(files):
    root = html.fromstring(files["report.html"])
    ids = root.xpath("//@id")
    assert len(ids) == len(set(ids))
    targets = root.xpath("//@src | //@*[contains(name(), 'href')]")
    links = {target.removeprefix("#") for target in targets if not target.startswith("data:")}
    assert links - set(ids) - set(files) == {"explorer.html"}


def test_users_text_stays_text(files):
    root = html.fromstring(files["report.html"])
    assert root.find(".//script") is None
    cells = root.xpath("//td/text()")
    assert {HOSTILE, "01", "B♭\xa0→\xa0A♯\xa0(120)"} <= set(cells)
    assert f"'{HOSTILE}" not in cells
    assert HOSTILE[1:] in words_of(files["figures/composers.svg"])
    assert f"Left out net: {HOSTILE}" in root.get_element_by_id("left-out").text_content()


def test_every_ranking_has_the_caveats_and_says_what_an_algorithm_was_given_and_has_seen(files):
    root = html.fromstring(files["report.html"].decode())
    for name in (*RANKINGS, "style-dependence"):
        text = words_of(files[f"figures/{name}.svg"])
        assert all(words in text for words in ("flat ‡", "flat (training)", "* sharp: We have peeked.")), name
        assert ("barred (bar, beat)" in text) == (name in ("leaderboard", "further-corpora"))
        assert ("no finding rests" in text) == (name != "further-corpora"), name
    for name in (*RANKINGS, "paired-tests", "leaderboard-on-mine", "all-clean-errors"):
        source = files[f"tables/latex/{name}.tex"].decode()
        assert "flat (training)" in source, name
        assert escape(CAVEAT) in source, name
    for table in root.xpath("//div[@class = 'scroll'][.//*[text() = 'sharp\xa0*']]"):
        assert CAVEAT in table.xpath("following-sibling::p[@class = 'note']")[0].text_content(), table.get(
            "id"
        )
    unmarked = root.xpath("//div[@class = 'scroll'][.//*[text() = 'flat' or text() = 'sharp']]/@id")
    assert unmarked == ["table-algorithms", "table-settings"]
    assert "Us (2026)" in root.get_element_by_id("table-algorithms").text_content()
    assert "So barred and never-ran are not ranked on meredith." in root.text_content()


def test_every_table_compiles_with_pdflatex(rich, files):
    packages = ("booktabs.sty", "geometry.sty")
    if (
        not shutil.which("pdflatex")
        or subprocess.run(["kpsewhich", *packages], capture_output=True).returncode
    ):
        pytest.skip("needs pdflatex with booktabs")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "tables.tex"]
    done = subprocess.run(command, cwd=rich.folder / "tables/latex", capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Float too large" not in done.stdout


def test_each_table_links_to_its_csv_and_its_latex(browser, rich, files):
    browser.open(rich.folder / "report.html")
    links = browser.value(
        "[...document.querySelectorAll('table')].map(table => table.parentElement)"
        ".map(box => [box.ariaLabel, ...[...box.nextElementSibling.children]"
        ".map(link => link.getAttribute('href'))])"
    )
    assert links[0][1:] == ["tables/leaderboard.csv", "tables/latex/leaderboard.tex"]
    assert len({latex for *_, latex in links}) == len(links) > 30
    for title, csv, latex in links:
        assert files[csv].count(b"\n") > 1, csv
        assert escape(title) in files[latex].decode()


def test_the_first_screen_has_three_sentences_and_the_leaderboard_which_leads_to_the_details(
    browser, full_size
):
    browser.open(full_size)
    assert len(browser.texts("#answer li")) == 3
    assert len(browser.texts("#table-leaderboard td.number")) == 13 * 8
    assert browser.value("document.querySelector('.board .note').getBoundingClientRect().bottom") <= 800
    browser.click("#table-leaderboard th a")
    browser.wait_for("document.querySelector(':target')?.checkVisibility()")
    assert {"Side changes", "Strict errors", "95% interval", "CPU time (s)"} < set(
        browser.texts(":target th")
    )


def test_no_table_is_cut_off_in_a_wide_window_and_a_narrow_page_does_not_scroll_sideways(browser, full_size):
    browser.open(full_size)
    browser.settle("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert browser.value(CUT_OFF) == []
    browser.resize(390)
    assert browser.value("document.documentElement.scrollWidth") <= 390


def test_every_table_is_printed_whole(browser, full_size):
    browser.open(full_size, afresh=True)
    assert browser.value(HIDDEN) > 20
    browser.resize(718, media="print")  # the text of an A4 page
    assert (browser.value(HIDDEN), browser.value(CUT_OFF)) == (0, [])
    assert browser.value("document.querySelector('.board').offsetHeight") < 1000  # it fits a page


def test_the_reproduction_says_where_its_figures_come_from(browser, full_size):
    browser.open(full_size)
    assert (
        "12 come from Meredith’s working records and not from the papers, "
        "among them the one with the widest gap" in browser.texts("#reproduction .finding")[0]
    )
    assert browser.texts("#table-later-spellers td")[:4] == [
        "net",
        "strict errors on meredith, noisy",
        "256",
        "257",
    ]
    assert "Honingh" in browser.texts("#table-cited-spellers")[0]


def test_many_corpora_go_down_the_page(study):
    corpora = ["music21", *(f"songs-{index}" for index in range(9))]
    results = study(
        {(c, "clean", name): [n] for c in corpora for n, name in enumerate(("good", "poor"))}
    ).results
    assert [row[1:] for row in leaderboard.board(results).rows()] == [("0.00", "1.00")] * 10
    figure = figures.leaderboard.leaderboard(results)
    assert {*corpora, "good", "poor"} < {text.get_text() for text in figure.texts}


def test_the_manuals_page_is_made_from_finished_results(rich, root, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["", str(rich.folder), "--docs", str(tmp_path)])
    runpy.run_path(str(root / "scripts/leaderboard_page.py"), run_name="__main__")
    text = (tmp_path / "leaderboard.md").read_text(encoding="utf-8")
    rows = [
        [cell.strip() for cell in line.split("|")] for line in text.splitlines() if line.startswith("| flat")
    ]
    assert rows[0][-3:-1] == ["*60.0 (50% seen §)*", "60.0"]
    assert all(
        words in text for words in (r"\* sharp: We have peeked. =\<script\>", "Honingh", "left out: net.")
    )


def test_the_cost_table_has_the_algorithms_that_were_measured(files):
    table = html.fromstring(files["report.html"].decode()).get_element_by_id("cost").find(".//tbody")
    assert [row.xpath("td/text()")[:3] for row in table] == [
        ["_perfect", "0", "0.000"],
        ["flat\xa0‡§", "120", "1.500"],
        ["sharp\xa0*", "150", "3.000"],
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


def test_a_held_out_part_shared_music_and_ccarh_are_named(files):
    text = html.fromstring(files["report.html"].decode()).text_content()
    assert "mine (held-out part)" in text
    assert "Corpora share music: 50% of mine is also in meredith." in text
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
    assert figures.draw_all(results) == {}
    assert "further-corpora" in page(results, {}).tables
