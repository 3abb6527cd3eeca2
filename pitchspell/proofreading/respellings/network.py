"""Weigh each written name against its rival."""

import warnings
from functools import cache
from pathlib import Path

import numpy as np

from pitchspell.algorithms.base import Movement
from pitchspell.algorithms.learned import offline
from pitchspell.algorithms.learned.chains import perceptron
from pitchspell.algorithms.learned.network import Weights, load_weights, shipped_weights
from pitchspell.errors import PitchspellWarning
from pitchspell.pitch import Floats, Ints, without_triple_accidentals
from pitchspell.proofreading.page import Page, doublings
from pitchspell.proofreading.respellings.features import features
from pitchspell.proofreading.respellings.rivals import rivals
from pitchspell.spelling.signatures import followed

UNDOUBTED = -6.0  # the log odds that stand in a mean for a name that `learned` does not doubt at all


def forward_pass(page: Page, learned: Weights) -> offline.ForwardPass:
    """Return what the network of `learned` makes of a page's pitches, onsets and key signatures."""
    music = Movement(page.onset, page.duration, page.midi, page.voice)
    with warnings.catch_warnings(action="ignore", category=PitchspellWarning):  # signatures are no slips
        signature = followed(music, page.signature, "notes")
    return offline.forward_pass(page.onset, page.midi, learned, signature=signature)


def respellings(page: Page, passed: offline.ForwardPass) -> tuple[Ints, Floats]:
    """Return each note's likeliest other name, and its log odds against the written one, or minus infinity.

    Doublings on the same side share both, so that they change together or not at all.
    """
    others = rivals(page, passed, shipped_weights("learned"))
    rows, inputs = features(page, others)
    odds = np.full(len(page.midi), UNDOUBTED)
    odds[rows] = perceptron(inputs, _weights(), "slip")
    group = np.unique(3 * doublings(page) + np.sign(others.shift), return_inverse=True)[1]
    surest = np.full(group.max() + 1, -1)
    ranked = rows[np.argsort(odds[rows], kind="stable")]
    surest[group[ranked]] = ranked
    doubted = surest[group] >= 0
    suggested = without_triple_accidentals(np.where(doubted, others.rival[surest[group]], others.rival))
    mean = (np.bincount(group, odds) / np.bincount(group))[group]
    return suggested, np.where(doubted & (suggested != page.written), mean, -np.inf)


@cache
def _weights() -> Weights:
    return load_weights(Path(__file__).parents[1] / "proofreader.npz")
