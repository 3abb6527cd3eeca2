"""Convert one edition of a corpus to a note table."""

import time
from pathlib import Path

from pitchspell.corpora.convert import convert
from pitchspell.corpora.fetch import Store
from pitchspell.errors import PitchspellError
from pitchspell.storage import write_table
from pitchspell.study.jobs.provenance import stamp
from pitchspell.study.settings import CorpusSettings

_PROGRESS_SECONDS = 5


def run(
    settings: CorpusSettings,
    notes: Path,
    movements: Path | None = None,
    problems: Path | None = None,
    **_: Path,
) -> None:
    """Write the note table, and the tables of movements and problems if they are given paths."""
    corpus, edition = settings.corpus, settings.edition
    shown = time.monotonic()

    def show_progress(done: int, total: int) -> None:
        """Print how many files are read, every few seconds at most."""
        nonlocal shown
        if time.monotonic() - shown > _PROGRESS_SECONDS:
            shown = time.monotonic()
            print(f"{corpus.name}: read {done} of {total} files", flush=True)

    # Verified again, and repaired if need be: the cache may have been damaged since it was filled.
    store = Store.from_environment()
    with store.remembering_failure(corpus):
        result = convert(corpus, store.obtain(corpus), edition, show_progress)
    if corpus.pinned() != corpus:
        raise PitchspellError(f"the files of {corpus.name} changed during the run. Run again.")
    provenance = stamp("notes", settings, time_unit="tatums" if edition == "tatum" else "ms")
    for table, path in ((result.notes, notes), (result.movements, movements), (result.problems, problems)):
        if path:
            write_table(table, path, provenance)
    skipped = result.problems.filter(outcome="skipped")
    print(f"{corpus.name}, {edition}: {len(result.notes):,} notes in {len(result.movements)} movements")
    for reason in skipped["reason"]:
        print(f"  skipped {reason}")
