import os
import re
import shutil
import signal
import subprocess
import time

import pytest

NOTES = "results/notes/meredith/{}.parquet"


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
            "class Parameters:",
            "class Parameters:  # edited",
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
