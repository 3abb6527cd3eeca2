"""A copy of the project with a tiny corpus and a few algorithms, for running the real workflow."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
import yaml
from forked_snakemake import snakemake

COPIED = ("Snakefile", "environment.yml", "workflow", "profiles", "config", "data/published", "pitchspell")
ALGORITHMS = """\
algorithms:
  fixed-lof-m2: {preset: fixed-lof, lowest: -2, counting: strict}
  ps13s1-10-42: {preset: ps13s1, k_pre: 10, k_post: 42, variants: [clean, noisy, tatum]}
"""
SWEEPS = """\
sweeps:
  ps13-sample: {preset: ps13s1, sample: 10, grid: {k_pre: [1, 10], k_post: {from: 1, to: 2}}}
"""
# Makes each job record, as it exits, the modules that it imported.
SPY = """\
import atexit, json, os, pickle, sys

def record():
    files = [getattr(module, "__file__", None) or "" for module in list(sys.modules.values())]
    ticket = pickle.load(open(sys.argv[1], "rb"))
    job = {
        "name": ticket.job,
        "watched": [os.path.relpath(file) for file in ticket.watched],
        "source_hash": ticket.settings.source_hash,
        "modules": list(sys.modules),
        "files": [os.path.relpath(file) for file in files if file.startswith(os.path.abspath("pitchspell"))],
    }
    os.makedirs("imported", exist_ok=True)
    with open(f"imported/{os.getpid()}.json", "w") as file:
        json.dump(job, file)

if sys.orig_argv[1:3] == ["-m", "pitchspell.study"]:
    atexit.register(record)
"""


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.environment = {k: v for k, v in os.environ.items() if k != "PITCHSPELL_MIRROR"}

    def command(self, *arguments, cores=2):
        return [sys.executable, "-m", "snakemake", *arguments, "--cores", str(cores)]

    def run(self, *arguments, cores=2, fails=False):
        status, output = snakemake([*arguments, "--cores", str(cores)], self.folder, self.environment)
        assert fails in (bool(status), None), output
        return output

    def execute(self, command, fails=False):
        """Everything that the command printed."""
        done = subprocess.run(
            command,
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert fails in (bool(done.returncode), None), done.stdout
        return done.stdout

    def table(self, name):
        return pl.read_csv(self.folder / "results" / "tables" / f"{name}.csv")

    def table_bytes(self):
        tables = self.folder / "results" / "tables"
        repeatable = (path for path in tables.rglob("*.csv") if path.name != "cost.csv")
        return {path.relative_to(tables): path.read_bytes() for path in repeatable}

    def append(self, file, text):
        with (self.folder / file).open("a") as target:
            target.write(text)

    def replace(self, file, old, new):
        path = self.folder / file
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def modified(self, pattern):
        return {path: path.stat().st_mtime_ns for path in self.folder.glob(pattern)}

    def copy(self, parent):
        # Times are kept, so that Snakemake's results and numba's cache stay valid.
        return Project(shutil.copytree(self.folder, parent / self.folder.name, symlinks=True))


@pytest.fixture(scope="session")
def template(root, tiny_repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("template") / "a project"
    for name in COPIED:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (shutil.copytree if (root / name).is_dir() else shutil.copy2)(root / name, folder / name)
    (folder / "my scores").mkdir()
    (folder / "my scores" / "=air<script>.krn").write_text("**kern\n4g\n4b-\n4dd\n4f#\n4g\n*-\n")
    (folder / "my scores" / "broken.musicxml").write_text("<score-partwise><part")

    config = yaml.safe_load((root / "config" / "config.yaml").read_text()) | {
        "mirrors": [],
        "headline": ["ps13s1-10-42", "fixed-lof-m2"],
        "further_corpora": ["mine"],
        "further_variants": ["clean"],
        "noise_seeds": [1],
        "tempi": [2],
        "resampling": {"draws": 200, "seed": 1},
    }
    corpora = {
        "meredith": tiny_repository,
        "music21": {"package": "music21", "paths": ["corpus/bach/bwv66.6.mxl", "corpus/chopin/*.krn"]},
        "mine": {"folder": "my scores"},
    }
    (folder / "config" / "config.yaml").write_text(yaml.safe_dump(config))
    (folder / "config" / "corpora.yaml").write_text(yaml.safe_dump({"corpora": corpora}))
    (folder / "config" / "algorithms.yaml").write_text(ALGORITHMS)
    (folder / "config" / "sweeps.yaml").write_text(SWEEPS)
    # The tests already run in the pinned environment.
    (folder / "run").write_text(f'#!/bin/sh\nPATH="{Path(sys.executable).parent}:$PATH" exec "$@"\n')
    (folder / "run").chmod(0o755)
    return Project(folder)


@pytest.fixture
def fresh(template, tmp_path):
    """A project in which nothing has run."""
    return template.copy(tmp_path)


@pytest.fixture(scope="session")
def finished(template, tmp_path_factory):
    """A project after its default target; `output` is what the run printed. Copy it before changing it."""
    project = template.copy(tmp_path_factory.mktemp("finished"))
    spy = tmp_path_factory.mktemp("spy")
    (spy / "sitecustomize.py").write_text(SPY)
    project.environment["PYTHONPATH"] = str(spy)
    project.output = project.run(cores=16)
    return project
