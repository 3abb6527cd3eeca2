"""Convert one edition of a corpus to a note table."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pitchspell.corpora.convert import convert
from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.fetch import Store
from pitchspell.storage import write_table
from pitchspell.study.provenance import stamp

_PROGRESS_SECONDS = 5


def run(
    settings: dict[str, Any], notes: list[Path], movements: Sequence[Path] = (), problems: Sequence[Path] = ()
) -> None:
    """Write the note table, and the tables of movements and problems if they are given paths."""
    corpus, edition = Corpus.from_settings(settings["corpus"]), settings["edition"]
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
    provenance = stamp("notes", settings | {"time_unit": "tatums" if edition == "tatum" else "ms"})
    for table, paths in ((result.notes, notes), (result.movements, movements), (result.problems, problems)):
        for path in paths:
            write_table(table, path, provenance)
    skipped = result.problems.filter(outcome="skipped")
    print(f"{corpus.name}, {edition}: {len(result.notes):,} notes in {len(result.movements)} movements")
    for reason in skipped["reason"]:
        print(f"  skipped {reason}")
