from pitchspell.report import leaderboard
from pitchspell.report.answer import answer
from pitchspell.report.experiment_tables import conclusions
from pitchspell.report.findings import findings
from pitchspell.report.result_tables import paired_tests, ranking

GOOD, POOR = [1, 2] * 6, [30, 40] * 6
# Better than GOOD in five movements and worse in seven.
CLOSE = [0, 3] * 5 + [2, 3]


def said(study):
    """The sentences that open the report, and those that open its sections."""
    parts = [*answer(study.results), *(part for each in findings(study.results).values() for part in each)]
    return " ".join(part.striptags() for part in parts)


def on(corpus, variant="clean", **errors):
    return {(corpus, variant, algorithm): counts for algorithm, counts in errors.items()}


def test_a_steady_lead_is_significant(study):
    text = said(study(on("music21", poor=POOR, good=GOOD)))
    assert "good makes the fewest errors of the 2 headline algorithms on music21" in text
    assert "18 errors in 12,000 notes, an accuracy of 99.85% (95% interval 99.76 to 99.91)" in text
    assert "Its lead over each of the others is statistically significant" in text
    assert "reproduce" not in text
    assert "No other measure reverses the order of any two algorithms." in text


def test_a_slight_lead_is_not_called_significant(study):
    text = said(study(on("music21", close=CLOSE, good=GOOD, poor=POOR)))
    assert "The lead over close is not statistically significant. The lead over poor is." in text
    assert "(18 in 12,000 notes), but its lead over close is not significant." in text


def test_equal_counts_are_a_tie(study):
    text = said(study(on("music21", one=GOOD, other=GOOD[::-1], poor=POOR)))
    assert "one and other tie for the fewest errors" in text
    assert "each of the others" not in text
    assert (
        "one and other tie for the fewest local errors on music21 (18 in 12,000 notes). Next comes poor"
        in text
    )


def test_one_movement_gives_no_interval_and_no_test(study):
    text = said(study(on("music21", good=[1], poor=[400])))
    assert "1 error in 1,000 notes, an accuracy of 99.90%. No test bears on this lead." in text


def test_a_better_algorithm_outside_the_headline_is_named(study):
    text = said(study(on("music21", good=GOOD, poor=POOR), headline=["poor"]))
    assert text.startswith("No corpus has two results to compare.")
    assert "poor is the only algorithm ranked" in text
    assert "Outside the headline list, good makes only 18 errors" in text


def test_another_measure_can_change_who_is_first(study):
    strict = on("music21", good=[1000, *GOOD[1:]])
    made = study(on("music21", good=GOOD, poor=POOR), strict=strict)
    assert (
        "depends on the measure, and so does first place: by strict errors, it goes to poor on music21."
        in said(made)
    )
    assert leaderboard.leaders(made.results).rows() == [("music21", "good", "none", "good", "poor", "1 of 1")]


def test_another_measure_can_change_the_lower_places(study):
    runs = on("music21", best=[0] * 12, good=GOOD, poor=POOR)
    text = said(study(runs, local=on("music21", poor=[1] * 12)))
    assert "Next comes poor (own function), with 12 local errors against the 0 of best." in text
    assert (
        "first place does not: on music21, poor is ahead of good by local errors, and behind it by strict"
        in text
    )


def test_another_measure_can_change_who_comes_next_over_all_corpora(study):
    runs = on("music21", best=[0], good=[5], poor=[9]) | on("songs", best=[0], good=[5], poor=[9])
    text = said(study(runs, strict=on("music21", good=[50]) | on("songs", good=[50])))
    assert (
        "on both corpora, though first place does not: by strict errors, poor (own function) comes next"
        in text
    )


def test_no_finding_rests_on_a_result_with_over_five_percent_seen(study):
    runs = on("music21", crammer=[0] * 20, glancer=[1] * 20, poor=[30] * 20, unchecked=[0] * 20)
    runs |= on("music21", "noisy-1", crammer=[9] * 20, poor=[30] * 20)
    seen = {("crammer", "music21"): 2, ("glancer", "music21"): 1}
    made = study(runs, seen=seen, unchecked=["unchecked"])
    text = said(made)
    assert text.startswith(
        "glancer (own function) makes the fewest local errors on music21 (20 in 20,000 notes), apart from "
        "results on training music (§), and its lead over every rival is significant. Next comes poor"
    )
    assert "harms none of 1 algorithm" in text
    assert "crammer" not in text
    assert "unchecked" not in text
    verdicts = {row[:2]: row[-1] for row in paired_tests(made.results).rows()}
    assert [pair for pair, verdict in verdicts.items() if verdict != "not judged"] == [("glancer", "poor")]
    assert [(name.text, str(cell), cell.style) for name, cell in leaderboard.board(made.results).cells()] == [
        ("glancer", "1.00 (5% seen)", "best"),
        ("poor", "30.0", ""),
        ("crammer", "0.00 (10% seen\xa0§)", "seen"),
        ("unchecked", "0.00 (maybe seen\xa0§)", "seen"),
    ]


def test_no_errors_are_not_shown_as_a_certainty(study):
    assert "(95% interval 99.997 to 100.000)" in said(study(on("music21", good=[0] * 120)))


def test_civ_is_never_ranked_without_its_caveat(study):
    presets = {"renamed": {"target": "civ"}, "fitted": {"target": "civ-estimated"}}
    made = study(on("meredith", renamed=GOOD, fitted=POOR), presets=presets)
    assert said(made).startswith("renamed* (a family) makes the fewest local errors")
    table = ranking(made.results)
    assert [row[0] for row in table.rows()] == ["renamed\xa0*", "fitted"]
    assert "* renamed: We picked the better of our two sets of weights" in table.note


def test_the_report_says_where_and_why_a_conclusion_does_not_hold(study):
    runs = on("meredith", **{"ps13s1-10-42": [10, 10], "lh1v": [9, 9], "lh1": [20, 20]})
    runs |= on("meredith", "noisy", **{"ps13s1-10-42": [10, 12]})
    runs |= on("meredith", "noisy-1", **{"ps13s1-10-42": [10, 8]})
    runs |= on("meredith", "tempo-2", **{"ps13s1-10-42": [10, 11]})
    runs |= on("meredith", **{"civ-estimated": [1, 1]}) | on(
        "meredith", "tatum", **{"ps1303-2005-33-23": [9, 9]}
    )
    trained = {
        "seen": {("civ-estimated", "meredith"): 1},
        "presets": {"civ-estimated": {"target": "civ-estimated"}},
    }
    results = study(runs, **trained).results
    claim, detail = findings(results)["conclusions"]
    assert detail == "We do not count 1 more, because our evidence includes training music (§)."
    assert claim.endswith("3 main conclusions of the papers, 1 holds, 1 holds in part and 1 does not hold.")
    evidence = {row[2]: row[3] for row in conclusions(results).rows()}
    assert "Its errors rise on 0 of our 1 draws" in evidence["in part"]
    assert "civ-estimated makes 2 errors" in evidence["yes\xa0§"]
    assert evidence["no"].startswith("It makes 20 or 21 errors")


def test_an_algorithm_gains_nothing_from_running_only_on_easy_music(study):
    runs = on("music21", good=POOR, other=[50] * 12) | on("songs", good=GOOD, other=CLOSE, choosy=[9] * 12)
    runs |= on("recital", good=POOR, other=GOOD)
    made = study(runs, corpora={"recital": {"format": "asap"}})
    assert said(made).startswith(
        "good (own function) makes the fewest local errors on 2 of the 3 corpora, and its lead over every "
        "rival is significant on 1 of them."
    )
    board = leaderboard.board(made.results)
    assert [row[0].text for row in board.cells()] == ["good", "other", "choosy"]
    assert board.rows()[2][1:] == ("–", "9.00", "–")
    assert str(board.headings()[3]) == "recital (performances, 12,000 notes)"


def test_a_win_on_half_of_the_corpora_is_not_called_the_lead(study):
    text = said(study(on("music21", good=GOOD, poor=POOR) | on("mine", good=[0], poor=[0])))
    assert "on most of the 2 corpora: good is first on 1 and first place is shared on 1." in text


def test_noise_harms_only_if_every_seed_agrees(study):
    runs = on("music21", frail=[10, 10], lucky=[20, 20])
    runs |= on("music21", "noisy-1", frail=[10, 12], lucky=[90, 20])
    runs |= on("music21", "noisy-2", frail=[10, 16], lucky=[19, 20])
    runs |= on("music21", "tempo-2", frail=[10, 10], lucky=[20, 40])
    text = said(study(runs))
    assert "Timing noise harms 1 of 2 algorithms. Tempo affects 1." in text
    assert "Noise costs frail the most of these: 20.0% more errors" in text
    assert "Tempo matters most to lucky, whose accuracy ranges from 97.00 to 98.00%" in text
