"""What a job asks of a cluster. The figures follow the measured use in ``docs/clusters.md``."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.fetch import CACHE
from pitchspell.study.planning.entries import Entry

# A user's speller may be a network, which needs time and room just to load.
_OWN_SPELLER = {"mem_mb": 4000, "runtime": 30}
_OWN_TRAINING = {"mem_mb": 8000, "runtime": 240}
# Python with its libraries, and the two Snakemakes of a submission, since a job may have one to itself.
_BASE_MB, _KERNELS_MB = 450, 200
_READER_MB = 550
_MB_PER_MB_OF_NOTES = 60


def of_entry(entry: Entry, *, training: bool = False, size: float = 1) -> dict[str, Any]:
    """Return the resources of a job of a user's entry. `size` is its work, in runs on the study's corpus."""
    usual = dict(_OWN_TRAINING if training else _OWN_SPELLER)
    usual["runtime"] = max(usual["runtime"], minutes(size * entry.seconds))
    if "mem" in entry.needs.resources:
        del usual["mem_mb"]
    return usual | dict(entry.needs.resources)


def of_ours(seconds: Callable[[Any], float], *, spells: bool = True) -> dict[str, Any]:
    """Return the resources of a job that may share a submission. `seconds` gives its time from its wildcards.

    The profile limits the ``slots`` of a submission, so that ``cores`` need not cap a user's threads.
    """

    def megabytes(input: Any) -> list[float]:
        notes = input.get("notes") or input.get("clean") or []
        files = map(Path, [notes] if isinstance(notes, str) else notes)
        return [file.stat().st_size / 2**20 for file in files if file.exists()] or [1]

    base = _BASE_MB + _KERNELS_MB * spells
    return {
        "mem_mb": lambda wildcards, input: round(base + _MB_PER_MB_OF_NOTES * max(megabytes(input))),
        "runtime": lambda wildcards, input: minutes(seconds(wildcards) * max(1, sum(megabytes(input)) / 2)),
        "slots": 1,
    }


def of_conversion(corpora: dict[str, Corpus]) -> dict[str, Any]:
    """Return the resources of a job that reads a corpus, by the size of its files once they are fetched."""

    def megabytes(name: str) -> float:
        corpus = corpora[name]
        root = CACHE / name if corpus.repository else corpus.local_root()
        files = [root / file for file in corpus.files(root)] if root.is_dir() else []
        return (
            sum(file.stat().st_size * (15 if file.suffix in (".mxl", ".mscz") else 1) for file in files)
            / 2**20
        )

    return {
        "mem_mb": lambda wildcards: round(min(_READER_MB + 5 * megabytes(wildcards.corpus), 3000)),
        "runtime": lambda wildcards: minutes(megabytes(wildcards.corpus) / 3),
        "slots": 1,
    }


def minutes(seconds: float) -> int:
    """Return a time limit: ten times the expected time, and two minutes for starting."""
    return 2 + round(seconds / 6)
