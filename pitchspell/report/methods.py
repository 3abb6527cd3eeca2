"""Say whose method an algorithm is, for readers who do not know its name in the config."""

from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase

from pitchspell.report.results import Results, Row

CHOSEN_KNOWING_RESULT = (
    "The better of our two sets of weights for CIV, picked with its result on this corpus known."
)
_METHODS = {
    "ps13*": "Meredith",
    "ccop*": "Chew and Chen",
    "chew-chen-*": "Chew and Chen",
    "cam*": "Cambouropoulos",
    "lh*": "Longuet-Higgins",
    "tpr*": "Temperley's first rule",
    "mh*": "Melisma",
    "hnm*": "Melisma",
    "civ*": "after Teodoru and Raphael",
    "learned-live": "this project, in real time",
    "learned*": "this project's model",
    "fixed-lof": "baseline",
    "black-notes-*": "baseline",
}
_KINDS = {
    "function": "own function",
    "command": "own program",
    "rule": "own rule",
    "mean_of": "expected count",
}


def method(results: Results, algorithm: str) -> str:
    """Return a few words on the origin of an algorithm, such as ``Meredith`` or ``baseline``.

    An asterisk refers to the `footnote`.
    """
    words = origin(results.algorithms[algorithm])
    return f"{words} *" if algorithm in chosen_knowing_result(results) else words


def origin(settings: Row) -> str:
    """Return the words of `method`, with no asterisk, from the settings of an algorithm's job."""
    if settings["kind"] != "preset":
        return _KINDS[settings["kind"]]
    preset: str = settings["target"]
    return next((name for pattern, name in _METHODS.items() if fnmatchcase(preset, pattern)), preset)


def footnote(results: Results, algorithms: Iterable[str]) -> str:
    """Return the note that a ranking of these algorithms on the study's corpus needs, if any."""
    return f"* {CHOSEN_KNOWING_RESULT}" if set(algorithms) & set(chosen_knowing_result(results)) else ""


def chosen_knowing_result(results: Results) -> list[str]:
    """Return the algorithms of this project that were chosen by their result on the study's corpus."""
    entries = results.algorithms.items() if results.reproduces else ()
    return [name for name, entry in entries if is_chosen_knowing_result(entry["target"], entry["parameters"])]


def is_chosen_knowing_result(preset: object, parameters: Mapping[str, object]) -> bool:
    """Return whether this is CIV with the weights picked for their result on Meredith's corpus."""
    usual = "theory" if preset == "civ" else None
    return preset in ("civ", "civ-estimated") and parameters.get("weights", usual) == "theory"


def with_preset(results: Results, pattern: str) -> list[str]:
    """Return the config's names for the algorithms whose preset matches the glob `pattern`."""
    return [
        name
        for name, settings in results.algorithms.items()
        if settings["kind"] == "preset" and fnmatchcase(settings["target"], pattern)
    ]
