"""The size of each network and of its training."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    look_ahead: bool
    steps: int
    width: int = 96  # of a note's state
    hidden: int = 128
    depth: int = 2  # layers after the first
    batch_notes: int = 4096
    rate: float = 3e-3
    decay: float = 0.05


SETTINGS = {
    "learned": Settings(look_ahead=True, steps=3000),
    "learned-live": Settings(look_ahead=False, steps=3000),
}
