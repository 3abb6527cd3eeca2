import json
import os
import re
import sys
from contextlib import contextmanager
from pathlib import Path

import yaml

from pitchspell.corpora.corpus import DESCRIPTIONS_VARIABLE
from pitchspell.corpora.fetch import Store
from pitchspell.corpora.variants import GENERATED
from pitchspell.errors import PitchspellError
from pitchspell.study.availability import Availability
from pitchspell.study.run_summary import run_summary
from pitchspell.study.config import as_utf8, check_own_rules, check_yaml, load
from pitchspell.study.plan import ERRORS, PUBLISHED_CORPUS, SONATAS, Plan
from pitchspell.study.settings import Settings
from pitchspell.study.warm_up import warm_up

ROOT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).parent.parent


@contextmanager
def plain_errors():
    """A mistake in the config gets one line, not a traceback."""
    try:
        yield
    except PitchspellError as error:
        sys.exit(f"error: {error}")


for name in ("config", "corpora", "algorithms", "sweeps"):
    with plain_errors():
        check_yaml(ROOT / "config" / f"{name}.yaml")

    configfile: as_utf8(ROOT / "config" / f"{name}.yaml")


# Jobs call `python`, which must be this one even if its environment was never activated.
os.environ.update(PATH=os.pathsep.join([str(Path(sys.executable).parent), os.getenv("PATH", "")]))

with plain_errors():
    CONFIG = load(config, ROOT / "workflow" / "schemas" / "config.schema.yaml")
    # Jobs get the mirrors this way and not as params, since where files come from changes no result.
    os.environ.update(PITCHSPELL_MIRROR=os.getenv("PITCHSPELL_MIRROR") or os.pathsep.join(CONFIG.mirrors))
    AVAILABILITY = Availability(CONFIG.corpora, Store.from_environment(), decide=workflow.is_main_process)
    PLAN = Plan(CONFIG, AVAILABILITY, lambda: workflow.dag_settings.targets)
SETTINGS = Settings(PLAN)
# Like the mirrors, these are no params: the licences, credits and addresses of the corpora.
os.environ.update({DESCRIPTIONS_VARIABLE: json.dumps(SETTINGS.descriptions())})

NOTES = "results/notes/{corpus}/{variant}.parquet"
MOVEMENTS = "results/notes/{corpus}/movements.parquet"
PROBLEMS = "results/notes/{corpus}/problems.parquet"
RECEIPT = "data/cache/{corpus}.json"
SPELLINGS = "results/spellings/{corpus}/{variant}/{algorithm}.parquet"
INPUTS = "results/inputs/{corpus}/{variant}.csv"
NAMES = "results/names/{corpus}/{variant}/{algorithm}.csv"
SWEEP = "results/sweeps/{corpus}/{sweep}/{batch}.parquet"
TABLE = "results/tables/{table}.csv"
PUBLISHED = ROOT / "data" / "published"
PUBLISHED_NOTES = NOTES.format(corpus=PUBLISHED_CORPUS, variant="clean")

JOB = "python -m pitchspell.study"
SPELL = (
    f"{JOB} spell {{params.settings:q}} --notes {{input.notes:q}} --movements {{input.movements:q}}"
    " --split {input.split:q} --names {input.names:q} --spellings {output.spellings:q}"
    " --errors {output.errors:q} > {log:q} 2>&1"
)


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    corpus=one_of(CONFIG.corpora),
    variant=f"clean|noisy|tatum|{GENERATED}",
    sweep=one_of(CONFIG.sweeps),
    batch=r"\d+",


def files(pattern, corpus, variants, algorithm=None):
    return [pattern.format(corpus=corpus, variant=variant, algorithm=algorithm) for variant in variants]


def of_runs(pattern, runs):
    return [pattern.format(**run._asdict()) for run in runs]


def of_corpora(pattern):
    return expand(pattern, corpus=PLAN.corpora, variant="clean")


def tables(*names):
    return expand(TABLE, table=names)


def paper_tables():
    names = yaml.safe_load((PUBLISHED / "tables.yaml").read_text(encoding="utf-8"))
    return expand("results/tables/papers/{name}.{suffix}", name=names, suffix=["csv", "md"])


def sweep_batches():
    return [
        SWEEP.format(corpus=PLAN.study, sweep=name, batch=batch)
        for name, sweep in CONFIG.sweeps.items()
        for batch in range(sweep.batches)
    ]


def clean_headline_runs():
    return [run for run in PLAN.runs if run.variant == "clean" and run.algorithm in CONFIG.headline]


def published_comparisons(wildcards):
    if not PLAN.reproduces:
        sys.exit(f"error: the published study needs its corpus.\n{PLAN.left_out[PUBLISHED_CORPUS]}")
    return tables("reproduction", "statistics")


def experiment_tables(wildcards):
    civ = [*rules.fit_civ.output, *rules.train_civ.output] if PLAN.examines("civ-estimated") else []
    return civ + (rules.op109.output if PLAN.has_sonatas else [])


def split_of(corpus):
    split = CONFIG.corpora[corpus].split
    return [str(ROOT / split)] if split else []


def spell_inputs(corpus, variants, algorithm):
    by_hand = CONFIG.algorithms[algorithm].kind == "rule"
    return {
        "notes": files(NOTES, corpus, variants),
        "movements": MOVEMENTS.format(corpus=corpus),
        "split": split_of(corpus),
        "names": files(NAMES, corpus, variants, algorithm) if by_hand else [],
    }


def spell_outputs(corpus, variants, algorithm):
    return {
        "spellings": files(SPELLINGS, corpus, variants, algorithm),
        "errors": files(ERRORS, corpus, variants, algorithm),
    }


def fixed(text):
    """As a function, so that Snakemake does not take the braces of JSON for wildcards."""
    return lambda wildcards: text


def minutes(seconds):
    """A time limit for a cluster: ten times the expected time, and two minutes for starting."""
    return 2 + round(seconds / 6)


def describe(algorithm):
    settings = "".join(f", {key}={value}" for key, value in algorithm.parameters.items())
    return f"{algorithm.kind} {algorithm.target}{settings}"


def presets_to_run():
    settings = (json.loads(job.params.get("settings", "{}")) for job in workflow.dag.needrun_jobs())
    return [
        job.get("preset") or job["target"]
        for job in settings
        if "sweep" in job or job.get("kind") == "preset"
    ]


def show(text):
    if text:
        print(f"\n{text}\n", file=sys.stderr, flush=True)


onstart:
    show(PLAN.notice())
    AVAILABILITY.record()
    warm_up(presets_to_run(), workflow.resource_settings.local_cores or 1)


onsuccess:
    if {"all", "published", "extended"} & {job.name for job in workflow.dag.targetjobs}:
        show(run_summary(PLAN))
