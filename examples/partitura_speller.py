"""An algorithm from outside the package: partitura's speller, which is its own version of ps13."""

from pitchspell.peers.partitura import spell

__all__ = ["spell"]
