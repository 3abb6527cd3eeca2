"""Decide once, on the submitting host, which corpora can be had.

Cluster jobs parse the Snakefile again. They read the recorded decision, so they neither probe the
network nor come to another answer.
"""

import json
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.fetch import Store
from pitchspell.errors import PitchspellError
from pitchspell.files import write_text

RECORD = Path(".snakemake/pitchspell-availability.json")


class Availability:
    """The corpora that are not available. Without `decide`, the answer is read from the file `record`."""

    def __init__(self, corpora: Mapping[str, Corpus], store: Store, *, decide: bool, record: Path = RECORD):
        self._corpora, self._store, self._record = corpora, store, record
        # A workflow that imports ours as a module may not have recorded anything.
        self._decide = decide or not record.exists()
        self._reasons: dict[str, str | None] = {} if self._decide else json.loads(record.read_text("utf-8"))

    def unavailable(self, names: Iterable[str]) -> dict[str, str]:
        """Return, for each of these corpora that is not available, the reason and how to get it."""
        names = list(names)
        if self._decide and (new := [name for name in names if name not in self._reasons]):
            with ThreadPoolExecutor(len(new)) as pool:  # so that all time-outs run at once
                self._reasons |= zip(new, pool.map(self._why_unavailable, new), strict=True)
        return {name: reason for name in names if (reason := self._reasons.get(name))}

    def record(self) -> None:
        """Write the decisions to the file that cluster jobs read."""
        write_text(self._record, json.dumps(self._reasons, indent=1))

    def _why_unavailable(self, name: str) -> str | None:
        if name not in self._corpora:
            return f"{name}: its entry is false."
        try:
            self._store.check(self._corpora[name])
        except PitchspellError as error:
            return str(error)
        return None
