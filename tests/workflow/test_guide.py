import json
import re


def follow(guide, project):
    """Write each file and run each command that a page shows. Return the last command and what it printed."""
    text = guide.read_text().partition("\n## A neural network")[0]  # test_training.py has the rest
    steps = re.findall(r"(?:(?:Create|[Aa]ppend to)\s+`([^`]+)`:\n)?\n```\w+\n(.*?)```", text, re.DOTALL)
    assert len(steps) == text.count("```") // 2
    for file, block in steps:
        if file:
            project.append(file, block)
        else:
            command = ["sh", "-c", block]
            output = project.execute(command)
    return command, output


def test_following_the_guide_adds_algorithms_and_spells_nothing_else_again(finished, root, tmp_path):
    project = finished.copy(tmp_path)
    before = project.modified("results/errors/*/*/*")
    follow(root / "docs" / "adding-an-algorithm.md", project)

    clean = project.table("summary").filter(corpus="meredith", variant="clean")
    errors = dict(clean.select("algorithm", "strict_errors").rows())
    assert errors["my-program"] == errors["my-rule"] == errors["fixed-lof-m2"] == 5
    assert errors["my-function"] == 7  # the six sharpened black keys, and the E♯
    assert errors["first-note"] == 0
    assert "my-function" in project.table("paired-tests")["other"]
    assert "my-rule" in project.table("papers/all-noisy")["algorithm"]
    assert project.table("sweeps/first-note-flats")["flats"].to_list() == [2, 3, 4, 5, 6]
    assert before.items() <= project.modified("results/errors/*/*/*").items()


def test_the_trained_speller_is_cross_validated_and_ranked_and_reruns_alone(fresh, root):
    fresh.replace("config/config.yaml", "folds: 5", "folds: 2")
    fresh.replace("config/config.yaml", "tempi:\n- 2", "tempi: []")
    command, output = follow(root / "docs" / "developing-a-speller.md", fresh)

    assert "the study runs on the embedded one" in output
    assert fresh.table("reproduction").is_empty()
    assert fresh.table("statistics")["status"].is_null().all()
    assert "reproduce nothing" in (fresh.folder / "results/tables/papers/ps13-table-10.md").read_text()
    assert re.search(r"\| bar-speller .*\| bar training", output)
    ranked = fresh.table("summary").filter(corpus="music21", variant="clean")
    assert ranked.filter(algorithm="bar-speller")["given"].item() == "bar training"
    assert ranked["notes"].n_unique() == 1
    folds = (fresh.folder / "results/folds/music21.csv").read_text().splitlines()
    assert [line.rpartition(",")[2] for line in folds] == ["fold", "2", "1"]
    assert "bar-speller" in fresh.table("cost")["algorithm"]
    assert "bar-speller" in (fresh.folder / "results/explorer.html").read_text()

    def provenance():
        files = json.loads((fresh.folder / "results/provenance.json").read_text())["files"]
        return files["results/errors/music21/clean/bar-speller.parquet"]["spelling"]

    before = provenance()
    fresh.replace("bar_keys.py", "REACH = 2", "REACH = 4")
    again = fresh.execute(
        [*command[:2], command[2].replace("snakemake", "snakemake results/provenance.json")]
    )
    assert set(re.findall(r"(?:Spelling \S+ with|Training) (\S+)", again)) == {"bar-speller"}
    assert provenance()["source_hash"] != before["source_hash"]
    assert provenance()["training"]["source_hash"] != before["training"]["source_hash"]
