"""The steps of training, from files to files."""

from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import polars as pl

from pitchspell.algorithms.learned.network import Weights, load_weights
from pitchspell.errors import PitchspellError
from pitchspell.files import replacing, write_text
from pitchspell.formats.stored import read_table
from pitchspell.training import assessment
from pitchspell.training import split as splitting
from pitchspell.training.decoder import fit_decoder
from pitchspell.training.pieces import Piece, pieces
from pitchspell.training.settings import EARLY_COMPOSERS, EARLY_WEIGHT, SETTINGS


def split(notes: Sequence[Path], evaluation: Sequence[Path], output: Path, works: Path) -> None:
    """Check for overlap with the evaluation corpora, and divide the training corpora by work."""
    table = splitting.split(dict(_corpora(notes)), _corpora(evaluation))
    write_text(works, table.write_csv())
    write_text(output, table.select("corpus", "movement", "part").write_csv())


def network(notes: Sequence[Path], works: Path, preset: str, seed: int, output: Path) -> None:
    """Train a network."""
    if find_spec("torch") is None:
        raise PitchspellError(
            "training needs PyTorch; in the project's folder run: pip install -e '.[training]'"
        )
    from pitchspell.training.fit import fit_network

    training = _part(notes, works, "train", EARLY_WEIGHT)
    # Between counting notes and counting chords: doublings add little to learn from.
    sizes = [share * np.sqrt(len(piece.midi) * len(np.unique(piece.onset))) for piece, share in training]
    _save(fit_network([piece for piece, _ in training], np.array(sizes), SETTINGS[preset], seed), output)


def sides(notes: Sequence[Path], works: Path, preset: str, seed: int, network: Path, output: Path) -> None:
    """Add to a network the weights that choose enharmonic sides and key signatures."""
    training, validation = (_part(notes, works, part) for part in ("train", "validation"))
    look_ahead = SETTINGS[preset].look_ahead
    _save(fit_decoder(load_weights(network), training, validation, seed, look_ahead=look_ahead), output)


def assess(notes: Sequence[Path], split: Path, output: Path) -> None:
    """Score the shipped spellers; on a training corpus, only its test part."""
    parts, rows = pl.read_csv(split, infer_schema=False), []
    for path in notes:
        corpus, music = path.parent.name, read_table(path)
        if corpus in parts["corpus"]:
            music = music.join(parts.filter(corpus=corpus, part="test"), on="movement", how="semi")
        if len(music):
            rows.append({"corpus": corpus, "variant": path.stem, **assessment.assess(music)})
    write_text(output, pl.DataFrame(rows).write_csv())


def _corpora(paths: Sequence[Path]) -> Iterator[tuple[str, pl.DataFrame]]:
    return ((path.parent.name, read_table(path)) for path in sorted(paths))


def _part(
    notes: Sequence[Path], works: Path, part: str, early_weight: float = 1
) -> list[tuple[Piece, float]]:
    """The pieces of one part of the split, each with a share that makes its editions count once in all."""
    table, found = pl.read_csv(works, infer_schema=False), []
    for corpus, music in _corpora(notes):
        copies = dict(table.filter(corpus=corpus, part=part).select("movement", "copies").iter_rows())
        chosen = music.filter(pl.col("movement").is_in(list(copies)))
        for movement, piece in pieces(chosen):
            weight = early_weight if movement.split(",")[0] in EARLY_COMPOSERS else 1
            found.append((piece, weight / int(copies[movement])))
    return found


def _save(weights: Weights, path: Path) -> None:
    with replacing(path) as temporary:
        np.savez(temporary, allow_pickle=False, **weights)
