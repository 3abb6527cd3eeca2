"""The caveat of CIV, which depends on its parameters and so cannot come from its family."""

from collections.abc import Mapping

CHOSEN_KNOWING_RESULT = (
    "We picked the better of our two sets of weights for CIV, knowing their results on Meredith's corpus."
)


def is_chosen_knowing_result(preset: object, parameters: Mapping[str, object]) -> bool:
    """Return whether this is CIV with the weights picked for their result on Meredith's corpus."""
    usual = "theory" if preset == "civ" else None
    return preset in ("civ", "civ-estimated") and parameters.get("weights", usual) == "theory"
