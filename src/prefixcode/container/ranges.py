"""Random access to the decompressed bytes of a file, decoding into the caller's buffers."""

import io
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import IO, TYPE_CHECKING, NoReturn, cast

import numpy as np

from ..errors import CorruptDataError, PrefixCodeError
from ..support.arrays import Array
from ..support.system import system
from .atlas import Atlas
from .pieces import read_fully
from .records import DATA, Record, read_records
from .sharing import run_all
from .streams import decode_record

if TYPE_CHECKING:
    from .bases import Base

_KEPT_BYTES = 2**27  # the default size of the cache of partly read blocks


class RangeReader:
    """Reads ranges of a file whose decompressed data has `size` bytes. It is thread-safe.

    A block that falls entirely within one buffer is decoded straight into it. A partly read block
    stays in an LRU cache until the rest of it has been read, so that small ranges in one block do
    not each decode it.
    """

    def __init__(
        self,
        file: IO[bytes],
        threads: int,
        base: "Base | None" = None,
        *,
        cache_bytes: int | None = None,
    ) -> None:
        if not system.is_seekable(file):
            raise PrefixCodeError("this needs a file that can seek, not a pipe")
        self._file, self._threads, self._lock = safe_to_fork(file), threads, threading.Lock()
        self._atlas, self._base = Atlas(self._file), base
        self._kept: dict[int, _Block] = {}  # by start position, least recently used first
        self._kept_bytes, self._cache_bytes = 0, cache_bytes or _KEPT_BYTES
        self.size = self._atlas.find(sys.maxsize, _refuse_text).target

    def read(self, start: int, size: int) -> bytes:
        """Read `size` bytes, or fewer at the end."""
        buffer = np.empty(min(size, self.size - start), np.uint8)
        self.read_into(start, [buffer])
        return buffer.tobytes()

    def read_into(self, start: int, buffers: Sequence[Array]) -> None:
        """Fill arrays of bytes, one after the other, with the data from `start` on."""
        with self._lock:
            run_all(self._jobs(start, deque(filter(len, buffers))), self._threads)

    def _jobs(self, position: int, buffers: deque[Array]) -> Iterator[Callable[[], None]]:
        blocks = self._blocks_from(position)
        while buffers:
            if (block := next(blocks, None)) is None:
                raise CorruptDataError("the data changed while it was being read")
            parts = _take(buffers, block.start + block.size - position)
            self._keep_if_unread(block, sum(map(len, parts)))
            yield partial(block.fill, position - block.start, parts, self._base)
            position = block.start + block.size

    def _blocks_from(self, position: int) -> Iterator["_Block"]:
        start, walk, _ = self._atlas.find(position, _refuse_text)
        if first := self._kept.get(start):  # often the only one, and then the file is not read
            yield first
        for record in read_records(partial(read_fully, self._file), walk):
            if record.tag == DATA and record.symbols:
                if not (first and first.start == start):
                    yield self._kept.get(start) or _Block(start, record)
                start += record.symbols

    def _keep_if_unread(self, block: "_Block", size_read: int) -> None:
        self._forget(block.start)
        block.unread -= size_read
        if block.unread > 0:
            self._kept[block.start] = block
            self._kept_bytes += block.size
        while self._kept_bytes > self._cache_bytes:
            self._forget(next(iter(self._kept)))

    def _forget(self, start: int) -> None:
        if block := self._kept.pop(start, None):
            self._kept_bytes -= block.size


class _Block:
    """A block of the file. It holds the record until a partial read, and then the decoded bytes."""

    def __init__(self, start: int, record: Record) -> None:
        self.start, self.size, self.unread = start, record.symbols, record.symbols
        self._content: Record | Array = record

    def fill(self, skip: int, parts: list[Array], base: "Base | None") -> None:
        if isinstance(self._content, Record):
            if len(parts[0]) == self.size:
                decode_record(self._content, parts[0], base)
                return
            self._content = decode_record(self._content, np.empty(self.size, np.uint8), base)
        for part in parts:
            part[:] = self._content[skip : skip + len(part)]
            skip += len(part)


def _take(buffers: deque[Array], size: int) -> list[Array]:
    """Remove up to `size` bytes from the front of `buffers`, splitting a buffer if needed."""
    parts = []
    while buffers and size:
        buffer = buffers.popleft()
        if len(buffer) > size:
            buffers.appendleft(buffer[size:])
        parts.append(buffer[:size])
        size -= len(parts[-1])
    return parts


def _refuse_text(record: Record, room: int) -> NoReturn:
    raise PrefixCodeError("this holds a string, not the bytes of a file")


def safe_to_fork(file: IO[bytes]) -> IO[bytes]:
    """Wrap a plain file so that forked processes do not share its position."""
    is_plain = type(file) is io.BufferedReader and type(file.raw) is io.FileIO
    return cast("IO[bytes]", _OwnPosition(file)) if is_plain and os.name == "posix" else file


class _OwnPosition:
    """Reads with `pread`, since forked processes share the descriptor's own position."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._position = file, file.tell()

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> None:
        self._position = offset if whence == io.SEEK_SET else self._file.seek(offset, whence)

    def read(self, size: int) -> bytes:
        if sys.platform == "win32":
            raise AssertionError("Windows cannot fork")
        data = os.pread(self._file.fileno(), size, self._position)
        self._position += len(data)
        return data
