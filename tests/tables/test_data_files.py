"""Counting the lines of a file."""

from io import BytesIO

import pytest

import prefixcode as pc
from prefixcode.tables import data_files
from prefixcode.tables.data_files import count_file

LOG = "save all\r\nöffnen\r\r\n \t\nsave all\n quit\na\u2028b\x0cc\rsave all"
COUNTS = [("save all", 3), ("öffnen", 1), (" quit", 1), ("a\u2028b\x0cc", 1)]


@pytest.mark.parametrize("piece", [4, 5, 7, 9, 1000])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("end", ["", "\n", "\r\n\r\n "])
def test_lines_are_whole_wherever_a_piece_ends(piece, encoding, end, monkeypatch):
    monkeypatch.setattr(data_files, "_PIECE_BYTES", piece)
    assert list(count_file(BytesIO((LOG + end).encode(encoding)), "lines").items()) == COUNTS


def test_another_encoding_must_be_named(cli):
    log = "открыть файл\nвыход\nвыход\n".encode("cp1251")
    assert "--encoding" in cli.error("build", "-", "--count", "lines", stdin=log)
    code = cli.json("build", "-", "--count", "lines", "--encoding", "cp1251", stdin=log)
    assert {s["symbol"]: s["weight"] for s in code["symbols"]} == {"открыть файл": 1, "выход": 2}


def test_blank_lines_are_nothing_to_count(cli):
    assert "no lines to count" in cli.error("build", "-", "--count", "lines", stdin="\n \r\n")


@pytest.mark.parametrize("unit", ["word", "line"])
def test_one_without_end_is_refused(unit, monkeypatch):
    monkeypatch.setattr(data_files, "MAX_LINE_CHARACTERS", 10)
    with pytest.raises(pc.PrefixCodeError, match=f"a {unit} is longer than the limit"):
        count_file(BytesIO(b"x" * 11), f"{unit}s")
