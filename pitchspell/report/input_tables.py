"""The tables of what went in: corpora, files with problems, and each algorithm's settings."""

from pitchspell.report.results import Results, Row
from pitchspell.report.table import Table, names, numbers, text

_HASH_SHOWN = 12


def corpora(results: Results) -> Table:
    """Return the size of each corpus, and which part of it is scored."""
    rows = results.tables["corpora"]
    return Table(
        "The corpora",
        [
            names("Corpus", rows["corpus"]),
            *(numbers(size.capitalize(), rows[size]) for size in ("composers", "movements", "notes")),
            text("Scored on", rows["scored_on"]),
        ],
        "Sizes are of the whole corpus as read. Notes with no written name are spelt but not scored.",
    )


def problems(results: Results, table: str, title: str) -> Table:
    """Return each file with its problem. `table` is ``skipped-files`` or ``reader-warnings``."""
    rows = results.tables[table]
    outcome = [text("Outcome", rows["outcome"])] if "outcome" in rows else []
    labels = [names("Corpus", rows["corpus"]), text("File", rows["source"], "prose")]
    return Table(title, [*labels, *outcome, text("Reason", rows["reason"], "prose")])


def sources(results: Results) -> Table:
    """Return the repository, commit and digest of each corpus."""
    rows = results.tables["corpora"]
    columns = (names(name.capitalize(), rows[name]) for name in ("corpus", "repository", "commit", "digest"))
    return Table(
        "Where each corpus came from",
        list(columns),
        "The digest is a SHA-256 of the files' names and contents.",
    )


def settings(results: Results) -> Table:
    """Return what each algorithm runs, with its parameters, its way of counting and the hash of its code."""
    algorithms = results.algorithms.values()
    return Table(
        "The settings of each algorithm",
        [
            names("Algorithm", results.algorithms),
            text("Runs", map(_target, algorithms), "prose"),
            text("Parameters", map(_parameters, algorithms), "prose"),
            text("Counting", (algorithm["counting"] for algorithm in algorithms)),
            names("Source hash", (algorithm["source_hash"][:_HASH_SHOWN] for algorithm in algorithms)),
        ],
    )


def _target(algorithm: Row) -> str:
    target = algorithm["target"]
    return f"{algorithm['kind']}: {', '.join(target) if isinstance(target, list) else target}"


def _parameters(algorithm: Row) -> str:
    return ", ".join(f"{name}={value}" for name, value in algorithm["parameters"].items())
