"""Decide which corpora can be had, and which entries can run."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from pitchspell.corpora import histories
from pitchspell.corpora.fetch import Store
from pitchspell.errors import PitchspellError
from pitchspell.study.planning import paths
from pitchspell.study.planning.config import Config
from pitchspell.study.planning.entries import corpora_in
from pitchspell.study.planning.records import is_converted
from pitchspell.study.users_code import load_function


class Availability:
    """What is not available, with the reason and how to get it.

    A cluster job gets the submitting host's `reasons`, so that it neither probes the network nor comes to
    another answer.
    """

    def __init__(self, config: Config, store: Store, reasons: dict[str, str | None] | None = None):
        self._config, self._store, self._decides, self.reasons = config, store, reasons is None, reasons or {}

    def unavailable(self, names: Iterable[str]) -> dict[str, str]:
        """Return the reason for each of these corpora that is not available."""
        return self._reasons("", names, self._check_corpus)

    def unavailable_entries(self, names: Iterable[str]) -> dict[str, str]:
        """Return the reason for each of these entries that lacks a download, a program or a corpus."""
        entries = (self._config.entries[name] for name in names)
        needy = (
            each.name
            for each in entries
            if each.needs.downloads or each.needs.requires or each.training.train_on
        )
        return self._reasons("entry ", needy, self._check_entry)

    def unavailable_slips(self, folder: Path) -> str | None:
        """Return the reason why the old files of the real slips that `folder` lists are not available."""

        def check(_: str) -> None:
            histories.check(histories.old_versions(folder), self._store)

        return self._reasons("list of ", ["slips"], check).get("slips")

    def _reasons(self, prefix: str, names: Iterable[str], check: Callable[[str], None]) -> dict[str, str]:
        def reason(name: str) -> str | None:
            try:
                check(name)
            except PitchspellError as error:
                return str(error)
            return None

        names = list(names)
        if self._decides and (new := [name for name in names if prefix + name not in self.reasons]):
            with ThreadPoolExecutor(len(new)) as pool:  # so that all time-outs run at once
                self.reasons |= zip((prefix + name for name in new), pool.map(reason, new), strict=True)
        return {name: found for name in names if (found := self.reasons.get(prefix + name))}

    def _check_corpus(self, name: str) -> None:
        if not (corpus := self._config.corpora.get(name)):
            raise PitchspellError(f"{name}: its entry is false.")
        # Finished note tables serve without their source files.
        self._store.check(corpus, needs_files=not (corpus.repository and is_converted(corpus)))

    def _check_entry(self, name: str) -> None:
        needs = self._config.entries[name].needs
        has_run = any(Path().glob(paths.SPELLINGS.format(corpus="*", variant="*", algorithm=name)))
        try:
            for download in needs.downloads.values():
                self._store.check(download, needs_files=not has_run)
            for corpus in corpora_in(self._config.entries[name].training.train_on):
                self._check_corpus(corpus)
            if needs.requires:
                load_function(needs.requires)()
        except Exception as error:  # a user's check may raise anything, such as an ImportError
            raise PitchspellError(f"{name}: {error}") from error
