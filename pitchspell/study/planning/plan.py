"""Which algorithm runs on which variant of which corpus, for each target."""

import json
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from pitchspell.corpora.columns import further_columns
from pitchspell.errors import PitchspellError
from pitchspell.study.planning import paths
from pitchspell.study.planning.availability import Availability
from pitchspell.study.planning.config import Config
from pitchspell.study.planning.entries import corpora_in

PUBLISHED_CORPUS = "meredith"
EMBEDDED_CORPUS = "music21"
SONATAS = "beethoven-piano-sonatas"  # has the movement on which Chew and Chen tested their own versions
GENERATED = r"noisy-\d+|tempo-\d+(?:\.\d+)?"  # the variants that we make of any corpus
KEYS_TABLE = paths.TABLE.format(table="keys")
_EDITIONS = ("noisy", "tatum")
_STAND_IN_FOR_NOISY = "noisy-1"


class Run(NamedTuple):
    """One algorithm on one variant of one corpus."""

    corpus: str
    variant: str
    algorithm: str


class Plan:
    """The runs that the config and the targets ask for, on the corpora that are available.

    `targets` is a function, because Snakemake knows the targets only after it has read the rules. `is_stored`
    says whether the current predictions of a run are at hand.
    """

    def __init__(
        self,
        config: Config,
        availability: Availability,
        targets: Callable[[], Collection[str]],
        is_stored: Callable[[Run], bool] = lambda _: False,
    ):
        self._is_stored = is_stored
        self._entries = {name: entry for name, entry in config.entries.items() if name in config.algorithms}
        self.config, self.availability, self._targets = config, availability, targets
        self.reproduces = not availability.unavailable([PUBLISHED_CORPUS])
        self.study = PUBLISHED_CORPUS if self.reproduces else EMBEDDED_CORPUS
        self._columns = cache(lambda corpus: further_columns(config.corpora[corpus]))
        if not self.reproduces and PUBLISHED_CORPUS in config.corpora and _is_scored(PUBLISHED_CORPUS):
            raise PitchspellError(
                "the study must read its corpus again, and cannot. The results stay as they are.\n"
                f"{availability.reasons[PUBLISHED_CORPUS]}\nTo replace them with a study on the embedded "
                f"corpus, add --config 'corpora={{{PUBLISHED_CORPUS}: false}}'."
            )

    def fits(self, algorithm: str, corpus: str) -> bool:
        """Return whether it may run on a corpus, which must have its columns, and works to train on."""
        if not (entry := self.config.entries.get(algorithm)):
            return all(self.fits(part, corpus) for part in self.config.means[algorithm].parts)
        if entry.corpora is not None and corpus not in entry.corpora:
            return False
        if corpus in corpora_in(entry.training.train_on):
            return False
        if entry.training.train and not entry.training.train_on and not self.config.corpora[corpus].work:
            return False
        if entry.source.written_names:
            variants = self.config.further_variants
            own = self.variants_on_study(entry.variants) if corpus == self.study else variants
            return any(self._has_names(Run(corpus, variant, algorithm)) for variant in own)
        return not entry.needs.uses or self._columns(corpus).issuperset(entry.needs.uses)

    def _has_names(self, run: Run) -> bool:
        """Return False if a run is of a file of predictions that is not there."""
        if mean := self.config.means.get(run.algorithm):
            return all(self._has_names(run._replace(algorithm=part)) for part in mean.parts)
        path = self.config.entries[run.algorithm].source.written_names
        return not path or Path(path.format(**run._asdict())).is_file()

    @cached_property
    def on_further_corpora(self) -> list[str]:
        """Return the entries that run on further corpora: those that are ranked, or choose their corpora."""
        choosing = (
            name
            for name, entry in self._entries.items()
            if entry.needs.uses or entry.corpora or entry.training.train_on or entry.source.written_names
        )
        return list(dict.fromkeys([*self.config.ranked, *choosing]))

    def _is_wanted(self, name: str) -> bool:
        return not self.config.entries[name].extended or bool({"extended", name} & {*self._targets()})

    @cached_property
    def left_out_entries(self) -> dict[str, str]:
        """Return the reason why each wanted entry that cannot run here is left out, by its name."""
        return self.availability.unavailable_entries(filter(self._is_wanted, self._entries))

    @cached_property
    def sweeps(self) -> dict[str, str]:
        """Return the corpus of each sweep that can run, by the sweep's name."""
        return {name: self._corpus_of(name) for name in self.config.sweeps if not self._why_not_swept(name)}

    def _corpus_of(self, sweep: str) -> str:
        return self.config.sweeps[sweep].corpus or self.study

    def _why_not_swept(self, name: str) -> str | None:
        sweep, corpus = self.config.sweeps[name], self._corpus_of(name)
        if sweep.entry and not sweep.trials:
            return f"the entry {sweep.entry} is false."
        trials = [trial.name for trial in sweep.trials[:1]]
        reasons = self.availability.unavailable([corpus]) or self.availability.unavailable_entries(trials)
        if not reasons and trials and not self.fits(trials[0], corpus):
            return f"{sweep.entry} cannot run on {corpus}. Give the sweep another corpus."
        return next(iter(reasons.values()), None)

    def _takes_part(self, run: Run) -> bool:
        """Return whether a run is made, or else was made before and still joins the tables."""
        if mean := self.config.means.get(run.algorithm):
            return all(self._takes_part(run._replace(algorithm=part)) for part in mean.parts)
        can_run = self._is_wanted(run.algorithm) and run.algorithm not in self.left_out_entries
        return self._has_names(run) and (can_run or self._is_stored(run))

    def further_runs(self, algorithm: str) -> list[Run]:
        """Return the runs of an algorithm on the further corpora that have its columns."""
        corpora = (corpus for corpus in self.further if self.fits(algorithm, corpus))
        return [
            Run(corpus, variant, algorithm) for corpus in corpora for variant in self.config.further_variants
        ]

    @property
    def published_only(self) -> bool:
        """Return whether ``published`` is the only target."""
        return set(self._targets()) == {"published"}

    @cached_property
    def left_out(self) -> dict[str, str]:
        """Return the reason why each wanted corpus that is not available is left out, by its name."""
        has_run = Path(paths.TABLE.format(table="chew-chen-op109")).exists()  # it then needs no source file
        sonatas = [SONATAS] if self._wants_sonatas() and not self.published_only and not has_run else []
        wanted = [PUBLISHED_CORPUS, *self._further_wanted(), *sonatas, *self._key_corpora_wanted()]
        return self.availability.unavailable(dict.fromkeys(wanted))

    @cached_property
    def key_corpora(self) -> list[str]:
        """Return the corpora on which the key finders are ranked, if that is wanted or was done before."""
        return [name for name in self._key_corpora_wanted() if name not in self.left_out]

    def _key_corpora_wanted(self) -> list[str]:
        is_target = "keys" in self._targets() and "keys" not in self.config.algorithms
        is_wanted = is_target or KEYS_TABLE in self._targets() or Path(KEYS_TABLE).exists()
        return [name for name, corpus in self.config.corpora.items() if corpus.has_keys and is_wanted]

    def examines(self, algorithm: str) -> bool:
        """Return whether to repeat a paper's further experiments on an algorithm of the config."""
        return self.reproduces and algorithm in self.config.algorithms

    @property
    def has_sonatas(self) -> bool:
        """Return whether Chew and Chen's own versions are to run on their authors' test piece."""
        return self._wants_sonatas() and SONATAS not in self.left_out

    def _wants_sonatas(self) -> bool:
        return self.examines("chew-chen-two-phase") and SONATAS in self.config.corpora

    @cached_property
    def further(self) -> list[str]:
        """Return the wanted corpora that are available, other than the study's."""
        return [name for name in self._further_wanted() if name != self.study and name not in self.left_out]

    def _further_wanted(self) -> Collection[str]:
        if "extended" in self._targets():
            return self.config.corpora
        if self.published_only:
            return ()
        # Corpora that were scored before stay, so that the default target does not undo `extended`.
        scored = filter(_is_scored, self.config.corpora)
        return list(dict.fromkeys([*self.config.further_corpora, *scored]))

    def notice(self) -> str:
        """Return what was left out, why, and how to get it. The text is empty if nothing was left out."""
        fallback = f"The published corpus cannot be had, so the study runs on the embedded one ({self.study})"
        lines = [] if self.reproduces else [f"{fallback} and reproduces nothing."]
        lines += [f"Left out {reason}" for reason in self.left_out.values()]
        lines += [f"Left out {reason}" for reason in self.left_out_entries.values()]
        lines += [
            f"Left out the sweep {name}: {why}"
            for name in self.config.sweeps
            if (why := self._why_not_swept(name))
        ]
        if not self.published_only:
            wanted = filter(self._is_wanted, self.on_further_corpora)
            lines += [f"Left out {reason}" for name in wanted if (reason := self.why_unfit(name))]
        return "\n".join(lines)

    def why_unfit(self, algorithm: str) -> str | None:
        """Return why an algorithm can run on no corpus of the plan, or None if it can."""
        if self.fits(algorithm, self.study) or self.further_runs(algorithm):
            return None
        if not (entry := self.config.entries.get(algorithm)):
            return f"{algorithm}: not all of its parts run on {self.study}."
        if entry.corpora is not None and not set(entry.corpora) & {self.study, *self.further}:
            return f"{algorithm}: none of its corpora is in this run. Add one to further_corpora."
        if entry.source.written_names:
            return f"{algorithm}: no corpus and variant of this run has a file {entry.source.written_names}."
        if entry.training.train_on and not entry.needs.uses:
            return f"{algorithm}: it has no corpus to be tested on, besides those of train_on."
        needs = ", ".join(entry.needs.uses) or "several works"
        return f"{algorithm}: no corpus of this run has {needs}. Add one to further_corpora, such as music21."

    def study_variants(self, algorithm: str) -> list[str]:
        """Return the variants of the study's corpus on which an algorithm's own rule runs."""
        variants = self.variants_on_study(self.config.algorithms[algorithm].variants)
        return [variant for variant in variants if self._has_names(Run(self.study, variant, algorithm))]

    def variants_on_study(self, variants: Iterable[str]) -> list[str]:
        """Return the variants of the study's corpus that stand for `variants`, or ``clean`` if none does.

        Meredith's own editions exist for his corpus only. Elsewhere, seeded noise replaces his noise.
        """
        own = self.config.corpora[self.study].editions
        named = (_STAND_IN_FOR_NOISY if v == "noisy" and v not in own else v for v in variants)
        return list(dict.fromkeys(v for v in named if v in own or v not in _EDITIONS)) or ["clean"]

    @property
    def noisy(self) -> str:
        """Return the variant that is used as the papers' noisy corpus."""
        return self.variants_on_study(["noisy"])[0]

    @cached_property
    def robustness_variants(self) -> list[str]:
        """Return a variant for each noise seed, and then one for each tempo."""
        return [f"noisy-{seed}" for seed in self.config.noise_seeds] + [
            f"tempo-{factor:g}" for factor in self.config.tempi
        ]

    @cached_property
    def shared_robustness_variants(self) -> list[str]:
        """Return the robustness variants that no headline algorithm's own rule spells.

        One further job for each headline algorithm spells them all.
        """
        taken = {variant for name in self.config.headline for variant in self.study_variants(name)}
        return [variant for variant in self.robustness_variants if variant not in taken]

    @cached_property
    def study_runs(self) -> list[Run]:
        """Return the runs of every algorithm's own rule on the study's corpus."""
        names = (name for name in self.config.algorithms if self.fits(name, self.study))
        runs = (Run(self.study, variant, name) for name in names for variant in self.study_variants(name))
        return list(filter(self._takes_part, runs))

    def is_measured(self, algorithm: str) -> bool:
        """Return whether an algorithm's own job spells the study's clean corpus, and so knows its cost."""
        spells = algorithm in self._entries and not self._entries[algorithm].is_spelt_elsewhere
        return spells and self.fits(algorithm, self.study) and "clean" in self.study_variants(algorithm)

    @cached_property
    def runs(self) -> list[Run]:
        """Return all runs that the summary tables cover, those on the study's corpus first."""
        runs = set(self.study_runs)
        for name in self.config.headline:
            if self.fits(name, self.study):
                runs |= {Run(self.study, variant, name) for variant in self.robustness_variants}
        for name in self.on_further_corpora:
            runs.update(self.further_runs(name))
        names = list(self.config.algorithms)
        return sorted(
            filter(self._takes_part, runs),
            key=lambda run: (run.corpus != self.study, run.corpus, run.variant, names.index(run.algorithm)),
        )

    @cached_property
    def algorithms(self) -> list[str]:
        """Return the algorithms of the tables. One that fits no corpus stays, so that the report says so."""
        running = {run.algorithm for run in self.runs}
        return [
            name
            for name in self.config.algorithms
            if name in running or self._takes_part(Run(self.study, "clean", name))
        ]

    def clean_runs(self, algorithms: Collection[str]) -> list[Run]:
        """Return those of the `runs` in which one of these algorithms spells a clean corpus."""
        return [run for run in self.runs if run.variant == "clean" and run.algorithm in algorithms]

    @cached_property
    def corpora(self) -> list[str]:
        """Return the names of the corpora of the `runs`, in their order."""
        return list(dict.fromkeys(run.corpus for run in self.runs))


def _is_scored(corpus: str) -> bool:
    """Return whether an earlier run scored a corpus, other than as a stand-in for the published one."""
    folder = Path(paths.ERRORS).parents[2] / corpus
    # The names of a sweep's trials begin with an underscore. Its corpus is for choosing, and not for ranking.
    is_there = folder.is_dir() and (any(folder.glob("*/[!_]*")) or not any(folder.glob("*/_*")))
    if is_there and corpus == EMBEDDED_CORPUS:
        with suppress(OSError, ValueError, KeyError):
            last = json.loads(Path(paths.PROVENANCE).read_bytes())
            return (
                last["run"]["study"] != corpus
                and paths.NOTES.format(corpus=corpus, variant="clean") in last["files"]
            )
        return False
    return is_there
