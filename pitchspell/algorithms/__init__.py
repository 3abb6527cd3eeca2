"""Pitch-spelling algorithms: one module or subpackage per family, found by `registry`."""
