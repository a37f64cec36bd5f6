"""`open` beside `gzip.open`: its arguments, text, and the files that it wraps."""

import copy
import ctypes
import gzip
import io
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from seeded import skewed
from systems import not_wine
from written_files import LARGE, stored

import prefixcode as pc

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def test_bad_arguments_leave_no_file():
    with pytest.raises(LookupError):
        pc.open("f", "wt", encoding="no such")
    for arguments in ((None,), (7, "wb"), (io.StringIO("text"),)):
        with pytest.raises(pc.PrefixCodeError, match=r"a path or a file|binary mode"):
            pc.open(*arguments).read()
    with pytest.raises(IsADirectoryError):
        pc.open("f/", "wb")
    assert not list(Path().iterdir())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "utf-16-be"])
def test_text_is_as_with_gzip_and_appending_adds_no_second_mark(encoding):
    places = []
    for module in (gzip, pc):
        with module.open("f", "wt", encoding=encoding) as file:
            file.write("één\n")
            middle = file.tell()
            file.write("two\n")
        with module.open("f", "rt", encoding=encoding) as file:
            places.append((middle, file.readline(), file.tell(), file.read(), file.name))
    assert places[0] == places[1]
    pc.open("g", "wb").close()
    for line in ("één\n", "two\n"):
        with pc.open("g", "at", encoding=encoding) as file:
            file.write(line)
    with io.TextIOWrapper(pc.open("h", "wb"), encoding) as file:
        file.write("één\ntwo\n")
    assert (
        stored("f")
        == stored("g")
        == stored("h")
        == f"één{os.linesep}two{os.linesep}".encode(encoding)
    )


@pytest.mark.parametrize("path", ["f", b"\xff" if sys.platform == "linux" else b"f", Path("f")])
def test_name_and_mode(path):
    for mode, shown in (("x", "wb"), ("ab", "wb"), ("r", "rb"), ("wt", "wt"), ("rt", "rt")):
        with pc.open(path, mode) as file:
            assert (file.name, file.mode) == (os.fspath(path), shown)
    with gzip.open(path, "wb") as file:
        assert file.name == os.fspath(path)


class Reluctant(io.RawIOBase):
    """Takes and gives a few bytes at a time."""

    def __init__(self, data=b""):
        self.data = io.BytesIO(data)

    def write(self, data):
        return self.data.write(data[:7])

    def read(self, size):
        return self.data.read(min(size, 7))


def test_short_writes_and_reads():
    with pc.open(file := Reluctant(), "wb") as writer:
        writer.write(data := skewed(5000))
    assert file.data.getvalue() == pc.compress(data)
    assert pc.open(Reluctant(pc.compress(data))).read() == data


@pytest.mark.skipif(not hasattr(os, "set_blocking"), reason="Windows has it from Python 3.12")
@not_wine("fails any write that such a pipe has no room for")
def test_a_pipe_that_does_not_block():
    source, sink = map(os.fdopen, os.pipe(), ("rb", "wb"), (0, 0))
    os.set_blocking(sink.fileno(), False)
    with source, ThreadPoolExecutor(1) as pool:
        received = pool.submit(source.readall)
        with sink, pc.open(sink, "wb") as writer:
            writer.write(LARGE)
        assert pc.decompress(received.result()) == LARGE
    source, sink = map(os.fdopen, os.pipe(), ("rb", "wb"), (0, 0))
    os.set_blocking(source.fileno(), False)
    with source, sink, pytest.raises(BlockingIOError):
        sink.write(pc.compress(b"and more to come"))
        pc.open(source).read()


def test_a_pipe_cannot_seek():
    source, sink = map(os.fdopen, os.pipe(), ("rb", "wb"))
    with source, sink, pc.open(source) as file:
        assert not file.seekable()


@pytest.mark.parametrize("module", [pc, gzip])
def test_a_reader_has_the_descriptor_of_the_compressed_file(module):
    with module.open("f", "wb") as file:
        np.save(file, array := np.arange(1000))
    for mode in ("rb", "rt"):
        with module.open("f", mode) as file:
            assert os.path.samestat(os.fstat(file.fileno()), Path("f").stat())
    with module.open("f") as file:  # NumPy must not read from that descriptor
        assert np.array_equal(np.load(file), array)
    with pytest.raises(io.UnsupportedOperation):
        module.open(io.BytesIO()).fileno()


def test_a_reader_has_the_methods_of_a_buffered_one():
    with pc.open(io.BytesIO(pc.compress(b"a\nb\ncdef"))) as file:
        assert {name for name in dir(io.BufferedReader) if name[0] != "_"} <= set(dir(file))
        assert (file.peek()[:1], next(file), file.readline()) == (b"a", b"a\n", b"b\n")
        assert (file.readinto(two := bytearray(2)), two, file.read1()) == (2, b"cd", b"ef")
    for method in (file.read, file.fileno):
        with pytest.raises(ValueError, match="closed"):
            method()
    assert pc.open(io.BytesIO(pc.compress(b"raw"))).detach().read() == b"raw"


def test_a_reader_shows_its_name_and_cannot_be_copied(tmp_path):
    (path := tmp_path / "a.pfx").write_bytes(pc.compress(b"abc"))
    with pc.open(path) as file:
        assert "a.pfx" in repr(file)
        with pytest.raises(TypeError, match="cannot pickle"):
            copy.copy(file)
        assert file.read() == b"abc"


def test_a_buffer_of_char_is_bytes():
    view = memoryview(b"abcdef").cast("c")
    grid = (ctypes.c_char * 3 * 2).from_buffer_copy(b"abcdef")
    for buffer in (view, view[::2], view[:0], grid, ctypes.create_string_buffer(b"abc")):
        assert pc.compress(buffer) == pc.compress(bytes(buffer))
