"""Join in where Snakemake builds its graph of jobs. This is the one place that relies on its internals."""

import json
import pickle
import shlex
import sys
from collections.abc import Collection, Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import snakemake.workflow

from pitchspell.files import write_text
from pitchspell.study.digests import first_state
from pitchspell.study.planning import records
from pitchspell.study.planning.code import PACKAGE
from pitchspell.study.planning.environments import COPIED_SCRIPT, SCRIPT
from pitchspell.study.planning.plan import Plan
from pitchspell.study.planning.planned import Planned
from pitchspell.study.ticket import FOLDER, Ticket

_DECISIONS = FOLDER / "decisions.json"
_RUN = {
    "command": shlex.join(["snakemake", *sys.argv[1:]]),
    "started": datetime.now(UTC).isoformat(timespec="seconds"),
    "snakemake": snakemake.__version__,
}


def host_decisions(workflow: Any) -> dict[str, Any]:
    """Return, in a cluster job, the host's ``config`` and its ``reasons`` for leaving corpora out."""
    return {} if workflow.is_main_process or not _DECISIONS.exists() else json.loads(_DECISIONS.read_bytes())


def extend_dag(plan: Plan, config: dict[str, Any], entry_rules: Collection[str]) -> None:
    """Make Snakemake check the stored results, and write a ticket for each job that it is about to run."""

    class DAG(snakemake.workflow.DAG):  # type: ignore[misc]
        async def init(self, *arguments: Any, **options: Any) -> None:
            # An entry's rule only predicts, but as a target it also stands for the scores.
            for rule in (rule for rule in self.targetrules if rule.name in entry_rules):
                spellings = map(str, rule.output.get("spellings") or ())
                self.targetfiles |= {
                    file.replace("results/spellings/", "results/errors/") for file in spellings
                }
            # Snakemake's default limit of 100 jobs a second is never reached. To keep it, the scheduler
            # would wake up once a second for every job that has ended, at a great cost in CPU time.
            limit = getattr(self.workflow.scheduling_settings, "max_jobs_per_timespan", None)
            if limit and (limit.max_jobs, limit.timespan) == (100, 1):
                self.workflow.scheduling_settings.max_jobs_per_timespan = None
            await super().init(*arguments, **options)

        async def check_incomplete(self) -> None:
            await super().check_incomplete()
            # With `--rerun-triggers mtime`, a user asks to keep results whatever has changed.
            if self.workflow.is_main_process and "PARAMS" in {
                each.name for each in self.workflow.rerun_triggers
            }:
                self.forcefiles.update(records.outdated_outputs(self))

        def update_groups(self) -> None:
            # Slurm's plugin does not tell a node which jobs share its submission. The node would then take
            # them for separate groups, and run them one after another, each in a new Snakemake.
            if not self.workflow.is_main_process:
                groups = (job.group for job in self.needrun_jobs() if job.group)
                self.workflow.group_settings.group_components = dict.fromkeys(groups, sys.maxsize)
            super().update_groups()

        async def postprocess(self, *arguments: Any, **options: Any) -> None:
            """Snakemake calls this once it has locked the folder."""
            await super().postprocess(*arguments, **options)
            if self.workflow.is_main_process and options.get("check_initial") and (notice := plan.notice()):
                print(f"\n{notice}\n", file=sys.stderr, flush=True)
            if self.workflow.is_main_process and options.get("check_initial"):
                _check_threads(self.needrun_jobs(), self.workflow)
            if self.workflow.is_main_process and not self.workflow.dryrun:
                write_text(
                    _DECISIONS,
                    json.dumps({"config": config, "reasons": plan.availability.reasons}, default=str),
                )
                write_text(COPIED_SCRIPT, SCRIPT.read_text(encoding="utf-8"))
                for job in self.needrun_jobs():
                    if (
                        (planned := records.planned_for(job))
                        and records.has_ticket(job)
                        and not self.is_running(job)
                    ):
                        _write_ticket(job, planned)
                    if planned and planned.job == "report":
                        _remove_stale_tables({str(file) for each in self.jobs for file in each.output})

    snakemake.workflow.DAG = DAG


def _check_threads(jobs: Iterable[Any], workflow: Any) -> None:
    """Snakemake would silently give a job fewer threads than it asks for. On a cluster that is refused."""
    asked = {job.rule.name: (job.rule.resources["_cores"], job.threads, job.is_local) for job in jobs}
    for name, (resource, given, is_local) in asked.items():
        if isinstance(threads := getattr(resource, "_value", resource), int) and given < threads:
            message = f"{name} asks for {threads} threads, but --cores allows only {given}"
            if not (workflow.local_exec or is_local):
                sys.exit(f"error: {message}. Raise cores in the profile.")
            print(f"warning: {message}", file=sys.stderr)


def _write_ticket(job: Any, planned: Planned) -> None:
    named = (item for item in (*job.input.items(), *job.output.items()) if item[1])
    files = {name: Path(files) if isinstance(files, str) else list(map(Path, files)) for name, files in named}
    ticket = Ticket(
        *(planned.job, planned.settings, planned.digest, files, records.recorded_inputs(job)),
        outputs=list(map(Path, job.output)),
        log=Path(job.log[0]),
        watched={file: first_state(file) for file in planned.watched},
        run=_RUN,
    )
    if planned.job == "predict":
        ticket.doubtful = [f for f in planned.watched if f.suffix != ".py" and not f.is_relative_to(PACKAGE)]
    path = Path(f"{FOLDER}/{job.log[0]}.ticket")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(pickle.dumps(ticket))


def _remove_stale_tables(current: set[str]) -> None:
    """Remove the tables of sweeps and experiments that are no longer part of the study."""
    sweeps = (f"sweeps/{folder.name}" for folder in Path("results/sweeps").glob("*/*"))
    civ = ("civ-parameters", "civ-weights", "civ-baum-welch")
    for name in (*sweeps, *civ, "chew-chen-classes", "chew-chen-op109", "ps13-ties"):
        if (table := f"results/tables/{name}.csv") not in current:
            Path(table).unlink(missing_ok=True)
