"""The explorer's job, and its page as Chromium shows it."""

import json
import os
import shutil
import subprocess
import time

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
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")


class Browser:
    """One tab of Chromium, driven through its DevTools protocol on a pipe, so that no port is opened."""

    def __init__(self, profile):
        flags = (
            "--headless --no-sandbox --disable-gpu --disable-background-networking --remote-debugging-pipe"
        )
        options = [f"--user-data-dir={profile}", "--host-resolver-rules=MAP * ~NOTFOUND"]
        command = [
            "sh",
            "-c",
            'exec "$@" 3<&0 4>&1 >/dev/null 2>&1',
            "sh",
            CHROMIUM,
            *flags.split(),
            *options,
        ]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._unread, self._session, self.problems = b"", {}, []
        target = self.send("Target.createTarget", url="about:blank")
        self._session = self.send("Target.attachToTarget", **target, flatten=True)
        self.send(
            "Emulation.setDeviceMetricsOverride", width=1400, height=900, deviceScaleFactor=1, mobile=False
        )
        self.send("Runtime.enable")
        self.send("Log.enable")

    def send(self, method, **params):
        message = {"id": 1, "method": method, "params": params, **self._session}
        os.write(self._process.stdin.fileno(), json.dumps(message).encode() + b"\0")
        while True:
            while b"\0" not in self._unread:
                more = self._process.stdout.read1()
                assert more, "Chromium has stopped"
                self._unread += more
            text, _, self._unread = self._unread.partition(b"\0")
            if "id" in (answer := json.loads(text)):
                return answer["result"]
            if answer["method"] in ("Runtime.exceptionThrown", "Log.entryAdded"):
                self.problems.append(answer)

    def value(self, script):
        answer = self.send("Runtime.evaluate", expression=script, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def wait_for(self, script):
        deadline = time.monotonic() + 30
        while not (found := self.value(script)):
            assert time.monotonic() < deadline, (script, self.problems)
            time.sleep(0.05)
        return found

    def open(self, path, address=""):
        self.send("Page.navigate", url=path.as_uri() + address)
        self.wait_for(f"location.pathname.endsWith({path.name!r}) && document.readyState == 'complete'")
        self.value("drawing")

    def texts(self, selector):
        return self.value(f"[...document.querySelectorAll({selector!r})].map(found => found.textContent)")

    def enter(self, control, value):
        events = "['input', 'change'].forEach(name => control.dispatchEvent(new Event(name)))"
        self.value(f"{{ const control = byId({control!r}); control.value = {value!r}; {events} }}; drawing")

    def click(self, selector):
        self.value(f"document.querySelector({selector!r}).click(); drawing")

    def hover(self, seconds, height, axis):
        """The lines of the label that shows when the mouse is at this place in the plot."""
        self.value("Plotly.Fx.unhover(plot)")
        x, y = self.value(
            f"{{ const box = plot.getBoundingClientRect(), {{xaxis: x, {axis}: y}} = plot._fullLayout;"
            f"[box.x + x._offset + x.d2p({seconds}), box.y + y._offset + y.d2p({height})] }}"
        )
        self.send("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)
        self.wait_for("!!document.querySelector('.hovertext')")
        return self.texts(".hovertext .line")

    def close(self):
        self._session = {}
        self.send("Browser.close")
        self._process.communicate()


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


def explored(path, runs, **settings):
    files = {kind: [run[kind] for run in runs] for kind in ("notes", "movements", "spellings", "errors")}
    methods = {"mh": "Melisma", "mine": "own function"}
    explorer.run(
        StudySettings("symphonies", False, "noisy", {}, [], {}, methods=methods, **settings), path, **files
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
    return explored(tmp_path_factory.mktemp("page") / "explorer.html", runs, given={"mine": ["bar"]})


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    if not CHROMIUM:
        pytest.skip("needs Chromium")
    started = Browser(tmp_path_factory.mktemp("profile"))
    yield started
    started.close()


@pytest.fixture
def browser(chromium):
    """No error may be logged, which includes any request that the page's policy refuses."""
    yield chromium
    assert not chromium.problems


def test_a_user_finds_the_costliest_passage_and_zooms_to_it(browser, made):
    browser.open(made, "#corpus=symphonies")
    assert browser.texts("#algorithm option") == ["mine ‡ (own function, given bar)", "mh (Melisma)"]
    browser.enter("algorithm", "mh")
    assert browser.texts("#movements [aria-current] :is(button, td + td)") == ["finale", "33", "33", "1", "1"]
    passage = "From bar 13, 0:24.0 to bar 20, 0:39.5 (notes 49 to 80): 32 errors, on the sharp side"
    assert browser.texts("#verdicts li") == [passage]
    assert browser.hover(25, 1, "yaxis2")[1] == "written E4, spelt D♯♯4 (passage on the sharp side)"
    assert browser.hover(1, 1, "yaxis2") == ["mh at bar 1, 0:01.0", "written E4, spelt F♭4 (local error)"]
    browser.click("#verdicts button")
    browser.wait_for("document.querySelector('.xtick').textContent == '13'")
    assert browser.texts(".xtick") == [str(bar) for bar in range(13, 21)]
    browser.click(".modebar-btn[data-title=Autoscale]")
    browser.wait_for("document.querySelector('.xtick').textContent == '1'")


def test_two_algorithms_are_compared(browser, made):
    browser.open(made, "#algorithm=mh&movement=finale")
    browser.enter("other", "mine")
    strokes = dict(browser.value("plot.layout.shapes.map(s => [s.name, s.path.split('H').length - 1])"))
    kinds = ("both right", "only mh is wrong", "only mine ‡ is wrong", "both wrong")
    assert [strokes[kind] for kind in kinds] == [46, 32, 1, 1]
    assert browser.hover(6, 67, "yaxis") == ["written G4 at bar 4, 0:06.0", "mh: G4", "mine ‡: A♭♭4 (wrong)"]
    assert "other=mine" in browser.value("location.hash")


def test_a_shifted_movement_shows_both_names_and_users_text_stays_text(browser, made):
    browser.open(made, "#algorithm=mine")
    browser.enter("search", "ONERROR finale")
    assert browser.texts("#movements td button") == ["finale"]
    browser.enter("search", "")
    browser.click("#movements tbody tr:last-child")
    assert browser.texts("#title") == [f"{HOSTILE}: {HOSTILE}"]
    assert browser.value("document.images.length") == 0
    assert "most of the movement on the flat side" in browser.texts("#verdicts p")[0]
    assert browser.hover(0, 60, "yaxis")[1] == "mine ‡: C4, shifted to B♯3 (wrong)"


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
