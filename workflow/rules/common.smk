import json
import os
import re
import sys
import warnings
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import snakemake

ROOT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).parent.parent
# The package beside these rules is the one that runs, and a user's own modules lie in the working folder.
sys.path[:0] = [os.getcwd(), str(ROOT)]

from pitchspell.corpora.corpus import DESCRIPTIONS_VARIABLE
from pitchspell.corpora.fetch import Store
from pitchspell.errors import PitchspellError
from pitchspell.startup import relax_garbage_collection
from pitchspell.study import memo
from pitchspell.study.availability import Availability
from pitchspell.study.commands import with_paths
from pitchspell.study.config import load
from pitchspell.study.config_files import merged, read_yaml, typed
from pitchspell.study.own_rules import own_rule
from pitchspell.study.plan import ERRORS, GENERATED, PUBLISHED_CORPUS, SONATAS, Plan
from pitchspell.study.run_record import announce_run
from pitchspell.study.settings import Settings


@contextmanager
def plain_errors():
    """A mistake in the config gets one line, with no traceback."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: print(f"warning: {message}", file=sys.stderr)
            yield
    except PitchspellError as error:
        sys.exit(f"error: {error}")


def put_first(variable, folder):
    folders = [str(folder), *filter(None, os.getenv(variable, "").split(os.pathsep))]
    os.environ.update({variable: os.pathsep.join(dict.fromkeys(folders))})


def whole_config():
    """Our own files, under what the user gave. Snakemake would ignore `configfile:` in a module."""
    names = ("config", "corpora", "algorithms", "sweeps")
    ours = [] if workflow.config_settings.replace_workflow_config else names
    given = typed(config, workflow.config_settings.config_args)
    return merged([*(read_yaml(ROOT / "config" / f"{name}.yaml") for name in ours), given])


def targets():
    """The targets, by our names for them. A workflow that imports ours may have renamed its rules."""
    return {RENAMED.get(target, target) for target in workflow.dag_settings.targets}


@cache
def rule_of(name):
    with plain_errors():
        others = {rule.name: rule for rule in workflow.rules if rule.name not in CONFIG.algorithms}
        return own_rule(CONFIG.algorithms[name], others)


def watch_own_rules():
    """Give the hand-written rules their param now, so that it does not depend on the target."""
    defined = {rule.name for rule in workflow.rules}
    for algorithm in CONFIG.algorithms.values():
        if algorithm.kind == "rule" and algorithm.target in defined:
            rule_of(algorithm.name)


relax_garbage_collection()
# Jobs call `python`, which must be this one even if its environment was never activated.
put_first("PATH", Path(sys.executable).parent)
put_first("PYTHONPATH", ROOT)
# Snakemake drops that variable in a conda environment, so a job sets it again from this one.
os.environ.update(PITCHSPELL_IMPORTS=os.getenv("PYTHONPATH"))
memo.keep_in(Path(".snakemake/pitchspell-memo.json"))
announce_run(snakemake.__version__)

RENAMED = {workflow.modifier.modify_rulename(name): name for name in ("published", "extended")}
with plain_errors():
    config.update(whole_config())
    CONFIG = load(config, ROOT / "workflow" / "schemas" / "config.schema.yaml")
    # Jobs get the mirrors this way and not as params, since where files come from changes no result.
    os.environ.update(PITCHSPELL_MIRROR=os.getenv("PITCHSPELL_MIRROR") or os.pathsep.join(CONFIG.mirrors))
    AVAILABILITY = Availability(CONFIG.corpora, Store.from_environment(), decide=workflow.is_main_process)
    PLAN = Plan(CONFIG, AVAILABILITY, targets)
DEPLOYMENT = {method.name.lower() for method in workflow.deployment_settings.deployment_method}
SETTINGS = Settings(PLAN, rule_of, DEPLOYMENT)
# Like the mirrors, these are no params: the licences, credits and addresses of the corpora.
os.environ.update({DESCRIPTIONS_VARIABLE: json.dumps(SETTINGS.descriptions())})

NOTES = "results/notes/{corpus}/{variant}.parquet"
MOVEMENTS = "results/notes/{corpus}/movements.parquet"
PROBLEMS = "results/notes/{corpus}/problems.parquet"
RECEIPT = "data/cache/{corpus}.json"
SPELLINGS = "results/spellings/{corpus}/{variant}/{algorithm}.parquet"
INPUTS = "results/inputs/{corpus}/{variant}.csv"
NAMES = "results/names/{corpus}/{variant}/{algorithm}.csv"
ENTRY_INPUTS = "results/inputs/{corpus}/{variant}/{algorithm}.csv"
FOLDS = "results/folds/{corpus}.csv"
MODEL = "results/models/{corpus}/{algorithm}/{fold}.pickle"
COST = "results/costs/{algorithm}.json"
SWEEP = "results/sweeps/{corpus}/{sweep}/{batch}.parquet"
TABLE = "results/tables/{table}.csv"
PUBLISHED = ROOT / "data" / "published"
PUBLISHED_NOTES = NOTES.format(corpus=PUBLISHED_CORPUS, variant="clean")

JOB = "PYTHONPATH=$PITCHSPELL_IMPORTS python -m pitchspell.study"
SPELL = (
    f"{JOB} spell {{params.settings:q}} --notes {{input.notes:q}} --movements {{input.movements:q}}"
    " --split {input.split:q} --names {input.names:q} --models {input.models:q}"
    " --spellings {output.spellings:q} --errors {output.errors:q} --cost {output.cost:q} > {log:q} 2>&1"
)


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    corpus=one_of(CONFIG.corpora),
    variant=f"clean|noisy|tatum|{GENERATED}",
    sweep=one_of(CONFIG.sweeps),
    batch=r"\d+",
    fold=r"\d+",


def files(pattern, corpus, variants, algorithm=None):
    return [pattern.format(corpus=corpus, variant=variant, algorithm=algorithm) for variant in variants]


def of_runs(pattern, runs):
    return [pattern.format(**run._asdict()) for run in runs]


def of_corpora(pattern):
    return expand(pattern, corpus=PLAN.corpora, variant="clean")


def tables(*names):
    return expand(TABLE, table=names)


def paper_tables():
    names = read_yaml(PUBLISHED / "tables.yaml")
    return expand("results/tables/papers/{name}.{suffix}", name=names, suffix=["csv", "md"])


def sweep_batches():
    return [
        SWEEP.format(corpus=PLAN.study, sweep=name, batch=batch)
        for name, sweep in CONFIG.sweeps.items()
        for batch in range(sweep.batches)
    ]


def clean_headline_runs():
    return PLAN.clean_runs(CONFIG.headline)


def published_comparisons(wildcards):
    if not PLAN.reproduces:
        sys.exit(f"error: the published study needs its corpus.\n{PLAN.left_out[PUBLISHED_CORPUS]}")
    return tables("reproduction", "statistics")


def experiment_tables(wildcards):
    civ = [*rules.fit_civ.output, *rules.train_civ.output] if PLAN.examines("civ-estimated") else []
    return civ + (rules.op109.output if PLAN.has_sonatas else [])


def split_of(corpus):
    """A user's split lies in the working folder, and ours beside these rules."""
    split = CONFIG.corpora[corpus].split
    return [os.path.abspath(split if os.path.exists(split) else ROOT / split)] if split else []


def trained_inputs(corpus, name):
    """The table of folds, and then each fold's model."""
    models = expand(MODEL, corpus=corpus, algorithm=name, fold=range(1, CONFIG.folds + 1))
    return [FOLDS.format(corpus=corpus), *models]


def spell_inputs(corpus, variants, name):
    algorithm = CONFIG.algorithms[name]
    if algorithm.kind == "rule":
        rule_of(name)  # so that a misspelt rule is named as such, and not as a missing file
    return {
        "notes": files(NOTES, corpus, variants),
        "movements": MOVEMENTS.format(corpus=corpus),
        "split": split_of(corpus),
        "names": files(NAMES, corpus, variants, name) if algorithm.is_spelt_by_rule else [],
        "models": trained_inputs(corpus, name) if algorithm.train else [],
    }


def study_inputs(name):
    """As a function, because a hand-written rule may be defined after its entry's rule."""
    return lambda wildcards: spell_inputs(PLAN.study, PLAN.study_variants(name), name)


def spell_outputs(corpus, variants, algorithm, measured=False):
    return {
        "spellings": files(SPELLINGS, corpus, variants, algorithm),
        "errors": files(ERRORS, corpus, variants, algorithm),
        "cost": [COST.format(algorithm=algorithm)] if measured else [],
    }


def further_errors(name):
    def errors(wildcards):
        if reason := PLAN.why_unfit(name):
            sys.exit(f"error: {reason}")
        return of_runs(ERRORS, PLAN.further_runs(name))

    return errors


def command_line(command):
    return lambda wildcards, input, output: with_paths(command, input.notes, output.names)


def local_or_named(environment):
    """Snakemake would look for a file beside the rules, and not in the working folder."""
    return os.path.abspath(environment) if environment and os.path.exists(environment) else environment


def study_settings(name):
    """As a function, so that a cluster job works out only its own settings."""
    return lambda wildcards: SETTINGS.spell(PLAN.study, name)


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
    from pitchspell.study.warm_up import warm_up

    show(PLAN.notice())
    AVAILABILITY.record()
    warm_up(presets_to_run(), workflow.resource_settings.local_cores or 1)


onsuccess:
    if {"all", "published", "extended"} & {job.name for job in workflow.dag.targetjobs}:
        from pitchspell.study.run_summary import run_summary

        show(run_summary(PLAN))
