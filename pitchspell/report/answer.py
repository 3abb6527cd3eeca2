"""The three sentences that open the report: who is first, who follows, and whether the measure matters."""

from collections import Counter

from markupsafe import Markup

from pitchspell.errors import counted
from pitchspell.evaluation.measures import ERRORS, LOCAL, MEASURES, Measure
from pitchspell.report.marks import SEEN
from pitchspell.report.results import Results
from pitchspell.report.sentences import codes, html, who
from pitchspell.report.significance import Lead, find_lead
from pitchspell.report.standings import Counts, fair_counts, firsts, overall_order, reversals
from pitchspell.report.table import listed, number


def answer(results: Results) -> list[Markup]:
    """Return the sentences. There are fewer than three if there is nothing to compare."""
    if not results.ranked_corpora:
        return []
    contests = {corpus: each for corpus, each in fair_counts(results, LOCAL).items() if len(each) > 1}
    if not contests:
        return [html("No corpus has two results to compare{}.", _apart(results))]
    sentences = _first(results, contests), _next(results, contests), _by_measure(results, contests)
    return [sentence for sentence in sentences if sentence]


def _apart(results: Results) -> str:
    """Return the words that set results on training music aside, if one of them is first on its corpus."""
    best = ((results.ranking(corpus, LOCAL)["algorithm"][0], corpus) for corpus in results.ranked_corpora)
    is_needed = not all(results.marks.is_fair(*run) for run in best)
    return f", apart from results on training music ({SEEN})" * is_needed


def _first(results: Results, contests: dict[str, Counts]) -> Markup:
    leads = {corpus: lead for corpus in contests if (lead := find_lead(results, corpus, LOCAL))}
    if len(leads) == 1:
        return _first_on_one(results, *leads.popitem())
    wins = Counter(lead.leaders[0] for lead in leads.values() if not lead.tied).most_common()
    if not wins or 2 * wins[0][1] <= len(leads):
        tally = [html("{} is first on {}", who(results, [name]), count) for name, count in wins[:3]]
        if ties := sum(bool(lead.tied) for lead in leads.values()):
            tally.append(html("first place is shared on {}", ties))
        sentence = "No algorithm makes the fewest local errors on most of the {} corpora{}: {}."
        return html(sentence, len(leads), _apart(results), Markup(listed(tally)))
    name, count = wins[0]
    clear = sum(lead.tested and lead.clear and lead.leaders == [name] for lead in leads.values())
    return html(
        "{} makes the fewest local errors on {}{}, and its lead over every rival is significant "
        "on {} of them.",
        _labelled(results, name),
        _some_of(count, len(leads)),
        _apart(results),
        "all" if clear == count else clear or "none",
    )


def _first_on_one(results: Results, corpus: str, lead: Lead) -> Markup:
    if lead.tied:
        subject, verdict = html("{} tie for", who(results, lead.leaders)), html("")
    else:
        subject = html("{} makes", _labelled(results, lead.leaders[0]))
        if not lead.tested:
            verdict = html(", but no test bears on this lead")
        elif lead.clear:
            verdict = html(", and its lead over every rival is significant")
        else:
            verdict = html(", but its lead over {} is not significant", who(results, lead.undecided))
    score = f"{number(lead.best[LOCAL.name])} in {counted(lead.best['notes'], 'note')}"
    sentence = "{} the fewest local errors on {} ({}){}{}."
    return html(sentence, subject, codes([corpus]), score, _apart(results), verdict)


def _next(results: Results, contests: dict[str, Counts]) -> Markup | None:
    """Return how the first algorithm that does not tie with the best one compares with it."""
    best, *rivals = overall_order(results, LOCAL)
    for name in rivals:
        common = [counts for counts in contests.values() if name in counts and best in counts]
        theirs, ours = (sum(counts[each] for counts in common) for each in (name, best))
        if theirs != ours:
            where = f" on the {counted(len(common), 'corpus', 'corpora')} where both count"
            return html(
                "Next comes {}, with {} against the {} of {}{}.",
                _labelled(results, name),
                f"{number(theirs)} local error{'s' * (theirs != 1)}",
                number(ours),
                who(results, [best]),
                where if len(common) < len(contests) else " in all" * (len(common) > 1),
            )
    return None


def _by_measure(results: Results, contests: dict[str, Counts]) -> Markup:
    """Return where the order differs by another measure, with an example from the top if there is one."""
    cases = [
        (corpus, measure, counts, pairs)
        for measure in reversed(MEASURES)  # strict errors are easier to explain than the papers' count
        for corpus, counts in fair_counts(results, measure).items()
        if corpus in contests and (pairs := reversals(contests[corpus], counts))
    ]
    if not cases:
        return html("No other measure reverses the order of any two algorithms.")
    corpora = len({corpus for corpus, *_ in cases})
    where = f" on {_some_of(corpora, len(contests))}"
    start = f"The order depends on the measure{where * (len(contests) > 1)}"
    for corpus, measure, counts, _ in cases:
        if not set(firsts(counts)) & set(firsts(contests[corpus])):
            sentence = "{}, and so does first place: by {}, it goes to {} on {}."
            return html(sentence, start, _name(measure), who(results, firsts(counts)), codes([corpus]))
    second = overall_order(results, LOCAL)[1]
    for _, measure, _, pairs in cases if len(contests) > 1 else ():
        if (second, other := overall_order(results, measure)[1]) in pairs:
            sentence = "{}, though first place does not: by {}, {} comes next in place of {}."
            return html(sentence, start, _name(measure), _labelled(results, other), who(results, [second]))
    corpus, measure, _, pairs = min(cases, key=lambda case: list(contests).index(case[0]))
    ahead, behind = (who(results, [name]) for name in pairs[0])
    sentence = (
        "{}, though first place does not: on {}, {} is ahead of {} by local errors, and behind it by {}."
    )
    return html(sentence, start, codes([corpus]), ahead, behind, _name(measure))


def _some_of(count: int, corpora: int) -> str:
    if count < corpora:
        return f"{count} of the {corpora} corpora"
    return "both corpora" if corpora == 2 else f"all {corpora} corpora"


def _name(measure: Measure) -> str:
    return "the papers’ count of errors" if measure == ERRORS else measure.label


def _labelled(results: Results, name: str) -> Markup:
    return html("{} ({})", who(results, [name]), results.methods[name])
