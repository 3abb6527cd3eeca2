"""Say which movements an algorithm has met in its training, and which music two corpora share."""

from collections.abc import Iterable, Mapping, Sequence

import polars as pl

from pitchspell.corpora.selection import selected
from pitchspell.errors import PitchspellError
from pitchspell.training.sketches import hashed_runs, shared_movements, sketches

_SEEN = ("algorithm", "corpus", "movement", "training_corpus", "training_movement")


def seen_and_shared(
    corpora: Iterable[tuple[str, pl.DataFrame]],
    training: Mapping[str, pl.DataFrame],
    trained_on: Mapping[str, Sequence[str]],
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Return a row for each movement that an algorithm has seen, and one for each two corpora that overlap.

    `corpora` has the name and the notes of each scored corpus, and `training` the sketches of each training
    corpus. `trained_on` gives each algorithm's training music, as `selected` takes it.
    """
    for algorithm, items in trained_on.items():
        for item, corpus in ((item, item.partition(":")[0]) for item in items):
            if corpus in training and not selected(corpus, training[corpus], [item]):
                raise PitchspellError(f"{algorithm}: trained_on: {item} matches no movement of {corpus}")
    hashed, sizes = {}, {}
    for name, notes in corpora:
        hashed[name] = hashed_runs(notes)
        sizes[name] = notes.group_by("movement").agg(notes=pl.count("fifths"))
    sketched = {name: sketches(table) for name, table in hashed.items()}
    seen, shared = [pl.DataFrame(schema=dict.fromkeys(_SEEN, pl.String))], []
    for name, table in hashed.items():
        matches = {other: shared_movements(table, theirs) for other, theirs in training.items()}
        for algorithm, items in trained_on.items():
            for other in dict.fromkeys(
                item.partition(":")[0] for item in items if item.partition(":")[0] in matches
            ):
                found = matches[other].filter(pl.col("match").is_in(selected(other, training[other], items)))
                labels = map(pl.lit, (algorithm, name))
                columns = (*labels, pl.col("movement"), pl.lit(other), pl.col("match"))
                seen.append(found.select(c.alias(label) for c, label in zip(columns, _SEEN, strict=True)))
        for other in (other for other in sketched if other != name):
            if len(found := sizes[name].join(shared_movements(table, sketched[other]), "movement", "semi")):
                shared.append((name, other, len(found), found["notes"].sum()))
    schema = {"corpus": pl.String, "other": pl.String, "movements": pl.Int64, "notes": pl.Int64}
    once = pl.concat(seen).unique(_SEEN[:3], keep="first", maintain_order=True)
    return once, pl.DataFrame(shared, schema, orient="row")
