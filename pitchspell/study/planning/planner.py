"""Work out the settings of the jobs that depend on the entries and on the plan."""

from collections.abc import Callable, Collection
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any, cast

from pitchspell.study import settings as typed
from pitchspell.study.digests import digests
from pitchspell.study.planning import paths, presets
from pitchspell.study.planning.entries import Entry
from pitchspell.study.planning.plan import PUBLISHED_CORPUS, Plan, Run
from pitchspell.study.planning.planned import Planned, conversion, planned
from pitchspell.study.planning.records import is_converted, is_current
from pitchspell.study.planning.sources import Rule

_SKETCHES = Path(__file__).parents[3] / "data" / "training" / "sketches"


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
        return planned(job, typed.CorpusSettings(self._config.fetched[name].pinned()))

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
        training, needs = entry.training, entry.needs
        settings = typed.TrainingSettings(
            corpus, name, str(training.train), training.parameters, needs.uses, digests(needs.depends)
        )
        settings = replace(
            settings, folds=self._config.folds, work=self._config.corpora[corpus].work, fold=fold
        )
        return planned(
            "train_fold", settings, (), str(training.train).partition(":")[0], map(Path, needs.depends)
        )

    def _prediction(self, corpus: str, name: str) -> Planned:
        """Return the settings of a job that spells a corpus with an entry."""
        entry = self._config.entries[name]
        source, environment, named = entry.source, self.environment(name), entry.source.files()
        rule, watched = self._rule_of(name) if isinstance(source, Rule) else ({}, set())
        files = digests([*named, *entry.needs.depends, *filter(None, environment.values())])
        modules = (Rule(name, name) if entry.is_spelt_elsewhere else source).modules
        scoring = cast(typed.ScoringSettings, self.scoring(corpus, name).settings) if source.is_ours else None
        if entry.needs.downloads:
            modules |= {"fetching": "pitchspell.corpora.fetch"}
        if scoring:
            modules |= {"scoring": "pitchspell.study.jobs.score", **scoring.modules}
        settings = typed.PredictionSettings(
            *(corpus, name, source.kind, source.target, entry.parameters, modules, entry.needs.uses, files),
            environment=environment if entry.has_environment else {},
            rule=rule,
            requires=entry.needs.requires,
            downloads=entry.needs.downloads,
            training=cast(typed.TrainingSettings, self.training(corpus, name).settings)
            if entry.training.train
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

    def is_stored(self, run: Run) -> bool:
        """Return whether the predictions of a run are there, and were made as they would be now."""
        path = Path(paths.SPELLINGS.format(**run._asdict()))
        if not (path.exists() and is_current(path, self.prediction(run.corpus, run.algorithm))):
            return False
        return is_converted(self._config.corpora[run.corpus])

    def sketches(self) -> dict[str, Path | None]:
        """Return the sketches of each training corpus: our file, one to be made, or else None."""
        entries = (self._config.entries.get(name) for name in self._plan.algorithms)
        files = {
            name: _SKETCHES / f"{name}.parquet"
            for entry in entries
            if entry
            for name in entry.training.corpora
        }
        missing = self._plan.availability.unavailable(name for name in files if not files[name].exists())
        return {
            name: file
            if file.exists()
            else None
            if name in missing
            else Path(paths.SKETCHES.format(corpus=name))
            for name, file in files.items()
        }

    def seen(self) -> Planned:
        """Return the settings of the job that finds what each algorithm has seen."""
        return planned("seen", typed.SeenSettings(self._of_entries(lambda entry: entry.training.trained_on)))

    def study(self, job: str) -> Planned:
        """Return the settings of a job that makes tables or pages from the scores."""
        plan, config = self._plan, self._config
        ranked = [name for name in config.ranked if name in plan.algorithms]
        unknown = {name for name, file in self.sketches().items() if not file}
        settings = typed.StudySettings(
            *(plan.study, plan.reproduces, plan.noisy, plan.left_out, ranked, config.resampling),
            given=self._of_entries(lambda entry: entry.given),
            methods={name: config.algorithms[name].about.label for name in plan.algorithms},
            citations=self._of_entries(lambda entry: entry.about.citation),
            caveats=self._of_entries(lambda entry: entry.about.caveat),
            trained_on=self._of_entries(lambda entry: entry.training.trained_on),
            unchecked=list(self._of_entries(lambda entry: unknown.intersection(entry.training.corpora))),
            left_out_entries=plan.left_out_entries,
            corpora={name: config.corpora[name].description() for name in plan.corpora},
        )
        return planned(job, settings)

    def _of_entries(self, part: Callable[[Entry], Any]) -> dict[str, Any]:
        """Return something of each entry of the plan that has it, by the entry's name."""
        entries = (entry for name, entry in self._config.entries.items() if name in self._plan.algorithms)
        return {entry.name: value for entry in entries if (value := part(entry))}
