from pitchspell.reproduction import chew_chen_versions

SCORE = "**kern\n*MM144\n4e\n4g#\n*MM50\n8b\n8a#\n4b\n*-\n"


def test_a_chunk_is_one_beat_whatever_the_tempo(tmp_path):
    (tmp_path / "tune.krn").write_text(SCORE)
    notes = chew_chen_versions.read_in_beats(tmp_path / "tune.krn")
    assert notes["onset"].to_list() == [0, 500, 1000, 1250, 1500]


def test_a_quoted_count_stands_beside_both_versions_that_it_may_mean(tmp_path):
    (tmp_path / "tune.krn").write_text(SCORE)
    notes = chew_chen_versions.read_in_beats(tmp_path / "tune.krn")
    table = chew_chen_versions.compare(notes, [{"ws": 4, "wr": 2, "f": 0.6, "errors": 28}])
    assert table.select("version", "ws", "wr", "f", "notes", "published").rows() == [
        ("chew-chen-cumulative", 0, 0, 0, 5, None),
        ("chew-chen-sliding", 4, 0, 1, 5, None),
        ("chew-chen-two-phase", 4, 2, 0.6, 5, 28),
        ("chew-chen-bootstrap", 4, 2, 0.6, 5, 28),
    ]
