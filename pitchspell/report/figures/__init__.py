"""The report's figures, by the names of their files."""

from pitchspell.report.figures import canvas, comparison, cost, leaderboard, parameters, robustness
from pitchspell.report.results import Results

_FIGURES = {
    "leaderboard": leaderboard.leaderboard,
    "ranking": comparison.ranking,
    "cost": cost.cost,
    "style-dependence": comparison.style_dependence,
    "composers": comparison.composers,
    "further-corpora": comparison.further_corpora,
    "noise": robustness.noise,
    "tempo": robustness.tempo,
    "ps13-context-sizes": parameters.context_sizes,
    "ps13-figure-23": parameters.fixed_range,
    "chew-chen-figure-2": parameters.chew_chen_histogram,
    "chew-chen-figure-3": parameters.chew_chen_classes,
    "chew-chen-figure-4": parameters.chew_chen_chunks,
}


def draw_all(results: Results) -> dict[str, dict[str, bytes]]:
    """Return the bytes of each figure for which there are results, by name and then by extension."""
    files = {}
    for name, draw in _FIGURES.items():
        with canvas.styled(name):
            if figure := draw(results):
                files[name] = canvas.render(figure)
    return files
