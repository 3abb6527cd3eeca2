"""Which further columns a corpus has. Its formats tell, so a run can be planned before anything is read."""

from contextlib import suppress
from pathlib import Path

from pitchspell.corpora.corpus import Corpus
from pitchspell.errors import PitchspellError
from pitchspell.formats import FORMATS, detect
from pitchspell.formats.detection import by_extension

FURTHER_COLUMNS = ("bar", "beat", "metre", "part", "key_signature")  # all that a speller may ask for


def formats_of(corpus: Corpus) -> dict[str, Path | None]:
    """Return the formats in which a corpus may be, each with one of its files if these are at hand."""
    if corpus.repository:
        return dict.fromkeys([corpus.format] if corpus.format else FORMATS)
    found: dict[str, Path | None] = {}
    root = corpus.local_root()
    for edition in ("clean", *corpus.editions):
        for file in corpus.movement_files(root, edition).values():
            with suppress(PitchspellError):  # converting lists the file as skipped
                found.setdefault(corpus.format or detect(root / file), root / file)
    return found


def further_columns(corpus: Corpus) -> set[str]:
    """Return the `FURTHER_COLUMNS` that all the `formats_of` a corpus have."""
    formats = formats_of(corpus)
    if corpus.repository and not corpus.format:
        named = [by_extension(Path(pattern)) for pattern in corpus.paths]
        if (
            None in named or not named
        ):  # only the content of its files could tell, and they may not be fetched yet
            return set()
        formats = dict.fromkeys(filter(None, named))
    columns = set(FURTHER_COLUMNS)
    for format, file in formats.items():
        if FORMATS[format].takes_time_unit:
            columns &= _of_table(corpus, format, file)
        columns -= set(FORMATS[format].lacks)
    return columns


def _of_table(corpus: Corpus, format: str, file: Path | None) -> set[str]:
    """Return the columns of a table, which only its header can tell."""
    from pitchspell.formats import read

    with suppress(PitchspellError):
        return set(read(file, format=format, time_unit=corpus.time_unit or "ms").columns) if file else set()
    return set()
