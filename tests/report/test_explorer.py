"""The explorer's job, and its page as Chromium shows it."""

import json

import numpy as np
import polars as pl
import pytest
from lxml import html

from pitchspell.evaluation.measures import movement_errors
from pitchspell.notes import note_table
from pitchspell.report.explorer import page
from pitchspell.storage import write_table
from pitchspell.study.jobs import explorer
from pitchspell.study.settings import StudySettings

HOSTILE = '</script><b>"$x" &amp;</b><img src=x onerror=alert(1)>'
SCALE = np.array([0, 2, 4, -1, 1, 3, 5, 0])  # of C major, on the line of fifths
MINE = "mine\xa0*‡§"
TITLES = {"finale": "Symphonie in C, Finale à la chasse", "air": "air"}


def place(browser, seconds, height, axis="yaxis"):
    """The pixel of this place in the plot."""
    return browser.value(
        f"{{ const box = plot.getBoundingClientRect(), {{xaxis: x, {axis}: y}} = plot._fullLayout;"
        f"[box.x + x._offset + x.d2p({seconds}), box.y + y._offset + y.d2p({height})] }}"
    )


def hover(browser, *where):
    """The lines of the label that shows when the mouse is at this `place`."""
    browser.mouse("mouseMoved", *place(browser, *where))
    return browser.texts("#label:not([hidden]) div")


def back(browser):
    browser.value("new Promise(done => { addEventListener('hashchange', () => done()); history.back() })")
    browser.settle()


def stored(folder, corpus, written, spelt, bars=True):
    """Store a corpus with a note every half second, and return the files of each run.

    `written` has each movement's positions, and `spelt` each algorithm's, for all movements end to end.
    """
    fifths = np.concatenate(list(written.values()))
    steps = np.concatenate([np.arange(len(names)) for names in written.values()])
    columns = {"movement": [name for name, names in written.items() for _ in names], "fifths": fifths}
    columns |= {"onset": 500 * steps, "duration": 0 * steps + 500, "midi": 60 + 7 * fifths % 12}
    notes = note_table(columns | ({"bar": steps // 4 + 1} if bars else {}), corpus)
    described = {"movement": list(written), "composer": HOSTILE, "licence": HOSTILE}
    described["title"] = [TITLES.get(name, name) for name in written]
    for algorithm, names in spelt.items():
        spellings = notes.head(len(names)).select("movement", "midi", fifths=names)
        errors = movement_errors(notes.head(len(names)), names).with_columns(
            corpus=pl.lit(corpus), variant=pl.lit("clean"), algorithm=pl.lit(algorithm)
        )
        made = {"spelling": {"counting": "shifts"}}
        paths = {kind: folder / corpus / f"{kind}.parquet" for kind in ("notes", "movements")}
        paths |= {kind: folder / corpus / kind / f"{algorithm}.parquet" for kind in ("spellings", "errors")}
        for path, table in zip(
            paths.values(), (notes, pl.DataFrame(described), spellings, errors), strict=True
        ):
            write_table(table, path, made)
        yield paths


def explored(path, runs, summary=None, **settings):
    files = {kind: [run[kind] for run in runs] for kind in ("notes", "movements", "spellings", "errors")}
    methods = {"mh": "Melisma", "mine": "own function"}
    explorer.run(
        StudySettings("symphonies", False, "noisy", {}, [], {}, methods=methods, **settings),
        path,
        summary=summary,
        **files,
    )
    return path


def data(text):
    return json.loads(html.fromstring(text).get_element_by_id("corpora").text)


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """`mh` spells bars 13 to 20 of the finale on the sharp side, and one earlier E as F♭.

    `mine` misspells that E and one G, and puts the whole of another movement on the flat side but for a note.
    """
    folder = tmp_path_factory.mktemp("explorer")
    written = {HOSTILE: SCALE, "finale": np.tile(SCALE, 10)}
    mh, mine = (np.concatenate(list(written.values())) for _ in range(2))
    mh[8 + 48 :] += 12
    mh[8 + 2] -= 12
    mine[[8 + 2, 8 + 12]] -= 12
    mine[1:8] -= 12
    return [
        *stored(folder, "symphonies", written, {"mh": mh, "mine": mine}),
        *stored(folder, "songs", {"air": SCALE}, {"mh": SCALE}, bars=False),
    ]


@pytest.fixture(scope="module")
def made(runs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    (summary := folder / "summary.csv").write_text(
        "corpus,algorithm,notes,seen_notes\nsymphonies,mine,88,8\n"
    )
    marks = {"given": {"mine": ["bar"]}, "caveats": {"mine": HOSTILE}}
    return explored(folder / "explorer.html", runs, summary, **marks)


def test_a_user_finds_the_costliest_passage_and_zooms_to_it(browser, made):
    browser.open(made, "#corpus=symphonies&algorithm=mh")
    assert browser.texts("#movements [aria-current] td + td") == ["33", "33", "1", "1"]
    passage = "From bar 13, 0:24.0 to bar 20, 0:39.5 (notes 49 to 80): 32 errors, on the sharp side"
    assert browser.texts(".passages li") == [passage]
    assert hover(browser, 25.2, 0, "yaxis2")[1] == "written E4, spelt D♯♯4 (passage on the sharp side)"
    assert hover(browser, 1, 0, "yaxis2") == ["mh at bar 1, 0:01.0", "written E4, spelt F♭4 (local error)"]
    browser.click(".passages button")
    browser.wait_for("document.querySelector('.xtick').textContent == '13'")
    assert browser.texts(".xtick") == [str(bar) for bar in range(13, 21)]
    browser.click(".modebar-btn[data-title=Autoscale]")
    browser.wait_for("document.querySelector('.xtick').textContent == '1'")
    assert "zoom" not in browser.value("location.hash")


def test_local_errors_give_the_order_and_each_algorithm_has_its_label_and_its_notes(browser, made):
    browser.open(made, "#corpus=symphonies")
    assert browser.texts("#algorithm option") == ["mh (Melisma)", f"{MINE} (own function, 9% seen\xa0§)"]
    assert browser.texts("#movements [aria-sort]") == ["Local errors"]
    assert browser.texts("#remarks p")[:2] == [
        f"* mine: {HOSTILE}",
        "‡ Given more than the notes: mine (bar).",
    ]
    browser.enter("measure", "errors")
    assert browser.texts(".y2tick") == [f"{MINE} (2)", "mh (33)"]
    assert "Training music: 9% seen\xa0§." in browser.texts("#totals")[0]


def test_a_released_address_compares_two_algorithms(browser, made):
    browser.open(made, "#corpus=symphonies&algorithm=mh&other=mine&movement=finale")
    strokes = dict(browser.value("plot.layout.shapes.map(s => [s.name, s.path.split('H').length - 1])"))
    kinds = ("both right", "only mh is wrong", f"only {MINE} is wrong", "both wrong")
    assert [strokes[kind] for kind in kinds] == [46, 32, 1, 1]
    assert hover(browser, 6, 67) == ["written G4 at bar 4, 0:06.0", "mh: G4", f"{MINE}: A♭♭4 (wrong)"]
    assert browser.value("byId('problems').hidden")


def test_the_address_holds_the_search_the_order_and_the_zoom(browser, made):
    def view():
        words = browser.texts("#title, #movements td button, [aria-sort], .xtick")
        return words, browser.value("[byId('search').value, ...plot.layout.xaxis.range.map(Math.round)]")

    browser.open(made, "#algorithm=mine")
    browser.enter("search", "script")
    browser.click("#movements th:nth-child(3) button")
    for kind, seconds in (("mousePressed", 1), ("mouseMoved", 1.5), ("mouseMoved", 2), ("mouseReleased", 2)):
        browser.mouse(kind, *place(browser, seconds, 64))
    address, before = browser.wait_for("location.hash.includes('zoom') && location.hash"), view()
    assert {f"{HOSTILE}: {HOSTILE}", "Strict errors"} <= set(before[0])
    assert before[1] == ["script", 1, 2]
    browser.open(made, address, afresh=True)
    assert view() == before


def test_back_returns_to_the_movement_before(browser, made):
    browser.open(made, "#algorithm=mine&sort=local_errors")
    browser.click("#movements tbody tr:last-child")
    browser.click("#movements tbody tr:first-child")
    for typed in ("f", "fi"):
        browser.enter("search", typed)
    back(browser)
    assert browser.texts("#title") == [f"{HOSTILE}: {TITLES['finale']}"]
    assert browser.value("byId('search').value") == ""
    back(browser)
    assert browser.texts("#title") == [f"{HOSTILE}: {HOSTILE}"]


def test_every_part_of_a_wrong_note_shows_its_names(browser, made):
    """The E lasts from 1 to 1.5 seconds, and is followed by the F a semitone above it."""
    browser.open(made, "#algorithm=mh&movement=finale&zoom=0.5_2.5")
    for seconds in (1, 1.25, 1.5):
        assert hover(browser, seconds, 64) == ["written E4 at bar 1, 0:01.0", "mh: F♭4 (wrong)"]
        assert hover(browser, seconds, 0, "yaxis2")[1] == "written E4, spelt F♭4 (local error)"
    assert hover(browser, 1.75, 65) == ["written F4 at bar 1, 0:01.5", "mh: F4"]
    assert hover(browser, 1.25, 70) == []


def test_what_the_page_does_not_have_is_said(browser, made):
    browser.open(made, "#corpus=sonatas&algorithm=%3Cb%3E&other=x&movement=y&zoom=3")
    assert browser.texts("#problems:not([hidden])")[0].split(". ") == [
        "This page has no corpus called “sonatas”, so symphonies is shown instead",
        "The corpus symphonies has no result of an algorithm called “<b>”, so mh is shown instead",
        "The corpus symphonies has no result of an algorithm called “x”",
        "The corpus symphonies has no movement called “y”, so finale is shown instead",
        "“3” is no range of time, so the whole movement is shown.",
    ]


def test_a_search_finds_titles_and_says_when_nothing_matches(browser, made):
    browser.open(made, "#corpus=songs")
    browser.enter("search", "Symphony a la")
    (said,) = browser.texts("#problems:not([hidden])")
    assert said.startswith("No movement of songs matches “Symphony a la”. Its files have no titles")
    assert not browser.value("plot.checkVisibility()")
    browser.click("#problems button")
    assert browser.texts("#movements td button") == [TITLES["finale"]]
    assert browser.value("plot.checkVisibility() && byId('problems').hidden")
    browser.open(made, "#corpus=songs&search=airs")
    assert browser.texts("#problems button") == ["Show 1 movement with “air”."]


def test_local_errors_are_listed_and_lead_to_their_notes(browser, made):
    browser.open(made, "#algorithm=mine&movement=finale")
    listed = ["Bar 1, 0:01.0: written E4, spelt F♭4", "Bar 4, 0:06.0: written G4, spelt A♭♭4"]
    assert browser.texts(".local li") == listed
    browser.click(".local li:last-child button")
    browser.wait_for("location.hash.endsWith('zoom=2.75_9.75')")


def test_a_shifted_movement_shows_both_names_and_users_text_stays_text(browser, made):
    browser.open(made, "#algorithm=mine&search=ONERROR")
    browser.click("#movements tbody tr:last-child")
    assert browser.texts("#title") == [f"{HOSTILE}: {HOSTILE}"]
    assert browser.value("document.images.length") == 0
    assert "most of the movement on the flat side" in browser.texts("#verdicts p")[0]
    assert hover(browser, 0, 60)[1] == f"{MINE}: C4, shifted to B♯3 (wrong)"


def test_a_corpus_with_no_bars_no_errors_and_fewer_algorithms(browser, made):
    browser.open(made, "#corpus=songs&algorithm=mine")
    assert browser.texts("#verdicts p") == ["mh makes no error here."]
    assert browser.texts(".y2tick") == ["mh (0)"]
    assert browser.texts(".xtick")[:2] == ["0:00", "0:01"]


def test_a_full_page_keeps_every_count_and_gives_up_right_notes_first(runs, tmp_path, monkeypatch):
    corpora = []
    monkeypatch.setattr(explorer, "page", lambda described: corpora.extend(described) or "")
    explored(tmp_path / "explorer.html", runs)
    whole = page(corpora)
    finale = corpora[0]["movements"][1]
    assert data(whole)[0]["movements"][1]["packed"] == finale.all_notes
    tight = page(corpora, limit := len(whole.encode()) - 1)
    assert len(tight.encode()) <= limit
    assert all("packed" in movement for corpus in data(tight) for movement in corpus["movements"])
    bare = data(page(corpora, 0))[0]["movements"]
    assert [(movement["errors"], "packed" in movement) for movement in bare] == [
        ([0, 1], False),
        ([33, 2], False),
    ]


def test_a_run_on_part_of_a_corpus_is_left_out(tmp_path):
    runs = list(stored(tmp_path, "songs", {"a": SCALE, "b": SCALE}, {"half": SCALE, "mh": np.tile(SCALE, 2)}))
    with pytest.warns(UserWarning, match="half is left out on songs"):
        (corpus,) = data(explored(tmp_path / "explorer.html", runs).read_bytes())
    assert [algorithm["name"] for algorithm in corpus["algorithms"]] == ["mh"]


def test_with_no_algorithm_the_page_has_no_corpus(tmp_path):
    assert data(explored(tmp_path / "explorer.html", []).read_bytes()) == []
