"""A result is kept only under the code, settings and inputs that made it."""

import json
import os
import re
import shlex
import shutil

import pytest

from pitchspell.storage import read_table

ERRORS = "results/errors/meredith/clean/{}.parquet"
# From E♭ to G♯ it makes 5 errors in the tiny corpus, and with sharps alone 10.
SPELLER = (
    'def spell(notes):\n    return ["C C# D Eb E F F# G G# A Bb B".split()[m % 12] for m in notes["midi"]]\n'
)
TO_SHARPS = "sed -i.old 's/Eb/D#/; s/Bb/A#/'"
AWK = """BEGIN { FS = ","; split("C C# D Eb E F F# G G# A Bb B", names, " "); print "name" }
NR > 1 { print names[$4 % 12 + 1] }"""
# Stands in for a cluster: as there, each job has a Snakemake of its own, which reads the workflow again.
AS_ON_A_CLUSTER = """
from snakemake.executors.local import Executor
if workflow.is_main_process:
    Executor.run_single_job = lambda self, job: self.pool.submit(self.spawn_job, job)
"""


def errors(project, name):
    return read_table(project.folder / ERRORS.format(name))["strict_errors"].sum()


def spelt(output):
    return set(re.findall(r"Spelling \S+ with (\S+)", output))


def meanwhile(project, command, before):
    """Add a rule that runs a shell command once the run is planned, and before an entry starts."""
    rule = f"rule meanwhile:\n    output: touch('edited')\n    priority: 10000\n    shell: {command!r}\n"
    project.append("workflow/rules/custom.smk", rule)
    return ["edited", *map(ERRORS.format, before)]


@pytest.fixture
def project(finished, tmp_path):
    return finished.copy(tmp_path)


def test_an_edit_while_a_job_waits_is_never_stored_under_the_old_code(project):
    project.append("own.py", SPELLER)
    project.append("own.awk", AWK)
    project.append(
        "config/algorithms.yaml",
        '  own: {function: "own:spell", variants: [clean]}\n'
        '  program: {command: "awk -f own.awk {notes} > {spellings}", conda: old.yaml, variants: [clean]}\n',
    )
    project.append("old.yaml", "dependencies: [gawk]\n")
    targets = meanwhile(project, f"{TO_SHARPS} own.py own.awk", ["own", "program"])
    output = project.run(*targets, "--keep-going", cores=1, fails=None)
    for name in ("own.py", "own.awk"):
        (project.folder / f"{name}.old").replace(project.folder / name)
    project.run(*targets)
    assert errors(project, "own") == errors(project, "program") == 5
    assert "own.py changed during the run" in output


def test_neither_a_failed_job_nor_a_file_behind_a_placeholder_leaves_an_old_result(project):
    project.append("own.awk", AWK)
    command = "test ! -e fault && awk -f {script} {notes} > {spellings}"
    project.append(
        "config/algorithms.yaml", f'  own: {{command: "{command}", script: own.awk, variants: [clean]}}\n'
    )
    project.run(ERRORS.format("own"))
    project.execute(["sh", "-c", f"{TO_SHARPS} own.awk && touch fault"])
    project.run(ERRORS.format("own"), fails=True)
    (project.folder / "fault").unlink()
    project.run(ERRORS.format("own"))
    assert errors(project, "own") == 10


def test_an_edit_that_is_undone_while_the_job_runs_fails_it(project):
    project.append("names.py", SPELLER)
    edit = f"import os\nos.system({TO_SHARPS + ' names.py'!r})\nfrom names import spell as inner\n"
    project.append(
        "own.py", f"{edit}os.replace('names.py.old', 'names.py')\ndef spell(notes): return inner(notes)"
    )
    project.append("config/algorithms.yaml", '  own: {function: "own:spell", variants: [clean]}\n')
    assert "names.py changed during the run" in project.run("own", fails=True)
    assert not list(project.folder.glob("results/*/*/*/own.parquet"))


def test_a_queued_job_keeps_the_settings_with_which_it_was_planned(project):
    (project.folder / ERRORS.format("fixed-lof-m2")).unlink()
    project.append("workflow/rules/custom.smk", AS_ON_A_CLUSTER)
    edit = "sed -i 's/lowest: -2/lowest: 0/' config/algorithms.yaml"
    project.run(*meanwhile(project, edit, ["fixed-lof-m2"]), cores=1)
    assert errors(project, "fixed-lof-m2") == 5


def test_in_a_copy_without_snakemakes_records_only_the_edited_entry_runs_again(project):
    project.append(
        "own.py", SPELLER + "def train(movements): return 1\ndef trained(notes, model): return spell(notes)"
    )
    project.append("config/algorithms.yaml", '  own: {function: "own:trained", train: "own:train"}\n')
    project.replace("config/config.yaml", "folds: 5", "folds: 2")
    project.run("own")
    assert errors(project, "own") == 5
    shutil.rmtree(project.folder / ".snakemake")
    # A plain copy gives the files new times, in any order.
    for place, file in enumerate(sorted(project.folder.glob("results/**/*.*"))):
        os.utime(file, (place, place))
    project.replace("config/algorithms.yaml", "k_post: 42", "k_post: 2")
    plan = project.run("--dry-run")
    assert spelt(plan) == {"ps13s1-10-42"}
    assert not re.search("Converting|Training|Scoring|Sweeping", plan)
    assert "Summarising" in plan


def test_a_purged_download_cache_costs_no_result(project):
    shutil.rmtree(project.folder / "data" / "cache")
    project.replace("config/corpora.yaml", "repository: /", "repository: /gone/")
    before = project.table("summary")
    assert not spelt(project.run())
    assert project.table("summary").equals(before)

    project.replace("config/corpora.yaml", "format: meredith", "format: meredith\n    drop_unisons: true")
    assert "The results stay as they are" in project.run(fails=True)
    assert project.table("summary").equals(before)


def test_a_dry_run_says_what_is_left_out_and_a_stand_in_does_not_stay(project):
    (project.folder / "results/errors/music21").mkdir()
    (project.folder / "results/provenance.json").write_text(json.dumps({"run": {"study": "music21"}}))
    plan = project.run("--dry-run", "--config", "corpora={mine: {folder: nowhere}}")
    assert "Left out mine: nowhere is not a folder" in plan
    assert "music21" not in plan


def test_damaged_results_and_those_of_a_release_are_made_again_and_a_removed_sweep_goes(project, root):
    before, spellings = project.table_bytes(), "results/spellings/mine/clean/ps13s1-10-42.parquet"
    for name in (spellings, "results/tables/composers.csv"):
        os.truncate(project.folder / name, 100)
    shutil.copy(
        root / "tests/release/1f72ddd/stored/errors.parquet", project.folder / ERRORS.format("fixed-lof-m2")
    )
    project.run("--config", "sweeps={ps13-sample: false}")
    assert len(read_table(project.folder / spellings)) == 5
    after = project.table_bytes()
    assert {path.as_posix() for path in before.keys() - after} == {"sweeps/ps13-sample.csv"}
    assert all(after[path] == before[path] for path in after if path.stem in ("summary", "composers"))


ENDINGS = {
    "exits": ("sys.exit(0)", "the job ended with exit status 0 before its work was done"),
    "killed": ("os.kill(os.getpid(), 9)", "the job was killed by SIGKILL"),
    "timeout": ("os.kill(os.getppid(), 15), time.sleep(60)", "the job was killed by SIGTERM"),
    "crashes": ("ctypes.string_at(0)", "the job was killed by SIGSEGV"),
}


def test_a_failing_speller_is_named_with_its_movement_and_the_way_on(project):
    project.append("names.py", SPELLER)
    project.append("own.py", "import ctypes, os, sys, time, names\n")
    for name, (ending, _) in ENDINGS.items():
        body = f"if notes['movement'][0] == 'bach2': {ending}\n    return names.spell(notes)"
        project.append("own.py", f"def {name}(notes):\n    {body}\n")
        project.append("config/algorithms.yaml", f'  {name}: {{function: "own:{name}", variants: [clean]}}\n')
    last_lines = project.run("--keep-going", "--config", "folds=2", fails=True).splitlines()[-14:]
    for name, (_, message) in ENDINGS.items():
        log = (project.folder / f"logs/spell/meredith/{name}.log").read_text()
        assert log.startswith("Spelling movement bach2 (clean)\n")
        assert message in log
        assert f"{name} failed; see logs/spell/meredith/{name}.log" in last_lines
    (advice,) = (line for line in last_lines if line.startswith("  ./run snakemake"))
    assert "Writing the report" in project.execute([*shlex.split(advice), "--dry-run"])


def test_storage_that_the_jobs_do_not_share_is_refused_in_one_line(project):
    project.replace(
        "Snakefile", "include:", "workflow.storage_settings.default_storage_provider = 'fs'\ninclude:"
    )
    assert "error: --default-storage-provider is not supported" in project.run("--dry-run", fails=True)
