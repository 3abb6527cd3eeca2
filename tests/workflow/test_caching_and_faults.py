import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time

import pytest

from pitchspell.storage import read_table

NOTES = "results/notes/meredith/{}.parquet"
# Plans a run, and prints for each hash the files for which an edit gives another hash.
LIST_COVERED = """
import contextlib, json, os, snakemake.cli
from pitchspell.study.planning import code, planned

covered, read = {}, code._read

def spy(files):
    original = code.source_hash(files)
    if original not in covered:
        covered[original] = []
        for edited in files:
            code._read = lambda file: read(file)._replace(digest=b"") if file == edited else read(file)
            if code.source_hash.__wrapped__(files) != original:
                covered[original].append(os.path.relpath(edited))
        code._read = read
    return original

planned.source_hash = spy
with contextlib.suppress(SystemExit):
    snakemake.cli.main(["--dry-run", "--cores", "1"])
print(json.dumps(covered))
"""


def spelt_again(project):
    """The algorithms that a run would start."""
    plan = project.run("--dry-run")
    assert "Converting" not in plan
    assert "Summarising" in plan
    return set(re.findall(r"Spelling \S+ with (\S+)", plan))


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        (
            "pitchspell/algorithms/baselines.py",
            "lowest=-5",
            "lowest=-6",
            "fixed-lof-m2",
        ),
        ("config/algorithms.yaml", "k_post: 42", "k_post: 41", "ps13s1-10-42"),
    ],
)
def test_an_edit_reruns_only_that_algorithm(finished, tmp_path, file, old, new, expected):
    project = finished.copy(tmp_path)
    project.replace(file, old, new)
    assert spelt_again(project) == {expected}


def test_a_killed_run_with_a_damaged_download_recovers_to_the_same_tables(fresh, finished):
    run = subprocess.Popen(
        fresh.command(cores=1), cwd=fresh.folder, env=fresh.environment, start_new_session=True,
        stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
    )  # fmt: skip
    while run.poll() is None and not list(fresh.folder.glob("results/errors/meredith/*/*.parquet")):
        time.sleep(0.01)
    assert run.poll() is None
    os.killpg(run.pid, signal.SIGKILL)
    run.wait()
    (fresh.folder / "data/cache/meredith/opnd-m-noisy/bach1.opnd-m").write_text('((0 "Cn4" 500 1))')
    (fresh.folder / NOTES.format("noisy")).unlink(missing_ok=True)

    assert "--unlock" in fresh.run(fails=True)
    fresh.run("--unlock")
    assert "do not match the digest; getting them afresh" in fresh.run()
    # The other run was from scratch too, with another number of cores.
    assert fresh.table_bytes() == finished.table_bytes()


def test_note_tables_come_from_the_cache_between_workflows(fresh, tmp_path):
    cache = tmp_path / "cache"
    cache.mkdir()
    fresh.environment["SNAKEMAKE_OUTPUT_CACHE"] = str(cache)
    targets = [NOTES.format(variant) for variant in ("clean", "noisy", "noisy-1", "noisy-2")]
    assert "29 notes in 3 movements" in fresh.run(*targets, "--cache")
    made = [(fresh.folder / target).read_bytes() for target in targets]
    assert len(set(made)) == len(targets)

    for folder in ("results", ".snakemake"):
        shutil.rmtree(fresh.folder / folder)
    assert "29 notes in 3 movements" not in fresh.run(*targets, "--cache")
    assert [(fresh.folder / target).read_bytes() for target in targets] == made


def test_comments_docstrings_formatting_and_unrelated_code_rerun_nothing(finished, tmp_path):
    project = finished.copy(tmp_path)
    project.replace(
        "pitchspell/pitch.py", 'LETTERS = "FCGDAEB"', "# A comment.\nLETTERS = (\n    'FCGDAEB'\n)"
    )
    project.replace("pitchspell/pitch.py", "The line of fifths and", "Fifths, and")
    for module in (
        "formats/midi/reader",
        "notation/engraving/grid",
        "algorithms/tprone",
        "study/jobs/spellers/functions",
    ):
        project.append(f"pitchspell/{module}.py", "EDITED = True\n")
    # Moving the project has changed the paths of the published figures, which only these two jobs read.
    assert set(re.findall(r"^(\w+) +\d+$", project.run("--dry-run"), re.M)) == {
        "papers",
        "report",
        "all",
        "total",
    }


def test_new_terms_reach_the_tables_without_reading_or_spelling_again(finished, tmp_path):
    project = finished.copy(tmp_path)
    before = project.modified("results/[nse]*/**/*.parquet")
    project.replace("config/corpora.yaml", "Free for tests", "CC0 1.0")
    project.replace("config/corpora.yaml", "The test suite", "Others")
    project.replace("config/corpora.yaml", "repository: /", "repository: /moved/")
    project.run()
    assert project.modified("results/[nse]*/**/*.parquet") == before
    row = project.table("corpora").row(0, named=True)
    assert (row["licence"], row["credit"], row["repository"][:7]) == ("CC0 1.0", "Others", "/moved/")
    assert set(read_table(project.folder / NOTES.format("movements"))["licence"]) == {"CC0 1.0"}
    assert "CC0 1.0" in (project.folder / "results/report.html").read_text()
    assert "Free for tests" not in (project.folder / "results/provenance.json").read_text()
    assert "Nothing to be done" in project.run("--dry-run")


def test_an_edit_to_any_module_that_a_job_really_imported_changes_its_settings(finished, tmp_path):
    """Snakemake reruns a job whose settings change, as the tests above show."""
    project = finished.copy(tmp_path)
    imported = [json.loads(path.read_bytes()) for path in project.folder.glob("imported/*.json")]
    jobs = {job["name"] for job in imported}
    assert jobs >= {
        "fetch",
        "convert",
        "variant",
        "predict",
        "sweep",
        "summary",
        "papers",
        "inventory",
        "report",
    }
    assert not any("pyarrow" in job["modules"] for job in imported)
    assert not any("pitchspell.algorithms.tprone" in job["modules"] for job in imported)
    covered = json.loads(project.execute([sys.executable, "-c", LIST_COVERED]).splitlines()[-1])
    for job in imported:
        assert set(job["files"]) <= set(covered[job["source_hash"]]) <= set(job["watched"]), job["name"]
