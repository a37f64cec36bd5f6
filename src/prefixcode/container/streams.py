"""Writing a stream block by block, and reading whole streams."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np

from .. import _core
from ..errors import CorruptDataError, PrefixCodeError
from ..support.arrays import Array
from .blocks import BLOCK_SYMBOLS, decode_block
from .content import Allowance, Content, join, restore, with_array_inside
from .models import Model, encode_description
from .parallel import Pipeline, in_order
from .records import DATA, DESCRIPTION, END, Bytes, Kind, Record, enter, read_records

# Data grows by less than its size over the first, plus the second.
_GROWTH, _OVERHEAD_BYTES = 256, 1024
# Wide numbers are worked on in several passes, which should stay in the cache.
_BLOCK_NUMBERS = 2**19
# Below this, malloc reuses memory and joining the pieces is cheapest. Above it, fresh pages cost
# more than the coding, so the result is written in place, on huge pages.
_JOINED_BYTES = 2**25
# A record in memory outweighs a small one in the file, so past this many they are read twice.
_RECORDS_KEPT = 1024


class StreamWriter:
    """One stream, sent to `write` in order as its blocks are finished."""

    def __init__(
        self, write: Callable[[list[Bytes]], object], content: Content, model: Model, threads: int
    ) -> None:
        self._write, self._content, self._model = write, content, model
        self._header = header = model.header(content)
        self._ledger, self._spacing = _core.Ledger(header), _core.MarkSpacing(header)
        self._pipeline: Pipeline[tuple[int, list[Bytes]]] = Pipeline(threads)
        self._records = self._symbols = 0
        write([header.pack()])
        for block in self._blocks(np.frombuffer(content.description, np.uint8)):
            self._push(DESCRIPTION, len(block), partial(encode_description, block, header.version))

    def add(self, values: Array) -> None:
        """More data, which is read at some time before `flush` returns."""
        for block in self._blocks(values):
            if self._symbols == 0 and self._header.kind == Kind.BYTES:
                self._content = with_array_inside(self._content, block)
            self._records += self._spacing.marks_next(len(block))  # a mark takes a number
            self._push(
                DATA, len(block), partial(self._model.encode, self._content, block, self._symbols)
            )
            self._symbols += len(block)

    def flush(self) -> None:
        """Write the blocks that are in flight."""
        for number, record in self._pipeline.drain():
            self._pass_on(number, record)

    def finish(self) -> None:
        """Write those, the index if there are marks, and the end mark."""
        self.flush()
        self._write([self._ledger.write_ending()])

    def work_alone(self) -> None:
        """See `Pipeline.work_alone`."""
        self._pipeline.work_alone()

    def close(self) -> None:
        """Stop the threads."""
        self._pipeline.close()

    def _push(self, tag: int, symbols: int, encode: Callable[[], list[Bytes]]) -> None:
        header, number = self._header, self._records
        self._records += 1
        for done in self._pipeline.push(
            lambda: (number, header.seal(number, tag, symbols, encode()))
        ):
            self._pass_on(*done)

    def _pass_on(self, number: int, record: list[Bytes]) -> None:
        """A mark holds its own offset, so it is made only now, where a number was left for it."""
        mark: list[Bytes] = [self._ledger.write_mark()] if number > self._ledger.records else []
        self._write(mark + enter(self._ledger, record))

    def _blocks(self, values: Array) -> list[Array]:
        size = _BLOCK_NUMBERS if values.itemsize > 1 and self._header.version > 1 else BLOCK_SYMBOLS
        return [values[i : i + size] for i in range(0, len(values), size)]


def pack(content: Content, model: Model, threads: int) -> bytes:
    """A whole stream."""
    raw_bytes = content.values.nbytes + len(content.description)
    if raw_bytes < _JOINED_BYTES:
        pieces: list[Bytes] = []
        _write_stream(pieces.extend, content, model, threads)
        return b"".join(pieces)
    blank = _core.Blank(raw_bytes + raw_bytes // _GROWTH + _OVERHEAD_BYTES)
    size = 0

    def write(record: list[Bytes]) -> None:
        nonlocal size
        size = blank.write(size, record)

    _write_stream(write, content, model, threads)
    return blank.finish(size)


def _write_stream(
    write: Callable[[list[Bytes]], object], content: Content, model: Model, threads: int
) -> None:
    with closing(StreamWriter(write, content, model, threads)) as writer:
        writer.add(content.values)
        writer.finish()


def unpack(blob: memoryview, threads: int, max_size: int | None) -> Any:
    """The contents of whole streams. Every head is checked before any memory is set aside."""
    most = sys.maxsize if max_size is None else min(max_size, sys.maxsize)
    if (data := _core.unpack_bytes(blob, most, threads)) is not None:
        return data
    kept, total, tokens, kinds = list[Record](), 0, 0, set[Kind]()
    for record in _records_of(blob):
        total += record.decoded_bytes
        tokens += record.symbols if (record.header.kind, record.tag) == (Kind.TOKENS, DATA) else 0
        kinds.add(record.header.kind)
        if len(kept) <= _RECORDS_KEPT:
            kept.append(record)
    if max_size is not None and total > max_size:
        raise PrefixCodeError(f"the data expands to {total:,} bytes, above max_size, {max_size:,}")
    if len(kinds) > 1:
        raise PrefixCodeError("the concatenated streams hold different kinds of data")
    records = iter(kept) if len(kept) <= _RECORDS_KEPT else _records_of(blob)
    allowance = Allowance(max_size, tokens)
    try:
        if kinds == {Kind.BYTES}:
            blank = _core.Blank(total)
            _decode_into(blank.view(), records, threads)
            return blank.finish(total)
        return join(_contents(records, threads, allowance))
    except MemoryError:
        raise PrefixCodeError(f"the data expands to {total:,} bytes, too many for memory") from None


def _records_of(blob: memoryview) -> Iterator[Record]:
    position = 0

    def read(size: int) -> Bytes:
        nonlocal position
        position += size
        return blob[position - size : position]

    return read_records(read)


def _contents(records: Iterator[Record], threads: int, allowance: Allowance) -> Iterator[Any]:
    """What each stream holds."""
    blocks: dict[int, list[Record]] = {DESCRIPTION: [], DATA: []}
    for record in records:
        if record.is_block:
            blocks[record.tag].append(record)
        if record.tag != END:
            continue
        description = _decoded(blocks[DESCRIPTION], threads).tobytes()
        allowance.charge_description(description)
        values = _decoded(blocks[DATA], threads).view(f"u{record.header.width}")
        yield restore(record.header, description, values)
        blocks = {DESCRIPTION: [], DATA: []}


def _decoded(records: list[Record], threads: int) -> Array:
    out = np.empty(sum(record.decoded_bytes for record in records), np.uint8)
    _decode_into(out, records, threads)
    return out


def _decode_into(out: Array, records: Iterable[Record], threads: int) -> None:
    def jobs() -> Iterator[Callable[[], Array]]:
        start = 0
        for record in records:
            if size := record.decoded_bytes:
                start += size
                if start <= len(out):
                    yield partial(decode_record, record, out[start - size : start])
        if start != len(out):
            raise CorruptDataError("the data changed while it was being read")

    for _ in in_order(jobs(), threads):
        pass


def decode_record(record: Record, out: Array) -> Array:
    """Decode a block into `decoded_bytes` of room, and return its integers."""
    payload, values = record.payload(), out.view(f"u{record.width}")
    try:
        decode_block(payload, record.header.version, values)
    except CorruptDataError as error:
        raise CorruptDataError(f"the block at byte {record.offset}: {error}") from None
    return values
