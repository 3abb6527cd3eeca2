"""PKSpell, the recurrent network of Foscarin, Audebert and Fournier-S'niehotta, with its authors' weights.

It reads the pitch class and the class of duration of each note, and gives a name and a key signature.
"""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from pitchspell.algorithms.base import Columns, Family, Movement
from pitchspell.algorithms.pkspell.durations import duration_classes
from pitchspell.algorithms.pkspell.network import NAMES, SIGNATURES, Network
from pitchspell.algorithms.pkspell.torch_file import read_tensors
from pitchspell.errors import PitchspellError
from pitchspell.pitch import pitch_class

_ADVICE = (
    "Get models/pkspell_statedict.pt from https://github.com/fosfrancesco/pkspell at commit "
    "477e6687a7114f1991492e73f5c66edcb6241899, and give its path as weights='PATH' in Python, or as "
    "--set weights=PATH on the command line"
)
# For each pitch class, 0 at the outputs that sound as it, and minus infinity at the others.
_MASK = np.where(pitch_class(NAMES) == np.arange(12)[:, None], 0, -np.inf).astype(np.float32)


@dataclass(frozen=True)
class Parameters:
    """The settings of PKSpell.

    Parameters
    ----------
    weights
        The path of the authors' file ``pkspell_statedict.pt``, which does not come with pitchspell.
    """

    weights: str | None = None


def spell(notes: Movement, parameters: Parameters) -> Columns:
    """Return each note's ``fifths`` (C = 0), the ``confidence`` of that name, and its ``key_signature``.

    Raise `PitchspellError` if the weights are not given or cannot be read.
    """
    classes = notes.midi % 12
    names, signatures = load(parameters.weights)(classes, duration_classes(notes.duration))
    names = names + _MASK[classes]
    return {
        "fifths": NAMES[names.argmax(axis=1)],
        "confidence": 1 / np.exp(names - names.max(axis=1, keepdims=True)).sum(axis=1),
        "key_signature": SIGNATURES[signatures.argmax(axis=1)],
    }


def load(weights: str | None) -> Network:
    """Return the network in the file `weights`, or raise a `PitchspellError` that says how to get it."""
    if weights is None:
        raise PitchspellError(f"pkspell needs its authors' weights. {_ADVICE}")
    try:
        status = (path := Path(weights).expanduser().resolve()).stat()
        return _network(path, status.st_mtime_ns, status.st_size)
    except (OSError, RuntimeError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise PitchspellError(f"pkspell cannot use the weights {weights}: {cause}. {_ADVICE}") from error


@lru_cache(maxsize=1)
def _network(path: Path, _changed: int, _size: int) -> Network:
    """Read the file once for all movements, and again if its time or size changes."""
    return Network(read_tensors(path))


FAMILY = Family(
    name="PKSpell",
    paper="Foscarin, Audebert and Fournier-S'niehotta (2021), "
    "PKSpell: data-driven pitch spelling and key signature estimation",
    spell=spell,
    presets={"pkspell": Parameters()},
    files=("weights",),
    credit="Foscarin and others",
    trained_on=lambda _: ["asap-scores"],
)
