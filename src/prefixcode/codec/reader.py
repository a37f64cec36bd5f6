"""Compressed files as file objects, in constant memory."""

import io
from collections.abc import Generator
from contextlib import ExitStack, closing
from functools import partial
from types import TracebackType
from typing import IO, Any

import numpy as np

from ..errors import PrefixCodeError
from .blocks import BLOCK_SYMBOLS
from .container import StreamWriter, decode_record
from .content import as_content, restore
from .models import Model
from .parallel import in_order
from .records import DATA, Bytes, Kind, Record, flat_bytes, read_records


def decompressed_pieces(
    file: IO[bytes], threads: int, max_size: int | None
) -> Generator[Bytes, None, None]:
    """The bytes of a file's streams, a block at a time. Text comes as UTF-8."""

    def read(size: int) -> bytes:
        data = file.read(size)
        while len(data) < size and (more := file.read(size - len(data))):
            data += more
        return data

    def decode(record: Record) -> Bytes:
        values = decode_record(record, np.empty(record.decoded_bytes, np.uint8))
        if record.header.kind == Kind.BYTES:
            return values.data
        text: str = restore(record.header, b"", values)
        return text.encode("utf-8", "surrogatepass")

    def blocks() -> Generator[Record, None, None]:
        for record in read_records(read):
            if record.header.kind in (Kind.ARRAY, Kind.TOKENS):
                what = "an array" if record.header.kind == Kind.ARRAY else "a list of tokens"
                raise PrefixCodeError(
                    f"this holds {what}, which only prefixcode.decompress() returns"
                )
            if record.tag == DATA:
                yield record

    size = 0
    with closing(in_order((partial(decode, record) for record in blocks()), threads)) as pieces:
        for piece in pieces:
            size += len(piece)
            if max_size is not None and size > max_size:
                raise PrefixCodeError(
                    f"the data expands to more than the limit, {max_size:,} bytes"
                )
            yield piece


class Reader(io.RawIOBase):
    """Decompresses as it is read. `cleanup` closes what the reader owns."""

    def __init__(
        self, file: IO[bytes], cleanup: ExitStack, threads: int, max_size: int | None
    ) -> None:
        self._file, self._cleanup = file, cleanup
        self._origin = file.tell() if getattr(file, "seekable", bool)() else None
        self._open = partial(decompressed_pieces, file, threads, max_size)
        self._start()

    def _start(self) -> None:
        self._pieces, self._piece, self._position = self._open(), memoryview(b""), 0
        self._failure: BaseException | None = None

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
        taken, self._piece = self._piece[:most], self._piece[most:]
        self._position += len(taken)
        return taken

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """As in gzip, a seek decodes all that lies before its target."""
        while whence == io.SEEK_END and self._take(2**62):
            pass
        target = offset if whence == io.SEEK_SET else self._position + offset
        if target < self._position and self._origin is not None:
            self._pieces.close()
            self._file.seek(self._origin)
            self._start()
        while target > self._position and self._take(target - self._position):
            pass
        return self._position

    def close(self) -> None:
        with self._cleanup:
            self._pieces.close()
            super().close()


class Writer(io.BufferedIOBase):
    """Compresses what is written. After a failure there is no end mark, and `cleanup` is told."""

    def __init__(self, file: IO[bytes], cleanup: ExitStack, model: Model, threads: int) -> None:
        self._file, self._cleanup = file, cleanup
        self._pending, self._position = bytearray(), 0
        self._is_finished = True  # until there is a stream to finish
        self._stream = StreamWriter(self._send, as_content(b""), model, threads)
        cleanup.callback(self._stream.close)
        self._is_finished = False

    def _send(self, pieces: list[Bytes]) -> None:
        for piece in pieces:
            rest = memoryview(piece)
            while rest:  # an unbuffered file may take only a part
                written = self._file.write(rest)
                rest = rest[len(rest) if written is None else written :]

    def writable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def write(self, data: Any) -> int:
        if self._is_finished:
            raise ValueError("write to a closed file")
        view = memoryview(data)
        rest = flat_bytes(view)
        try:
            while rest:
                room = BLOCK_SYMBOLS - len(self._pending)
                self._pending += rest[:room]
                rest = rest[room:]
                if len(self._pending) == BLOCK_SYMBOLS:
                    self._add_pending()
        except BaseException as error:
            self.abandon(error)
            raise
        self._position += view.nbytes
        return view.nbytes

    def _add_pending(self) -> None:
        block, self._pending = self._pending, bytearray()
        self._stream.add(np.frombuffer(block, np.uint8))

    def abandon(self, error: BaseException) -> None:
        """Close without finishing the stream."""
        self._is_finished = True
        super().close()
        self._cleanup.__exit__(type(error), error, error.__traceback__)

    def close(self) -> None:
        if not self._is_finished:
            self._is_finished = True
            with self._cleanup:
                super().close()
                self._add_pending()
                self._stream.finish()

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if error is None:
            self.close()
        else:
            self.abandon(error)


class TextWriter(io.TextIOWrapper):
    """Text on top of a Writer, which it abandons likewise."""

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        if error is not None and isinstance(self.buffer, Writer):
            self.buffer.abandon(error)
        self.close()
