"""The settings of each job, as JSON.

Everything that selects a result is in them, the hash of the code included. Snakemake reruns a job when
they change, and keys its between-workflow cache by them.
"""

import json
from collections.abc import Callable, Collection, Iterable
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from pitchspell.corpora.corpus import DESCRIPTIVE, Corpus
from pitchspell.formats import FORMATS
from pitchspell.study import presets
from pitchspell.study.commands import files_named_in
from pitchspell.study.depends import digests
from pitchspell.study.entries import Algorithm
from pitchspell.study.plan import SONATAS, Plan
from pitchspell.study.sources import source_hash


class Settings:
    """The source of each job's settings, for one plan.

    `rule_of` describes the hand-written rule of an entry, and `deployment` names the methods, such as
    ``conda``, with which Snakemake was told to deploy software.
    """

    def __init__(
        self, plan: Plan, rule_of: Callable[[str], dict[str, Any]], deployment: Collection[str]
    ) -> None:
        self._plan, self._config = plan, plan.config
        self._rule_of, self._deployment = rule_of, deployment
        self._corpus = cache(lambda name: _without_descriptions(plan.config.corpora[name].pinned()))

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
        readers = sorted(FORMATS[format].module for format in self._plan.formats(corpus))
        return self.of("convert", readers, corpus=self._corpus(corpus), edition=edition)

    def op109(self) -> str:
        """Return the settings of the job that spells Chew and Chen's test piece."""
        return self.of("op109", corpus=self._corpus(SONATAS))

    def spell(self, corpus: str, name: str) -> str:
        """Return the settings of a job that spells a corpus with the algorithm `name`."""
        algorithm = self._config.algorithms[name]
        kind, target, parameters = algorithm.kind, algorithm.target, algorithm.parameters
        # The job imports these by name, so that it depends on no other algorithm's code.
        modules = {"speller": "pitchspell.study.external"}
        if kind == "preset":
            preset = presets.resolve(target, parameters)
            modules["speller"], parameters = preset["module"], preset["parameters"]
        if algorithm.counting == "melisma":
            modules["counting"] = "pitchspell.reproduction.melisma_counting"
        named = files_named_in(target) if kind == "command" else []
        environment = self._environment(algorithm)
        return self.of(
            "mean" if kind == "mean_of" else "spell",
            modules.values(),
            speller=target.partition(":")[0] if kind == "function" else modules["speller"],
            scripts=tuple(file for file in named if file.suffix == ".py"),
            corpus=corpus,
            modified_truth=self._config.corpora[corpus].modified_truth,
            algorithm=name,
            kind=kind,
            target=target,
            parameters=parameters,
            counting=algorithm.counting,
            modules=modules,
            uses=algorithm.uses,
            files=digests([*named, *algorithm.depends, *filter(None, environment.values())]),
            **({"environment": environment} if algorithm.has_environment else {}),
            **({"rule": self._rule_of(name)} if kind == "rule" else {}),
        )

    def _environment(self, algorithm: Algorithm) -> dict[str, str | None]:
        """Return the environment in which a command really runs. Snakemake ignores one unless told not to."""
        return {
            "conda": algorithm.conda if "conda" in self._deployment else None,
            "container": algorithm.container if "apptainer" in self._deployment else None,
        }

    def folds(self, corpus: str) -> str:
        """Return the settings of the job that divides a corpus into folds."""
        return self.of(
            "folds", corpus=corpus, folds=self._config.folds, work=self._config.corpora[corpus].work
        )

    def train(self, corpus: str, name: str, fold: int) -> str:
        """Return the settings of the job that trains the algorithm `name` for one fold of a corpus."""
        algorithm = self._config.algorithms[name]
        return self.of(
            "train_fold",
            speller=str(algorithm.train).partition(":")[0],
            corpus=corpus,
            algorithm=name,
            target=algorithm.train,
            parameters=algorithm.train_parameters,
            uses=algorithm.uses,
            files=digests(algorithm.depends),
            folds=self._config.folds,
            work=self._config.corpora[corpus].work,
            fold=fold,
        )

    def export(self, corpus: str, name: str | None) -> str:
        """Return the settings of the job that writes a corpus as CSV, for all rules or for one entry."""
        return self.of("export", corpus=corpus, uses=self._config.algorithms[name].uses if name else ())

    def sweep(self, name: str, batch: int) -> str:
        """Return the settings of one batch of a sweep. Batches are counted from 0."""
        sweep = self._config.sweeps[name]
        module = presets.resolve(sweep.preset, {})["module"]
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
            given={name: entry.given for name, entry in config.algorithms.items() if entry.given},
            **(described if job == "inventory" else {}),
        )

    @staticmethod
    def of(
        job: str,
        by_name: Iterable[str] = (),
        speller: str | None = None,
        scripts: tuple[Path, ...] = (),
        **settings: Any,
    ) -> str:
        """Return `settings` as JSON, with the hash of the code of a module of `jobs`.

        `by_name` lists the modules that the job imports at run time. `speller` is a speller's module, and
        `scripts` are the Python files that its command runs.
        """
        modules = "pitchspell.study.__main__", f"pitchspell.study.jobs.{job}", *by_name
        code = source_hash(*modules, speller=speller, files=scripts)
        return json.dumps(settings | {"source_hash": code}, default=str)


def _without_descriptions(corpus: Corpus) -> dict[str, Any]:
    """Return the keys of a corpus's entry that can change its notes."""
    return {key: value for key, value in asdict(corpus).items() if key not in DESCRIPTIVE}
