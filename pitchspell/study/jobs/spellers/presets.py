"""Run one of the package's own spellers."""

from functools import partial

import polars as pl

from pitchspell.algorithms import engine, registry
from pitchspell.algorithms.base import Columns
from pitchspell.study.jobs.spellers import Speller
from pitchspell.study.jobs.spellers.measuring import timed
from pitchspell.study.settings import PredictionSettings

_NOTES_TO_LOAD_KERNELS = 200


class PresetSpeller(Speller):
    def __init__(self, settings: PredictionSettings) -> None:
        preset = registry.speller(settings.target, settings.parameters, settings.modules["family"])
        self._spell = partial(engine.spell_movements, preset, uses=settings.uses)

    def spell(self, notes: pl.DataFrame, variant: str, is_measured: bool) -> tuple[Columns, float]:
        if is_measured:
            self._spell(notes.head(_NOTES_TO_LOAD_KERNELS))
        return timed(lambda: self._spell(notes))


speller = PresetSpeller
