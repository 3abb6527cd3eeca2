"""Entries that are trained once, with seeds and in their own environments, and entries that ran elsewhere."""

import json
import re
import statistics
import subprocess
import sys
import zipfile

import polars as pl
import pytest
import yaml
from click.testing import CliRunner

from pitchspell.cli import main
from pitchspell.storage import read_provenance

# The manual's network, without PyTorch. Each seed gives the black keys other names.
NETWORK = """
def train(movements, seed, lowest=-2):
    assert {notes["movement"][0] for notes in movements} == {"bach/bwv66.6", "chopin/mazurka06-2"}
    assert movements[0]["fifths"].dtype.is_integer() and movements[0]["name"][0] == "A3"
    return {"lowest": lowest + seed - 1}

def spell(notes, model):
    assert notes.columns == ["movement", "onset", "duration", "midi", "voice"]
    fifths = ((7 * midi - model["lowest"]) % 12 + model["lowest"] for midi in notes["midi"])
    return ["FCGDAEB"[(f + 1) % 7] + "#" * ((f + 1) // 7) + "b" * -((f + 1) // 7) for f in fifths]
"""
# A command that knows the last written name of each key, and calls the others by sharps.
TRAIN = "mkdir {model} && cut -d, -f4,6 {notes} > {model}/names && echo {threads} > {model}/threads"
SPELL = "awk -F, -f spell.awk {model}/names {notes} > {spellings}"
AWK = """
BEGIN { split("C C# D D# E F F# G G# A A# B", sharps, " "); print "name" }
NR == FNR { known[$1] = $2; next }
FNR > 1 { print ($4 in known) ? known[$4] : sharps[$4 % 12 + 1] }
"""
THEIRS = "movement,onset,midi,name\n" + "".join(
    f"=air<script>,{onset},{midi},{name}\n"
    for onset, midi, name in [
        (2000, 67, "G"),
        (0, 67, "G"),
        (1500, 66, "Gb"),
        (500, 70, "Bb"),
        (1000, 74, "D"),
    ]
)
OWN = ("--configfile", "own.yaml")


@pytest.fixture(scope="module")
def trained(finished, root, tmp_path_factory):
    project = finished.copy(tmp_path_factory.mktemp("trained"))
    for folder in ("examples/network", "theirs/mine"):
        (project.folder / folder).mkdir(parents=True)
    project.append("examples/network/speller.py", NETWORK)
    project.append("examples/network/environment.yml", "dependencies: [polars]\n")
    project.append("spell.awk", AWK)
    project.append("theirs/mine/clean.csv", THEIRS)
    network = yaml.safe_load((root / "examples/network/config.yaml").read_text())["algorithms"]["network"]
    assert (root / "examples/network/config.yaml").read_text().removeprefix("algorithms:\n") in (
        root / "docs/developing-a-speller.md"
    ).read_text()
    once = {"variants": ["clean"], "corpora": ["meredith", "mine"]}
    entries = {
        "network": network | once | {"train_on": ["music21"]},
        "recall": once | {"command": SPELL, "train": TRAIN, "train_on": ["meredith:bach*"], "threads": 2},
        "colleague": {"predictions": "theirs/{corpus}/{variant}.csv", "headline": True},
        "bach": {"preset": "black-notes-sharp", "trained_on": ["meredith:bach*"], "variants": ["clean"]},
        "half": {"mean_of": ["bach", "fixed-lof-m2"], "variants": ["clean"]},
    }
    sweeps = {
        "lowest": {"entry": "network", "corpus": "mine", "grid": {"lowest": [-5, 1], "seeds": [[1]]}},
        "plain": {"entry": "fixed-lof-m2", "grid": {"lowest": [0]}},
    }
    config = {"algorithms": entries, "sweeps": sweeps, "noise_seeds": [], "tempi": []}
    project.append("own.yaml", yaml.safe_dump(config | {"corpora": {"mine": {"shareable": True}}}))
    project.output = project.run("all", "supplement", *OWN)
    return project


def test_an_entry_with_seeds_is_one_algorithm_with_its_mean_and_spread(trained):
    by_seed = [7, 10, 9]  # the written names that are not among the 12 from B♭, from F and from C upwards
    row = trained.table("leaderboard").filter(algorithm="network", corpus="meredith", measure="strict_errors")
    assert row.select("wrong", "wrong_sd", "seeds", "seen_notes").row(0) == pytest.approx(
        (statistics.mean(by_seed), statistics.stdev(by_seed), 3, 0), abs=1e-4
    )
    assert set(trained.table("summary").filter(algorithm="network")["corpus"]) == {"meredith", "mine"}
    assert "network" in trained.table("paired-tests")["other"]
    assert len(re.findall(r"Training network", trained.output)) == 3


def test_a_models_provenance_has_its_corpora_seeds_checksums_and_libraries(trained):
    spelling = read_provenance(trained.folder / "results/errors/mine/clean/network.parquet")["spelling"]
    training = spelling["training"]
    assert (training["train_on"], training["seeds"]) == (["music21"], [1, 2, 3])
    assert len(set(training["models"].values())) == 3
    assert training["versions"]["polars"] == pl.__version__


def test_a_command_is_trained_with_its_threads_and_is_not_tested_on_its_training_corpus(trained):
    rows = trained.table("summary").filter(algorithm="recall").select("corpus", "strict_errors", "seen_notes")
    assert rows.rows() == [("mine", 0, 0)]  # it has learned the B♭ and the F♯ of the air
    assert (trained.folder / "results/models/_once/recall/all/model/threads").read_text() == "2\n"


def test_a_sweep_varies_an_entry_on_a_corpus_of_its_own(trained):
    assert trained.table("sweeps/lowest").select("lowest", "strict_errors").rows() == [(-5, 0), (1, 1)]
    written = pl.read_parquet(trained.folder / "results/notes/meredith/clean.parquet")["fifths"]
    outside = written.len() - written.is_between(-1, 10).sum()  # the twelve names from F to A♯
    assert trained.table("sweeps/plain")["strict_errors"].to_list() == [outside] == [10]


def test_a_mean_has_seen_what_its_parts_have(trained):
    assert trained.table("summary").filter(algorithm="half").select("seen_notes", "given").row(0) == (
        20,
        "training",
    )


def test_predictions_are_matched_in_any_order_and_the_first_missing_one_is_named(trained, tmp_path):
    assert trained.table("summary").filter(algorithm="colleague").select("corpus", "errors").rows() == [
        ("mine", 1)
    ]
    project = trained.copy(tmp_path)
    project.replace("theirs/mine/clean.csv", "=air<script>,500,70,Bb\n", "")
    output = project.run("results/errors/mine/clean/colleague.parquet", *OWN, fails=True)
    assert re.search(r"theirs/mine/clean.csv: .*=air<script>.* 500.* 70", output)


def test_only_a_change_to_its_code_settings_or_notes_trains_a_model_again(trained, tmp_path):
    project = trained.copy(tmp_path)

    def trainings():
        output = project.run("results/tables/summary.csv", "--dry-run", *OWN)
        return sorted(re.findall(r"Training \S+ for results/models/_once/(\S+)", output))

    project.replace("pitchspell/study/jobs/train_fold.py", "selects no movement", "chooses no movement")
    project.replace("my scores/=air<script>.krn", "4dd", "4d")
    project.replace("own.yaml", "    - 3\n", "    - 3\n    - 4\n")
    project.replace("own.yaml", "a small recurrent network", "a network")
    assert trainings() == ["network/all-seed-4"]
    project.replace("own.yaml", "meredith:bach*", "meredith:bach1")
    project.append("examples/network/environment.yml", "# Snakemake is not told to build it.\n")
    assert trainings() == ["network/all-seed-4", "recall/all"]
    project.append("examples/network/speller.py", "EDITED = True\n")
    assert len(trainings()) == 5


def test_training_notes_that_an_earlier_run_changed_train_the_model_again(trained, tmp_path):
    project = trained.copy(tmp_path)
    project.replace("config/corpora.yaml", "    - corpus/chopin/*.krn\n", "")
    project.run("results/notes/music21/clean.parquet", *OWN)
    assert project.run("network", "--dry-run", *OWN).count("Training network") == 3


def test_the_supplement_alone_gives_the_same_leaderboard(trained, root, tmp_path):
    (tmp_path / "supplement.zip").write_bytes((trained.folder / "results/supplement.zip").read_bytes())
    with zipfile.ZipFile(tmp_path / "supplement.zip") as archive:
        command = re.search(r"^    pitchspell (.*)", archive.read("README.txt").decode(), re.MULTILINE)[1]
    assert f"pitchspell {command}" in (root / "docs/results.md").read_text()
    # As if only the package were installed, without the extra `workflow`.
    absent = ["cloudpickle", "jinja2", "jsonschema", "matplotlib", "plotly", "yaml", "scipy", "snakemake"]
    code = f"import sys; sys.modules.update(dict.fromkeys({absent})); from pitchspell.cli import main; main()"
    output = subprocess.check_output([sys.executable, "-c", code, *command.split()], cwd=tmp_path, text=True)
    assert output.count("the same as") == len(output.splitlines()) == 7
    made, ours = tmp_path / "recomputed/leaderboard.csv", trained.folder / "results/tables/leaderboard.csv"
    assert made.read_bytes() == ours.read_bytes()


@pytest.mark.parametrize("fault", ["damaged", "edited"])
def test_a_supplement_that_is_damaged_or_whose_table_was_edited_fails(trained, tmp_path, fault):
    path, table = tmp_path / "supplement.zip", "results/tables/leaderboard.csv"
    with (
        zipfile.ZipFile(trained.folder / "results/supplement.zip") as ours,
        zipfile.ZipFile(path, "w") as theirs,
    ):
        for name in ours.namelist():
            theirs.writestr(name, ours.read(name) + b"1" * (name == table), zipfile.ZIP_DEFLATED)
    if fault == "damaged":
        before, name, after = path.read_bytes().partition(b"study.json")
        path.write_bytes(before + name + b"\xff" + after[1:])
    result = CliRunner().invoke(main, ["tables", str(path), "-o", str(tmp_path)], catch_exceptions=False)
    assert result.exit_code == 1
    assert {"damaged": "not a whole supplement", "edited": "tables differ from"}[fault] in result.output


def test_the_supplement_has_music_only_of_the_corpora_that_may_be_shared(trained):
    with zipfile.ZipFile(trained.folder / "results/supplement.zip") as archive:
        names, explorer = archive.namelist(), archive.read("results/explorer.html").decode()
        assert yaml.safe_load(archive.read("config.yaml"))["algorithms"]["network"]["seeds"] == [1, 2, 3]
        assert set(json.loads(archive.read("results/provenance.json"))["files"]) >= {
            name for name in names if name.startswith("results/errors/")
        }
    assert {"results/report.html", "results/errors/meredith/clean/network.parquet"} <= set(names)
    assert {name.split("/")[2] for name in names if re.match("results/(notes|spellings)/", name)} == {"mine"}
    assert 0 < len(explorer) < len((trained.folder / "results/explorer.html").read_text())
