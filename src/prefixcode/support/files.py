"""Naming and reading the files that users give."""

import errno
import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, TypeAlias

from ..errors import PrefixCodeError, quoted
from ..limits import MAX_FILE_BYTES

PathLike: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Source: TypeAlias = PathLike | IO[Any]

PATH_TYPES = (str, bytes, os.PathLike)
_PIECE_BYTES = 2**24


def name_of(source: Source) -> str:
    """The name of a path or an open file, or "" if it has none."""
    name = source if isinstance(source, PATH_TYPES) else getattr(source, "name", "")
    return os.fsdecode(name) if isinstance(name, PATH_TYPES) else ""


def check_file(file: Any, method: str) -> Any:
    """Check that an argument which is not a path is a file object with this method."""
    if not hasattr(file, method):
        raise PrefixCodeError(f"expected a path or a file to {method}, not {quoted(file)}")
    return file


def is_same_file(one: os.stat_result, other: os.stat_result) -> bool:
    """Like `samestat`, but compares size and time on network drives where every inode is 0."""
    is_alike = (one.st_size, one.st_mtime) == (other.st_size, other.st_mtime)
    return os.path.samestat(one, other) and (one.st_ino != 0 or is_alike)


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Prefix the file's name to any `PrefixCodeError` that is raised in the block."""
    try:
        yield
    except PrefixCodeError as error:
        if name := name_of(source):
            error.args = (f"{name}: {error.args[0]}", *error.args[1:])
        raise


@contextmanager
def reading(source: Source) -> Iterator[IO[Any]]:
    """Open a path for the duration of the block. An open file is passed through, and left open."""
    if isinstance(source, PATH_TYPES):
        with open(source, "rb") as file:  # noqa: PTH123, since Path takes no bytes
            yield file
    else:
        yield check_file(source, "read")


def read_some(file: IO[Any], most: int) -> Any:
    """Like `file.read`, but raises if a non-blocking file has no data, which is not its end."""
    data = file.read(most)
    if data is None:
        raise BlockingIOError(errno.EAGAIN, "the input is non-blocking and has no data yet")
    return data


def read_at(descriptor: int, most: int, offset: int) -> bytes:
    """Like `os.pread`, which Windows lacks, except that it moves the file's position."""
    os.lseek(descriptor, offset, os.SEEK_SET)
    return os.read(descriptor, most)


def check_file_size(size: int) -> None:
    """Enforce the limit on files that are read into memory, such as tables and codebooks."""
    if size > MAX_FILE_BYTES:
        raise PrefixCodeError(f"the file is larger than the limit, {MAX_FILE_BYTES:,} bytes")


def read_pieces(source: Source) -> Iterator[bytes]:
    """Yield the bytes of a path or an open file in chunks, up to `MAX_FILE_BYTES`."""
    with reading(source) as file:
        size = 0
        while piece := read_some(file, _PIECE_BYTES):
            size += len(piece)
            check_file_size(size)
            yield piece.encode() if isinstance(piece, str) else piece


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the cyclic garbage collector. If threads overlap, the first to enter resumes it."""
    # Only a thread that will enable it may disable it. Any other could do so just after the first
    # has finished, and leave it off for good.
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
