import json
import re
from datetime import UTC, datetime
from importlib.metadata import version

import polars as pl

from pitchspell.storage import read_table


def test_summary_has_a_row_for_every_run(finished):
    summary = finished.table("summary")
    both = ("fixed-lof-m2", "ps13s1-10-42")
    assert set(summary.select("corpus", "variant", "algorithm").rows()) == {
        *(
            ("meredith", variant, name)
            for variant in ("clean", "noisy", "noisy-1", "tempo-2")
            for name in both
        ),
        ("meredith", "tatum", "ps13s1-10-42"),
        *(("mine", "clean", name) for name in both),
    }
    # From E♭ to G♯ there is no E♯, D♭ or A♭: one error in Bach's 20 notes and four in Haydn's nine.
    row = summary.filter(corpus="meredith", variant="clean", algorithm="fixed-lof-m2").row(0, named=True)
    assert (row["notes"], row["errors"]) == (29, 5)
    assert (round(row["accuracy"], 2), round(row["sd_sty"], 2)) == (82.76, 27.89)


def test_errors_are_kept_for_each_movement(finished):
    errors = read_table(finished.folder / "results/errors/meredith/noisy/fixed-lof-m2.parquet")
    assert errors.select("movement", "composer", "notes", "errors", "strict_errors").rows() == [
        ("bach1", "Bach", 11, 0, 0),
        ("bach2", "Bach", 9, 1, 1),
        ("haydn1", "Haydn", 9, 4, 4),
    ]
    confused = finished.table("confusions").filter(algorithm="fixed-lof-m2", corpus="meredith")
    assert confused.select("written", "spelt", "errors").row(0) == ("Ab", "G#", 3)


def test_run_shows_the_terms_and_ends_with_a_ranking(finished):
    assert "Licence: Free for tests" in finished.output
    assert "Credit: The test suite" in finished.output
    assert re.search(r"\| ps13s1-10-42 .*\n\| fixed-lof-m2 +\| +5 \|", finished.output)
    assert "Results: results/tables/" in finished.output


def test_an_unreadable_file_is_listed_and_stops_nothing(finished):
    skipped = finished.table("skipped-files")
    assert skipped.select("corpus", "source", "outcome").rows() == [("mine", "broken.musicxml", "skipped")]
    assert finished.table("corpora").filter(corpus="mine")["notes"].item() == 5


def test_results_can_be_traced(finished, tiny_repository):
    files = json.loads((finished.folder / "results/provenance.json").read_text())["files"]
    made = files["results/errors/meredith/noisy-1/ps13s1-10-42.parquet"]
    assert made["notes"]["corpus"]["commit"] == tiny_repository["commit"]
    assert made["notes"]["corpus"]["digest"] == tiny_repository["digest"]
    assert made["variant"]["variant"] == "noisy-1"
    assert made["spelling"]["parameters"]["k_post"] == 42
    assert re.fullmatch("[0-9a-f]{64}", made["spelling"]["source_hash"])
    assert made["spelling"]["versions"]["polars"] == pl.__version__


def test_the_run_is_recorded(finished):
    run = json.loads((finished.folder / "results/provenance.json").read_text())["run"]
    assert (run["command"], run["snakemake"]) == ("snakemake --cores 16", version("snakemake"))
    assert datetime.fromisoformat(run["started"]) < datetime.now(UTC)
    assert (run["commit"], run["dirty"], run["study"]) == (None, None, "meredith")  # the copy is no checkout


def test_each_algorithm_has_its_cost(finished):
    cost = finished.table("cost")
    assert cost.columns == ["algorithm", "cpu_seconds", "peak_mb"]
    assert cost["algorithm"].to_list() == ["fixed-lof-m2", "ps13s1-10-42"]
    assert (cost["peak_mb"] > 0).all()


def test_running_again_does_nothing(finished):
    assert "Nothing to be done" in finished.run()


def test_each_entry_is_a_named_rule(finished):
    assert "ps13s1-10-42 (preset ps13s1, k_pre=10, k_post=42)" in finished.run("--list-rules")


def test_a_papers_further_experiments_come_with_its_algorithm(fresh):
    fresh.append("config/algorithms.yaml", "  civ-estimated: {}\n  chew-chen-two-phase: {}\n")
    planned = set(re.findall(r"^(\w+) +1$", fresh.run("--dry-run"), re.MULTILINE))
    # The config lacks PS13B, and the corpus that has op. 109.
    assert planned & {"fit_civ", "train_civ", "ps13_ties", "op109"} == {"fit_civ", "train_civ"}


def test_published_fails_when_rows_differ(finished, tmp_path):
    output = finished.copy(tmp_path).run("published", fails=True)
    assert "ps13s1-10-42, clean, original truth: published 1100" in output


def test_without_the_published_corpus_the_study_runs_on_the_embedded_one(fresh, tiny_repository):
    fresh.replace("config/corpora.yaml", tiny_repository["commit"], "a" * 40)
    fresh.replace("config/corpora.yaml", "repository: /", "repository: /gone/")
    assert "set PITCHSPELL_MIRROR=FOLDER" in fresh.run("published", fails=True)

    output = fresh.run("results/notes/music21/clean.parquet")
    assert "Left out meredith: it is in no cache or mirror" in output
    assert "the study runs on the embedded one" in output


def test_a_misspelt_parameter_stops_the_run_before_any_job(fresh):
    fresh.replace("config/algorithms.yaml", "k_post", "kpost")
    output = fresh.run(fails=True)
    assert "ps13s1-10-42: unknown ps13s1 parameter 'kpost'; did you mean 'k_post'?" in output
    assert "Traceback" not in output
    assert not (fresh.folder / "results").exists()
