"""Run the manual's Snakemake commands, word for word, in the project with the tiny corpus."""

import re
import shutil
from pathlib import Path

import polars as pl
import pytest
import yaml

ROOT = Path(__file__).parents[2]
# test_guide.py follows the page that is left out here.
PAGES = sorted({*ROOT.glob("docs/**/*.md")} - {ROOT / "docs" / "developing-a-speller.md"})
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
COMMANDS = set(re.findall(r"^\./run snakemake .*", MANUAL, re.MULTILINE))
RUN_BY_OTHER_TESTS = {
    f"./run snakemake --cores 16{target}" for target in ("", " published", " keys", " real_slips")
}
# Training needs PyTorch and half an hour, and Slurm needs a cluster, for which there is scripts/check-slurm.
ONLY_PLANNED = {
    "./run snakemake train --cores 2 --sdm conda": "train_proofreader",
    "./run snakemake --cores 16 extended": "report",
    "./run snakemake --cores 16 train_keys --sdm conda": "train_keys",
    "./run snakemake --cores 2 train_wrong_notes --sdm conda": "train_wrong_notes",
    "./run snakemake --profile profiles/slurm": "report",
}


@pytest.fixture(scope="module")
def project(finished, tmp_path_factory):
    """The finished project, in which a chorale stands in for the scores of ASAP."""
    project = finished.copy(tmp_path_factory.mktemp("manual"))
    shutil.copytree(ROOT / "data" / "training", project.folder / "data" / "training")
    file = project.folder / "config" / "corpora.yaml"
    config = yaml.safe_load(file.read_text())
    config["corpora"]["asap-scores"] = {"package": "music21", "paths": ["corpus/bach/bwv66.6.mxl"]}
    config["corpora"]["openscore-lieder"] = {"folder": "my scores"}
    file.write_text(yaml.safe_dump(config))
    return project


def test_every_command_makes_what_it_names(project):
    others = {*RUN_BY_OTHER_TESTS, *ONLY_PLANNED}
    assert others < COMMANDS
    for command in sorted(COMMANDS - others):
        project.execute(command.split())
        for word in command.split():
            assert not word.startswith("results/") or (project.folder / word).stat().st_size, command

    assessed = pl.read_csv(project.folder / "results" / "training" / "assessment.csv")
    chorale = assessed.row(by_predicate=pl.col("corpus") == "asap-scores", named=True)
    assert chorale["learned strict_errors"] == 0
    assert chorale["signature right"] == chorale["notes"] > 150


@pytest.mark.parametrize(("command", "rule"), ONLY_PLANNED.items())
def test_the_other_commands_can_be_planned(project, command, rule):
    words = command.replace("--sdm conda", "").split()  # even a dry run would call conda
    assert re.search(rf"\n{rule} +\d", project.execute([*words, "--dry-run", "--forceall"]))
