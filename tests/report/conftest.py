"""Small studies with made-up error counts, whose tables are written by the workflow's own jobs."""

from dataclasses import asdict
from functools import cached_property
from itertools import cycle, islice

import polars as pl
import pytest
import yaml
from browser import CHROMIUM, Browser

from pitchspell.algorithms import registry
from pitchspell.corpora.corpus import Corpus
from pitchspell.evaluation.summaries import RUN
from pitchspell.report.results import TEXT_COLUMNS
from pitchspell.storage import read_csv, write_csv, write_table
from pitchspell.study.jobs import inventory, papers, report, summary
from pitchspell.study.settings import StudySettings

NOTES = 1000  # in each movement
VERSIONS = {"versions": {"polars": "2"}}


class Study:
    """`runs` maps ``(corpus, variant, algorithm)`` to the errors in each movement. The first corpus is the
    study's. `strict` and `local` have those errors of the runs where they differ,
    `presets` the algorithms that are
    not the user's own functions, and `corpora` the config entries. `seen` has the number of movements that
    each ``(algorithm, corpus)`` has seen, and `shared` the rows of the table of shared music."""

    def __init__(
        self,
        folder,
        published,
        runs,
        strict=(),
        local=(),
        presets=(),
        corpora=(),
        sweeps=(),
        composers=("Bach", "Haydn"),
        seen=(),
        shared=(),
        **settings,
    ):
        self.folder, self._published = folder, published
        self._corpora, self._composers = dict(corpora), composers
        self._seen, self._shared = dict(seen), shared
        study = next(iter(runs))[0]
        defaults = {
            "study": study,
            "reproduces": study == "meredith",
            "noisy": "noisy",
            "left_out": {},
            "headline": list(dict.fromkeys(algorithm for _, _, algorithm in runs)),
            "resampling": {"draws": 400, "seed": 1},
            "methods": {name: "a family" if name in presets else "own function" for _, _, name in runs},
            "corpora": {
                name: Corpus(name, **self._corpora.get(name, {})).description() for name, _, _ in runs
            },
        }
        self.settings = StudySettings(**defaults | settings)
        others = {"strict_errors": dict(strict), "local_errors": dict(local)}
        errors = {run: self._score(run, counts, others, dict(presets)) for run, counts in runs.items()}
        batches = [self._sweep(name, table) for name, table in dict(sweeps).items()]
        self._summarise(errors, batches)

    @cached_property
    def results(self):
        return report.read_results(self.settings, **self.inputs)

    def _summarise(self, errors, batches):
        def tables(*names):
            return [self.folder / "tables" / f"{name}.csv" for name in names]

        scores = list(errors.values())
        totals = tables(
            "summary", "leaderboard", "composers", "paired-tests", "noise", "tempo", "worst-movements"
        )
        compared = tables("reproduction", "reproduction-by-composer", "statistics", "melisma")
        listed = tables("corpora", "skipped-files", "reader-warnings")
        layouts = self._published / "tables.yaml"
        shared = {
            "papers": tables(*(f"papers/{name}" for name in yaml.safe_load(layouts.read_bytes()))),
            "sweeps": tables(*(f"sweeps/{batch.parent.name}" for batch in batches)),
            "published": sorted(self._published.glob("*.csv")),
            "explanations": self._published / "explanations.yaml",
            "layouts": layouts,
        }
        provenance = self.folder / "provenance.json"
        known = [(*run, f"{index:02}") for run, count in self._seen.items() for index in range(count)]
        seen = self.folder / "seen.csv"
        write_csv(pl.DataFrame(known, ["algorithm", "corpus", "movement"], orient="row"), seen)
        overlaps = pl.DataFrame(list(self._shared), ["corpus", "other", "movements", "notes"], orient="row")
        write_csv(overlaps, *tables("shared-music"))
        summary.run(self.settings, scores, seen, totals)
        papers.run(
            self.settings,
            [path for run, path in errors.items() if run[0] == self.settings.study],
            batches=batches,
            statistics=sorted(self._published.glob("statistics/*.csv")),
            tables=compared,
            **shared,
        )
        wrong = read_csv(totals[0], TEXT_COLUMNS).filter(pl.col("errors") > 0, variant="clean")
        confused = wrong.select(*RUN, written=pl.lit("Bb"), spelt=pl.lit("A#"), errors="errors")
        write_csv(confused, *tables("confusions"))
        write_csv(confused.with_columns(measure=pl.lit("errors")), *tables("confusions-by-measure"))
        stored = list(dict.fromkeys(self.folder / f"{corpus}.parquet" for corpus, _, _ in errors))
        problems = [path.with_suffix(".problems") for path in stored]
        inventory.run(self.settings, stored, scores + batches, stored, problems, listed, provenance)
        # The last algorithm's cost is missing, and the first one's is too small to measure.
        measured = list(dict.fromkeys(run[2] for run in errors))[:-1]
        costs = [(name, 1.5 * index, 200.0) for index, name in enumerate(measured)]
        write_csv(pl.DataFrame(costs, ["algorithm", "cpu_seconds", "peak_mb"], orient="row"), *tables("cost"))
        every = [
            *totals,
            *compared,
            *listed,
            *tables("confusions", "confusions-by-measure", "cost", "shared-music"),
        ]
        self.inputs = {"tables": every, "provenance": provenance, **shared}
        self.inputs["later_spellers"] = self._published / "later-spellers.yaml"

    def _score(self, run, counts, others, presets):
        corpus, variant, algorithm = run
        entry = Corpus(corpus, **self._corpora.get(corpus, {}))
        movements = [f"{index:02}" for index in range(len(counts))]
        composers = [entry.composer or name for name in islice(cycle(self._composers), len(counts))]
        table = pl.DataFrame({"movement": movements, "composer": composers, "licence": entry.licence})
        made = {"notes": {"corpus": asdict(entry), **VERSIONS}}
        write_table(table, self.folder / f"{corpus}.parquet", made)
        problems = pl.DataFrame(
            [(file, "excluded", reason) for file, reason in entry.exclude.items()],
            dict.fromkeys(("source", "outcome", "reason"), pl.String),
            orient="row",
        )
        write_table(problems, self.folder / f"{corpus}.problems", made)

        labels = {"corpus": pl.lit(corpus), "variant": pl.lit(variant), "algorithm": pl.lit(algorithm)}
        scores = table.with_columns(
            **labels,
            notes=pl.lit(NOTES, pl.Int64),
            errors=pl.Series(counts),
            modified_errors=pl.Series(counts),
            **{name: pl.Series(differing.get(run, counts)) for name, differing in others.items()},
            side_changes=pl.lit(int(run in others["local_errors"])),
        )
        spelling = {"algorithm": algorithm, "kind": "function", "target": "mine:spell", "parameters": {}}
        spelling |= {"counting": "shifts", "source_hash": "0" * 64, "modules": {}, **VERSIONS}
        if algorithm in presets:
            family = registry.speller(presets[algorithm]["target"]).family
            module = next(name for name, each in registry.families().items() if each is family)
            spelling |= {"kind": "preset", "modules": {"family": module}, **presets[algorithm]}
        path = self.folder / "errors" / corpus / variant / f"{algorithm}.parquet"
        write_table(scores, path, made | {"spelling": spelling})
        return path

    def _sweep(self, name, table):
        made = {"notes": {"corpus": asdict(Corpus(self.settings.study)), **VERSIONS}}
        path = self.folder / "sweeps" / name / "0.parquet"
        write_table(table, path, made | {"sweep": {"sweep": name, "sample": None, **VERSIONS}})
        return path


@pytest.fixture(scope="session")
def study(root, tmp_path_factory):
    """``study(runs, ...)`` makes a `Study`."""
    return lambda runs, **options: Study(
        tmp_path_factory.mktemp("study"), root / "data/published", runs, **options
    )


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    if not CHROMIUM:
        pytest.skip("needs Chromium")
    started = Browser(tmp_path_factory.mktemp("profile"))
    yield started
    started.close()


@pytest.fixture
def browser(chromium):
    """No error may be logged, which includes any request that the page's policy refuses."""
    chromium.resize()
    yield chromium
    problems, chromium.problems = chromium.problems, []
    assert not problems
