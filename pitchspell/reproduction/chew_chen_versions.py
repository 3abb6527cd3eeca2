"""Run Chew and Chen's own versions as their authors did: on one score, with chunks of one beat."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from pitchspell.algorithms import chew_chen
from pitchspell.algorithms.engine import spell_movements
from pitchspell.evaluation.measures import movement_errors
from pitchspell.formats.scores import kern

_BEAT_MS = 500
_SETTINGS = ("ws", "wr", "f")


def read_in_beats(path: Path) -> pl.DataFrame:
    """Return the notes of a kern file at a steady tempo, at which each quarter note fills one chunk."""
    music = kern.read_score(path)
    music.tempos = {0.0: 60_000 / _BEAT_MS}
    return music.table()


def compare(notes: pl.DataFrame, quoted: Sequence[Mapping[str, Any]]) -> pl.DataFrame:
    """Return each version's ``errors`` on `notes`, beside the ``published`` ones where there are any.

    Each of `quoted` has ``ws``, ``wr``, ``f`` and ``errors``. The two-phase and the boot-strapping
    version both run with each of these settings, since the paper's "two-phase" may mean either.
    """
    runs: list[tuple[str, Mapping[str, Any]]] = [("chew-chen-cumulative", {}), ("chew-chen-sliding", {})]
    runs += [(name, entry) for name in ("chew-chen-two-phase", "chew-chen-bootstrap") for entry in quoted]
    rows = []
    for name, entry in runs:
        changes = {key: entry[key] for key in _SETTINGS if key in entry}
        parameters = replace(chew_chen.FAMILY.presets[name], chunk_ms=_BEAT_MS, **changes)
        fifths = spell_movements(partial(chew_chen.spell, parameters=parameters), notes)["fifths"]
        counts = (
            movement_errors(notes, fifths)
            .select(pl.sum("notes", "errors", "strict_errors"))
            .row(0, named=True)
        )
        settings = {key: getattr(parameters, key) for key in _SETTINGS}
        rows.append({"version": name, **settings, **counts, "published": entry.get("errors")})
    return pl.DataFrame(rows)
