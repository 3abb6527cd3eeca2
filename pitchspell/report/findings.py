"""The sentences that open the report. Each says only what the tables show."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import polars as pl
from markupsafe import Markup

from pitchspell.errors import counted
from pitchspell.evaluation.measures import LOCAL
from pitchspell.report.agreement import agreements
from pitchspell.report.methods import chosen_knowing_result, of_family
from pitchspell.report.results import Results, Row
from pitchspell.report.significance import Lead, find_lead
from pitchspell.report.table import span
from pitchspell.reproduction import comparison

_CORPORA_NAMED = 2
_VERDICTS = {
    "yes": ("holds", "hold"),
    "in part": ("holds in part", "hold in part"),
    "no": ("does not hold", "do not hold"),
}


class Finding(NamedTuple):
    """One claim, and the sentences that support it."""

    section: str  # the anchor of the evidence
    claim: Markup
    detail: Markup
    points: Sequence[Markup] = ()  # a list that follows the detail


def findings(results: Results) -> list[Finding]:
    """Return the findings that the results allow, in the order in which the report shows them."""
    parts = (_reproduction, _conclusions, _ranking, _strict, _local, _further, _robustness)
    return [_with_given(results, finding) for part in parts if (finding := part(results))]


def codes(names: Iterable[str]) -> Markup:
    """Return one or more names as HTML code, listed as in "a, b and c"."""
    return _listed([_html("<code>{}</code>", name) for name in names])


def _html(sentence: str, /, *values: object, **named: object) -> Markup:
    """Return `sentence`, which is HTML, with the values escaped and filled in."""
    return Markup(sentence).format(*values, **named)


def _listed(items: Sequence[str]) -> Markup:
    *others, last = items
    return _html("{} and {}", Markup(", ").join(others), last) if others else _html("{}", last)


def _finding(section: str, claim: Markup, details: Iterable[Markup]) -> Finding:
    return Finding(section, claim, Markup(" ").join(details))


def _with_given(results: Results, finding: Finding) -> Finding:
    """Return the finding with a sentence on each algorithm that it names and that was given more."""
    sentences = [
        _html("{} was given more than the notes: {}.", codes([name]), ", ".join(words))
        for name, words in results.given.items()
        if words and codes([name]) in finding.claim + finding.detail
    ]
    return finding._replace(detail=Markup(" ").join([finding.detail, *sentences]))


def _reproduction(results: Results) -> Finding | None:
    if not results.reproduces:
        return None  # the notice above the findings says so
    rows, quoted = results.tables["reproduction"], results.tables["statistics"]
    counts = comparison.count_agreements(rows)
    claim = _html(
        "{} of the {} reference rows of error counts reproduce exactly.",
        counts[comparison.EVERY_COMPOSER],
        counts.total(),
    )
    details = [_html("Exactly means to the note, for every composer.")]
    if len(others := rows.filter(pl.col("status") != "exact")):
        details.append(_html("Of the rest, {}.", agreements(others)))
    apart = rows.filter(agreement=comparison.NONE).sort(-pl.col("difference").abs(), maintain_order=True)
    for row in apart.head(1).iter_rows(named=True):
        sentence = "The widest gap is {}, for {}."
        details.append(
            _html(sentence, counted(round(abs(row["difference"])), "error"), codes([row["algorithm"]]))
        )
    if total := len(comparison.judged(quoted)):
        details.append(_html("Of {} statistics that the papers quote, {}.", total, agreements(quoted)))
    return _finding("reproduction", claim, details)


def _conclusions(results: Results) -> Finding | None:
    tested = [each for each in results.conclusions if each.outcomes]
    if not tested:
        return None
    verdicts = Counter(each.verdict for each in tested)
    tally = [counted(verdicts[verdict], *verbs) for verdict, verbs in _VERDICTS.items() if verdicts[verdict]]
    claim = _html("Of {} of the papers, {}.", counted(len(tested), "main conclusion"), _listed(tally))
    points = [
        _html("<em>{}</em> ({}) {}", each.claim, each.source, failed[0])
        for each in tested
        if (failed := [outcome.evidence for outcome in each.outcomes if not outcome.passed])
    ]
    return Finding("conclusions", claim, Markup("Our findings differ on these:" if points else ""), points)


def _ranking(results: Results) -> Finding | None:
    if not (lead := find_lead(results, results.study)):
        return None
    ranking = results.ranking()
    if len(ranking) == 1:
        claim = "{who} is the only algorithm ranked on {corpus}."
    elif lead.tied:
        claim = "{who} tie for the fewest errors on {corpus}."
    else:
        claim = "{who} makes the fewest errors of the {count} {which} algorithms on {corpus}."
    which, count = ("headline", len(ranking)) if results.headline else ("configured", len(results.clean))
    html = _html(claim, who=codes(lead.leaders), corpus=codes([results.study]), count=count, which=which)
    return _finding("ranking", html, _ranking_details(results, lead))


def _lead_details(lead: Lead) -> Iterator[Markup]:
    yield _html("That is {}.", _score(lead.best))
    if lead.tested and lead.clear:
        yield _html("Its lead over each of the others is statistically significant.")
    elif lead.tested and lead.undecided:
        yield _html("The lead over {} is not statistically significant.", codes(lead.undecided))
        if lead.beaten and not lead.tied:
            yield _html("The lead over {} is.", codes(lead.beaten))
    elif lead.undecided:
        yield _html("No test bears on this lead.")


def _ranking_details(results: Results, lead: Lead) -> Iterator[Markup]:
    yield from _lead_details(lead)
    if trained := [name for name in lead.leaders if name in of_family(results, "learned")]:
        yield _html("The model behind {} is this project’s own, and in none of the papers.", codes(trained))
    yield from _civ_details(results)

    reproduced = results.tables["reproduction"].filter(variant="clean", status="exact")["algorithm"].to_list()
    for row in results.ranking().filter(pl.col("algorithm").is_in(reproduced)).head(1).iter_rows(named=True):
        if row["algorithm"] not in lead.leaders:
            sentence = "Among those that reproduce their published counts, the best is {}, with {}."
            yield _html(sentence, codes([row["algorithm"]]), _score(row))
    overall = results.clean.row(0, named=True)
    if overall["errors"] < lead.best["errors"]:
        sentence = "Outside the headline list, {} makes only {}."
        yield _html(sentence, codes([overall["algorithm"]]), counted(overall["errors"], "error"))


def _civ_details(results: Results) -> Iterator[Markup]:
    errors = dict(results.clean.select("algorithm", "errors").iter_rows())
    chosen = [name for name in results.ranking()["algorithm"] if name in chosen_knowing_result(results)]
    for name in chosen:
        sentence = (
            "The weights of {} are this project’s, not the paper’s, and were picked from two sets with their "
            "result on this corpus known: {}."
        )
        yield _html(sentence, codes([name]), counted(errors[name], "error"))
    for name in of_family(results, "civ", "civ-estimated") if chosen else ():
        if name in errors:
            yield _html("The set that was chosen beforehand, {}, makes {:,.0f}.", codes([name]), errors[name])


def _score(run: Row) -> str:
    interval = span(run["accuracy_low"], run["accuracy_high"])
    return (
        f"{counted(run['errors'], 'error')} in {counted(run['notes'], 'note')}, an accuracy of "
        f"{run['accuracy']:.2f}%{'' if run['accuracy_low'] is None else f' (95% interval {interval})'}"
    )


def _strict(results: Results) -> Finding | None:
    ranking = results.ranking()
    if (ranking["errors"] == ranking["strict_errors"]).all():
        return None
    best = ranking.row(0, named=True)
    strictly = ranking.filter(pl.col("strict_errors") == pl.col("strict_errors").min())
    worst = ranking.sort(pl.col("errors") - pl.col("strict_errors"), maintain_order=True).row(0, named=True)
    details = [
        _html(
            "As in the papers, a movement spelt wholly on the other enharmonic side, D♭ major for C♯ major, "
            "counts as right. Without that allowance the best accuracy is {:.2f}%, by {}.",
            strictly["strict_accuracy"][0],
            codes(strictly["algorithm"]),
        ),
        _html(
            "The largest fall is that of {}, from {accuracy:.2f}% to {strict_accuracy:.2f}%.",
            codes([worst["algorithm"]]),
            **worst,
        ),
    ]
    verb = "does not change" if best["algorithm"] in strictly["algorithm"] else "changes"
    return _finding(
        "ranking", _html("Strict scoring {} who is first on {}.", verb, codes([results.study])), details
    )


def _local(results: Results) -> Finding | None:
    usual, local = results.ranking(), results.ranking(measure=LOCAL)
    if (local["errors"] == local[LOCAL.name]).all():
        return None
    before, after = usual["algorithm"].to_list(), local["algorithm"].to_list()
    rises = {name: before.index(name) - place for place, name in enumerate(after)}
    verb = "changes" if any(rises.values()) else "does not change"
    claim = _html("Forgiving passages on the other side {} the order on {}.", verb, codes([results.study]))
    details = []
    for name in dict.fromkeys([after[0], max(rises, key=rises.__getitem__)]):
        run = local.filter(algorithm=name).row(0, named=True)
        counts = counted(run[LOCAL.name], "local error"), counted(run["side_changes"], "side change")
        move = f"rises from place {before.index(name) + 1} to" if rises[name] else "keeps place"
        sentence = "{} {} {}, with {} and {}."
        details.append(_html(sentence, codes([name]), move, after.index(name) + 1, *counts))
    return _finding("ranking", claim, details)


def _further(results: Results) -> Finding | None:
    contested = (corpus for corpus in results.further if len(results.ranking(corpus)) > 1)
    leads = {corpus: lead for corpus in contested if (lead := find_lead(results, corpus))}
    if not leads:
        return None
    if len(leads) == 1:
        ((corpus, lead),) = leads.items()
        verb = "tie for" if lead.tied else "makes"
        claim = _html("{} {} the fewest errors on {}.", codes(lead.leaders), verb, codes([corpus]))
        return _finding("further", claim, _lead_details(lead))

    wins: dict[str, list[str]] = {}
    for corpus, lead in leads.items():
        if not lead.tied:
            wins.setdefault(lead.leaders[0], []).append(corpus)
    winners = sorted(wins, key=lambda name: -len(wins[name]))
    if winners and 2 * len(wins[winners[0]]) > len(leads):
        name = winners.pop(0)
        sentence = "{} makes the fewest errors on {} of {} further corpora."
        claim = _html(sentence, codes([name]), len(wins[name]), len(leads))
    else:
        claim = _html("No one algorithm leads on most of the {} further corpora.", len(leads))
    details = [_html("{} is first on {}.", codes([name]), _corpora(wins[name])) for name in winners]
    if ties := [corpus for corpus, lead in leads.items() if lead.tied]:
        details.append(_html("First place is shared on {}.", _corpora(ties)))
    if clear := [corpus for corpus, lead in leads.items() if lead.clear]:
        where = "on all of them" if len(clear) == len(leads) else _html("only on {}", _corpora(clear))
        details.append(_html("The winner is significantly ahead of every rival {}.", where))
    else:
        details.append(_html("Nowhere is the winner significantly ahead of every rival."))
    for corpus, lead in leads.items():
        if "performances" in results.remarks_on(corpus):
            sentence = "On the performances of {}, {} makes {}."
            details.append(_html(sentence, codes([corpus]), codes(lead.leaders[:1]), _score(lead.best)))
    return _finding("further", claim, details)


def _corpora(names: Sequence[str]) -> str:
    return codes(names) if len(names) <= _CORPORA_NAMED else f"{len(names)} of them"


def _robustness(results: Results) -> Finding | None:
    noise = results.of_featured("noise")
    by_algorithm = results.of_featured("tempo").group_by("algorithm", maintain_order=True)
    tempo = by_algorithm.agg(tempi=pl.len(), low=pl.min("accuracy"), high=pl.max("accuracy"))
    tempo = tempo.filter(pl.col("tempi") > 1)
    harmed = noise.filter(direction="worse in every draw").sort(
        "seeded_effect", descending=True, nulls_last=True
    )
    moved = tempo.filter(pl.col("low") < pl.col("high")).sort(pl.col("low") - pl.col("high"), "algorithm")
    claims, details = [], []
    if len(noise):
        claims.append(f"Timing noise harms {len(harmed) or 'none'} of {counted(len(noise), 'algorithm')}.")
        seeds = noise["seeds"][0] + (noise["noisy"][0] is not None)
        draws = f"each of {seeds} random draws" if seeds > 1 else "the one random draw, which may be chance"
        details.append(_html("Harm means more errors on {}.", draws))
    if len(tempo):
        total = "" if len(tempo) == len(noise) else f" of {counted(len(tempo), 'algorithm')}"
        claims.append(f"Tempo affects {len(moved) or 'none'}{total}.")
    for row in harmed.drop_nulls("seeded_effect").head(1).iter_rows(named=True):
        sentence = "Noise costs {} the most of these: {:.1f}% more errors in the median draw."
        details.append(_html(sentence, codes([row["algorithm"]]), row["seeded_effect"]))
    for row in moved.head(1).iter_rows(named=True):
        sentence = "Tempo matters most to {}, whose accuracy ranges from {}%."
        details.append(_html(sentence, codes([row["algorithm"]]), span(row["low"], row["high"])))
    if not claims:
        return None
    return _finding("robustness", Markup(" ").join(claims), details)
