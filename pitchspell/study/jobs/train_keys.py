"""Train the local keys on the analyses of songs."""

from pathlib import Path

import numpy as np

from pitchspell.algorithms.learned.network import save_weights
from pitchspell.corpora.analyses import analysed_songs
from pitchspell.errors import PitchspellError
from pitchspell.storage import read_table, write_csv
from pitchspell.study.jobs import fetch
from pitchspell.study.settings import AnalysesSettings
from pitchspell.training.settings import require_torch


def run(settings: AnalysesSettings, receipt: Path, notes: Path, weights: Path, held_out: Path) -> None:
    """Write the `weights`, and to `held_out` how well such weights do on songs that they have not seen."""
    require_torch()
    from pitchspell.training import local_keys

    folder, random = fetch.run(settings), np.random.default_rng(settings.seed)
    files = {name: folder / file for name, file in settings.corpus.movement_files(folder).items()}
    songs = list(analysed_songs(files, read_table(notes)))
    works = [song.work for song in songs]
    if len(set(works)) < 2:
        raise PitchspellError(f"{settings.corpus.name}: fewer than two works match the songs in {notes}")
    print(f"{len(songs)} of {len(files)} analyses are in step with their songs.")
    views = [list(local_keys.views(song, random)) for song in songs]
    write_csv(local_keys.held_out(works, views, settings.seed), held_out)
    save_weights(local_keys.fit([view for song in views for view in song], settings.seed), weights)
