from pitchspell.report.findings import findings
from pitchspell.report.result_tables import ranking

GOOD, POOR = [1, 2] * 6, [30, 40] * 6
# Better than GOOD in five movements and worse in seven.
CLOSE = [0, 3] * 5 + [2, 3]


def said(study):
    return " ".join(
        f"{finding.claim.striptags()} {finding.detail.striptags()}" for finding in findings(study.results)
    )


def on(corpus, variant="clean", **errors):
    return {(corpus, variant, algorithm): counts for algorithm, counts in errors.items()}


def test_a_steady_lead_is_significant(study):
    text = said(study(on("music21", poor=POOR, good=GOOD)))
    assert "good makes the fewest errors of the 2 headline algorithms on music21" in text
    assert "18 errors in 12,000 notes, an accuracy of 99.85% (95% interval 99.76 to 99.91)" in text
    assert "Its lead over each of the others is statistically significant" in text
    assert "reproduce" not in text
    assert "Strict" not in text


def test_a_slight_lead_is_not_called_significant(study):
    text = said(study(on("music21", close=CLOSE, good=GOOD, poor=POOR)))
    assert "The lead over close is not statistically significant. The lead over poor is." in text


def test_equal_counts_are_a_tie(study):
    text = said(study(on("music21", one=GOOD, other=GOOD[::-1], poor=POOR)))
    assert "one and other tie for the fewest errors" in text
    assert "each of the others" not in text


def test_one_movement_gives_no_interval_and_no_test(study):
    text = said(study(on("music21", good=[1], poor=[400])))
    assert "1 error in 1,000 notes, an accuracy of 99.90%. No test bears on this lead." in text


def test_a_better_algorithm_outside_the_headline_is_named(study):
    text = said(study(on("music21", good=GOOD, poor=POOR), headline=["poor"]))
    assert "poor is the only algorithm ranked" in text
    assert "Outside the headline list, good makes only 18 errors" in text


def test_strict_scoring_can_change_the_winner(study):
    strict = on("music21", good=[1000, *GOOD[1:]])
    text = said(study(on("music21", good=GOOD, poor=POOR), strict=strict))
    assert "Strict scoring changes who is first" in text
    assert (
        "the best accuracy is 96.50%, by poor. The largest fall is that of good, from 99.85% to 91.5" in text
    )


def test_local_errors_can_change_the_order(study):
    text = said(study(on("music21", good=GOOD, poor=POOR), local=on("music21", poor=[1] * 12)))
    assert "Forgiving passages on the other side changes the order on music21" in text
    assert "poor rises from place 2 to 1, with 12 local errors and 12 side changes." in text


def test_no_errors_are_not_shown_as_a_certainty(study):
    assert "(95% interval 99.997 to 100.000)" in said(study(on("music21", good=[0] * 120)))


def test_civ_is_never_ranked_without_its_caveat_and_the_set_that_was_chosen_beforehand(study):
    presets = {"renamed": {"target": "civ"}, "fitted": {"target": "civ-estimated"}}
    made = study(on("meredith", good=GOOD, renamed=CLOSE, fitted=POOR), presets=presets)
    assert "The weights of renamed are this project’s, not the paper’s, and were picked" in said(made)
    assert "The set that was chosen beforehand, fitted, makes 420." in said(made)
    table = ranking(made.results)
    assert [row[0] for row in table.rows() if row[-1].endswith("*")] == ["renamed"]
    assert "picked with its result on this corpus known" in table.note


def test_the_opening_says_where_and_why_a_conclusion_does_not_hold(study):
    runs = on("meredith", **{"ps13s1-10-42": [10, 10], "lh1v": [9, 9], "lh1": [20, 20]})
    runs |= on("meredith", "noisy", **{"ps13s1-10-42": [10, 12]})
    runs |= on("meredith", "noisy-1", **{"ps13s1-10-42": [10, 8]})
    runs |= on("meredith", "tempo-2", **{"ps13s1-10-42": [10, 11]})
    finding = findings(study(runs).results)[1]
    assert finding.claim.endswith(
        "3 main conclusions of the papers, 1 holds, 1 holds in part and 1 does not hold."
    )
    noise, tempo = (point.striptags() for point in finding.points)
    assert "Its errors rise on 0 of our 1 draws" in noise
    assert tempo.startswith("PS13s1 is not affected by tempo. (ps13 §10) It makes 20 or 21 errors")


def test_further_corpora_name_each_winner_and_say_where_it_is_clear(study):
    runs = on("music21", good=GOOD, other=POOR) | on("songs", good=GOOD, other=CLOSE)
    runs |= on("dances", good=GOOD, other=CLOSE) | on("recital", good=POOR, other=GOOD)
    text = said(study(runs, corpora={"recital": {"format": "asap"}}))
    assert "good makes the fewest errors on 2 of 3 further corpora. other is first on recital." in text
    assert "significantly ahead of every rival only on recital." in text
    assert "On the performances of recital, other makes 18 errors" in text


def test_a_single_further_corpus_is_described_like_the_first(study):
    text = said(study(on("music21", good=GOOD, poor=POOR) | on("mine", good=[0], poor=[0])))
    assert "good and poor tie for the fewest errors on mine. That is 0 errors in 1,000 notes" in text


def test_noise_harms_only_if_every_seed_agrees(study):
    runs = on("music21", frail=[10, 10], lucky=[20, 20])
    runs |= on("music21", "noisy-1", frail=[10, 12], lucky=[90, 20])
    runs |= on("music21", "noisy-2", frail=[10, 16], lucky=[19, 20])
    runs |= on("music21", "tempo-2", frail=[10, 10], lucky=[20, 40])
    text = said(study(runs))
    assert "Timing noise harms 1 of 2 algorithms. Tempo affects 1." in text
    assert "Noise costs frail the most of these: 20.0% more errors" in text
    assert "Tempo matters most to lucky, whose accuracy ranges from 97.00 to 98.00%" in text
