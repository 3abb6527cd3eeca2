"""The tables of what went in: corpora, files with problems, and each algorithm's credit and settings."""

import polars as pl

from pitchspell.errors import counted
from pitchspell.report.results import Results, Row
from pitchspell.report.table import Table, listed, names, numbers, percent, text

_HASH_SHOWN = 12
_PAIRS_NAMED = 2


def corpora(results: Results) -> Table:
    """Return the size of each corpus, and which part of it is scored."""
    rows = results.tables["corpora"]
    return Table(
        "corpora",
        "corpora",
        "The corpora",
        [
            names("Corpus", rows["corpus"]),
            *(numbers(size.capitalize(), rows[size]) for size in ("composers", "movements", "notes")),
            text("Scored on", rows["scored_on"]),
        ],
        ["Sizes are of the whole corpus as read. Notes with no written name are spelt but not scored."],
    )


def shared_music(results: Results) -> Table:
    """Return how much of each corpus is also in another one, the largest share first."""
    rows = _shares(results)
    return Table(
        "shared-music",
        "shared-music",
        "Music that is in two corpora",
        [
            names("Corpus", rows["corpus"]),
            names("Also in", rows["other"]),
            *(numbers(size.capitalize(), rows[size]) for size in ("movements", "notes")),
            text("Share of its notes", map(percent, rows["share"]), "number"),
        ],
        ["Movements are matched by their content. Results on two such corpora are not independent evidence."],
    )


def shared_music_note(results: Results) -> str:
    """Return a sentence on the corpora that share the most music, or nothing if none share any."""
    pairs: dict[frozenset[str], str] = {}
    for corpus, other, share in _shares(results).select("corpus", "other", "share").iter_rows():
        pairs.setdefault(frozenset([corpus, other]), f"{percent(share)} of {corpus} is also in {other}")
    named = list(pairs.values())[:_PAIRS_NAMED]
    more = len(pairs) - len(named)
    rest = f" {counted(more, 'other pair shares', 'other pairs share')} less." if more else ""
    return f"Corpora share music: {listed(named)}.{rest}" if named else ""


def _shares(results: Results) -> pl.DataFrame:
    sizes = results.tables["corpora"].select("corpus", size="notes")
    rows = results.tables["shared-music"].join(sizes, "corpus", maintain_order="left")
    return rows.with_columns(share=pl.col("notes") / pl.col("size")).sort(-pl.col("share"), "corpus", "other")


def credits(results: Results) -> Table:
    """Return the label, the citation and the training music of each featured algorithm."""

    def training(name: str) -> str:
        """Return the corpora from which an algorithm has learned."""
        items = (item.partition(":") for item in results.trained_on.get(name, ()))
        return ", ".join(dict.fromkeys(f"part of {corpus}" if part else corpus for corpus, _, part in items))

    return Table(
        "algorithms",
        None,
        "The ranked algorithms",
        [
            names("Algorithm", results.featured),
            text("Method", map(results.methods.get, results.featured)),
            text("Trained on", map(training, results.featured), "prose"),
            text("Citation", map(results.citations.get, results.featured), "prose"),
        ],
    )


def problems(results: Results, table: str, title: str) -> Table:
    """Return each file with its problem. `table` is ``skipped-files`` or ``reader-warnings``."""
    rows = results.tables[table]
    outcome = [text("Outcome", rows["outcome"])] if "outcome" in rows else []
    labels = [names("Corpus", rows["corpus"]), text("File", rows["source"], "prose")]
    return Table(table, table, title, [*labels, *outcome, text("Reason", rows["reason"], "prose")])


def sources(results: Results) -> Table:
    """Return the repository, commit and digest of each corpus."""
    rows = results.tables["corpora"]
    columns = (text(name.capitalize(), rows[name], "prose") for name in ("repository", "commit", "digest"))
    return Table(
        "sources",
        "corpora",
        "Where each corpus came from",
        [names("Corpus", rows["corpus"]), *columns],
        ["The digest is a SHA-256 of the files' names and contents."],
    )


def settings(results: Results) -> Table:
    """Return what each algorithm runs, with its parameters, its way of counting and the hash of its code."""
    algorithms = results.algorithms.values()
    return Table(
        "settings",
        None,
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
