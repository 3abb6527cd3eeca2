"""The sentences that open the sections of the report. Each says only what the tables show."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import polars as pl
from markupsafe import Markup

from pitchspell.errors import counted
from pitchspell.report.agreement import agreements
from pitchspell.report.marks import SEEN
from pitchspell.report.results import Results, Row
from pitchspell.report.sentences import codes, html, who
from pitchspell.report.significance import Lead, find_lead
from pitchspell.report.table import listed, span
from pitchspell.reproduction import comparison

_UNPUBLISHED = pl.col("source").str.contains("working records", literal=True)
_VERDICTS = {
    "yes": ("holds", "hold"),
    "in part": ("holds in part", "hold in part"),
    "no": ("does not hold", "do not hold"),
}


class Finding(NamedTuple):
    """One claim, and the sentences that support it."""

    claim: Markup
    detail: Markup


def findings(results: Results) -> dict[str, Finding]:
    """Return the findings that the results allow, by the name of their section."""
    parts = {
        "reproduction": _reproduction,
        "conclusions": _conclusions,
        "ranking": _ranking,
        "robustness": _robustness,
    }
    return {section: finding for section, part in parts.items() if (finding := part(results))}


def _finding(claim: Markup, details: Iterable[Markup] = ()) -> Finding:
    return Finding(claim, Markup(" ").join(details))


def _reproduction(results: Results) -> Finding | None:
    if not results.reproduces:
        return None  # the notice at the top of the page says so
    rows, quoted = results.tables["reproduction"], results.tables["statistics"]
    counts = comparison.count_agreements(rows)
    claim = html(
        "{} of the {} reference rows of error counts reproduce exactly.",
        counts[comparison.EVERY_COMPOSER],
        counts.total(),
    )
    details = [html("Exactly means to the note, for every composer.")]
    if len(others := rows.filter(pl.col("status") != "exact")):
        details.append(html("Of the rest, {}.", agreements(others)))
    apart = rows.filter(agreement=comparison.NONE).sort(-pl.col("difference").abs(), maintain_order=True)
    for row in apart.head(1).iter_rows(named=True):
        sentence = "The widest gap is {}, for {}."
        details.append(
            html(sentence, counted(round(abs(row["difference"])), "error"), codes([row["algorithm"]]))
        )
    if unpublished := len(rows.filter(_UNPUBLISHED)):
        sentence = "Of all these rows, {} come from Meredith’s working records and not from the papers{}."
        widest = ", among them the one with the widest gap" * len(apart.head(1).filter(_UNPUBLISHED))
        details.append(html(sentence, unpublished, widest))
    if total := len(comparison.judged(quoted)):
        details.append(html("Of {} statistics that the papers quote, {}.", total, agreements(quoted)))
    return _finding(claim, details)


def _conclusions(results: Results) -> Finding | None:
    tested = [each for each in results.conclusions if each.outcomes and not results.seen_in(each)]
    if not tested:
        return None
    verdicts = Counter(each.verdict for each in tested)
    tally = [counted(verdicts[verdict], *verbs) for verdict, verbs in _VERDICTS.items() if verdicts[verdict]]
    claim = html("Of {} of the papers, {}.", counted(len(tested), "main conclusion"), listed(tally))
    if not (others := sum(bool(results.seen_in(each)) for each in results.conclusions)):
        return _finding(claim)
    sentence = "We do not count {} more, because our evidence includes training music ({})."
    return _finding(claim, [html(sentence, others, SEEN)])


def _ranking(results: Results) -> Finding | None:
    if not (lead := find_lead(results, results.study)):
        return None
    ranking = results.fair(results.ranking())
    if len(ranking) == 1:
        claim = "{who} is the only algorithm ranked on {corpus}{aside}."
    elif lead.tied:
        claim = "{who} tie for the fewest errors on {corpus}{aside}."
    else:
        claim = "{who} makes the fewest errors of the {count} {which} algorithms on {corpus}{aside}."
    rivals = ranking if results.headline else results.fair(results.clean)
    sentence = html(
        claim,
        who=who(results, lead.leaders),
        corpus=codes([results.study]),
        count=len(rivals),
        which="headline" if results.headline else "configured",
        aside=""
        if len(ranking) == len(results.ranking())
        else f", apart from results on training music ({SEEN})",
    )
    return _finding(sentence, _ranking_details(results, lead))


def _lead_details(lead: Lead) -> Iterator[Markup]:
    yield html("That is {}.", _score(lead.best))
    if lead.tested and lead.clear:
        yield html("Its lead over each of the others is statistically significant.")
    elif lead.tested and lead.undecided:
        yield html("The lead over {} is not statistically significant.", codes(lead.undecided))
        if lead.beaten and not lead.tied:
            yield html("The lead over {} is.", codes(lead.beaten))
    elif lead.undecided:
        yield html("No test bears on this lead.")


def _ranking_details(results: Results, lead: Lead) -> Iterator[Markup]:
    yield from _lead_details(lead)
    reproduced = results.tables["reproduction"].filter(variant="clean", status="exact")["algorithm"].to_list()
    runs = results.fair(results.ranking()).filter(pl.col("algorithm").is_in(reproduced))
    for row in runs.head(1).iter_rows(named=True):
        if row["algorithm"] not in lead.leaders:
            sentence = "Among those that reproduce their published counts, the best is {}, with {}."
            yield html(sentence, codes([row["algorithm"]]), _score(row))
    overall = results.fair(results.clean).row(0, named=True)
    if overall["errors"] < lead.best["errors"]:
        sentence = "Outside the headline list, {} makes only {}."
        yield html(sentence, who(results, [overall["algorithm"]]), counted(overall["errors"], "error"))


def _score(run: Row) -> str:
    interval = span(run["accuracy_low"], run["accuracy_high"])
    return (
        f"{counted(run['errors'], 'error')} in {counted(run['notes'], 'note')}, an accuracy of "
        f"{run['accuracy']:.2f}%{'' if run['accuracy_low'] is None else f' (95% interval {interval})'}"
    )


def _robustness(results: Results) -> Finding | None:
    noise = results.fair(results.of_featured("noise"))
    by_algorithm = results.fair(results.of_featured("tempo")).group_by("algorithm", maintain_order=True)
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
        details.append(html("Harm means more errors on {}.", draws))
    if len(tempo):
        total = "" if len(tempo) == len(noise) else f" of {counted(len(tempo), 'algorithm')}"
        claims.append(f"Tempo affects {len(moved) or 'none'}{total}.")
    for row in harmed.drop_nulls("seeded_effect").head(1).iter_rows(named=True):
        sentence = "Noise costs {} the most of these: {:.1f}% more errors in the median draw."
        details.append(html(sentence, codes([row["algorithm"]]), row["seeded_effect"]))
    for row in moved.head(1).iter_rows(named=True):
        sentence = "Tempo matters most to {}, whose accuracy ranges from {}%."
        details.append(html(sentence, codes([row["algorithm"]]), span(row["low"], row["high"])))
    if not claims:
        return None
    return _finding(Markup(" ").join(claims), details)
