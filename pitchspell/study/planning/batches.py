"""The rules that predict. A job covers several variants, because starting takes longer than most spellers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from pitchspell.study.planning import paths
from pitchspell.study.planning.entries import Entry
from pitchspell.study.planning.plan import Plan

# A slower preset gets a job for each seed of noise and each tempo, or else the whole run would wait for it.
_MOST_SECONDS_FOR_ALL_VARIANTS = 3
_MOST_SECONDS_IN_A_GROUP = 30


@dataclass(frozen=True)
class Batch:
    """One rule. Where it has wildcards, `corpora` and `algorithms` are their values."""

    rule: str
    log: str
    variants: Sequence[str]
    entry: Entry | None  # None for a rule that our presets share
    corpus: str = "{corpus}"
    corpora: Sequence[str] = ()
    algorithms: Sequence[str] = ()
    is_measured: bool = False
    priority: int = 0
    group: str | None = None

    @property
    def algorithm(self) -> str:
        return self.entry.name if self.entry else "{algorithm}"

    def outputs(self) -> dict[str, Sequence[str]]:
        """Return the rule's outputs. Only our presets are scored by the same job."""
        runs = [
            {"corpus": self.corpus, "variant": each, "algorithm": self.algorithm} for each in self.variants
        ]
        scores = not self.entry or self.entry.source.is_ours
        return {
            "spellings": [paths.SPELLINGS.format(**run) for run in runs],
            "errors": [paths.ERRORS.format(**run) for run in runs if scores],
            "cost": paths.COST.format(algorithm=self.algorithm) if self.is_measured else [],
        }

    def job(self, wildcards: Mapping[str, str]) -> tuple[str, str, list[str]]:
        """Return the corpus, the algorithm and the variants of one job."""
        corpus, name, *variants = (
            text.format(**wildcards) for text in (self.corpus, self.algorithm, *self.variants)
        )
        return corpus, name, variants


def batches(plan: Plan) -> Iterator[Batch]:
    """Yield a rule for each entry on the study's corpus, and then the rules for all other runs.

    Where two of the later rules can make a file, the one that comes first is to be used.
    """
    config, study = plan.config, plan.study
    # Only these share rules, and submissions to a cluster, where one failure undoes the whole group.
    shared = {name for name, entry in config.entries.items() if entry.is_plain_preset}
    for name, entry in config.entries.items():
        if name in config.algorithms and plan.fits(name, study):
            yield Batch(
                *(name, f"logs/spell/{study}/{name}.log", plan.study_variants(name), entry),
                corpus=study,
                is_measured=plan.is_measured(name),
                priority=round(entry.seconds),  # long jobs start first
                group="quick" if name in shared and entry.seconds < _MOST_SECONDS_IN_A_GROUP else None,
            )
    # A file of predictions may be there for only some variants.
    together = [name for name in plan.on_further_corpora if not config.entries[name].source.written_names]
    quick = [
        n
        for n in config.headline
        if n in together and config.entries[n].seconds <= _MOST_SECONDS_FOR_ALL_VARIANTS
    ]
    others = [name for name in config.corpora if name != study]
    for kind, log, corpora, names, variants in (
        ("robustness", "robustness/{corpus}", [study], quick, plan.shared_robustness_variants),
        ("further", "spell/{corpus}", others, together, config.further_variants),
        ("variant", "spell/{corpus}/{variant}", list(config.corpora), config.entries, ["{variant}"]),
    ):
        if variants:
            batch = Batch(
                f"spell_{kind}", f"logs/{log}/{{algorithm}}.log", variants, None, corpora=corpora, priority=3
            )
            yield replace(batch, algorithms=[name for name in names if name in shared], group=kind)
            for name in (name for name in names if name not in shared):
                # No entry's name can begin with an underscore.
                yield replace(
                    batch, rule=f"_{kind}-{name}", log=f"logs/{log}/{name}.log", entry=config.entries[name]
                )
