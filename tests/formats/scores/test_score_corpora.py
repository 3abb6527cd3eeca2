"""The score readers against other encodings of the same music."""

import re

import pytest

from pitchspell.formats.scores import kern, meredith, musedata
from pitchspell.notes import drop_unisons

pytestmark = pytest.mark.filterwarnings("ignore::pitchspell.errors.PitchspellWarning")

LISTS = "meredith/Points/data/opnd-m from nts"


def spelled(table):
    """The notes in order, each with the rank of its onset, which does not depend on the tempo."""
    table = drop_unisons(table)
    return list(zip(table["onset"].rank("dense"), table["midi"], table["fifths"], strict=True))


def test_corelli_gives_merediths_notes(mirror):
    same = {}
    for path in (mirror / LISTS).glob("corell*"):
        opus, number, movement = re.search(r"op(\d)n(\d\d)(\d\d)", path.name).groups()
        score = mirror / f"musedata-corelli/op{opus}/musedata/corelli-op{opus}n{number}-{movement}.msd"
        same[score.stem] = spelled(musedata.read(score)) == spelled(meredith.read(path))
    assert len(same) == 71
    assert [name for name in same if not same[name]] == ["corelli-op2n06-03"]


@pytest.mark.parametrize(
    ("name", "score"),
    [
        ("haydndoversyms-09902", "haydn-symphonies/kern/sym099b"),
        ("haydndoversyms-10202", "haydn-symphonies/kern/sym102b"),
        ("haydndoversyms-10302", "haydn-symphonies/kern/sym103b"),
        ("mozartbhqrtetsk08003", "mozart-quartets/kern/k080-03"),
        ("mozartbhqrtetsk15602", "mozart-quartets/kern/k156-02"),
        ("mozartbhqrtetsk16002", "mozart-quartets/kern/k160-02"),
        ("haydndoverquartop64n102", "haydn-quartets/kern/op64n1-02"),
        ("haydndoverquartop54n203", "haydn-quartets/kern/op54n2-03"),
        ("haydndoverquartop55n302", "haydn-quartets/kern/op55n3-02"),
        ("bachbgorch105102", "bach-brandenburg/kern/bwv1051b"),
        ("bachbgkeybdwtc-i085202", "bach-wtc/kern/wtc1f07"),
        ("bachbgchoral032701", "bach-370-chorales/kern/chor334"),
        ("bachbgcant004407", "bach-370-chorales/kern/chor355"),
    ],
)
def test_kern_gives_merediths_notes(mirror, name, score):
    expected = meredith.read(mirror / LISTS / f"{name}m.opnd-m")
    assert spelled(kern.read(mirror / f"{score}.krn")) == spelled(expected)


def test_vivaldi_is_the_same_in_musedata_and_kern(mirror):
    # The kern files have one bass line where MuseData has two in unison, and only they give tempos.
    folder = mirror / "musedata-vivaldi/op01"
    same = {
        path.stem: spelled(musedata.read(path)) == spelled(kern.read(folder / f"kern/{path.stem}.krn"))
        for path in folder.glob("musedata/*.mds")
    }
    assert len(same) == 46
    assert [name for name in same if not same[name]] == []


def test_a_quartet_is_the_same_from_one_file_and_from_its_parts(mirror):
    folder = mirror / "musedata-beethoven-quartets"
    whole = musedata.read(folder / "musedata/beethoven-op018n1-01.msd")
    assert spelled(musedata.read(folder / "examples")) == spelled(whole)
