"""The rules that predict. A job covers several variants, because starting takes longer than most spellers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pitchspell.study.planning import paths
from pitchspell.study.planning.plan import Plan


@dataclass(frozen=True)
class Batch:
    """One rule. Where it has wildcards, `corpora` and `algorithms` are their values."""

    rule: str
    log: str
    variants: Sequence[str]
    scores: bool  # only our presets do
    corpus: str = "{corpus}"
    algorithm: str = "{algorithm}"
    corpora: Sequence[str] = ()
    algorithms: Sequence[str] = ()
    is_measured: bool = False
    priority: int = 0
    group: str | None = None  # never for a user's speller, because one failure undoes a group on a cluster

    def outputs(self) -> dict[str, Sequence[str]]:
        def each(pattern: str) -> list[str]:
            return [
                pattern.format(corpus=self.corpus, variant=v, algorithm=self.algorithm) for v in self.variants
            ]

        cost = paths.COST.format(algorithm=self.algorithm) if self.is_measured else []
        return {"spellings": each(paths.SPELLINGS), "errors": each(paths.ERRORS) * self.scores, "cost": cost}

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
    for name, entry in config.entries.items():
        if plan.fits(name, study):
            yield Batch(
                rule=name,
                log=f"logs/spell/{study}/{name}.log",
                variants=plan.study_variants(name),
                scores=entry.source.is_ours,
                corpus=study,
                algorithm=name,
                is_measured=plan.is_measured(name),
                priority=round(entry.seconds),  # long jobs start first
                group="quick" if entry.source.is_ours and entry.seconds < 30 else None,
            )
    others = [name for name in config.corpora if name != study]
    for kind, log, corpora, names, variants, priority in (
        ("robustness", "robustness/{corpus}", [study], config.headline, plan.shared_robustness_variants, 100),
        ("further", "spell/{corpus}", others, plan.on_further_corpora, config.further_variants, 3),
        ("variant", "spell/{corpus}/{variant}", list(config.corpora), config.entries, ["{variant}"], 0),
    ):
        for ours in (True, False) if variants else ():
            yield Batch(
                rule=f"spell_{kind}" if ours else f"_predict_{kind}",  # no entry's name can begin so
                log=f"logs/{log}/{{algorithm}}.log",
                variants=variants,
                scores=ours,
                corpora=corpora,
                algorithms=[name for name in names if config.entries[name].source.is_ours == ours],
                priority=priority,
                group=kind if ours and kind != "variant" else None,
            )
