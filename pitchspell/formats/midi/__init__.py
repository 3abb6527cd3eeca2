"""Readers of MIDI files, and of performances that are aligned with a score."""
