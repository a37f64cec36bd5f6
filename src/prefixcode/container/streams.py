"""Decompressing whole streams that are in memory."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from ..errors import CorruptDataError, PrefixCodeError
from ..support.arrays import Array
from .blocks import decode_block
from .content import Allowance, join, restore
from .records import DATA, DESCRIPTION, END, Bytes, Header, Kind, Record, read_records
from .references import decode_against, has_reference
from .sharing import run_all

if TYPE_CHECKING:
    from .bases import Base

# A `Record` object is larger than a small record, so beyond this many the data is parsed twice.
_RECORDS_KEPT = 1024


def unpack(blob: memoryview, threads: int, max_size: int | None, base: "Base | None" = None) -> Any:
    """Decompress one or more streams. Every head is checked before the result is allocated."""
    most = sys.maxsize if max_size is None else min(max_size, sys.maxsize)
    if base is None and (data := _unpack_in_one_call(blob, threads, most)) is not None:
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
            _decode_into(blank.view(), records, threads, base)
            return blank.finish(total)
        return join(_contents(records, threads, allowance, base))
    except MemoryError:
        raise PrefixCodeError(
            f"the data expands to {total:,} bytes, too large for memory"
        ) from None


def _unpack_in_one_call(blob: memoryview, threads: int, most: int) -> Any:
    """The C++ fast path, for one valid stream of bytes or an array. Otherwise None."""
    if (found := _core.measure_array(blob)) is None:
        return _core.unpack_bytes(blob, most, threads)
    width, description, size = found
    with suppress(MemoryError):
        if size + len(description) <= most:
            values = np.empty(size // width, f"u{width}")
            if _core.read_array(blob, values, threads):
                return restore(Header(Kind.ARRAY, width), description, values)
    return None


def _records_of(blob: memoryview) -> Iterator[Record]:
    position = 0

    def read(size: int) -> Bytes:
        nonlocal position
        position += size
        return blob[position - size : position]

    return read_records(read)


def _contents(
    records: Iterator[Record], threads: int, allowance: Allowance, base: "Base | None"
) -> Iterator[Any]:
    """Yield the decoded text, array or list of each stream."""
    blocks: dict[int, list[Record]] = {DESCRIPTION: [], DATA: []}
    for record in records:
        if record.is_block:
            blocks[record.tag].append(record)
        if record.tag != END:
            continue
        description = _decoded(blocks[DESCRIPTION], threads, None).tobytes()
        allowance.charge_description(description)
        values = _decoded(blocks[DATA], threads, base).view(f"u{record.header.width}")
        yield restore(record.header, description, values)
        blocks = {DESCRIPTION: [], DATA: []}


def _decoded(records: list[Record], threads: int, base: "Base | None") -> Array:
    out = np.empty(sum(record.decoded_bytes for record in records), np.uint8)
    _decode_into(out, records, threads, base)
    return out


def _decode_into(out: Array, records: Iterable[Record], threads: int, base: "Base | None") -> None:
    def jobs() -> Iterator[Callable[[], Array]]:
        start = 0
        for record in records:
            if size := record.decoded_bytes:
                start += size
                if start <= len(out):
                    yield partial(decode_record, record, out[start - size : start], base)
        if start != len(out):
            raise CorruptDataError("the data changed while it was being read")

    run_all(jobs(), threads)


def decode_record(record: Record, out: Array, base: "Base | None") -> Array:
    """Decode a block into `out`, of `record.decoded_bytes` bytes, and return its integers."""
    payload, values = record.payload(), out.view(f"u{record.width}")
    try:
        if has_reference(record, payload):
            decode_against(payload, base, out)
        else:
            decode_block(payload, record.header.version, values)
    except CorruptDataError as error:
        raise CorruptDataError(f"the block at byte {record.offset}: {error}") from None
    return values
