"""Put a corpus in the cache, and show its terms."""

import json
from pathlib import Path
from typing import Any

from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.fetch import Store
from pitchspell.files import write_text


def run(settings: dict[str, Any], receipt: list[Path]) -> None:
    """Get the corpus, print its licence and credit, and write its entry to the file `receipt`."""
    corpus = Corpus.from_settings(settings["corpus"])
    store = Store.from_environment()
    with store.remembering_failure(corpus):
        files = corpus.files(store.obtain(corpus))
    print(f"{corpus.name}: {len(files)} files.\n  Licence: {corpus.licence}\n  Credit: {corpus.credit}")
    write_text(receipt[0], json.dumps(settings["corpus"], indent=1) + "\n")
