"""Call a user's function on each movement."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import cloudpickle
import numpy as np
import polars as pl

from pitchspell.errors import PitchspellError
from pitchspell.evaluation.predictions import positions
from pitchspell.pitch import Ints
from pitchspell.study.jobs.provenance import imported_versions
from pitchspell.study.jobs.speller_input import by_movement
from pitchspell.study.jobs.spellers import Speller, announced
from pitchspell.study.jobs.spellers.measuring import timed
from pitchspell.study.users_code import load_function, with_seed


class FunctionSpeller(Speller):
    _first_call: tuple[pl.DataFrame, float] | None = None

    @cached_property
    def _loaded(self) -> tuple[Callable[..., Any], list[object]]:
        """Return the function with its parameters, and its models."""
        with announced(f"Loading {self.settings.target}"):
            spell = partial(
                load_function(self.settings.target), **with_seed(self.settings.parameters, self.seed)
            )
            return spell, [cloudpickle.loads(path.read_bytes()) for path in self.models]

    def spell(self, notes: pl.DataFrame, variant: str, is_measured: bool) -> tuple[dict[str, Ints], float]:
        movements = by_movement(notes)
        spelt, times = zip(*(self._call(movement, variant) for movement in movements), strict=True)
        if is_measured:
            self._first_call = movements[0], times[0]
        return {"fifths": np.concatenate(spelt)}, sum(times)

    def start_up_seconds(self) -> float:
        """Repeat the first call. An earlier repeat would disturb a function that keeps a state."""
        if self._first_call is None:
            return 0
        movement, seconds = self._first_call
        return max(seconds - self._call(movement, "clean")[1], 0)

    def facts(self) -> dict[str, Any]:
        return {"versions": imported_versions()}

    def _call(self, movement: pl.DataFrame, variant: str) -> tuple[Ints, float]:
        name = movement["movement"][0]
        spell, models = self._loaded
        model = {"model": models[self.fold_of.get(name, 1) - 1]} if models else {}

        def listed() -> Any:
            """Return the function's answer, with a generator run to its end."""
            names = spell(movement.clone(), **model)
            return list(names) if np.iterable(names) and not isinstance(names, str) else names

        with announced(f"Spelling movement {name} ({variant})"):
            names, seconds = timed(listed)
        if not isinstance(names, list):
            raise PitchspellError(f"movement {name}: expected one name per note, got {names!r}")
        return positions(names, movement), seconds


speller = FunctionSpeller
