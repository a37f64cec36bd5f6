"""Writing a stream: block by block to a file, or whole in memory."""

import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import _core
from ..support.arrays import Array
from ..support.notes import log_note
from .blocks import BLOCK_SYMBOLS
from .content import Content, with_array_inside
from .matching import Matcher
from .models import Model, encode_description
from .parallel import Pipeline
from .records import DATA, DESCRIPTION, Bytes, Kind, enter
from .references import the_base
from .sharing import run_all

# Worst case: the compressed size is below size + size / _GROWTH + _OVERHEAD_BYTES.
_GROWTH, _OVERHEAD_BYTES = 256, 1024
# Multi-byte numbers are encoded in several passes, so their blocks are sized to stay in the cache.
_BLOCK_NUMBERS = 2**19
# Below this, malloc reuses memory and joining the pieces is cheapest. Above it, fresh pages cost
# more than the coding, so the result is written in place, on huge pages.
_JOINED_BYTES = 2**25


class _Sealed(NamedTuple):
    """A block's finished record (head, payload, checksum), not yet placed in the stream."""

    turn: int  # the block's sequence number
    has_mark: bool  # a mark goes before it
    record: list[Bytes]


class _Stream:
    """Splits content into encoding jobs. Any thread may run them; `placed` needs them in order."""

    def __init__(self, content: Content, model: Model) -> None:
        self._content, self._model = content, model
        self.header = model.header(content)
        self._ledger, self._spacing = _core.Ledger(self.header), _core.MarkSpacing(self.header)
        self._turns = self._records = self._symbols = 0
        self._matcher = Matcher(model.base) if model.base else None

    def description_jobs(self) -> Iterator[Callable[[], _Sealed]]:
        for block in self._blocks(np.frombuffer(self._content.description, np.uint8)):
            encode = partial(encode_description, block, self.header.version)
            yield self._job(DESCRIPTION, len(block), encode, has_mark=False)

    def data_jobs(self, values: Array) -> Iterator[Callable[[], _Sealed]]:
        for block in self._blocks(values):
            if self._symbols == 0 and self.header.kind == Kind.BYTES:
                self._content = with_array_inside(self._content, block)
            arguments = self._content, block, self._symbols
            if self._matcher:
                spans = self._matcher.spans(block.view(np.uint8), self._content.form)
                encode = partial(self._model.encode_with_base, *arguments, spans)
            else:
                encode = partial(self._model.encode, *arguments)
            self._symbols += len(block)
            yield self._job(DATA, len(block), encode, has_mark=self._spacing.marks_next(len(block)))

    def placed(self, sealed: _Sealed) -> list[Bytes]:
        """The next bytes of the stream. A mark holds its own offset, so it is made only now."""
        mark: list[Bytes] = [self._ledger.write_mark()] if sealed.has_mark else []
        return mark + enter(self._ledger, sealed.record)

    def ending(self) -> list[Bytes]:
        """The index, if there are marks, and the end mark."""
        if (base := self._model.base) and self._symbols and not base.is_used:
            log_note(f"{the_base(base.name)} does not help, so the data is compressed without it")
        return [self._ledger.write_ending()]

    def _job(
        self, tag: int, symbols: int, encode: Callable[[], list[Bytes]], *, has_mark: bool
    ) -> Callable[[], _Sealed]:
        header, turn, number = self.header, self._turns, self._records + has_mark
        self._turns, self._records = turn + 1, number + 1
        return lambda: _Sealed(turn, has_mark, header.seal(number, tag, symbols, encode()))

    def _blocks(self, values: Array) -> list[Array]:
        size = _BLOCK_NUMBERS if values.itemsize > 1 and self.header.version > 1 else BLOCK_SYMBOLS
        return [values[i : i + size] for i in range(0, len(values), size)]


class StreamWriter:
    """Compresses one stream, and passes each finished block to `write`, in order."""

    def __init__(
        self, write: Callable[[list[Bytes]], object], content: Content, model: Model, threads: int
    ) -> None:
        self._write, self._stream = write, _Stream(content, model)
        self._pipeline: Pipeline[_Sealed] = Pipeline(threads)
        write([self._stream.header.pack()])
        self._push(self._stream.description_jobs())

    def add(self, values: Array) -> None:
        """Queue more data. It must not change until `flush` returns."""
        self._push(self._stream.data_jobs(values))

    def flush(self) -> None:
        """Write the blocks that are in flight."""
        for sealed in self._pipeline.drain():
            self._write(self._stream.placed(sealed))

    def finish(self) -> None:
        """Flush, and write the end of the stream."""
        self.flush()
        self._write(self._stream.ending())

    def work_alone(self) -> None:
        """See `Pipeline.work_alone`."""
        self._pipeline.work_alone()

    def close(self) -> None:
        """Stop the threads."""
        self._pipeline.close()

    def _push(self, jobs: Iterator[Callable[[], _Sealed]]) -> None:
        for job in jobs:
            for sealed in self._pipeline.push(job):
                self._write(self._stream.placed(sealed))


class _Result:
    """Assembles a stream in memory from blocks that finish in any order.

    `_turn` is the next block to place, and `_early` holds later ones that are already finished. The
    thread that finishes block `_turn` places it and all that waited for it. If the blocks finish in
    the order 1, 2, 0, the third thread places all three.
    """

    def __init__(self, stream: _Stream, raw_bytes: int) -> None:
        self._stream, self._lock = stream, threading.Lock()
        self._early: dict[int, _Sealed] = {}
        self._turn = self._size = 0
        self._pieces: list[Bytes] = []
        room = raw_bytes + raw_bytes // _GROWTH + _OVERHEAD_BYTES
        self._blank = _core.Blank(room) if raw_bytes >= _JOINED_BYTES else None
        self._append(lambda: [stream.header.pack()])

    def add(self, job: Callable[[], _Sealed]) -> None:
        self._append(partial(self._ready_after, job()))

    def finish(self, threads: int) -> bytes:
        self._append(self._stream.ending)
        return self._blank.finish(self._size) if self._blank else _core.join(self._pieces, threads)

    def _ready_after(self, sealed: _Sealed) -> list[Bytes]:
        self._early[sealed.turn], pieces = sealed, []
        while self._turn in self._early:
            pieces += self._stream.placed(self._early.pop(self._turn))
            self._turn += 1
        return pieces

    def _append(self, next_pieces: Callable[[], list[Bytes]]) -> None:
        """Reserve the offset under the lock, but copy outside it, so threads copy in parallel."""
        with self._lock:
            offset, pieces = self._size, next_pieces()
            self._size += sum(map(len, pieces))
            if not self._blank:
                self._pieces += pieces
        if self._blank:
            self._blank.write(offset, pieces)


def pack(content: Content, model: Model, threads: int) -> bytes:
    """Compress content to one stream in memory."""
    stream = _Stream(content, model)
    result = _Result(stream, content.values.nbytes + len(content.description))
    for jobs in (stream.description_jobs(), stream.data_jobs(content.values)):
        run_all((partial(result.add, job) for job in jobs), threads)
    return result.finish(threads)
