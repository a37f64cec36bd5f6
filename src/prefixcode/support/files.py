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
    """Refuse what is no path, unless it is a file object that can `method`."""
    if not hasattr(file, method):
        raise PrefixCodeError(f"expected a path or a file to {method}, not {quoted(file)}")
    return file


def is_same_file(one: os.stat_result, other: os.stat_result) -> bool:
    """Some network drives number every file 0. There, size and time must do."""
    is_alike = (one.st_size, one.st_mtime) == (other.st_size, other.st_mtime)
    return os.path.samestat(one, other) and (one.st_ino != 0 or is_alike)


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the name of a file before the message of an error about its contents."""
    try:
        yield
    except PrefixCodeError as error:
        if name := name_of(source):
            error.args = (f"{name}: {error.args[0]}", *error.args[1:])
        raise


@contextmanager
def reading(source: Source) -> Iterator[IO[Any]]:
    """A path, open for the length of the block, or the open file itself."""
    if isinstance(source, PATH_TYPES):
        with open(source, "rb") as file:  # noqa: PTH123, since Path takes no bytes
            yield file
    else:
        yield check_file(source, "read")


def read_some(file: IO[Any], most: int) -> Any:
    """`file.read`, except that having nothing yet cannot pass for the end."""
    data = file.read(most)
    if data is None:
        raise BlockingIOError(errno.EAGAIN, "the input is non-blocking and has no data yet")
    return data


def read_at(descriptor: int, most: int, offset: int) -> bytes:
    """As `os.pread`, which Windows lacks, except that it moves the file's position."""
    os.lseek(descriptor, offset, os.SEEK_SET)
    return os.read(descriptor, most)


def read_pieces(source: Source) -> Iterator[bytes]:
    """The bytes of a path or an open file, up to the limit on tables and codebooks."""
    with reading(source) as file:
        size = 0
        while piece := read_some(file, _PIECE_BYTES):
            size += len(piece)
            if size > MAX_FILE_BYTES:
                raise PrefixCodeError(
                    f"the file is larger than the limit, {MAX_FILE_BYTES:,} bytes"
                )
            yield piece.encode() if isinstance(piece, str) else piece


@contextmanager
def collector_paused() -> Iterator[None]:
    """Keep the cycle collector from running. Where threads overlap, the first one's end counts."""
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
