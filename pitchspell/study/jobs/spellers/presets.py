"""Run one of the package's own spellers."""

from functools import partial

import polars as pl

from pitchspell.algorithms import engine, registry
from pitchspell.algorithms.base import Columns
from pitchspell.study.jobs.spellers import Speller
from pitchspell.study.jobs.spellers.measuring import timed

_NOTES_TO_LOAD_KERNELS = 200


class PresetSpeller(Speller):
    def spell(self, notes: pl.DataFrame, variant: str, is_measured: bool) -> tuple[Columns, float]:
        settings = self.settings
        preset = registry.speller(settings.target, settings.parameters, settings.modules["family"])
        spell = partial(engine.spell_movements, preset, uses=settings.uses)
        if is_measured:
            spell(notes.head(_NOTES_TO_LOAD_KERNELS))
        return timed(lambda: spell(notes))


speller = PresetSpeller
