"""The target ``real_slips``, on the history of a collection that has one score."""

import shutil
import subprocess

import polars as pl
import pytest

from pitchspell.corpora.corpus import Corpus
from pitchspell.corpora.histories import old_versions

SLIPS = "repository,commit,file,part,bar,beat,onset,written,corrected,kind\n"
COMMAND = ["./run", "snakemake", "--cores", "16", "real_slips"]


@pytest.fixture
def project(fresh, tmp_path):
    """The editors have since corrected three notes, one of which nobody could suspect."""
    scores = tmp_path / "collection"
    scores.mkdir()

    def commit():
        for words in ("init", "add .", "-c user.name=Editor -c user.email=editor@example.org commit -m Edit"):
            subprocess.run(["git", *words.split()], cwd=scores, check=True, capture_output=True)
        return subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=scores, text=True).strip()

    bars = ["4G 4g 4b-", "4D 4f# 4a", "4G 4g 4b-", "4E- 4g 4cc", "4D 4f# 4a", "4G 4g 4dd"] * 170
    bars[7], bars[13] = "4D 4g- 4a", "4D 4f 4f# 4a"
    (scores / "air [1].krn").write_text("\n".join(["**kern", "*k[b-e-]", *bars, "*-\n"]))
    old, digest = commit(), Corpus("old", paths=["*.krn"]).digest_of(scores)
    shutil.copytree(scores, tmp_path / "mirror" / "editors" / "airs" / old)
    (scores / "air [1].krn").write_text("**kern\n4g\n*-\n")
    commit()

    listed = fresh.folder / "data" / "real-slips"
    listed.mkdir()
    slips = ["3500,Gb4,F#4,enharmonic", "6500,F4,F#4,accidental", "9000,G3,C2,letter"]
    (listed / "slips.csv").write_text(
        SLIPS + "".join(f"editors/airs,{old},air [1].krn,1,,,{slip}\n" for slip in slips)
    )
    (listed / "commits.csv").write_text(
        f"repository,address,commit,digest\neditors/airs,{scores},{old},{digest}\n"
    )
    return fresh


def test_the_old_files_come_from_the_history_or_a_mirror_or_the_target_is_left_out(project, tmp_path):
    table = project.folder / "results/real-slips/recall.csv"
    (tmp_path / "collection").rename(tmp_path / "unreachable")
    assert "Left out the real slips, because the old files of 1 commit are missing" in project.run(
        "real_slips"
    )
    assert not table.exists()

    (tmp_path / "unreachable").rename(tmp_path / "collection")
    project.execute(COMMAND)
    recall = pl.read_csv(table)
    assert recall.filter(threshold="1 in 1000").select("wrong_notes", "found", "recall").rows() == [
        (False, 1, 33.3),
        (True, 2, 66.7),
    ]
    assert recall.filter(wrong_notes=True)["findings"].to_list()[:3] == [3, 6, 15]
    assert pl.read_csv(table.with_name("slips.csv"))["rank"].is_null().to_list() == [False, False, True]

    for folder in (tmp_path / "collection", project.folder / "data/cache", table.parent):
        shutil.rmtree(folder)
    project.environment["PITCHSPELL_MIRROR"] = str(tmp_path / "mirror")
    project.run("real_slips")
    assert pl.read_csv(table).equals(recall)

    project.replace("data/real-slips/slips.csv", "9000,G3", "9000,A3")
    assert "air [1].krn: part 1 has no A3 at 9000 ms" in project.run("real_slips", fails=True)


def test_every_listed_slip_has_its_old_version(root):
    folder = root / "data" / "real-slips"
    files = {(version.commit, file) for version in old_versions(folder) for file in version.paths}
    assert files == set(pl.read_csv(folder / "slips.csv").select("commit", "file").rows())
