"""Temperley and Sleator's Melisma, which finds the beats and then chooses chord roots and names together.

The original is two programs, *meter* and *harmony*. Where a constant here is one of their parameters, it has
that parameter's name, in capitals.
"""

from pitchspell.algorithms.base import Family
from pitchspell.algorithms.melisma.procedures import Parameters, spell

_TEMPI = {"": 1.0, "x2": 2.0, "x4": 4.0, "x6": 6.0, "d2": 0.5, "d4": 0.25}

FAMILY = Family(
    name="Melisma",
    paper="Temperley (2001), The Cognition of Basic Musical Structures",
    spell=spell,
    presets={
        **{f"mh{suffix}": Parameters("mh", stretch) for suffix, stretch in _TEMPI.items()},
        **{f"mh2p{suffix}": Parameters("mh2p", stretch) for suffix, stretch in _TEMPI.items()},
        "hnm": Parameters("hnm"),
        "hnmx2": Parameters("hnm", 2.0),
    },
)
