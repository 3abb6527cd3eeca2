"""Spellers that bring weights, need a program, or have seen the music."""

import shutil

import yaml

from pitchspell.corpora.corpus import Corpus

SPELLER = """
def spell(notes, weights):
    assert "Gn4" in open(weights).read()
    return ["C C# D Eb E F F# G G# A Bb B".split()[m % 12] for m in notes["midi"]]

def program():
    raise RuntimeError("its program is not installed")
"""


def test_the_leaderboard_says_who_has_seen_what_and_who_was_left_out(finished, tiny_repository, tmp_path):
    project, path = finished.copy(tmp_path), "opnd-m from nts/bach1.opnd-m"
    pins = {key: tiny_repository[key] for key in ("repository", "commit")} | {"path": path}
    pins["digest"] = Corpus("one", paths=[path]).digest_of(type(tmp_path)(pins["repository"]))
    usual = {"function": "own:spell", "downloads": {"weights": pins}, "variants": ["clean"]}
    entries = {
        "net": usual | {"trained_on": ["copies"], "extended": True, "label": "A network", "citation": "Us"},
        "lost": usual | {"downloads": {"weights": pins | {"repository": "/gone"}}},
        "unfit": usual | {"requires": "own:program"},
        "only-mine": {"preset": "black-notes-sharp", "corpora": ["mine"]},
        "sketches": {"preset": "black-notes-flat", "corpora": []},
    }
    project.append("own.py", SPELLER)
    project.append(
        "own.yaml", yaml.safe_dump({"algorithms": entries, "corpora": {"copies": {"folder": "copies"}}})
    )
    (project.folder / "copies").mkdir()
    project.append("copies/a tone up.krn", "**kern\n4a\n4cc\n4ee\n4g#\n4a\n*-\n")  # of the air in `mine`

    def leaderboard(*targets):
        output = project.run(*targets, "results/tables/leaderboard.csv", "--configfile", "own.yaml")
        return output, project.table("leaderboard").filter(measure="local_errors")

    output, table = leaderboard("net")
    assert "Left out lost: lost.weights: it is in no cache or mirror" in output
    assert "Left out unfit: its program is not installed" in output
    assert table.filter(algorithm="net").select("corpus", "wrong", "seen_notes", "given", "label").rows() == [
        ("meredith", 5, 0, "training", "A network"),
        ("mine", 0, 5, "training", "A network"),
    ]
    assert table.filter(corpus="mine")["rank"].to_list() == [1, 1, 1]
    assert project.table("summary").filter(algorithm="only-mine")["corpus"].to_list() == ["mine"]

    # It stays in the tables without its weights, but is not run again unless it is asked for.
    shutil.rmtree(project.folder / "data" / "cache")
    assert "net" in leaderboard()[1]["algorithm"]
    project.append("own.py", "EDITED = True\n")
    assert "net" not in leaderboard()[1]["algorithm"]
