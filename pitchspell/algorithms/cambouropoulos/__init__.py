"""Cambouropoulos's speller, in the versions that Meredith (2006) tested.

Overlapping windows slide along the notes. Each is spelt so as to avoid intervals that are rare in the major
and minor scales, and remote names such as double sharps; the names in its middle are then committed.
"""

from dataclasses import replace

import numpy as np

from pitchspell.algorithms.base import Family, Movement
from pitchspell.algorithms.cambouropoulos import windows
from pitchspell.algorithms.cambouropoulos.parameters import Parameters
from pitchspell.algorithms.cambouropoulos.search import spell_windows
from pitchspell.pitch import Ints


def spell(notes: Movement, parameters: Parameters) -> Ints:
    """Return the position on the line of fifths (C = 0) of each of `notes`, in their order.

    `parameters` chooses the windows, the penalties and the candidate spellings.
    """
    count = len(notes.midi)
    rows = notes.by_voice() if parameters.order == "voice" else np.arange(count)
    midi = notes.midi[rows]
    if parameters.window == "notes":
        label, spans = np.arange(count), windows.of_notes(count, parameters.size)
    else:
        label = midi if parameters.window == "pitches" else midi % 12
        spans = windows.of_labels(label, parameters.size)
    fifths = np.empty_like(midi)
    fifths[rows] = spell_windows(midi, label, spans, parameters)
    return fifths


_OF_1996 = Parameters(
    order="voice",
    prefix="respelled",
    candidates="all",
    pairs="adjacent",
    intervals="scales25",
    d=4,
    e2=6,
    tiebreak=True,
)

# The digits in a name are the year of the paper that the version derives from.
FAMILY = Family(
    name="Cambouropoulos",
    paper="Cambouropoulos (2003), Pitch spelling: a computational model",
    spell=spell,
    presets={
        "camopt": Parameters(window="pitches", size=12, intervals="scales40", shortcut=True),
        "cam01a": Parameters(window="pitches", d=3, e1=4, e2=8),
        "cam01b": Parameters(window="pitches", intervals="fifths", e1=13, e2=26),
        "cam01c": Parameters(window="pitches", intervals="fifths7", e1=13, e2=26),
        "cam01d": Parameters(window="pitches"),
        "cam01e": Parameters(window="classes"),
        "cam03a": Parameters(),
        "cam03b": Parameters(intervals="fifths", e1=13, e2=26),
        "cam03c": Parameters(intervals="fifths7", e1=13, e2=26),
        "cam03d": Parameters(size=12),
        "cam03e": Parameters(order="voice"),
        "cam03f": Parameters(intervals="scales25"),
        "cam03g": Parameters(d=4),
        "cam03h": Parameters(e1=4, e2=8),
        "cam03i": Parameters(candidates="all"),
        "cam03j": Parameters(prefix="respelled"),
        "cam03k": Parameters(pairs="adjacent"),
        "cam03l": Parameters(pairs="adjacent", order="voice"),
        "cam03m": Parameters(tiebreak=True, order="voice"),
        "cam03n": Parameters(pairs="adjacent", tiebreak=True, order="voice"),
        "cam03o": Parameters(intervals="scales25"),  # weighs the scales otherwise, to the same classes
        "cam03p": Parameters(intervals="scales40"),
        "cam03r": Parameters(restrict="pitches"),
        "cam03s": Parameters(restrict="classes"),
        "cam03t": Parameters(shortcut=True),
        "cam03u": Parameters(restrict="side"),
        "cam9698a": replace(_OF_1996, size=12),
        "cam9698b": _OF_1996,
    },
)
