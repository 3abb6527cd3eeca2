"""A job's settings as a param of its rule, together with the code and the files behind them."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from pitchspell.corpora.columns import formats_of
from pitchspell.corpora.corpus import Corpus
from pitchspell.formats import FORMATS
from pitchspell.study.digests import first_state
from pitchspell.study.planning.code import source_files, source_hash
from pitchspell.study.settings import CorpusSettings, JobSettings


class Planned(str):
    """The settings as JSON, which Snakemake compares between runs. The attributes go on the job's ticket."""

    job: str
    settings: JobSettings
    watched: frozenset[Path]

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.encode()).hexdigest()


def planned(
    job: str,
    settings: JobSettings | None = None,
    by_name: Iterable[str] = (),
    speller: str | None = None,
    files: Iterable[Path] = (),
    scripts: Iterable[Path] = (),
) -> Planned:
    """Return the settings for a module of `jobs`, with the hash of its code.

    `by_name` lists the modules that the job imports at run time, and `speller` is a speller's module. The
    settings already have the digests of `files`. Of the `scripts`, the imports are followed too.
    """
    code = source_files(
        ("pitchspell.study.__main__", f"pitchspell.study.jobs.{job}", *by_name), speller, (*scripts,)
    )
    settings = replace(settings or JobSettings(), source_hash=source_hash(code))
    text = Planned(json.dumps(settings.record(), default=str))
    text.job, text.settings, text.watched = job, settings, code.union(files)
    return text


def conversion(corpus: Corpus, edition: str = "clean") -> Planned:
    """Return the settings of the job that reads one edition of a corpus."""
    root = None if corpus.repository else corpus.local_root()
    files = [root / file for file in corpus.files(root) if first_state(root / file)] if root else []
    readers = sorted(FORMATS[format].module for format in formats_of(corpus))
    return planned("convert", CorpusSettings(corpus.pinned(), edition), readers, files=files)
