import os
import re
import sys
import warnings
from contextlib import contextmanager
from functools import cache
from pathlib import Path

ROOT = Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).parent.parent
# The package beside these rules is the one that runs, and a user's own modules lie in the working folder.
sys.path[:0] = [os.getcwd(), str(ROOT)]

from pitchspell.corpora.fetch import CACHE, Store
from pitchspell.errors import PitchspellError
from pitchspell.formats import FORMATS
from pitchspell.startup import relax_garbage_collection
from pitchspell.study import memo
from pitchspell.study.planning import requests
from pitchspell.study.planning.availability import Availability
from pitchspell.study.planning.batches import batches
from pitchspell.study.planning.config import load
from pitchspell.study.planning.config_files import merged, read_yaml, typed, with_users
from pitchspell.study.planning.dag import extend_dag, host_decisions
from pitchspell.study.planning.entries import KINDS, corpora_in
from pitchspell.study.planning.environments import spelling_command, training_command
from pitchspell.study.planning.models import (
    LABELS,
    ONCE,
    Model,
    filled_for,
    model_pattern,
    models_of,
    names_patterns,
)
from pitchspell.study.planning.own_rules import own_rule
from pitchspell.study.planning.paths import *
from pitchspell.study.planning.plan import GENERATED, KEYS_TABLE, PUBLISHED_CORPUS, SONATAS, Plan
from pitchspell.study.planning.planned import planned
from pitchspell.study.planning.planner import Planner
from pitchspell.study.settings import (
    AnalysesSettings,
    InputSettings,
    LearningSettings,
    MistakeSettings,
    VariantSettings,
)
from pitchspell.study.ticket import FOLDER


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
    return with_users(merged(read_yaml(ROOT / "config" / f"{name}.yaml") for name in ours), given, KINDS)


def targets():
    """The targets, by our names for them. A workflow that imports ours may have renamed its rules."""
    return {RENAMED.get(target, target) for target in workflow.dag_settings.targets}


@cache
def rule_of(name):
    with plain_errors():
        others = {rule.name: rule for rule in workflow.rules if rule.name not in CONFIG.algorithms}
        return own_rule(CONFIG.entries[name], others)


def watch_own_rules():
    """Give the hand-written rules their param now, so that it does not depend on the target."""
    defined = {rule.name for rule in workflow.rules}
    for name, entry in CONFIG.entries.items():
        if entry.source.kind == "rule" and entry.source.target in defined:
            rule_of(name)


if workflow.storage_settings.default_storage_provider:
    sys.exit("error: --default-storage-provider is not supported; all jobs must share the working folder")
if not workflow.is_main_process and os.getenv("SLURM_CPUS_PER_TASK"):
    # Slurm's plugin says `--cores all`, which is the whole node unless the cluster confines its jobs.
    workflow.register_resource("_cores", int(os.getenv("SLURM_CPUS_PER_TASK")))
relax_garbage_collection()
# Jobs call `python`, which must be this one even if its environment was never activated.
put_first("PATH", Path(sys.executable).parent)
put_first("PYTHONPATH", ROOT)
# Snakemake drops that variable in a conda environment, so a job sets it again from this one.
os.environ.update(PITCHSPELL_IMPORTS=os.getenv("PYTHONPATH"))
memo.keep_in(Path(".snakemake/pitchspell-memo.json"))

with plain_errors():
    DECIDED = host_decisions(workflow)
    config.update(DECIDED.get("config") or whole_config())
    CONFIG = load(config, ROOT / "workflow" / "schemas" / "config.schema.yaml")
    # Jobs get the mirrors this way and not as params, since where files come from changes no result.
    os.environ.update(PITCHSPELL_MIRROR=os.getenv("PITCHSPELL_MIRROR") or os.pathsep.join(CONFIG.mirrors))
    RENAMED = {
        workflow.modifier.modify_rulename(name): name
        for name in ("published", "extended", "keys", *CONFIG.entries)
    }
    AVAILABILITY = Availability(CONFIG, Store.from_environment(), DECIDED.get("reasons"))
    PLAN = Plan(CONFIG, AVAILABILITY, targets, lambda run: PLANNER.is_stored(run))
PLANNER = Planner(
    PLAN, rule_of, {method.name.lower() for method in workflow.deployment_settings.deployment_method}
)
extend_dag(PLAN, config, set(map(workflow.modifier.modify_rulename, CONFIG.entries)))

PUBLISHED = ROOT / "data" / "published"
PUBLISHED_NOTES = NOTES.format(corpus=PUBLISHED_CORPUS, variant="clean")
# A user's own list lies in the working folder, as a user's split does.
REAL_SLIPS = (Path.cwd() if os.path.isdir("data/real-slips") else ROOT) / "data" / "real-slips"
SCORE_READERS = sorted({format.module for format in FORMATS.values()})
# A job finds its settings and its named files on its ticket. The second form also shows its log as it runs.
RUN = f"PYTHONPATH=$PITCHSPELL_IMPORTS python -m pitchspell.study {FOLDER}/{{log:q}}.ticket"
JOB, SHOWN_JOB = f"{RUN} > {{log:q}} 2>&1", f"{RUN} 2>&1 | tee {{log:q}} >&2"
OWN_COMMAND = "sh -c {params.command:q} < /dev/null > {log:q} 2>&1"


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    corpus=one_of(CONFIG.corpora),
    variant=f"clean|noisy|tatum|{GENERATED}",
    sweep=one_of(CONFIG.sweeps),
    batch=r"\d+",
    fold=LABELS,


def of_runs(pattern, runs):
    return [pattern.format(**run._asdict()) for run in runs]


def of_corpora(pattern):
    return expand(pattern, corpus=PLAN.corpora, variant="clean")


def clean_runs(algorithms, chosen=list, **patterns):
    """Inputs with a file for each clean run of these algorithms, or for the `chosen` ones of those."""
    patterns |= {"notes": NOTES, "spellings": SPELLINGS, "errors": ERRORS}
    return lambda wildcards: {
        name: of_runs(path, chosen(PLAN.clean_runs(algorithms))) for name, path in patterns.items()
    }


def measured_costs(wildcards):
    runs = PLAN.clean_runs(list(filter(PLAN.is_measured, CONFIG.entries)))
    return [COST.format(algorithm=run.algorithm) for run in runs if run.corpus == PLAN.study]


def tables(*names):
    return expand(TABLE, table=names)


def paper_tables():
    names = read_yaml(PUBLISHED / "tables.yaml")
    return expand("results/tables/papers/{name}.{suffix}", name=names, suffix=["csv", "md"])


def sweep_batches():
    return [
        SWEEP.format(corpus=corpus, sweep=name, batch=batch)
        for name, corpus in PLAN.sweeps.items()
        for batch in range(CONFIG.sweeps[name].batches)
    ]


def published_comparisons(wildcards):
    if not PLAN.reproduces:
        sys.exit(f"error: the published study needs its corpus.\n{PLAN.left_out[PUBLISHED_CORPUS]}")
    return tables("reproduction", "statistics")


def experiment_tables(wildcards):
    civ = [*rules.fit_civ.output, *rules.train_civ.output] if PLAN.examines("civ-estimated") else []
    keys = [KEYS_TABLE] if PLAN.key_corpora else []
    return civ + (rules.op109.output if PLAN.has_sonatas else []) + keys


def key_scores(wildcards):
    if not PLAN.key_corpora:
        sys.exit(f"error: ranking the key finders needs a corpus with analyses.\n{PLAN.notice()}".strip())
    return expand(KEY_SCORES, corpus=PLAN.key_corpora)


def real_slips_table(wildcards):
    if reason := AVAILABILITY.unavailable_slips(REAL_SLIPS):
        show(f"Left out {reason}")
    return [] if reason else rules._find_real_slips.output


def song_analyses():
    return CONFIG.song_analyses or sys.exit("error: train_keys needs the key song_analyses in the config")


def shareable(runs):
    return [run for run in runs if CONFIG.corpora[run.corpus].shareable]


def supplement_inputs(wildcards):
    spelt = [run for run in shareable(PLAN.runs) if run.algorithm in CONFIG.entries]
    return {
        "errors": of_runs(ERRORS, PLAN.runs),
        "seen": rules._find_seen_music.output.seen,
        "results": [*rules.report.output, *rules.report.input.tables, *rules.papers.output, PROVENANCE]
        + experiment_tables(wildcards),
        "music": of_runs(NOTES, spelt) + of_runs(SPELLINGS, spelt),
        "explorer": rules._shareable_explorer.output.html if shareable(PLAN.clean_runs(EXPLORED)) else [],
    }


def split_of(wildcards):
    """A user's split lies in the working folder, and ours beside these rules."""
    split = CONFIG.corpora[wildcards["corpus"]].split
    return os.path.abspath(split if os.path.exists(split) else ROOT / split) if split else []


def receipts(entry):
    return expand(RECEIPT, corpus=[download.name for download in entry.needs.downloads.values()])


def prediction_inputs(wildcards, batch):
    """Evaluated late, because a hand-written rule may be defined after its entry's rule."""
    corpus, name, variants = batch.job(wildcards)
    entry, run = CONFIG.entries[name], {"corpus": corpus, "variant": variants, "algorithm": name}
    if entry.source.kind == "rule":
        rule_of(name)  # so that a misspelt rule is named as such, and not as a missing file
    names = names_patterns(entry, CONFIG.folds) if entry.is_spelt_elsewhere else []
    return {
        "notes": expand(NOTES, **run),
        "movements": MOVEMENTS.format(**run),
        "split": split_of(run),
        "receipt": receipts(entry),
        "files": [file for file in entry.source.inputs(entry.parameters) if not file.startswith(str(CACHE))],
        "names": [path.format(corpus=corpus, variant=variant) for variant in variants for path in names],
        "folds": FOLDS.format(**run) if entry.training.train and not entry.training.train_on else [],
        "models": of_models(model_pattern(entry), entry, corpus),
        "records": of_models(filled_for(MODEL_RECORD, entry), entry, corpus),
    }


def of_models(pattern, entry, corpus="{corpus}"):
    return [pattern.format(corpus=corpus, fold=model.label) for model in models_of(entry, CONFIG.folds)]


def training_inputs(wildcards, entry):
    corpora = corpora_in(entry.training.train_on)
    return {
        "notes": expand(NOTES, corpus=corpora or wildcards.corpus, variant="clean"),
        "splits": sorted({file for corpus in corpora if (file := split_of({"corpus": corpus}))}),
        "folds": [] if corpora else FOLDS.format(corpus=wildcards.corpus),
    }


def training_notes(wildcards, entry):
    """All seeds have the same notes."""
    fold = wildcards.fold.partition("-seed-")[0]
    return TRAINING_INPUTS.format(corpus=wildcards.get("corpus", ONCE), algorithm=entry.name, fold=fold)


def training_settings(entry):
    return lambda wildcards: PLANNER.training(
        wildcards.get("corpus", ONCE), entry.name, Model.parse(wildcards.fold)
    )


def trains(entry):
    in_conda = bool(PLANNER.environment(entry.name)["conda"])
    return lambda wildcards, input, output: training_command(
        entry, input.notes, output.model, Model.parse(wildcards.fold).seed, in_conda
    )


def spells(entry):
    return lambda wildcards, input, output: spelling_command(
        entry, input.notes, output.names, dict(zip(input.models, models_of(entry, CONFIG.folds)))
    )


def batch_resources(batch):
    if batch.entry and batch.entry.is_spelt_elsewhere:
        return {}
    if batch.entry and not batch.entry.is_plain_preset:
        return requests.of_entry(batch.entry, size=5 if batch.corpora else 1)
    return requests.of_ours(lambda wildcards: CONFIG.entries[batch.job(wildcards)[1]].seconds)


def further_errors(name):
    def errors(wildcards):
        if reason := PLAN.why_unfit(name):
            sys.exit(f"error: {reason}")
        return of_runs(ERRORS, PLAN.further_runs(name))

    return errors


def environment_of(entry, kind):
    """Snakemake would look for a file beside the rules, and not in the working folder."""
    environment = PLANNER.environment(entry.name)[kind]
    return os.path.abspath(environment) if environment and os.path.exists(environment) else environment


def describe(name):
    entry = config["algorithms"][name] or {}
    kind = next((kind for kind in KINDS if kind in entry), "preset")
    parameters = getattr(CONFIG.algorithms[name], "parameters", {})
    return f"{kind} {entry.get(kind, name)}" + "".join(
        f", {key}={entry[key]}" for key in entry if key in parameters
    )


def unless_taken(name):
    """The name for a newer target of ours, which gives way to a user's entry or rule of the same name."""
    return f"_{name}" if workflow.is_rule(workflow.modifier.modify_rulename(name)) else name


def show(text):
    print(f"\n{text}\n", file=sys.stderr, flush=True)


onstart:
    from pitchspell.study.planning.warm_up import warm_up

    warm_up(workflow.dag.needrun_jobs(), workflow.resource_settings.local_cores or 1)


onsuccess:
    if {"all", "published", "extended"} & {job.name for job in workflow.dag.targetjobs}:
        from pitchspell.study.planning.closing import run_summary

        show(run_summary(PLAN))


onerror:
    from pitchspell.study.planning.closing import failure_summary

    show(failure_summary(PLAN, workflow))
