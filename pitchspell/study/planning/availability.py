"""Decide which corpora can be had."""

from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor

from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.fetch import Store
from pitchspell.errors import PitchspellError
from pitchspell.study.planning.records import is_converted


class Availability:
    """The corpora that are not available.

    A cluster job gets the submitting host's `reasons`, so that it neither probes the network nor comes to
    another answer.
    """

    def __init__(
        self, corpora: Mapping[str, Corpus], store: Store, reasons: dict[str, str | None] | None = None
    ):
        self._corpora, self._store, self._decides, self.reasons = (
            corpora,
            store,
            reasons is None,
            reasons or {},
        )

    def unavailable(self, names: Iterable[str]) -> dict[str, str]:
        """Return, for each of these corpora that is not available, the reason and how to get it."""
        names = list(names)
        if self._decides and (new := [name for name in names if name not in self.reasons]):
            with ThreadPoolExecutor(len(new)) as pool:  # so that all time-outs run at once
                self.reasons |= zip(new, pool.map(self._why_unavailable, new), strict=True)
        return {name: reason for name in names if (reason := self.reasons.get(name))}

    def _why_unavailable(self, name: str) -> str | None:
        if not (corpus := self._corpora.get(name)):
            return f"{name}: its entry is false."
        try:
            # Finished note tables serve without their source files.
            self._store.check(corpus, needs_files=not (corpus.repository and is_converted(corpus)))
        except PitchspellError as error:
            return str(error)
        return None
