"""A file object that decompresses as it is read, in constant memory."""

import io
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from functools import partial
from typing import IO, Any, NoReturn

import numpy as np

from ..errors import PrefixCodeError
from ..support.files import read_some
from ..support.system import system
from .content import restore_text
from .parallel import in_order
from .records import CONTENTS, END, Bytes, Header, Kind, Record, Skipper, read_records
from .streams import decode_record


def decompressed_pieces(
    file: IO[bytes],
    threads: int,
    max_size: int | None,
    *,
    any_kind: bool = False,
    skips: Skipper | None = None,
) -> Generator[Bytes, None, None]:
    """The bytes of a file's streams, a block at a time. Text comes as UTF-8.

    Every block before a fault comes out before the error. With `any_kind`, arrays and tokens
    come out too, as the integers that stand for them.
    """

    def read(size: int) -> bytes:
        pieces = []
        while size and (piece := read_some(file, size)):
            if isinstance(piece, str):
                raise PrefixCodeError("compressed data needs a file that is open in binary mode")
            pieces.append(piece)
            size -= len(piece)
        return b"".join(pieces)

    def blocks() -> Iterator[Record]:
        symbols = 0  # each takes a byte or more, so threads never run far past the limit
        for record in read_records(read, skips):
            if record.header.kind in (Kind.ARRAY, Kind.TOKENS) and not any_kind:
                what = CONTENTS[record.header.kind]
                raise PrefixCodeError(
                    f"this holds {what}, which only prefixcode.decompress() returns"
                )
            if record.tag != END:
                check_size(symbols := symbols + record.symbols, max_size)
                yield record

    # Threads read ahead, and on a pipe that would hold back a block until the next one comes.
    threads, size = threads if system.is_seekable(file) else 1, 0
    with closing(in_order((partial(piece_of, record) for record in blocks()), threads)) as pieces:
        for piece in pieces:
            check_size(size := size + len(piece), max_size)
            yield piece


def piece_of(record: Record) -> Bytes:
    """The bytes of one block. Text comes as UTF-8."""
    out = np.empty(record.decoded_bytes, np.uint8)
    values = decode_record(record, out)
    if record.header.kind == Kind.TEXT:
        return restore_text(values).encode("utf-8", "surrogatepass")
    return out.data


def check_size(size: int, max_size: int | None) -> None:
    """Refuse more output than the user allows."""
    if max_size is not None and size > max_size:
        raise PrefixCodeError(f"the data expands to more than the limit, {max_size:,} bytes")


class Reader(io.RawIOBase):
    """The raw layer. `cleanup` closes what the reader owns."""

    mode = "rb"

    def __init__(
        self, file: IO[bytes], name: Any, cleanup: ExitStack, threads: int, max_size: int | None
    ) -> None:
        self.name, self.file, self._cleanup = name, file, cleanup
        self._open = partial(decompressed_pieces, file, threads, max_size, skips=self._skips)
        self._start()
        self._origin = file.tell() if system.is_seekable(file) else None

    def _start(self) -> None:
        # Threads read ahead. These are where their blocks start and end, until text comes: only
        # decoding tells its size as UTF-8.
        self._starts: deque[int | None] = deque()
        self._end: int | None = 0
        self._skip_to = 0
        self._pieces, self._piece, self._position = self._open(), memoryview(b""), 0
        self._failure: BaseException | None = None

    def _skips(self, header: Header, symbols: int, size: int) -> bool:
        start = self._end
        self._end = start + symbols if start is not None and header.kind == Kind.BYTES else None
        if self._end is None or self._end > self._skip_to:
            self._starts.append(start)
            return False
        self.file.seek(size, io.SEEK_CUR)
        return True

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._origin is not None

    def readinto(self, buffer: Any) -> int:
        target = memoryview(buffer).cast("B")
        piece = self._take(len(target))
        target[: len(piece)] = piece
        return len(piece)

    def readall(self) -> bytes:
        return b"".join(iter(partial(self._take, 2**62), b""))

    def _take(self, most: int) -> memoryview:
        if self._failure:  # a second read must not look like a clean end
            raise self._failure
        if not self._piece:
            try:
                self._piece = memoryview(next(self._pieces, b""))
            except BaseException as error:
                self._failure = error
                raise
            start = self._starts.popleft() if self._piece else self._end
            self._position = self._position if start is None else start
        taken, self._piece = self._piece[:most], self._piece[most:]
        self._position += len(taken)
        return taken

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Of the blocks of bytes before the target, only the heads are read."""
        if whence == io.SEEK_END:
            self._move_to(2**62)
        self._move_to(offset if whence == io.SEEK_SET else self._position + offset)
        return self._position

    def _move_to(self, target: int) -> None:
        if target < self._position and self._origin is not None:
            self._pieces.close()
            self.file.seek(self._origin)
            self._start()
        self._skip_to = target
        while self._position < target:
            self._take(0)  # which may skip blocks
            if not self._take(target - self._position):
                break

    def close(self) -> None:
        with self._cleanup:
            self._pieces.close()
            super().close()


class ReadFile(io.BufferedIOBase):
    """What `open` gives: a BufferedReader's methods, and the compressed file's descriptor.

    As in gzip, it must not be a BufferedReader. NumPy takes one that has a descriptor for a plain
    file, and would load an array from the compressed bytes.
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
        """Some of the next bytes, which stay to be read."""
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
