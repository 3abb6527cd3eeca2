"""The settings of each job, as JSON.

Everything that selects a result is in them, the hash of the code included. Snakemake reruns a job when
they change, and keys its between-workflow cache by them.
"""

import json
import shlex
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from pitchspell.algorithms import registry
from pitchspell.corpora.corpus import DESCRIPTIVE, Corpus
from pitchspell.errors import PitchspellError
from pitchspell.formats import FORMATS, detect
from pitchspell.study.plan import SONATAS, Plan
from pitchspell.study.sources import source_hash


class Settings:
    """The source of each job's settings, for one plan."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._config = plan, plan.config
        self._corpus = cache(lambda name: _without_descriptions(plan.config.corpora[name].pinned()))
        self._readers = cache(lambda name: _readers(plan.config.corpora[name]))

    def descriptions(self) -> dict[str, dict[str, Any]]:
        """Return the `DESCRIPTIVE` keys of each corpus, which must not make its notes be read again."""
        return {
            name: {key: getattr(c, key) for key in DESCRIPTIVE} for name, c in self._config.corpora.items()
        }

    def fetch(self, corpus: str) -> str:
        """Return the settings of the job that fetches a corpus."""
        return self.of("fetch", corpus=self._corpus(corpus))

    def convert(self, corpus: str, edition: str) -> str:
        """Return the settings of the job that reads one edition of a corpus."""
        return self.of("convert", self._readers(corpus), corpus=self._corpus(corpus), edition=edition)

    def op109(self) -> str:
        """Return the settings of the job that spells Chew and Chen's test piece."""
        return self.of("op109", corpus=self._corpus(SONATAS))

    def spell(self, corpus: str, name: str) -> str:
        """Return the settings of a job that spells a corpus with the algorithm `name`."""
        algorithm = self._config.algorithms[name]
        kind, target, parameters = algorithm.kind, algorithm.target, algorithm.parameters
        # The job imports these by name, so that it depends on no other algorithm's code.
        modules = {"speller": _family_module(target) if kind == "preset" else "pitchspell.study.external"}
        if algorithm.counting == "melisma":
            modules["counting"] = "pitchspell.reproduction.melisma_counting"
        if kind == "preset":
            parameters = asdict(registry.speller(target, parameters).parameters)
        return self.of(
            "mean" if kind == "mean_of" else "spell",
            modules.values(),
            speller=target.partition(":")[0] if kind == "function" else modules["speller"],
            files=_files_named_in(target) if kind == "command" else (),
            corpus=corpus,
            modified_truth=self._config.corpora[corpus].modified_truth,
            algorithm=name,
            kind=kind,
            target=target,
            parameters=parameters,
            counting=algorithm.counting,
            modules=modules,
        )

    def sweep(self, name: str, batch: int) -> str:
        """Return the settings of one batch of a sweep. Batches are counted from 0."""
        sweep = self._config.sweeps[name]
        module = _family_module(sweep.preset)
        return self.of("sweep", speller=module, sweep=name, **asdict(sweep), batch=batch, module=module)

    def summarise(self, job: str) -> str:
        """Return the settings of a job that makes tables or pages from the scores."""
        plan, config = self._plan, self._config
        described: dict[str, Any] = {"corpora": {name: self.descriptions()[name] for name in plan.corpora}}
        return self.of(
            job,
            study=plan.study,
            reproduces=plan.reproduces,
            noisy=plan.noisy,
            left_out=plan.left_out,
            headline=config.headline,
            resampling=config.resampling,
            **(described if job == "inventory" else {}),
        )

    @staticmethod
    def of(
        job: str,
        by_name: Iterable[str] = (),
        speller: str | None = None,
        files: tuple[Path, ...] = (),
        **settings: Any,
    ) -> str:
        """Return `settings` as JSON, with the hash of the code of a module of `jobs`.

        `by_name` lists the modules that the job imports at run time. `speller` and `files` are as for
        `source_hash`.
        """
        modules = "pitchspell.study.__main__", f"pitchspell.study.jobs.{job}", *by_name
        code = source_hash(*modules, speller=speller, files=files)
        return json.dumps(settings | {"source_hash": code}, default=str)


def _without_descriptions(corpus: Corpus) -> dict[str, Any]:
    """Return the keys of a corpus's entry that can change its notes."""
    return {key: value for key, value in asdict(corpus).items() if key not in DESCRIPTIVE}


def _readers(corpus: Corpus) -> list[str]:
    """Return the modules that may read a corpus. A repository of no stated format may need any."""
    formats = {corpus.format} if corpus.format else set(FORMATS) if corpus.repository else set()
    if not formats:
        root = corpus.local_root()
        for edition in ("clean", *corpus.editions):
            for file in corpus.movement_files(root, edition).values():
                with suppress(PitchspellError):  # the job lists the file as skipped
                    formats.add(detect(root / file))
    return sorted(FORMATS[format].module for format in formats)


def _family_module(preset: str) -> str:
    family = registry.speller(preset).family
    return next(module for module, found in registry.families().items() if found is family)


def _files_named_in(command: str) -> tuple[Path, ...]:
    try:
        return tuple(path for path in map(Path, shlex.split(command)) if path.is_file())
    except (ValueError, OSError):  # the shell will say what is wrong with the command
        return ()
