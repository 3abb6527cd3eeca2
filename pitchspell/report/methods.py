"""Say whose method an algorithm is, for readers who do not know its name in the config."""

from fnmatch import fnmatchcase

from pitchspell.report.results import Results

_METHODS = {
    "ps13*": "Meredith",
    "ccop*": "Chew and Chen",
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
    """Return a few words on the origin of an algorithm, such as ``Meredith`` or ``baseline``."""
    settings = results.algorithms[algorithm]
    if settings["kind"] != "preset":
        return _KINDS[settings["kind"]]
    preset: str = settings["target"]
    return next((name for pattern, name in _METHODS.items() if fnmatchcase(preset, pattern)), preset)


def with_preset(results: Results, pattern: str) -> list[str]:
    """Return the config's names for the algorithms whose preset matches the glob `pattern`."""
    return [
        name
        for name, settings in results.algorithms.items()
        if settings["kind"] == "preset" and fnmatchcase(settings["target"], pattern)
    ]
