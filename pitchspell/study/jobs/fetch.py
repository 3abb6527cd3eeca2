"""Put a corpus in the cache, and show its terms."""

import json
from pathlib import Path

from pitchspell.corpora.fetch import Store
from pitchspell.errors import counted
from pitchspell.files import write_text
from pitchspell.study.settings import CorpusSettings


def run(settings: CorpusSettings, receipt: Path | None = None) -> Path:
    """Get the corpus, print its licence and credit, write its entry to `receipt`, and return its folder."""
    corpus, store = settings.corpus, Store.from_environment()
    with store.remembering_failure(corpus):
        files = corpus.files(folder := store.obtain(corpus))
    print(f"{corpus.name}: {counted(len(files), 'file')}.")
    print(f"  Licence: {corpus.licence}\n  Credit: {corpus.credit}")
    if receipt:
        write_text(receipt, json.dumps(corpus.selection(), indent=1) + "\n")
    return folder
