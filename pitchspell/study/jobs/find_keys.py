"""Run the key finders on one corpus that has DCML's harmonic analyses."""

from pathlib import Path

from pitchspell.errors import PitchspellError
from pitchspell.evaluation.keys import movement_scores
from pitchspell.formats.scores import dcml
from pitchspell.storage import read_table, write_table
from pitchspell.study.jobs import fetch
from pitchspell.study.jobs.provenance import stamp
from pitchspell.study.settings import CorpusSettings


def run(settings: CorpusSettings, receipt: Path, notes: Path, scores: Path) -> None:
    """Write to `scores` how many keys each finder has right in each movement. `receipt` is not read."""
    corpus, folder = settings.corpus, fetch.run(settings)
    found = {name: dcml.analysed_keys(folder / file) for name, file in corpus.movement_files(folder).items()}
    analyses = {name: keys for name, keys in found.items() if keys is not None}
    if not analyses:
        raise PitchspellError(f"{corpus.name}: no movement has keys in harmonies/; see its companions")
    write_table(movement_scores(read_table(notes), analyses), scores, stamp("keys", settings, notes))
