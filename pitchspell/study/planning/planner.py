"""Work out the settings of the jobs that depend on the entries and on the plan."""

import json
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any, cast

from pitchspell.study import settings as typed
from pitchspell.study.digests import digests
from pitchspell.study.planning import paths, presets
from pitchspell.study.planning.entries import Entry, corpora_in
from pitchspell.study.planning.environments import SCRIPT
from pitchspell.study.planning.models import ONCE, Model
from pitchspell.study.planning.plan import PUBLISHED_CORPUS, Plan, Run
from pitchspell.study.planning.planned import Planned, conversion, planned
from pitchspell.study.planning.records import is_converted, is_current
from pitchspell.study.planning.sources import Function, Rule
from pitchspell.study.users_code import filled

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
        self.prediction, self.training = cache(self._prediction), cache(self._training)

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

    def _training(self, corpus: str, name: str, model: Model | None = None) -> Planned:
        """Return the settings of the jobs that train one model of an entry, or else of all its models."""
        entry = self._config.entries[name]
        training, train = entry.training, str(entry.training.train)
        corpus = ONCE if training.train_on else corpus
        named, environment = _named_files(entry, train), self.environment(name)
        files = digests([*named, *entry.needs.depends, *filter(None, environment.values())])
        settings = typed.TrainingSettings(
            *(corpus, name, train, training.parameters, entry.needs.uses, files),
            folds=0 if training.train_on else self._config.folds,
            work=not training.train_on and self._config.corpora[corpus].work,
            train_on=training.train_on,
            environment=environment if entry.has_environment else {},
            downloads={key: download.digest for key, download in entry.needs.downloads.items()},
        )
        settings = replace(settings, **model._asdict()) if model else replace(settings, seeds=training.seeds)
        module = train.partition(":")[0] if isinstance(entry.source, Function) else None
        return planned("train_fold", settings, (), module, map(Path, files), self._scripts(entry, named))

    def training_notes(self, corpus: str, name: str, fold: str) -> Planned:
        """Return the settings of the job that writes the notes on which a command trains."""
        entry = self._config.entries[name]
        settings = typed.TrainingSettings(
            corpus, name, "", uses=entry.needs.uses, train_on=entry.training.train_on
        )
        return planned("train_fold", replace(settings, fold=Model.parse(fold).fold))

    def _prediction(self, corpus: str, name: str) -> Planned:
        """Return the settings of a job that spells a corpus with an entry."""
        entry = self._config.entries[name]
        source, environment = entry.source, self.environment(name)
        named = _named_files(entry, source.target)
        rule, watched = self._rule_of(name) if isinstance(source, Rule) else ({}, set())
        files = digests([*named, *entry.needs.depends, *filter(None, environment.values())])
        modules = (Rule(name, name) if entry.is_spelt_elsewhere else source).modules
        scoring = cast(typed.ScoringSettings, self.scoring(corpus, name).settings) if source.is_ours else None
        training = self.training(corpus, name) if entry.training.train else None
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
            training=cast(typed.TrainingSettings, training.settings) if training else None,
            scoring=scoring,
        )
        watched = {*watched, *map(Path, files), *(training.watched if training else ())}
        return planned(
            "predict", settings, modules.values(), source.code, watched, self._scripts(entry, named)
        )

    @staticmethod
    def _scripts(entry: Entry, named: list[Path]) -> list[Path]:
        ours = [SCRIPT] if entry.has_environment and isinstance(entry.source, Function) else []
        return [*ours, *(file for file in named if file.suffix == ".py")]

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
        if not sweep.preset:
            settings = typed.SweepSettings(
                name, "", "", presets.settings_of(sweep.grid), None, 1, 0, sweep.entry
            )
            return planned("sweep_entry", settings)
        preset = presets.resolve(sweep.preset, {})
        grid = presets.settings_of(sweep.grid) if preset["files"] else []
        files = digests(sorted({each[key] for each in grid for key in preset["files"] if each.get(key)}))
        settings = typed.SweepSettings(
            name, sweep.preset, preset["module"], sweep.grid, sweep.sample, sweep.batches, batch, files=files
        )
        return planned("sweep", settings, (), preset["module"], map(Path, files))

    def is_stored(self, run: Run) -> bool:
        """Return whether the predictions of a run are there, and were made as they would be now."""
        path = Path(paths.SPELLINGS.format(**run._asdict()))
        if not (path.exists() and is_current(path, self.prediction(run.corpus, run.algorithm))):
            return False
        return is_converted(self._config.corpora[run.corpus])

    def sketches(self) -> dict[str, Path | None]:
        """Return the sketches of each training corpus: our file, one to be made, or else None."""
        files: dict[str, Path | None] = {}
        read_anyway = corpora_in([*chain(*self._listed(lambda entry: entry.training.train_on).values())])
        for name in chain(*self._listed(lambda entry: entry.training.corpora).values()):
            files[name] = shipped = _SKETCHES / f"{name}.parquet"
            if name in read_anyway or not shipped.exists():
                is_missing = self._plan.availability.unavailable([name])
                files[name] = None if is_missing else Path(paths.SKETCHES.format(corpus=name))
        return files

    def seen(self) -> Planned:
        """Return the settings of the job that finds what each algorithm has seen."""
        return planned("seen", typed.SeenSettings(self._listed(lambda entry: entry.training.trained_on)))

    def key_ranking(self) -> Planned:
        """Return the settings of the job that ranks the key finders."""
        works = {name: self._config.corpora[name].work for name in self._plan.key_corpora}
        return planned("rank_keys", typed.KeySettings(works, self._config.resampling))

    def study(self, job: str) -> Planned:
        """Return the settings of a job that makes tables or pages from the scores."""
        plan, config = self._plan, self._config
        ranked = [name for name in config.ranked if name in plan.algorithms]
        unknown = {name for name, file in self.sketches().items() if not file}
        settings = typed.StudySettings(
            *(plan.study, plan.reproduces, plan.noisy, plan.left_out, ranked, config.resampling),
            given=self._listed(lambda entry: entry.given),
            methods={name: config.algorithms[name].about.label for name in plan.algorithms},
            citations=self._of_entries(lambda entry: entry.about.citation),
            caveats=self._of_entries(lambda entry: entry.about.caveat),
            trained_on=self._listed(lambda entry: entry.training.trained_on),
            unchecked=list(self._listed(lambda entry: unknown.intersection(entry.training.corpora))),
            left_out_entries=plan.left_out_entries,
            corpora={
                name: config.corpora[name].description()
                for name in dict.fromkeys([*plan.corpora, *plan.sweeps.values(), *plan.key_corpora])
            },
        )
        return planned(job, settings)

    def supplement(self, config: Mapping[str, Any]) -> Planned:
        """Return the settings of the supplement. It omits the mirrors, which are folders of this machine."""
        shared = json.loads(json.dumps({k: v for k, v in config.items() if k != "mirrors"}, default=str))
        study = cast(typed.StudySettings, self.study("summary").settings)
        return planned("supplement", typed.SupplementSettings(study, shared))

    def _of_entries(self, part: Callable[[Entry], Any]) -> dict[str, Any]:
        """Return something of each entry of the plan that has it, by the entry's name."""
        entries = (entry for name, entry in self._config.entries.items() if name in self._plan.algorithms)
        return {entry.name: value for entry in entries if (value := part(entry))}

    def _listed(self, part: Callable[[Entry], Iterable[str]]) -> dict[str, list[str]]:
        """Return a list for each algorithm of the plan that has one. A mean has the items of its parts."""

        def items(name: str) -> list[str]:
            mean = self._config.means.get(name)
            return [*chain(*map(items, mean.parts))] if mean else [*part(self._config.entries[name])]

        return {name: list(dict.fromkeys(found)) for name in self._plan.algorithms if (found := items(name))}


def _named_files(entry: Entry, text: str) -> list[Path]:
    """Return the files that an entry's command names, also through its parameters. Downloads have digests."""
    given = {key: value for key, value in entry.parameters.items() if key not in entry.needs.downloads}
    return entry.source.files(filled(text, given))
