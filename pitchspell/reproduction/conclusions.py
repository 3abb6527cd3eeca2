"""Test the main conclusions of the four papers against our results.

Each check has a claim, in our words, and returns up to two tests of it. The first measures as the paper did.
The second, if any, measures in another fair way: by wrong names, in milliseconds, or with other noise.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from pitchspell.reproduction.lookup import Lookup, NotRun

# The best versions of each family in Meredith (2006), Table 10, in its order. The first is the headline one.
_FAMILIES = {
    "ps13": ("ps13s1-10-42", "ps13s1-33-25"),
    "Melisma": ("mh", "mh2p", "mhx2", "mh2px2"),
    "Chew and Chen": ("ccop01", "ccop07"),
    "Cambouropoulos": ("camopt", "cam01a"),
    "TPRONE": ("tpr1a", "tpr1c"),
    "Longuet-Higgins": ("lh1v",),
}
_PS13S1 = _FAMILIES["ps13"][0]
_RIVALS = [name for family, names in _FAMILIES.items() if family != "ps13" for name in names]


class Outcome(NamedTuple):
    """Whether one test bears a claim out, and the figures that decide it."""

    passed: bool
    evidence: str


class Conclusion(NamedTuple):
    """One conclusion of a paper, with our tests of it. There are none if its runs are missing."""

    topic: str
    source: str
    claim: str
    outcomes: list[Outcome]

    @property
    def verdict(self) -> str:
        """Return ``yes``, ``in part`` if only the first test passed, ``no`` or ``not run``."""
        if not self.outcomes:
            return "not run"
        if not self.outcomes[0].passed:
            return "no"
        return "yes" if all(outcome.passed for outcome in self.outcomes) else "in part"


_Check = Callable[[Lookup], Iterable[Outcome]]
_CHECKS: list[tuple[str, str, str, _Check]] = []


def conclusions(evidence: Lookup) -> list[Conclusion]:
    """Return every conclusion with its tests, grouped by topic."""
    found = []
    for topic, source, claim, check in _CHECKS:
        outcomes = []
        with suppress(NotRun):  # half the evidence could give the wrong verdict
            outcomes = list(check(evidence))
        found.append(Conclusion(topic, source, claim, outcomes))
    return found


def _checks(topic: str, source: str, claim: str) -> Callable[[_Check], None]:
    """Return a decorator that lists a function as the check of a claim."""
    return lambda check: _CHECKS.append((topic, source, claim, check))


def _in_order(figures: Mapping[str, float], spec: str = ",.0f") -> str:
    """Return the names with their figures as text, the least first."""
    return ", ".join(f"{name} {figures[name]:{spec}}" for name in sorted(figures, key=figures.__getitem__))


def _is_least(name: str, figures: Mapping[str, float]) -> bool:
    return all(figures[name] < value for other, value in figures.items() if other != name)


def _rise(before: float, after: float) -> float:
    """Return the change in percent. Where there was no error, one is assumed."""
    return 100 * (after - before) / max(before, 1)


def _signed(percent: float) -> str:
    return f"{percent:+.0f}%".replace("-", "−")


@_checks("Ranking", "ps13 §12", "PS13s1 is the most accurate of the algorithms tested.")
def _best(e: Lookup) -> Iterable[Outcome]:
    own, rival = e.as_published(_PS13S1), min(_RIVALS, key=e.as_published)
    text = (
        f"It makes {own:,.0f} errors, and the best of another family, {rival}, {e.as_published(rival):,.0f}."
    )
    yield Outcome(own < e.as_published(rival), text)


@_checks(
    "Ranking",
    "ps13 §12",
    "Melisma comes second, ahead of Chew and Chen, Cambouropoulos, TPRONE and Longuet-Higgins.",
)
def _order(e: Lookup) -> Iterable[Outcome]:
    theirs = {family: e.best(names) for family, names in _FAMILIES.items()}
    ours = {family: min(map(e.ordinary, names)) for family, names in _FAMILIES.items()}
    yield Outcome(
        list(theirs.values()) == sorted(theirs.values()),
        f"With the modified truth allowed, as there, the errors are: {_in_order(theirs)}.",
    )
    place = sorted(ours.values()).index(ours["Melisma"]) + 1
    mh = e.rows("melisma", algorithm="mh", variant="clean").row(0, named=True)
    yield Outcome(
        place == 2,
        f"The paper ranks by a modified truth, which undoes one enharmonic change by Haydn. Our ranking "
        f"keeps the score as written, which costs mh {mh['errors'] - mh['modified_errors']:,} more errors, "
        f"and puts Melisma in place {place} of these {len(ours)}.",
    )


@_checks("Ranking", "comparison §5", "ps1303 is the most accurate, and is not affected by tempo.")
def _fifths_correction(e: Lookup) -> Iterable[Outcome]:
    corrected, plain = "ps1303-2005-33-23", "ps13-2005-33-23"
    own, rival = e.as_published(corrected), e.best([plain, *_RIVALS])
    yield Outcome(
        own < rival, f"With time in tatums it makes {own:,.0f} errors, and the next best {rival:,.0f}."
    )
    yield Outcome(
        e.ordinary(corrected) == own,
        f"Its correction weighs notes by time, and the published run counted in tatums. In milliseconds it "
        f"makes {e.ordinary(corrected):,.0f} errors, against {e.ordinary(plain):,.0f} with no correction.",
    )


@_checks("Ranking", "civ §1", "CIV makes under a third of the errors of ps1303.")
def _civ(e: Lookup) -> Iterable[Outcome]:
    own, rival = e.as_published("civ-estimated"), e.as_published("ps1303-2005-33-23")
    text = f"With parameters of our own, civ-estimated makes {own:,.0f} errors, and ps1303 {rival:,.0f}."
    yield Outcome(3 * own < rival, text)


@_checks(
    "Style dependence",
    "comparison §5; ps13 §10",
    "Chew and Chen’s algorithm depends least on style, and Melisma much more than ps13.",
)
def _style(e: Lookup) -> Iterable[Outcome]:
    spread = {family: e.best(names, column="sd_sty") for family, names in _FAMILIES.items()}
    yield Outcome(
        _is_least("Chew and Chen", spread) and spread["Melisma"] > spread["ps13"],
        f"The least standard deviation over the composers, by family: {_in_order(spread, '.2f')}.",
    )


@_checks("Noise", "ps13 §11", "PS13s1 stays the most accurate under timing noise.")
def _best_with_noise(e: Lookup) -> Iterable[Outcome]:
    own, rival = e.as_published(_PS13S1, "noisy"), e.best(_RIVALS, "noisy")
    text = (
        f"On Meredith’s noisy corpus it makes {own:,.0f} errors, and the best of another family {rival:,.0f}."
    )
    yield Outcome(own < rival, text)
    draws = list(zip(*(e.seeded(names[0]) for names in _FAMILIES.values()), strict=True))
    wins = sum(first < min(others) for first, *others in draws)
    text = f"Among the families’ headline versions it is first on {wins} of our {len(draws)} draws of noise."
    yield Outcome(wins == len(draws), text)


@_checks("Noise", "ps13 Table 11", "Noise adds to the errors of PS13s1.")
def _noise_on_ps13(e: Lookup) -> Iterable[Outcome]:
    clean, noisy, draws = e.ordinary(_PS13S1), e.ordinary(_PS13S1, "noisy"), e.seeded(_PS13S1)
    text = f"Meredith’s noise takes them from {clean:,.0f} to {noisy:,.0f} ({_rise(clean, noisy):+.1f}%)."
    yield Outcome(noisy > clean, text)
    worse = sum(draw > clean for draw in draws)
    yield Outcome(
        worse == len(draws),
        f"The paper has one draw of noise. Its errors rise on {worse} of our {len(draws)} draws, which give "
        f"{min(draws):,.0f} to {max(draws):,.0f} against {clean:,.0f} without noise.",
    )


@_checks("Noise", "ps13 §11", "Melisma is by far the worst affected by noise.")
def _noise_on_melisma(e: Lookup) -> Iterable[Outcome]:
    rises = {name: _rise(e.as_published(name), e.as_published(name, "noisy")) for name in [_PS13S1, *_RIVALS]}
    own = [rises.pop(name) for name in _FAMILIES["Melisma"]]
    yield Outcome(
        min(own) > max(rises.values()),
        f"Counted as there, its errors rise by {min(own):.0f} to {max(own):.0f}%, and no other family’s by "
        f"more than {max(rises.values()):.0f}%.",
    )
    # The draw and the truth stay the paper's. Haydn's enharmonic change would hide a rise among its errors.
    named = {name: _rise(e.wrong_names(name), e.wrong_names(name, "noisy")) for name in _FAMILIES["Melisma"]}
    one_pass, two_passes, *slow = map(_signed, named.values())
    yield Outcome(
        min(named.values()) > max(rises.values()),
        f"The paper counts the notes that Melisma drops. Its wrong names alone change by {one_pass} and "
        f"{two_passes} at the natural tempo, in one pass and in two, and by {' and '.join(slow)} at half "
        "speed.",
    )


@_checks(
    "Noise", "chew-chen, Conclusions", "Under noise, counting the notes that start in a chunk works best."
)
def _starting(e: Lookup) -> Iterable[Outcome]:
    starting, sounding = (e.as_published(name, "noisy") for name in ("ccop07", "ccop01"))
    text = f"With Meredith’s noise that makes {starting:,.0f} errors, and counting all {sounding:,.0f}."
    yield Outcome(starting < sounding, text)


@_checks(
    "Tempo",
    "comparison §4; ps13 §10",
    "Melisma is very sensitive to tempo, and fails at four times the speed.",
)
def _tempo(e: Lookup) -> Iterable[Outcome]:
    # A failure is taken to be over twice the errors.
    natural, fast = e.as_published("mh"), e.as_published("mhd4")
    yield Outcome(fast > 2 * natural, f"Counted as there, mh goes from {natural:,.0f} errors to {fast:,.0f}.")
    natural, fast, slow = map(e.wrong_names, ("mh", "mhd4", "mhx4"))
    yield Outcome(
        fast > 2 * natural,
        f"The papers count the notes that Melisma drops as too short. By the modified truth, its "
        f"wrong names number {natural:,.0f} at the natural tempo, {fast:,.0f} at four times the speed, and "
        f"{slow:,.0f} at a quarter of it.",
    )


@_checks("Tempo", "ps13 §10", "PS13s1 is not affected by tempo.")
def _tempo_on_ps13(e: Lookup) -> Iterable[Outcome]:
    errors = e.rows("tempo", algorithm=_PS13S1)["errors"].to_list()
    if len(errors) < 2:
        raise NotRun
    counts = " or ".join(f"{count:,.0f}" for count in sorted(set(errors)))
    yield Outcome(len(set(errors)) == 1, f"It makes {counts} errors at each of {len(errors)} tempi.")


@_checks("Real-time use", "ps13 §12", "With no look-ahead, PS13s1 beats the other real-time algorithms.")
def _real_time(e: Lookup) -> Iterable[Outcome]:
    rivals = _FAMILIES["Chew and Chen"] + _FAMILIES["TPRONE"]
    clean, noisy = ((e.as_published("ps13s1-40-1", v), e.best(rivals, v)) for v in ("clean", "noisy"))
    yield Outcome(
        clean[0] < clean[1] and noisy[0] < noisy[1],
        f"It makes {clean[0]:,.0f} errors, and the best of Chew and Chen’s and TPRONE {clean[1]:,.0f}. "
        f"With Meredith’s noise they make {noisy[0]:,.0f} and {noisy[1]:,.0f}.",
    )


@_checks(
    "Cumulative centre",
    "chew-chen, Conclusions",
    "Every setting with the cumulative centre beats every setting without it.",
)
def _cumulative(e: Lookup) -> Iterable[Outcome]:
    share = e.statistic("with the cumulative centre: % of runs that beat every run without")
    used, unused = (
        e.statistic(f"{word} the cumulative centre: mean accuracy") for word in ("with", "without")
    )
    text = f"{share:.0f}% of them do, and the mean accuracies are {used:.2f}% and {unused:.2f}%."
    with suppress(NotRun):
        cumulative, sliding = (
            e.rows("chew-chen-op109", version=f"chew-chen-{name}")["errors"][0]
            for name in ("cumulative", "sliding")
        )
        text += (
            f" On Chew and Chen’s own test piece, outside this corpus, the cumulative centre alone makes "
            f"{cumulative} errors and a sliding window {sliding}."
        )
    yield Outcome(share == 100, text)


@_checks(
    "Cumulative centre",
    "chew-chen, Conclusions",
    "The best settings give the local and the cumulative centre equal weight, with short chunks.",
)
def _equal_weight(e: Lookup) -> Iterable[Outcome]:
    runs = e.rows("sweeps/chew-chen")
    best = runs.sort("errors", "run").row(0, named=True)
    yield Outcome(
        best["f"] == 0.5 and best["chunk_ms"] == runs["chunk_ms"].min(),
        f"The best of {len(runs):,} settings gives the local centre a weight of {best['f']:g}. It has chunks "
        f"of {best['chunk_ms']:,} ms, and windows of {best['ws']} and {best['wr']} chunks.",
    )


@_checks("Spiral array", "chew-chen, Conclusions", "The line of fifths does as well as the spiral array.")
def _geometry(e: Lookup) -> Iterable[Outcome]:
    count = e.statistic("settings at which the geometries disagree")
    yield Outcome(
        count == 0,
        f"They disagree at {count:.0f} settings. That is by proof, not by trial: only the height of a centre "
        "can choose between a pitch’s names, so our code treats the two alike.",
    )


@_checks(
    "Voice leading", "ps13 §12", "The second stage of ps13, which corrects voice leading, does not help."
)
def _second_stage(e: Lookup) -> Iterable[Outcome]:
    names = e.rows("papers/ps13-table-02", truth="original")["algorithm"]
    changes = [_rise(e.as_published(name), e.as_published(name.replace("ps13", "ps13s1"))) for name in names]
    yield Outcome(
        max(changes) <= 0,
        f"Leaving it out changes the errors by {_signed(min(changes))} to {_signed(max(changes))}, over "
        f"{len(changes)} sizes of context.",
    )


@_checks("Voice leading", "civ §2 and §4", "Modelling each voice’s steps is part of why CIV succeeds.")
def _steps(e: Lookup) -> Iterable[Outcome]:
    led, unled = (
        e.rows("civ-weights", weights="estimated", voice_leading=v)["errors"][0] for v in (True, False)
    )
    yield Outcome(
        led < unled, f"civ-estimated makes {led:,} errors, and {unled:,} if each note ignores the last."
    )


@_checks("Voice leading", "comparison §4", "Longuet-Higgins’s algorithm does better a voice at a time.")
def _voices(e: Lookup) -> Iterable[Outcome]:
    apart, together = e.as_published("lh1v"), e.as_published("lh1")
    yield Outcome(
        apart < together, f"It makes {apart:,.0f} errors, and {together:,.0f} with the voices mixed."
    )


@_checks("Training", "civ §4", "Baum-Welch training makes CIV slightly worse than parameters set by hand.")
def _baum_welch(e: Lookup) -> Iterable[Outcome]:
    before, *after = e.rows("civ-baum-welch")["errors"].to_list()
    worse = sum(errors > before for errors in after)
    yield Outcome(worse == len(after), f"It is worse after {worse} of {len(after)} iterations.")
    yield Outcome(
        after[-1] < 2 * before,  # the paper gives no figure
        f"Our errors go from {before:,} to {after[0]:,} after one iteration, and to {after[-1]:,} after "
        f"{len(after)}. The paper gives neither its figures nor its starting parameters.",
    )
