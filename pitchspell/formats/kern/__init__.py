"""Humdrum ``**kern``. Its pitches are sounding pitches, also in parts marked ``*ITr``."""

from pitchspell.formats.kern.reader import read

__all__ = ["read"]
