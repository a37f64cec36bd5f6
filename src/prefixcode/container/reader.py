"""A file object that decompresses as it is read, in constant memory."""

import io
import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import IO, Any, NoReturn

from ..support.system import system
from .atlas import Atlas
from .bases import Base
from .blocks import BLOCK_SYMBOLS
from .parallel import in_order
from .pieces import check_size, decoding_jobs, piece_of, read_fully, threads_for
from .records import Bytes, Record, Walk, read_records

# Read-ahead starts after this many blocks in a row, since one short read may straddle two.
_BLOCKS_BEFORE_READ_AHEAD = 2


@dataclass(frozen=True)
class ReadOptions:
    """The validated arguments of `open` that affect decompression."""

    threads: int
    max_size: int | None
    base: Base | None


class Reader(io.RawIOBase):
    """The unbuffered layer, which holds one decoded block. `cleanup` closes what it owns."""

    mode = "rb"

    def __init__(
        self, file: IO[bytes], name: Any, cleanup: ExitStack, options: ReadOptions
    ) -> None:
        self.name, self.file, self._cleanup, self._base = name, file, cleanup, options.base
        self._threads, self._max_size = threads_for(file, options.threads), options.max_size
        self._ahead: Generator[Bytes, None, None] | None = None  # the read-ahead, once it runs
        self._atlas = Atlas(file) if system.is_seekable(file) else None
        self._position = 0
        self._spent = 0  # bytes counted against `max_size` since the last seek backwards
        self._start_at(0, Walk())

    def _start_at(self, position: int, walk: Walk) -> None:
        """Continue with the block at `position`. The file must be at the walk's offset."""
        records = read_records(partial(read_fully, self.file), walk)
        self._jobs: Iterator[Callable[[], Bytes]] = decoding_jobs(
            records, self._max_size, self._base, spent=self._spent
        )
        self._block, self._block_start, self._blocks_in_a_row = memoryview(b""), position, 0
        self._failure: BaseException | None = None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._atlas is not None

    def readinto(self, buffer: Any) -> int:
        target = memoryview(buffer).cast("B")
        piece = self._take(len(target))
        target[: len(piece)] = piece
        return len(piece)

    def readall(self) -> bytes:
        return b"".join(iter(partial(self._take, sys.maxsize), b""))

    def _take(self, most: int) -> memoryview:
        if self._position >= self._block_start + len(self._block):
            self._load_next_block(most)
        taken = self._block[self._position - self._block_start :][:most]
        self._position += len(taken)
        return taken

    def _load_next_block(self, wanted: int) -> None:
        if self._failure:  # a second read must not look like a clean end
            raise self._failure
        is_sequential = (
            self._blocks_in_a_row >= _BLOCKS_BEFORE_READ_AHEAD
            or wanted > _BLOCKS_BEFORE_READ_AHEAD * BLOCK_SYMBOLS
        )
        if is_sequential and self._ahead is None:
            self._ahead = in_order(self._jobs, self._threads)
        try:
            block = next(self._ahead or (job() for job in self._jobs), None)
            if block is None:
                return
            self._spend(len(block))
        except BaseException as error:
            self._failure = error
            raise
        self._block_start += len(self._block)
        self._block = memoryview(block)
        self._blocks_in_a_row += 1

    def _spend(self, size: int) -> None:
        self._spent += size
        check_size(self._spent, self._max_size)

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Seek, decoding no blocks unless they hold text. A target past the end means the end."""
        if whence == io.SEEK_END:
            self._move_to(sys.maxsize)
        self._move_to(max(offset if whence == io.SEEK_SET else self._position + offset, 0))
        return self._position

    def _move_to(self, target: int) -> None:
        block_end = self._block_start + len(self._block)
        if self._block_start <= target < block_end or (target == block_end and not self._failure):
            self._position = target
            return
        if self._atlas is None:
            raise io.UnsupportedOperation("the compressed file cannot seek")
        self._stop_threads()
        self._block, self._block_start = memoryview(b""), self._position
        if target < self._position:
            self._spent = 0
        try:
            start, walk, self._position = self._atlas.find(target, self._size_of_text)
        except BaseException as error:
            self._failure = error
            raise
        self._start_at(start, walk)

    def _size_of_text(self, record: Record, room: int) -> int:
        """A text block's size in UTF-8. Skipped blocks count against `max_size` here.

        The block with the target, which is `room` bytes in, is counted when it is read.
        """
        size = len(piece_of(record))
        if size <= room:
            self._spend(size)
        return size

    def _stop_threads(self) -> None:
        if self._ahead:
            self._ahead.close()
            self._ahead = None

    def close(self) -> None:
        with self._cleanup:
            self._stop_threads()
            super().close()


class ReadFile(io.BufferedIOBase):
    """What `open` returns: a BufferedReader's methods, and the compressed file's descriptor.

    As in gzip, it must not be a BufferedReader. NumPy treats one with a descriptor as a plain file,
    and would load an array from the compressed bytes.
    """

    mode = "rb"

    def __init__(self, reader: Reader) -> None:
        self.name, self.raw, self._buffer = reader.name, reader, io.BufferedReader(reader)

    def __repr__(self) -> str:
        return f"<prefixcode reader name={self.name!r}>"

    def __getstate__(self) -> NoReturn:
        """A copy would share the buffer, and close it when it is collected."""
        raise TypeError("cannot pickle or copy an open file")

    def fileno(self) -> int:
        if self.closed:
            raise ValueError("I/O operation on closed file")
        if not hasattr(self.raw.file, "fileno"):
            raise io.UnsupportedOperation("fileno")
        return self.raw.file.fileno()

    def readable(self) -> bool:
        return self._buffer.readable()

    def seekable(self) -> bool:
        return self._buffer.seekable()

    def read(self, size: int | None = -1) -> bytes:
        return self._buffer.read(size)

    def read1(self, size: int = -1) -> bytes:
        return self._buffer.read1(size)

    def readinto(self, buffer: Any) -> int:
        return self._buffer.readinto(buffer)

    def readline(self, size: int | None = -1) -> bytes:
        return self._buffer.readline(size)

    def __next__(self) -> bytes:
        return next(self._buffer)

    def peek(self, size: int = 0) -> bytes:
        """Return some of the next bytes without consuming them."""
        return self._buffer.peek(size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self._buffer.seek(offset, whence)

    def tell(self) -> int:
        return self._buffer.tell()

    def detach(self) -> io.RawIOBase:
        super().close()  # so that the finalizer leaves the raw layer open
        return self._buffer.detach()

    def close(self) -> None:
        if not self.closed:
            super().close()
            self._buffer.close()
