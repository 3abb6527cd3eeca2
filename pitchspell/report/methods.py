"""The caveat of CIV, which depends on its parameters and so cannot come from its family."""

from collections.abc import Mapping
from typing import Any

CHOSEN_KNOWING_RESULT = (
    "We picked the better of our two sets of weights for CIV, knowing their results on Meredith's corpus."
)


def is_chosen_knowing_result(preset: object, parameters: Mapping[str, object]) -> bool:
    """Return whether this is CIV with the weights picked for their result on Meredith's corpus."""
    usual = "theory" if preset == "civ" else None
    return preset in ("civ", "civ-estimated") and parameters.get("weights", usual) == "theory"


def parameter_caveats(algorithms: Mapping[str, Mapping[str, Any]]) -> dict[str, str]:
    """Return the caveat of each algorithm that needs it, from the settings of its jobs."""
    return {
        name: CHOSEN_KNOWING_RESULT
        for name, settings in algorithms.items()
        if is_chosen_knowing_result(settings["target"], settings["parameters"])
    }
