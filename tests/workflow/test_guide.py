import re


def test_following_the_guide_adds_algorithms_and_spells_nothing_else_again(finished, root, tmp_path):
    project = finished.copy(tmp_path)
    before = project.modified("results/errors/*/*/*")
    guide = (root / "docs" / "adding-an-algorithm.md").read_text()
    steps = re.findall(r"(?:(?:Create|[Aa]ppend to)\s+`([^`]+)`:\n)?\n```\w+\n(.*?)```", guide, re.DOTALL)
    assert len(steps) == guide.count("```") // 2
    for file, text in steps:
        if file:
            project.append(file, text)
        else:
            project.execute(["sh", "-c", text])

    clean = project.table("summary").filter(corpus="meredith", variant="clean")
    errors = dict(clean.select("algorithm", "strict_errors").rows())
    assert errors["my-program"] == errors["my-rule"] == errors["fixed-lof-m2"] == 5
    assert errors["my-function"] == 7  # the six sharpened black keys, and the E♯
    assert errors["first-note"] == 0
    assert "my-function" in project.table("paired-tests")["other"]
    assert "my-rule" in project.table("papers/all-noisy")["algorithm"]
    assert project.table("sweeps/first-note-flats")["flats"].to_list() == [2, 3, 4, 5, 6]
    assert before.items() <= project.modified("results/errors/*/*/*").items()
