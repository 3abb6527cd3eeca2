from lxml import html


def test_the_default_target_makes_the_page_the_figures_and_the_latex(finished):
    results = finished.folder / "results"
    page = html.parse(results / "report.html").getroot()
    findings = page.get_element_by_id("findings").text_content()
    assert "ps13s1-10-42 makes the fewest errors of the 2 headline algorithms on meredith" in findings
    assert "broken.musicxml" in page.get_element_by_id("corpora").text_content()
    assert len(page.findall(".//svg")) == len(list(results.glob("figures/*.pdf"))) > 0
    assert (results / "figures/ranking.svg").is_file()
    assert "fixed-lof-m2 & 5 & 82.76" in (results / "tables/latex/ranking.tex").read_text()


def test_snakemake_makes_its_own_report_with_ours_in_it(finished, tmp_path):
    finished.run("--report", str(tmp_path / "run.html"))
    report = (tmp_path / "run.html").read_text()
    assert all(name in report for name in ("report.html", "ranking.svg", "ranking.tex"))
