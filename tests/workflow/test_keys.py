"""The target ``keys``, on two small movements in DCML's tables."""

import pytest

CORPUS = """
corpora:
  analysed: {folder: analysed, format: dcml, paths: [notes/*.tsv], companions: [measures/*, harmonies/*]}
"""
CADENCE = [[0, 4, 1], [-1, 3, 0], [1, 5, 2], [0, 4, 1]]  # I IV V I, on the line of fifths
OWN = ("--configfile", "own.yaml")


def write(folder, name, tonic, labels):
    notes = [
        (
            bar,
            bar,
            f"{beat}/4",
            "4/4",
            1,
            voice,
            "1/4",
            tonic + fifths,
            48 + 12 * voice + 7 * (tonic + fifths) % 12,
        )
        for bar in range(1, 5)
        for beat, chord in enumerate(CADENCE)
        for voice, fifths in enumerate(chord)
    ]
    tables = {
        "notes": [["mc", "mn", "mc_onset", "timesig", "staff", "voice", "duration", "tpc", "midi"], *notes],
        "measures": [("mc", "act_dur", "keysig"), *((bar, 1, tonic) for bar in range(1, 5))],
        "harmonies": [("mc", "mc_onset", "globalkey", "localkey"), *labels],
    }
    for kind, rows in tables.items():
        (folder / kind).mkdir(parents=True, exist_ok=True)
        (folder / kind / f"{name}.{kind}.tsv").write_text(
            "".join("\t".join(map(str, row)) + "\n" for row in rows)
        )


@pytest.fixture
def project(finished, tmp_path):
    project = finished.copy(tmp_path)
    # The analyst hears the last bar of the first in the dominant, and has not done the third.
    write(project.folder / "analysed", "op1", 2, [(1, 0, "D", "I"), (4, 0, "D", "V")])
    write(project.folder / "analysed", "op2", -1, [(1, 0, "F", "I")])
    write(project.folder / "analysed", "op3", 0, [])
    project.append("own.yaml", CORPUS)
    return project


def test_the_finders_are_ranked_and_the_report_then_follows_the_analyses(project):
    report = project.folder / "results/report.html"
    assert "Key finding" not in report.read_text()
    assert "needs a corpus with analyses" in project.run("keys", fails=True)
    project.run("keys", *OWN)
    ours = project.table("keys").filter(corpus="all", finder="learned").row(0, named=True)
    assert [ours[name] for name in ("movements", "home_right", "notes", "local_right")] == [2, 2, 96, 84]
    assert ours["local_low"] <= 75 < ours["local_accuracy"] == 87.5 < ours["local_high"]
    assert ours["home_low"] < 50

    project.replace("analysed/harmonies/op2.harmonies.tsv", "F\tI", "F\tIV")
    project.run(*OWN)
    assert set(project.table("keys").filter(corpus="analysed")["finder"]) >= {"civ", "music21", "ps13s1"}
    assert project.table("keys").filter(finder="annotated-home-throughout")["local_right"].to_list() == [
        36,
        36,
    ]
    assert all(words in report.read_text() for words in ("Key finding", ">37.5<"))
