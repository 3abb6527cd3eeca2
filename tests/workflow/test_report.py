import json

from lxml import html

from pitchspell.storage import read_table


def test_the_default_target_makes_the_page_the_figures_and_the_latex(finished):
    results = finished.folder / "results"
    page = html.parse(results / "report.html").getroot()
    assert "ps13s1-10-42" in page.get_element_by_id("answer")[0].text_content()
    finding = page.get_element_by_id("ranking").text_content()
    assert "ps13s1-10-42 makes the fewest errors of the 2 headline algorithms on meredith" in finding
    linked = {link for link in page.xpath("//a/@href") if not link.startswith("#")}
    assert {"tables/latex/leaderboard-on-mine.tex", "figures/leaderboard.pdf"} < linked
    assert [link for link in linked if not (results / link).is_file()] == []
    assert "broken.musicxml" in page.get_element_by_id("corpora").text_content()
    assert len(page.findall(".//svg")) == len(list(results.glob("figures/*.pdf"))) > 0
    assert (results / "figures/ranking.svg").is_file()
    assert "fixed-lof-m2 & 5 & 82.76" in (results / "tables/latex/ranking.tex").read_text()


def test_the_explorer_has_the_errors_of_the_summary(finished):
    page = html.parse(finished.folder / "results/explorer.html").getroot()
    shown = {
        (corpus["name"], algorithm["name"]): sum(
            movement["errors"][index] for movement in corpus["movements"]
        )
        for corpus in json.loads(page.get_element_by_id("corpora").text)
        for index, algorithm in enumerate(corpus["algorithms"])
    }
    clean = finished.table("summary").filter(variant="clean")
    assert shown == {
        (corpus, name): n for corpus, name, n in clean.select("corpus", "algorithm", "errors").rows()
    }


def test_the_wrong_notes_are_listed_on_request(finished, tmp_path):
    project, target = finished.copy(tmp_path), "results/mistakes/meredith/clean/fixed-lof-m2.parquet"
    project.run(target)
    rows = read_table(project.folder / target).select("movement", "midi", "written", "spelt").rows()
    assert (len(rows), rows[0]) == (5, ("bach2", 65, "E#4", "F4"))


def test_snakemake_makes_its_own_report_with_ours_in_it(finished, tmp_path):
    finished.run("--report", str(tmp_path / "run.html"))
    report = (tmp_path / "run.html").read_text()
    assert all(name in report for name in ("report.html", "ranking.svg", "ranking.tex"))
