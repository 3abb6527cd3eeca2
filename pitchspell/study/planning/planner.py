"""Work out the settings of the jobs that depend on the entries and on the plan."""

from collections.abc import Callable, Collection
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any, cast

from pitchspell.study import settings as typed
from pitchspell.study.digests import digests
from pitchspell.study.planning import presets
from pitchspell.study.planning.entries import Training
from pitchspell.study.planning.plan import PUBLISHED_CORPUS, Plan
from pitchspell.study.planning.planned import Planned, conversion, planned
from pitchspell.study.planning.sources import Rule


class Planner:
    """The source of each job's settings, for one plan.

    `rule_of` gives what `own_rule` says of an entry's rule, and `deployment` names the methods, such as
    ``conda``, with which Snakemake was told to deploy software.
    """

    def __init__(
        self,
        plan: Plan,
        rule_of: Callable[[str], tuple[dict[str, Any], set[Path]]],
        deployment: Collection[str],
    ) -> None:
        self._plan, self._config, self._rule_of, self._deployment = plan, plan.config, rule_of, deployment
        # Snakemake asks more than once, and must get the same answer even if a file has changed meanwhile.
        self.conversion = cache(lambda name, edition: conversion(plan.config.corpora[name], edition))
        self.prediction = cache(self._prediction)

    def corpus(self, job: str, name: str) -> Planned:
        """Return the settings of a job that takes the source files of a corpus."""
        return planned(job, typed.CorpusSettings(self._config.corpora[name].pinned()))

    def inputs(self, job: str, corpus: str, name: str | None = None) -> Planned:
        """Return the settings of the job that makes a corpus's folds, or its CSV for any rule or an entry."""
        if job == "folds":
            work = self._config.corpora[corpus].work
            return planned(job, typed.InputSettings(corpus, folds=self._config.folds, work=work))
        return planned(
            job, typed.InputSettings(corpus, self._config.entries[name].needs.uses if name else ())
        )

    def training(self, corpus: str, name: str, fold: int | None = None) -> Planned:
        """Return the settings of the job that trains an entry for one fold of a corpus."""
        entry = self._config.entries[name]
        training, needs = cast(Training, entry.training), entry.needs
        settings = typed.TrainingSettings(
            corpus, name, training.function, training.parameters, needs.uses, digests(needs.depends)
        )
        settings = replace(
            settings, folds=self._config.folds, work=self._config.corpora[corpus].work, fold=fold
        )
        return planned(
            "train_fold", settings, (), training.function.partition(":")[0], map(Path, needs.depends)
        )

    def _prediction(self, corpus: str, name: str) -> Planned:
        """Return the settings of a job that spells a corpus with an entry."""
        entry = self._config.entries[name]
        source, environment, named = entry.source, self.environment(name), entry.source.files()
        rule, watched = self._rule_of(name) if isinstance(source, Rule) else ({}, set())
        files = digests([*named, *entry.needs.depends, *filter(None, environment.values())])
        modules = (Rule(name) if entry.is_spelt_elsewhere else source).modules
        scoring = cast(typed.ScoringSettings, self.scoring(corpus, name).settings) if source.is_ours else None
        if scoring:
            modules |= {"scoring": "pitchspell.study.jobs.score", **scoring.modules}
        settings = typed.PredictionSettings(
            *(corpus, name, source.kind, source.target, entry.parameters, modules, entry.needs.uses, files),
            environment=environment if entry.has_environment else {},
            rule=rule,
            training=cast(typed.TrainingSettings, self.training(corpus, name).settings)
            if entry.training
            else None,
            scoring=scoring,
        )
        scripts = (file for file in named if file.suffix == ".py")
        return planned(
            "predict", settings, modules.values(), source.code, {*watched, *map(Path, files)}, scripts
        )

    def environment(self, name: str) -> dict[str, str | None]:
        """Return the environment in which an entry really runs. Snakemake ignores one unless told not to."""
        needs = self._config.entries[name].needs
        return {
            "conda": needs.conda if "conda" in self._deployment else None,
            "container": needs.container if "apptainer" in self._deployment else None,
        }

    def scoring(self, corpus: str, name: str) -> Planned:
        """Return the settings of the job that scores an entry's predictions."""
        counting, truth = self._config.entries[name].counting, self._config.corpora[corpus].modified_truth
        as_meredith = counting == "melisma" and corpus == PUBLISHED_CORPUS
        modules = {"counting": "pitchspell.reproduction.melisma_counting"} if as_meredith else {}
        return planned(
            "score", typed.ScoringSettings(corpus, name, counting, truth, modules), modules.values()
        )

    def mean(self, name: str) -> Planned:
        """Return the settings of the job that averages other algorithms' counts."""
        parts = self._config.means[name].parts
        return planned("mean", typed.PredictionSettings(self._plan.study, name, "mean_of", parts))

    def sweep(self, name: str, batch: int) -> Planned:
        """Return the settings of one batch of a sweep."""
        sweep = self._config.sweeps[name]
        module = presets.resolve(sweep.preset, {})["module"]
        return planned(
            "sweep", typed.SweepSettings(name, module=module, batch=batch, **asdict(sweep)), (), module
        )

    def study(self, job: str) -> Planned:
        """Return the settings of a job that makes tables or pages from the scores."""
        plan, config = self._plan, self._config
        settings = typed.StudySettings(
            *(plan.study, plan.reproduces, plan.noisy, plan.left_out, config.headline, config.resampling),
            given={name: entry.given for name, entry in config.entries.items() if entry.given},
            methods={name: entry.source.method for name, entry in config.entries.items()}
            | dict.fromkeys(config.means, "expected count"),
            corpora={name: config.corpora[name].description() for name in plan.corpora},
        )
        return planned(job, settings)
