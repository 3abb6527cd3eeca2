"""The tables of the papers' conclusions, and of further experiments that not every run makes."""

import polars as pl

from pitchspell.report.marks import SEEN
from pitchspell.report.results import Results
from pitchspell.report.table import Column, Table, names, numbers, spans, text

_NOT_RUN = Table("", None, "", [text("", [])])


def conclusions(results: Results) -> Table:
    """Return each main conclusion of the papers, with our evidence and whether it holds."""
    found = [each for each in results.conclusions if each.outcomes]
    evidence = (" ".join(outcome.evidence for outcome in each.outcomes) for each in found)
    verdicts = (each.verdict + f"\xa0{SEEN}" * bool(results.seen_in(each)) for each in found)
    notes = results.notes(name for each in found for name in results.seen_in(each))
    missing = len(results.conclusions) - len(found)
    return Table(
        "conclusions",
        None,
        "The papers’ conclusions",
        [
            text("Topic", (each.topic for each in found)),
            text("The paper concludes", (f"{each.claim} ({each.source})" for each in found), "prose"),
            text("Holds?", verdicts, "status"),
            text("Our evidence", evidence, "prose"),
        ],
        notes + [f"Not shown, because the config lacks their runs: {missing} more."] * bool(missing),
    )


def keys(results: Results, *, by_corpus: bool = False) -> Table:
    """Return the ranking of the key finders on all annotated corpora together, or else on each."""
    rows = results.tables["keys"].filter((pl.col("corpus") != "all") == by_corpus)
    return Table(
        "keys-by-corpus" if by_corpus else "keys",
        "keys",
        "The key finders on each corpus" if by_corpus else "The key finders on all annotated corpora",
        [
            *[names("Corpus", rows["corpus"])] * by_corpus,
            names("Key finder", rows["finder"]),
            numbers("Home keys right", rows["home_right"]),
            numbers("of", rows["movements"]),
            spans("95% interval, %", rows["home_low"], rows["home_high"], ".1f"),
            numbers("Local keys right, % of notes", rows["local_accuracy"], ".1f"),
            spans("95% interval", rows["local_low"], rows["local_high"], ".1f"),
        ],
        ["The intervals resample whole works. No finder sees the names or the key signatures."],
    )


def op109(results: Results) -> Table:
    """Return the errors of Chew and Chen's own versions on their test piece, beside the published ones."""
    if (rows := results.tables.get("chew-chen-op109")) is None:
        return _NOT_RUN
    return Table(
        "chew-chen-op109",
        "chew-chen-op109",
        "Chew and Chen’s own versions on the first movement of Beethoven’s op. 109",
        [
            names("Version", rows["version"]),
            *(numbers(name, rows[name]) for name in ("ws", "wr", "f")),
            numbers("Errors", rows["errors"]),
            numbers("Published", rows["published"]),
        ],
        [
            "Chunks are one quarter note. The published errors are Chew and Chen’s, as Meredith (2007) "
            "quotes them for the two-phase algorithm; boot-strapping differs from it only in starting from "
            f"D, not C. Their MIDI file has {rows['published_notes'][0]:,} notes. Ours is Craig Stuart "
            f"Sapp’s encoding of Paul Dukas’s edition of 1915, which has {rows['notes'][0]:,} with its "
            "grace notes, once ties are joined. So the counts need not be equal, and are not among the "
            "reference rows."
        ],
    )


def civ_weights(results: Results) -> Table:
    """Return CIV's errors with each set of weights, and how near the fitting comes to the shipped set."""
    if (rows := results.tables.get("civ-weights")) is None:
        return _NOT_RUN
    weights = results.tables["civ-parameters"].filter(parameter="log weight")
    gaps = (weights["fitted"] - weights["shipped"]).abs().to_numpy()
    return Table(
        "civ-weights",
        "civ-weights",
        "Errors of CIV with each set of weights",
        [
            text("Weights", rows["weights"]),
            text("Voice leading", ("yes" if used else "no" for used in rows["voice_leading"])),
            *_parts(rows),
        ],
        [
            "civ has the weights theory, and civ-estimated the weights estimated. The refitted ones come "
            f"from repeating that fitting in this run: their {len(gaps)} log weights differ from the "
            f"shipped ones by {gaps.mean():.2f} on average, and {gaps.max():.2f} at most. The fitting’s "
            "cost for a change of key was picked to bring them near."
        ],
    )


def baum_welch(results: Results) -> Table:
    """Return CIV's likelihood and errors after each iteration of training without names."""
    if (rows := results.tables.get("civ-baum-welch")) is None:
        return _NOT_RUN
    return Table(
        "civ-baum-welch",
        "civ-baum-welch",
        "Baum-Welch training of CIV",
        [
            numbers("Iteration", rows["iteration"]),
            numbers("Log-likelihood", rows["log_likelihood"], ",.0f"),
            *_parts(rows),
        ],
        [
            "Training starts from the weights theory, and sees only the pitches of the training part. The "
            "log-likelihood is of those, in nats."
        ],
    )


def _parts(rows: pl.DataFrame) -> list[Column]:
    headings = {"training_errors": "Training part", "held_out_errors": "Held out", "errors": "All errors"}
    return [numbers(heading, rows[column]) for column, heading in headings.items()]
