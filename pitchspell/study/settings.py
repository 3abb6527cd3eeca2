"""The settings of each job, as JSON.

Everything that selects a result is in them, the hash of the code included. Snakemake reruns a job when
they change, and keys its between-workflow cache by them.
"""

import json
import shlex
from dataclasses import asdict
from functools import cache
from pathlib import Path

from pitchspell.algorithms import registry
from pitchspell.study.config import Algorithm, module_file
from pitchspell.study.plan import Plan
from pitchspell.study.sources import source_hash


class Settings:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._config = plan, plan.config
        self._corpus = cache(lambda name: asdict(plan.config.corpora[name].pinned()))

    def fetch(self, corpus: str) -> str:
        return _json(corpus=self._corpus(corpus))

    def convert(self, corpus: str, edition: str) -> str:
        code = source_hash(_job("convert"), packages=("pitchspell.formats",))
        return _json(corpus=self._corpus(corpus), edition=edition, source_hash=code)

    def variant(self, variant: str) -> str:
        return _json(variant=variant, source_hash=source_hash(_job("variant")))

    def export(self, corpus: str) -> str:
        return _json(corpus=corpus, source_hash=source_hash(_job("export")))

    def spell(self, corpus: str, name: str) -> str:
        algorithm = self._config.algorithms[name]
        parameters = algorithm.parameters
        if algorithm.kind == "preset":
            parameters = asdict(registry.speller(algorithm.target, parameters).parameters)
        return _json(
            corpus=corpus,
            modified_truth=self._config.corpora[corpus].modified_truth,
            algorithm=name,
            kind=algorithm.kind,
            target=algorithm.target,
            parameters=parameters,
            counting=algorithm.counting,
            source_hash=_algorithm_hash(algorithm),
        )

    def sweep(self, name: str, batch: int) -> str:
        sweep = self._config.sweeps[name]
        code = source_hash(_job("sweep"), packages=(_family_module(sweep.preset),))
        return _json(sweep=name, **asdict(sweep), batch=batch, source_hash=code)

    def summarise(self, job: str) -> str:
        """For the jobs that make tables and pages from the scores."""
        plan, config = self._plan, self._config
        return _json(
            study=plan.study,
            reproduces=plan.reproduces,
            noisy=plan.noisy,
            left_out=plan.left_out,
            headline=config.headline,
            resampling=config.resampling,
            source_hash=source_hash(_job(job), packages=("pitchspell.report",) if job == "report" else ()),
        )


def _json(**settings: object) -> str:
    return json.dumps(settings, default=str)


def _job(name: str) -> str:
    return f"pitchspell.study.jobs.{name}"


def _family_module(preset: str) -> str:
    family = registry.speller(preset).family
    return next(module for module, found in registry.families().items() if found is family)


def _algorithm_hash(algorithm: Algorithm) -> str:
    modules = [_job("mean" if algorithm.kind == "mean_of" else "spell")]
    if algorithm.counting == "melisma":
        modules.append("pitchspell.evaluation.melisma_counting")
    if algorithm.kind == "preset":
        return source_hash(*modules, packages=(_family_module(algorithm.target),))
    files: tuple[Path, ...] = ()
    if algorithm.kind == "function":
        files = (module_file(algorithm.target),)
    elif algorithm.kind == "command":
        files = _files_named_in(algorithm.target)
    return source_hash(*modules, files=files)


def _files_named_in(command: str) -> tuple[Path, ...]:
    try:
        return tuple(path for path in map(Path, shlex.split(command)) if path.is_file())
    except (ValueError, OSError):  # the shell will say what is wrong with the command
        return ()
