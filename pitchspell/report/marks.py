"""What a reader must know wherever an algorithm is ranked: marks after its name, and their notes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from pitchspell.report.table import listed, percent

MOST_SEEN = 0.05  # the share of the scored notes above which no finding rests on a result
CAVEAT, GIVEN, SEEN = "*", "‡", "§"
_UNKNOWN = "not checked"

Shares = Mapping[tuple[str, str], float | None]


def seen_shares(summary: pl.DataFrame) -> Shares:
    """Return the share of each corpus that each algorithm has seen in training, or None if it is unknown."""
    runs = summary.select("algorithm", "corpus", pl.col("seen_notes") / pl.col("notes"))
    return {(algorithm, corpus): share for algorithm, corpus, share in runs.iter_rows()}


@dataclass(frozen=True)
class Marks:
    """What each algorithm was `given` besides the usual columns, its caveat, and what it has `seen`."""

    given: Mapping[str, Sequence[str]]
    caveats: Mapping[str, str]
    seen: Shares

    def is_fair(self, algorithm: str, corpus: str) -> bool:
        """Return whether a finding may rest on this result."""
        share = self.seen.get((algorithm, corpus), 0)
        return share is not None and share <= MOST_SEEN

    def share_seen(self, algorithm: str, corpus: str) -> str:
        """Return the share that was seen in training, such as ``37%``. It is empty if nothing was seen."""
        share = self.seen.get((algorithm, corpus), 0)
        return _UNKNOWN if share is None else percent(share, MOST_SEEN) if share else ""

    def seen_words(self, algorithm: str, corpus: str) -> str:
        """Return `share_seen` as it stands beside a result, such as ``37% seen §``."""
        share = self.share_seen(algorithm, corpus)
        words = "maybe seen" if share == _UNKNOWN else share and f"{share} seen"
        return words if self.is_fair(algorithm, corpus) else f"{words}\xa0{SEEN}"

    def marked(self, algorithm: str, *corpora: str) -> str:
        """Return an algorithm's name with its marks. `corpora` are those whose results stand beside it."""
        is_seen = not all(self.is_fair(algorithm, corpus) for corpus in corpora)
        marks = (
            CAVEAT * (algorithm in self.caveats) + GIVEN * bool(self.given.get(algorithm)) + SEEN * is_seen
        )
        return f"{algorithm}\xa0{marks}" if marks else algorithm

    def notes(self, algorithms: Iterable[str], *corpora: str) -> list[str]:
        """Return a note for each mark that these algorithms have."""
        names = list(dict.fromkeys(algorithms))
        caveats = _grouped({name: self.caveats.get(name, "") for name in names})
        notes = [f"{CAVEAT} {who}: {caveat}" for caveat, who in caveats.items()]
        if given := _grouped({name: ", ".join(self.given.get(name, ())) for name in names}):
            each = "; ".join(f"{who} ({what})" for what, who in given.items())
            notes.append(f"{GIVEN} Given more than the notes: {each}.")
        if seen := [(name, corpus) for name in names for corpus in corpora if not self.is_fair(name, corpus)]:
            shares = ", ".join(f"{name} ({self.share_seen(name, corpus)})" for name, corpus in seen)
            notes.append(
                f"{SEEN} Over {MOST_SEEN:.0%} of this music {self._was(seen)} seen in training, so no "
                f"finding rests on the result{f': {shares}' if len(corpora) == 1 else ''}."
            )
        return notes

    def _was(self, runs: Iterable[tuple[str, str]]) -> str:
        return "may have been" if any(self.seen[run] is None for run in runs) else "was"


def _grouped(texts: Mapping[str, str]) -> dict[str, str]:
    """Return, for each text that is not empty, the names that have it."""
    return {text: listed([name for name in texts if texts[name] == text]) for text in texts.values() if text}
