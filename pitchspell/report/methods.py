"""Say whose method an algorithm is, for readers who do not know its name in the config."""

from collections.abc import Iterable, Mapping

from pitchspell.report.results import Results

CHOSEN_KNOWING_RESULT = (
    "The better of our two sets of weights for CIV, picked with its result on this corpus known."
)


def method(results: Results, algorithm: str) -> str:
    """Return a few words on the origin of an algorithm, such as its family.

    An asterisk refers to the `footnote`.
    """
    words = results.methods[algorithm]
    return f"{words} *" if algorithm in chosen_knowing_result(results) else words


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


def of_family(results: Results, module: str, preset: str | None = None) -> list[str]:
    """Return the config's names for the presets of a module of `algorithms`, or for one of those presets."""
    return [
        name
        for name, settings in results.algorithms.items()
        if settings["modules"].get("family") == f"pitchspell.algorithms.{module}"
        and preset in (None, settings["target"])
    ]
