"""Train CIV on the part of Meredith's corpus that its paper trains on, and score it on both parts."""

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from itertools import islice

import numpy as np
import polars as pl

from pitchspell.algorithms import civ
from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.civ import model, search
from pitchspell.algorithms.civ.model import Estimate, Probabilities
from pitchspell.algorithms.engine import split_movements
from pitchspell.evaluation.scoring import count_errors
from pitchspell.pitch import Ints
from pitchspell.reproduction.civ import baum_welch, fitting

ITERATIONS = 10
_SETTINGS = civ.Parameters()
# The cost behind the shipped values was not recorded. This one was picked because it comes nearer to them
# than the speller's own does, and not for its errors.
_FITTING = civ.Parameters(key_change=800)


class Experiments:
    """The experiments on one note table, which must be in its standard order."""

    def __init__(self, notes: pl.DataFrame) -> None:
        self._parts: dict[str, list[tuple[Movement, Ints]]] = {"training": [], "held_out": []}
        for name, rows, movement in split_movements(notes):
            part = "training" if any(fnmatchcase(name, pattern) for pattern in civ.TRAINING) else "held_out"
            self._parts[part].append((movement, notes["fifths"].gather(rows).to_numpy().astype(np.int64)))
        self._training = [
            (search.link_notes(movement, _SETTINGS.window_ms), written)
            for movement, written in self._parts["training"]
        ]

    def fit(self) -> Estimate:
        """Return the parameters that fit the names of the training part."""
        return fitting.fit(self._training, _FITTING.key_change_costs())

    def weights(self, fitted: Estimate) -> pl.DataFrame:
        """Return the errors with each set of ``weights``, with and without ``voice_leading``.

        Without it, every note is as likely as if it followed no other.
        """
        sets = {"theory": model.probabilities("theory"), "estimated": model.probabilities("estimated")}
        rows = []
        for name, modes in (sets | {"refitted": fitted.probabilities()}).items():
            unled = [Probabilities(entry, np.tile(entry, (len(entry), 1))) for entry, _ in modes]
            for voice_leading, chosen in ((True, modes), (False, unled)):
                errors = self._errors(chosen, _SETTINGS.key_change_costs())
                rows.append({"weights": name, "voice_leading": voice_leading, **errors})
        return pl.DataFrame(rows)

    def baum_welch(self) -> pl.DataFrame:
        """Return the ``log_likelihood`` of the training notes and the errors, after each ``iteration``.

        Iteration 0 has the weights ``theory``, which were set by hand as the paper's were.
        """
        start = baum_welch.from_costs(model.probabilities("theory"), _SETTINGS.key_change_costs())
        models = baum_welch.train([notes for notes, _ in self._training], start)
        return pl.DataFrame(
            {"iteration": i, "log_likelihood": likelihood} | self._errors(m.modes, m.key_change_costs())
            for i, (m, likelihood) in enumerate(islice(models, ITERATIONS + 1))
        )

    def _errors(self, modes: Sequence[Probabilities], key_change: Ints) -> dict[str, int]:
        costs, errors = model.tabulate(modes), {}
        for part, pieces in self._parts.items():
            errors[f"{part}_errors"] = 0
            for notes, written in pieces:
                spelt = civ.names(search.analyse(notes, _SETTINGS.window_ms, costs, key_change))["fifths"]
                errors[f"{part}_errors"] += min(count_errors(spelt, written))
        return errors | {"errors": sum(errors.values())}


def beside_shipped(fitted: Estimate) -> pl.DataFrame:
    """Return each ``parameter`` of ``civ-estimated``, with its ``shipped`` and its ``fitted`` value."""
    pairs = zip(_listed(model.ESTIMATED), _listed(fitted), strict=True)
    rows = [(*label, float(shipped), float(value)) for (label, shipped), (_, value) in pairs]
    return pl.DataFrame(rows, ["parameter", "of", "shipped", "fitted"], orient="row")


def _listed(estimate: Estimate) -> Iterator[tuple[tuple[str, str], float]]:
    for parameter, values in (("notes", estimate.notes), ("log weight", estimate.degree)):
        for mode, degrees, own in zip(("major", "minor"), model.DEGREES, values, strict=True):
            yield from zip(((parameter, f"{mode} degree {d}") for d in degrees), own, strict=True)
    steps = [
        *(f"step of size {size}" for size in range(len(estimate.size))),
        "resolution up",
        "resolution down",
    ]
    yield from zip(
        (("log weight", step) for step in steps), (*estimate.size, *estimate.resolution), strict=True
    )
