"""Decide, from the record that each stored table carries, which results are still current.

Snakemake keeps a record of its own, but only of what it planned, and only in ``.snakemake/``. Ours says what
a job really used, and stays with the result when that is copied. A file with no record, such as a CSV, is
current if a current result was made from it. Failing that, Snakemake must remember making it.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from pitchspell.corpora.corpus import Corpus
from pitchspell.errors import PitchspellError
from pitchspell.study.digests import digests, input_digests
from pitchspell.study.planning import paths
from pitchspell.study.planning.code import PACKAGE
from pitchspell.study.planning.planned import Planned, conversion

Job = Any  # of Snakemake


def is_current(result: Path, planned: Planned, inputs: Sequence[Path] | None = None) -> bool:
    """Return whether a table is whole, and was made with these settings and any `inputs` that are given."""
    from pitchspell.storage import read_provenance  # late, because only the submitting host needs polars

    with suppress(PitchspellError):
        for step in read_provenance(result).values():
            if step.get("settings_digest") == planned.digest:
                then, files = step["input_digests"], step.get("files", {})
                now = then if inputs is None else input_digests(inputs)
                # `outdated_outputs` judges an input that is gone by the record that it left here.
                same = len(now) == len(then) and all(a in (b, None) for a, b in zip(now, then, strict=True))
                return same and digests(files).items() <= files.items()
    return False


def is_converted(corpus: Corpus) -> bool:
    """Return whether all tables that are read from a corpus's source files are current."""
    editions = {"clean": "clean", "movements": "clean", "problems": "clean"} | {e: e for e in corpus.editions}
    tables = {Path(paths.NOTES.format(corpus=corpus.name, variant=name)): e for name, e in editions.items()}
    return all(
        path.exists() and is_current(path, conversion(corpus, edition)) for path, edition in tables.items()
    )


def planned_for(job: Job) -> Planned | None:
    """Return the settings of one of our jobs, or None for a job of another rule."""
    settings = job.params.get("settings")
    return settings if isinstance(settings, Planned) else None


def has_ticket(job: Job) -> bool:
    """Return whether a job runs one of our `jobs`, and not a command of the user's."""
    return "-m pitchspell.study " in (job.rule.shellcmd or "") and planned_for(job) is not None


def recorded_inputs(job: Job) -> list[Path]:
    """Return the inputs that decide a job's result. A receipt or a list of movements adds nothing."""
    named = (files for name, files in job.input.items() if name not in ("receipt", "movements"))
    return [Path(file) for files in named for file in ([files] if isinstance(files, str) else files)]


def outdated_outputs(dag: Any) -> Iterator[Any]:
    """Yield the outputs that Snakemake must make again, whatever else it thinks of them."""

    @cache
    def stored(job: Job) -> list[Path] | None:
        """Return those of its tables that exist, or None if it is not a job of ours that makes tables."""
        tables = [Path(file) for file in job.output if file.endswith(".parquet")]
        return [table for table in tables if table.exists()] if tables and planned_for(job) else None

    def sources_are_current(job: Job, tables: list[Path]) -> bool:
        """A source may be gone, as after a failure. The `tables` must then carry its current record."""
        for source in (source for source in dag.dependencies[job] if stored(source) is not None):
            if stored(source) and not verdict(source):
                return False
            if not stored(source):
                heirs = [table for table in tables if _is_of(table, source)]
                if not (heirs and sources_are_current(source, heirs)):
                    return False
        return True

    @cache
    def verdict(job: Job) -> bool | None:
        """Return whether a job's outputs are current, or None if no record says."""
        if (tables := stored(job)) is None:
            return any(map(verdict, dag.depending[job])) or None
        if not tables:
            return None
        return all(_is_of(table, job) for table in tables) and sources_are_current(job, tables)

    for job in (job for level in dag.toposorted() for job in level):
        # Of a user's rules, we answer only for those that write an entry's names.
        readers = (each for each in dag.depending[job] if {*job.output} & {*(each.input.get("names") or ())})
        if not (planned := planned_for(job) or next(filter(None, map(planned_for, readers)), None)):
            continue
        outputs = [file for file in job.output if Path(file).exists()]
        # A job without a ticket has not looked whether the user's files changed while it waited or ran.
        watched = [] if has_ticket(job) else [f for f in planned.watched if not f.is_relative_to(PACKAGE)]
        if verdict(job) and planned_for(job):
            _make_newer(outputs, job.input)
        elif verdict(job) is False or (verdict(job) is None and not _is_remembered(dag, outputs, watched)):
            yield from outputs


def _is_of(table: Path, job: Job) -> bool:
    return is_current(table, job.params.settings, recorded_inputs(job))


def _is_remembered(dag: Any, outputs: Sequence[Any], watched: Sequence[Path]) -> bool:
    """Return whether Snakemake made these files, and neither they nor the `watched` ones changed since."""
    for output in outputs:
        if not (record := dag.workflow.persistence.metadata(output)):
            return False
        files = Path(output).rglob("*") if Path(output).is_dir() else [Path(output)]
        if abs(max((file.lstat().st_mtime for file in files), default=0) - record.endtime) > 0.001:
            return False
        if any(file.exists() and file.stat().st_ctime > record.starttime for file in watched):
            return False
    return True


def _make_newer(outputs: Sequence[str], inputs: Sequence[str]) -> None:
    """Copying can leave a current result older than its inputs, and Snakemake would then make it again."""
    times = [
        Path(file, ".snakemake_timestamp") if Path(file).is_dir() else Path(file)
        for file in (*outputs, *inputs)
    ]
    newest = max((file.stat().st_mtime_ns for file in times[len(outputs) :] if file.exists()), default=0)
    for output in times[: len(outputs)]:
        with suppress(OSError):
            if output.lstat().st_mtime_ns < newest:
                os.utime(output, ns=(newest, newest), follow_symlinks=False)
