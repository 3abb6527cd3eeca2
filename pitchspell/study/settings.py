"""The settings of each kind of job.

They hold everything that selects a result, apart from the input files. A job runs again when they change,
and they become the provenance of its results.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pitchspell.corpora.corpus import Corpus


@dataclass(frozen=True, kw_only=True)
class JobSettings:
    """What every job has: the hash of its code."""

    source_hash: str = ""

    def record(self) -> dict[str, Any]:
        """Return the settings as they are compared between runs, and stored."""
        return asdict(self)


@dataclass(frozen=True)
class CorpusSettings(JobSettings):
    """For fetching or reading a corpus."""

    corpus: "Corpus"
    edition: str = "clean"

    def record(self) -> dict[str, Any]:
        """Return the settings without the corpus's licence and the like, which cannot change its notes."""
        return asdict(self) | {"corpus": self.corpus.selection()}


@dataclass(frozen=True)
class AnalysesSettings(CorpusSettings):
    """For training on the harmonic analyses that the `corpus` names."""

    seed: int = 0


@dataclass(frozen=True)
class KeySettings(JobSettings):
    """For ranking the key finders."""

    works: Mapping[str, str | bool]  # the key ``work`` of each corpus
    resampling: Mapping[str, int]


@dataclass(frozen=True)
class VariantSettings(JobSettings):
    variant: str


@dataclass(frozen=True)
class InputSettings(JobSettings):
    """For preparing what a speller gets: its notes as CSV, or the folds of a corpus."""

    corpus: str
    uses: Sequence[str] = ()
    folds: int = 0
    work: str | bool = False


@dataclass(frozen=True)
class TrainingSettings(JobSettings):
    corpus: str
    algorithm: str
    target: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    uses: Sequence[str] = ()
    files: Mapping[str, str] = field(default_factory=dict)  # the digest of each that the entry depends on
    folds: int = 0
    work: str | bool = False
    fold: int | None = None  # the one that the model must not see
    train_on: Sequence[str] = ()  # in place of `corpus` and its folds
    seed: int | None = None
    seeds: Sequence[int] = ()  # of all the entry's models, in the settings of a job that predicts
    environment: Mapping[str, str | None] = field(default_factory=dict)
    downloads: Mapping[str, str | None] = field(default_factory=dict)  # their digests


@dataclass(frozen=True)
class ScoringSettings(JobSettings):
    corpus: str
    algorithm: str
    counting: str = "shifts"
    modified_truth: Mapping[str, int] = field(default_factory=dict)
    # Imported by name, so that other jobs do not depend on them.
    modules: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class PredictionSettings(JobSettings):
    """For spelling a corpus. The job of a mean has them too, since its results stand among the spellers'."""

    corpus: str
    algorithm: str
    kind: str
    target: Any
    parameters: Mapping[str, Any] = field(default_factory=dict)
    # Imported by name, so that the job depends on no other speller.
    modules: Mapping[str, str] = field(default_factory=dict)
    uses: Sequence[str] = ()
    files: Mapping[str, str] = field(default_factory=dict)
    environment: Mapping[str, str | None] = field(default_factory=dict)
    rule: Mapping[str, Any] = field(default_factory=dict)
    requires: str | None = None
    downloads: Mapping[str, "Corpus"] = field(default_factory=dict)
    training: TrainingSettings | None = None
    scoring: ScoringSettings | None = None  # if the same job scores the predictions

    def record(self) -> dict[str, Any]:
        return asdict(self) | {"downloads": {name: each.selection() for name, each in self.downloads.items()}}


@dataclass(frozen=True)
class SweepSettings(JobSettings):
    sweep: str
    preset: str
    module: str
    grid: Any
    sample: int | None
    batches: int
    batch: int  # from 0
    entry: str | None = None  # in place of a preset
    files: Mapping[str, str] = field(default_factory=dict)  # the digests of those that the grid names


@dataclass(frozen=True)
class LearningSettings(JobSettings):
    """For training or assessing our own models."""

    preset: str = ""
    corpus: str = ""
    seed: int = 0


@dataclass(frozen=True)
class MistakeSettings(JobSettings):
    measure: str


@dataclass(frozen=True)
class SeenSettings(JobSettings):
    trained_on: Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class StudySettings(JobSettings):
    """For making tables and pages from the results. `report.results.Results` explains the first fields."""

    study: str
    reproduces: bool
    noisy: str
    left_out: Mapping[str, str]
    headline: Sequence[str]
    resampling: Mapping[str, int]
    given: Mapping[str, Sequence[str]] = field(default_factory=dict)
    methods: Mapping[str, str] = field(default_factory=dict)  # each algorithm's label
    citations: Mapping[str, str] = field(default_factory=dict)
    caveats: Mapping[str, str] = field(default_factory=dict)
    trained_on: Mapping[str, Sequence[str]] = field(default_factory=dict)
    unchecked: Sequence[str] = ()  # the algorithms whose training music could not be had
    left_out_entries: Mapping[str, str] = field(default_factory=dict)
    # The keys that `CorpusSettings` leaves out.
    corpora: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class SupplementSettings(JobSettings):
    study: StudySettings
    config: Mapping[str, Any]
