"""Get a corpus from the cache, a mirror or its repository, verified by digest whichever it is."""

import fcntl
import hashlib
import json
import os
import shutil
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from pitchspell.corpora import git
from pitchspell.corpora.corpus import Corpus
from pitchspell.errors import PitchspellError, warn
from pitchspell.files import write_text

CACHE = Path("data/cache")
RETRY_PAUSES = (2, 10)  # seconds before the second and third attempts


@dataclass(frozen=True)
class Store:
    """Where corpora are looked for."""

    mirrors: Sequence[Path] = ()
    cache: Path = CACHE

    @classmethod
    def from_environment(cls) -> "Store":
        """Return a store with the mirrors that ``PITCHSPELL_MIRROR`` lists, separated as in ``PATH``."""
        folders = os.environ.get("PITCHSPELL_MIRROR", "").split(os.pathsep)
        return cls([Path(folder).expanduser() for folder in folders if folder])

    def holds(self, corpus: Corpus) -> bool:
        """Return whether the cache or a mirror has the right files of a corpus that has a repository."""
        return self._verified_copy(corpus)[0] is not None

    def check(self, corpus: Corpus, *, needs_files: bool = True) -> None:
        """Raise `PitchspellError`, saying why and what to do, if the corpus is not available.

        The check is quick, and changes nothing. Without `needs_files`, only a recorded failure counts.
        """
        if corpus.repository is None:
            _local(corpus)
        elif needs_files:
            copy, rejected = self._verified_copy(corpus)
            if copy:
                return
            try:
                _require_permission(corpus.repository)
                git.probe(corpus.repository)
            except PitchspellError as error:
                raise _unavailable(corpus, rejected, error) from error
        if (record := self._failure_record(corpus)).is_file():
            raise PitchspellError(record.read_text(encoding="utf-8"))

    @contextmanager
    def remembering_failure(self, corpus: Corpus) -> Iterator[None]:
        """Record a `PitchspellError` that the block raises, and raise it again.

        `check` cannot foresee every failure. It reads this record, so the next run goes on without the
        corpus.
        """
        try:
            yield
        except PitchspellError as error:
            record = self._failure_record(corpus)
            write_text(record, f"{error}\nIt stays left out until its entry changes, or you delete {record}.")
            raise PitchspellError(
                f"{error}\nRun again to go on without it; or delete {record} to retry."
            ) from error

    def obtain(self, corpus: Corpus) -> Path:
        """Return the folder that holds the corpus's files, after fetching them if necessary.

        Raise `PitchspellError` if they are not available, or do not match the digest.
        """
        if corpus.repository is None:
            return _local(corpus)
        cached = self.cache / corpus.name
        if self._verified_copy(corpus)[0] != cached:
            self.cache.mkdir(parents=True, exist_ok=True)
            # Several jobs may find the same damage. The first mends it, and the others find it mended.
            with (self.cache / f".{corpus.name}.lock").open("w") as lock:
                with suppress(OSError):  # some network file systems have no locks
                    fcntl.flock(lock, fcntl.LOCK_EX)
                self._fill(corpus, corpus.repository, cached)
        return cached

    def _fill(self, corpus: Corpus, repository: str, cached: Path) -> None:
        copy, rejected = self._verified_copy(corpus)
        if copy == cached:
            return
        for folder in rejected:
            warn(f"{corpus.name}: the files in {folder} do not match the digest; getting them afresh")
        with tempfile.TemporaryDirectory(dir=self.cache, prefix=".incomplete-") as scratch:
            try:
                source = copy or _download(corpus, repository, Path(scratch))
            except PitchspellError as error:
                raise _unavailable(corpus, rejected, error) from error
            staged = Path(scratch, "staged")
            _copy(corpus, source, staged)
            if (found := corpus.digest_of(staged)) != corpus.digest:
                if unmatched := corpus.unmatched(staged):
                    raise PitchspellError(
                        f"{corpus.name}: the pattern {unmatched[0]!r} selects no file of {repository} at "
                        f"commit {corpus.commit}. Correct it in the corpus's entry."
                    )
                raise PitchspellError(
                    f"{corpus.name}: the files from {copy or repository} have the digest {found}, not "
                    f"{corpus.digest}. If you changed the corpus's entry on purpose, change its digest too."
                )
            if cached.exists():
                cached.rename(Path(scratch, "damaged"))
            staged.rename(cached)

    def _failure_record(self, corpus: Corpus) -> Path:
        entry = json.dumps(asdict(corpus.pinned()))
        return self.cache / f"{corpus.name}.failed-{hashlib.sha256(entry.encode()).hexdigest()[:8]}"

    def _verified_copy(self, corpus: Corpus) -> tuple[Path | None, list[Path]]:
        """Return the first folder with the right files or None, and the earlier folders with wrong ones."""
        in_mirrors = (mirror / (corpus.mirror_folder or corpus.name) for mirror in self.mirrors)
        rejected: list[Path] = []
        for folder in filter(Path.is_dir, (self.cache / corpus.name, *in_mirrors)):
            if corpus.digest_of(folder) == corpus.digest:
                return folder, rejected
            rejected.append(folder)
        return None, rejected


def _local(corpus: Corpus) -> Path:
    root = corpus.local_root()
    if not root.is_dir():
        raise PitchspellError(f"{corpus.name}: {root} is not a folder. Correct `folder` in its entry.")
    if not corpus.files(root):
        if unmatched := corpus.unmatched(root):
            raise PitchspellError(f"{corpus.name}: the pattern {unmatched[0]!r} selects no file in {root}.")
        raise PitchspellError(f"{corpus.name}: {root} holds no file that its entry selects and we can read.")
    return root


def _require_permission(repository: str) -> None:
    if os.environ.get("PITCHSPELL_OFFLINE", "") not in ("", "0") and git.is_remote(repository):
        raise PitchspellError("PITCHSPELL_OFFLINE is set")


def _download(corpus: Corpus, repository: str, scratch: Path) -> Path:
    _require_permission(repository)

    def attempt() -> Path:
        """Download into a new folder, and return it."""
        folder = Path(tempfile.mkdtemp(dir=scratch))
        git.download(repository, str(corpus.commit), corpus.patterns() if corpus.paths else ["*"], folder)
        return folder

    for pause in RETRY_PAUSES:
        try:
            return attempt()
        except PitchspellError as error:
            warn(f"{corpus.name}: {error}; trying again in {pause} s")
            time.sleep(pause)
    return attempt()


def _copy(corpus: Corpus, source: Path, target: Path) -> None:
    target.mkdir()
    for file in corpus.files(source):
        (target / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source / file, target / file)


def _unavailable(corpus: Corpus, rejected: Sequence[Path], cause: Exception) -> PitchspellError:
    places = " and ".join(map(str, rejected))
    local = f"the files in {places} do not match the digest" if rejected else "it is in no cache or mirror"
    return PitchspellError(
        f"{corpus.name}: {local}, and it cannot be fetched ({cause}). To get it, run again with access to "
        f"{corpus.repository}; or check out commit {corpus.commit} as "
        f"FOLDER/{corpus.mirror_folder or corpus.name} and set PITCHSPELL_MIRROR=FOLDER."
    )
