"""Everything that the report is made from: the CSV tables, the provenance and the published figures."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from pitchspell.evaluation.measures import COUNTS, ERRORS, MEASURES, Measure
from pitchspell.report.marks import Marks, seen_shares
from pitchspell.report.methods import parameter_caveats
from pitchspell.reproduction.as_published import Explanations
from pitchspell.reproduction.conclusions import Conclusion, conclusions
from pitchspell.reproduction.lookup import Lookup
from pitchspell.reproduction.paper_tables import Layout

_RANKED_WITHOUT_HEADLINE = 10
_PERFORMANCE_FORMATS = ("asap", "midi")
# These stay text even if they look like numbers, as a movement called 01 does.
TEXT_COLUMNS = (
    *("corpus", "variant", "algorithm", "other", "composer", "movement", "source", "written", "spelt"),
    *("truth", "status", "note", "paper", "statistic", "measure", "direction", "class", "outcome", "reason"),
    *("scored_on", "repository", "commit", "digest", "licence", "credit"),
    *("agreement", "given", "other_given", "label", "citation", "finder"),
    *(measure.column("direction") for measure in MEASURES),
)

Row = dict[str, Any]


@dataclass(frozen=True)
class Results:
    """The results of one study, with the selections that several parts of the report need."""

    study: str  # the corpus on which every algorithm ran
    reproduces: bool  # whether that is the published corpus
    noisy: str  # the variant that plays the part of the papers' noisy corpus
    left_out: Mapping[str, str]
    headline: Sequence[str]
    resampling: Mapping[str, int]
    tables: Mapping[str, pl.DataFrame]  # by path under results/tables, with no extension
    provenance: Mapping[str, Any]  # by stored file, then by step
    published: pl.DataFrame  # from `comparison.read_published`
    layouts: Mapping[str, Layout]
    explanations: Explanations
    later_spellers: Mapping[str, Sequence[Row]]  # their authors' figures, as in data/published
    methods: Mapping[str, str]  # the label of each algorithm
    citations: Mapping[str, str]
    caveats: Mapping[str, str]
    trained_on: Mapping[str, Sequence[str]]
    given: Mapping[str, Sequence[str]]  # what each algorithm got besides the usual columns
    left_out_entries: Mapping[str, str]

    @cached_property
    def marks(self) -> Marks:
        """Return the marks of the algorithms, with their notes."""
        caveats = parameter_caveats(self.algorithms if self.reproduces else {}) | dict(self.caveats)
        return Marks(self.given, caveats, seen_shares(self.tables["summary"]))

    @cached_property
    def ranked_corpora(self) -> list[str]:
        """Return the corpora that have a `ranking`, the study's first."""
        return [name for name in (self.study, *self.further) if len(self.ranking(name))]

    @cached_property
    def clean(self) -> pl.DataFrame:
        """Return every run on the clean corpus of the study, the best first."""
        return self._clean_runs.filter(corpus=self.study)

    @cached_property
    def featured(self) -> list[str]:
        """Return the headline algorithms, the best first. If the config names none, return the best few."""
        ranked = self.clean["algorithm"].to_list()
        if not self.headline:
            return ranked[:_RANKED_WITHOUT_HEADLINE]
        return [name for name in dict.fromkeys([*ranked, *self.headline]) if name in self.headline]

    @cached_property
    def costs(self) -> pl.DataFrame:
        """Return the `clean` runs whose cost was measured, with ``cpu_seconds`` and ``peak_mb``."""
        costs = self.tables["cost"].select("algorithm", "cpu_seconds", "peak_mb").drop_nulls("cpu_seconds")
        return self.clean.join(costs, on="algorithm", maintain_order="left")

    @cached_property
    def further(self) -> list[str]:
        """Return the names of the corpora other than the study's."""
        return [name for name in self.tables["corpora"]["corpus"] if name != self.study]

    @cached_property
    def algorithms(self) -> dict[str, Row]:
        """Return the settings of each algorithm's jobs, by its name."""
        steps = (file["spelling"] for file in self.provenance.values() if "spelling" in file)
        return {step["algorithm"]: step for step in steps}

    @cached_property
    def sweeps(self) -> dict[str, pl.DataFrame]:
        """Return the table of each sweep, by its name."""
        names = (name for name in self.tables if name.startswith("sweeps/"))
        return {name.removeprefix("sweeps/"): self.tables[name] for name in names}

    @cached_property
    def versions(self) -> dict[str, list[str]]:
        """Return the versions of each library that made the results: several, if it changed between runs."""
        found: dict[str, set[str]] = {}
        for file in self.provenance.values():
            for step in file.values():
                for library, version in step["versions"].items():
                    found.setdefault(library, set()).add(version)
        return {library: sorted(versions) for library, versions in found.items()}

    @cached_property
    def conclusions(self) -> list[Conclusion]:
        """Return the papers' conclusions with our tests of them. On another corpus there are none."""
        return conclusions(Lookup(self.tables, self.study)) if self.reproduces else []

    def seen_in(self, conclusion: Conclusion) -> list[str]:
        """Return the presets that our evidence on a conclusion names, and that have seen this corpus."""
        words = set(re.findall(r"[\w-]+", " ".join(outcome.evidence for outcome in conclusion.outcomes)))
        presets = (name for name, settings in self.algorithms.items() if settings["target"] == name)
        return [name for name in presets if name in words and not self.marks.is_fair(name, self.study)]

    def ranking(self, corpus: str | None = None, measure: Measure = ERRORS) -> pl.DataFrame:
        """Return the featured algorithms' runs on a clean corpus, by default the study's, best first."""
        return self._rankings.get((corpus or self.study,), self.clean.clear()).sort(
            measure.name, maintain_order=True
        )

    def fair(self, runs: pl.DataFrame, corpus: str | None = None) -> pl.DataFrame:
        """Return those `runs` on a corpus, by default the study's, on which a finding may rest."""
        kept = [self.marks.is_fair(name, corpus or self.study) for name in runs["algorithm"]]
        return runs.filter(pl.Series(kept, dtype=pl.Boolean))

    def of_featured(self, table: str) -> pl.DataFrame:
        """Return a table's rows for the featured algorithms, in their order."""
        order = pl.DataFrame({"algorithm": self.featured}, {"algorithm": pl.String})
        return self.tables[table].join(order, on="algorithm", maintain_order="right_left")

    def marked(self, algorithm: str, corpus: str | None = None) -> str:
        """Return an algorithm's name with its marks for a corpus, by default the study's."""
        return self.marks.marked(algorithm, corpus or self.study)

    def notes(self, algorithms: Iterable[str], corpus: str | None = None) -> list[str]:
        """Return the notes that explain the `marked` names of these algorithms."""
        return self.marks.notes(algorithms, corpus or self.study)

    def of_family(self, module: str, preset: str | None = None) -> list[str]:
        """Return the config's names for the presets of a module of `algorithms`, or for one of them."""
        return [
            name
            for name, settings in self.algorithms.items()
            if settings["modules"].get("family") == f"pitchspell.algorithms.{module}"
            and preset in (None, settings["target"])
        ]

    def corpus(self, name: str) -> Row:
        """Return the row of a corpus in the table ``corpora``."""
        return self.tables["corpora"].filter(corpus=name).row(0, named=True)

    def sweep_settings(self, name: str) -> Row:
        """Return the settings of the first batch of a sweep."""
        steps = (file["sweep"] for file in self.provenance.values() if "sweep" in file)
        return next(dict(step) for step in steps if step["sweep"] == name)

    def remarks_on(self, corpus: str) -> list[str]:
        """Return how a corpus differs from a whole collection of scores, unless its name says so."""
        entries = (file["notes"]["corpus"] for file in self.provenance.values())
        performed = any(e["name"] == corpus and e["format"] in _PERFORMANCE_FORMATS for e in entries)
        scored_on = self.corpus(corpus)["scored_on"]
        remarks = ["performances"] * performed + [scored_on] * (scored_on != "all")
        return [remark for remark in remarks if remark not in corpus]

    @cached_property
    def _clean_runs(self) -> pl.DataFrame:
        runs = self.tables["summary"].filter(variant="clean").sort("errors", "algorithm")
        return runs.with_columns(pl.col(COUNTS).round(1))  # a mean over seeds has many digits

    @cached_property
    def _rankings(self) -> dict[tuple[Any, ...], pl.DataFrame]:
        runs = self._clean_runs.filter(pl.col("algorithm").is_in(self.featured))
        return runs.partition_by("corpus", as_dict=True)
