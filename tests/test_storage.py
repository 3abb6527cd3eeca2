import polars as pl
import pytest

from pitchspell import PitchspellError, storage
from pitchspell.files import replacing
from pitchspell.storage import to_csv

TABLE = pl.DataFrame({"movement": ["=1+1", "air"], "errors": [-1100.0, 0.1 + 0.2]})


def test_a_table_keeps_its_provenance(tmp_path):
    path = tmp_path / "op. 1 [a].parquet"
    storage.write_table(TABLE, path, {"seed": 1})
    assert storage.read_table(path).equals(TABLE)
    assert storage.read_provenance(path) == {"seed": 1}


def test_a_later_format_is_refused(tmp_path):
    TABLE.write_parquet(tmp_path / "a.parquet", metadata={"pitchspell": '{"format_version": 2}'})
    with pytest.raises(PitchspellError, match="format version 2 needs a later pitchspell"):
        storage.read_table(tmp_path / "a.parquet")


def test_an_interrupted_write_leaves_the_old_file_and_no_other(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")

    def write_half():
        with replacing(path) as temporary:
            temporary.write_text("ne")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.csv", "old")]


def test_in_csv_text_stays_text_and_numbers_stay_numbers():
    assert to_csv(TABLE, digits=9) == "movement,errors\n'=1+1,-1100\nair,0.3\n"
    assert to_csv(pl.DataFrame({"@composer": [1]})) == "'@composer\n1\n"


def test_an_overwritten_file_keeps_its_permissions(tmp_path):
    path = tmp_path / "private.parquet"
    path.touch(0o600)
    storage.write_table(TABLE, path, {})
    assert path.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("title", ["=1+1", "-a", "@a", "\ta", "\ra", "\na", "'a"])
def test_guarded_text_reads_back(tmp_path, title):
    storage.write_csv(pl.DataFrame({"movement": [title], "errors": [-1]}), tmp_path / "a.csv")
    assert storage.read_csv(tmp_path / "a.csv", ["movement"]).rows() == [(title, -1)]
    assert not pl.read_csv(tmp_path / "a.csv")["movement"].item().startswith(tuple("=-@\t\r\n"))
