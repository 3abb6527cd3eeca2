"""The size of each network and of its training."""

from dataclasses import dataclass
from importlib.util import find_spec

from pitchspell.errors import PitchspellError


@dataclass(frozen=True)
class Settings:
    """The settings of one network."""

    look_ahead: bool
    steps: int
    width: int  # of a note's state
    hidden: int
    depth: int = 2  # layers after the first
    batch_notes: int = 4096
    rate: float = 4e-3
    decay: float = 0.1
    dropout: float = 0.15
    # Of the other losses beside that of the names, which is small because most names are easy.
    centre_weight: float = 0.05
    key_weight: float = 0.05
    change_weight: float = 0.3


SETTINGS = {
    "learned": Settings(look_ahead=True, steps=18_000, width=80, hidden=80, depth=3, dropout=0.1),
    "learned-live": Settings(
        look_ahead=False, steps=16_000, width=128, hidden=160, centre_weight=0.015, key_weight=0.005
    ),
}

# The corpora are mostly Romantic, so the networks hear earlier music more often than its share.
EARLY_WEIGHT = 2.5
EARLY_COMPOSERS = (
    *("Bach,", "Beethoven,", "Cherubini,", "Haydn,", "Hoffmeister,", "Mozart,", "Paradis,", "Reichardt,"),
    *("Schröter,", "elsner-", "holland-", "janiewicz-", "kozlowski-", "oginski-"),
)


def require_torch() -> None:
    """Raise `PitchspellError`, saying what to do, if PyTorch is not installed."""
    if find_spec("torch") is None:
        raise PitchspellError(
            "training needs PyTorch; in the project's folder run: pip install -e '.[training]'"
        )
