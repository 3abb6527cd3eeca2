import io

import pytest

from pitchspell import PitchspellError, limits
from pitchspell.formats import source

TEXT = "Händel – Suite\n**kern\n4c\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_reads_the_same_however_saved(encoding, mark, line_end):
    assert source.decode((mark + TEXT.replace("\n", line_end)).encode(encoding), "file") == TEXT


@pytest.mark.parametrize(("before", "after"), [(b"", b""), (b"\xef\xbb\xbf", b""), (b"", b"\x1a")])
def test_windows_text(before, after):
    assert source.decode(before + TEXT.encode("cp1252") + after, "file") == TEXT


@pytest.mark.parametrize("encoding", ["shift_jis", "cp1251", "mac_roman"])
def test_other_code_pages_keep_their_lines_and_notes(encoding):
    text = "!! " + "テストЖёÅÖ".encode(encoding, "ignore").decode(encoding) + "\n4c#\n"
    assert source.decode(text.encode(encoding), "file").splitlines()[1:] == ["4c#"]


def test_cut_off_utf16_is_refused():
    with pytest.raises(PitchspellError, match=r"file, byte .*UTF-16"):
        source.decode(TEXT.encode("utf-16")[:-1], "file")


def test_missing_file_and_folder_are_named(tmp_path):
    for path in (tmp_path / "missing.krn", tmp_path):
        with pytest.raises(PitchspellError, match=path.name):
            source.read_text(path)


def test_file_past_the_limit_is_refused(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(PitchspellError, match=r"huge.csv.*256 MiB"):
        source.read_bytes(path)


def test_endless_stream_is_refused(monkeypatch):
    class Endless(io.RawIOBase):
        def read(self, size):
            return b"60\n"

    for module in (limits, source):
        monkeypatch.setattr(module, "MAX_FILE_BYTES", 100)
    with pytest.raises(PitchspellError, match="256 MiB"):
        source.read_stream(Endless(), "standard input")
