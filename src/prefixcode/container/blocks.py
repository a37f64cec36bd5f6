"""The container's inner layer: a block of integers, as segments that each have their own table.

docs/container.md is the specification.
"""

from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np
from xxhash import xxh3_64_intdigest

from .. import _core
from ..bits.alphabet import IntegerKeys
from ..bits.coder import make_decoder
from ..bits.codewords import canonical_order
from ..errors import CorruptDataError
from ..support.arrays import Array, Lengths
from ..weights.counting import tally
from .records import Bytes

# Takes distinct values and their counts, and gives their lengths.
Chooser: TypeAlias = Callable[[Array, Array], Lengths]

BLOCK_SYMBOLS = 2**21  # what this encoder puts in a block; the format allows more
MAX_WORD_BITS = 2**16 - 1
STORED, RUN, CODED = range(3)

_CHECK_BYTES = 4
_STREAMS, _FEWEST_FOR_STREAMS = 5, 2048
# Bytes are cut between chunks. A new table must pay for its bits, and for the time to build it.
_CHUNK_BYTES, _TABLE_BITS, _BITS_PER_ENTRY = 16384, 400, 6


def encode_block(values: Array, choose: Chooser, may_cut: bool = True) -> list[Bytes]:
    """The payload for 1 to BLOCK_SYMBOLS unsigned integers."""
    parts: list[Bytes] = []
    for segment, distinct, counts in _segments(values, may_cut):
        parts += [_varint(len(segment)), *_encode_segment(segment, distinct, counts, choose)]
    if sum(map(len, parts)) > values.nbytes:
        parts = [_varint(len(values)), bytes([STORED]), values.tobytes()]
    return [_content_check(values), *parts]


def _segments(values: Array, may_cut: bool) -> Iterator[tuple[Array, Array, Array]]:
    if values.itemsize > 1 or not may_cut:
        yield values, *tally(values)
        return
    start = 0
    for size, histogram in _core.cut_segments(values, _CHUNK_BYTES, _TABLE_BITS, _BITS_PER_ENTRY):
        counts = np.frombuffer(histogram, np.uint32)
        (seen,) = counts.nonzero()
        yield values[start : start + size], seen.astype(np.uint8), counts[seen].astype(np.int64)
        start += size


def _encode_segment(values: Array, distinct: Array, counts: Array, choose: Chooser) -> list[Bytes]:
    if len(distinct) == 1:
        return [bytes([RUN]), distinct.tobytes()]
    lengths = choose(distinct, counts)
    coded_bytes = int(counts @ lengths) // 8
    if coded_bytes >= values.nbytes or lengths.max() > MAX_WORD_BITS:
        return [bytes([STORED]), values.tobytes()]
    wide = distinct.astype(np.uint64)
    typical_gap = 0 if values.itemsize == 1 else int(np.sort(np.diff(wide))[len(wide) // 2 - 1]) - 1
    order = max(typical_gap.bit_length() - 1, 0)
    table = _core.write_table(wide, lengths, order)
    if coded_bytes + len(table) >= values.nbytes:
        return [bytes([STORED]), values.tobytes()]

    trie = _core.trie_in_order(lengths, canonical_order(lengths), 2)
    assert trie is not None
    lookup = IntegerKeys(distinct)
    encoder, keys = _core.Encoder(trie, lookup.positions), lookup.keys(values)
    bounds = _stream_bounds(len(keys), _STREAMS if len(keys) >= _FEWEST_FOR_STREAMS else 1)
    streams = [stream.data for stream, _, _ in encoder.encode(keys, bounds)]
    sizes = [_varint(len(stream)) for stream in streams]
    head = [bytes([CODED]), _varint(len(distinct)), bytes([order]), table, bytes([len(streams)])]
    return [b"".join(head + sizes), *streams]


def decode_block(payload: Bytes, out: Array) -> None:
    """Fill `out`, which has room for exactly the block's unsigned integers."""
    cursor = _Cursor(payload)
    check, done = cursor.take(_CHECK_BYTES), 0
    while done < len(out):
        segment = out[done : done + cursor.number("a segment's size", 1, len(out) - done)]
        mode = cursor.byte("a segment's mode", STORED, CODED)
        if mode == CODED:
            _decode_segment(cursor, segment)
        else:
            size = segment.nbytes if mode == STORED else segment.itemsize
            segment[:] = np.frombuffer(cursor.take(size), out.dtype)
        done += len(segment)
    if len(cursor.rest):
        raise CorruptDataError("bytes are left over after the last segment")
    if check != _content_check(out):
        raise CorruptDataError("the decoded data fails its checksum")


def _decode_segment(cursor: "_Cursor", out: Array) -> None:
    entries = cursor.number("a table's size", 1, min(len(out), 4 * len(cursor.rest)))
    order = cursor.byte("a table's gap order", 0, 63)
    values, lengths = np.empty(entries, np.uint64), np.empty(entries, np.int64)
    rest = np.frombuffer(cursor.rest, np.uint8)
    used = _core.read_table(rest, order, 256**out.itemsize - 1, 8 * len(rest), values, lengths)
    if used is None or lengths.max() > MAX_WORD_BITS:
        raise CorruptDataError("a code table is invalid")
    cursor.take(used)

    streams = cursor.byte("the number of streams", 1, 255)
    sizes = [cursor.number("a stream's size", 0, len(cursor.rest)) for _ in range(streams)]
    data = cursor.take(sum(sizes))
    # Each word occurs in these streams, so their size bounds the work of building the trie.
    if lengths.sum() > 8 * len(data):
        raise CorruptDataError("a code table has words that its segment does not use")
    if (trie := _core.trie_in_order(lengths, canonical_order(lengths), 2)) is None:
        raise CorruptDataError("a code table is invalid")
    ranges = pairwise(accumulate((8 * size for size in sizes), initial=0))
    stops = _stream_bounds(len(out), streams)[1:]
    spans = [(first, end, stop) for (first, end), stop in zip(ranges, stops, strict=True)]
    decoder = make_decoder(trie, values.astype(out.dtype))
    reached = decoder.decode(np.frombuffer(data, np.uint8), spans, out)
    for (_, end, stop), (position, written, _) in zip(spans, reached, strict=True):
        padding = end - position
        if written != stop or padding >= 8 or (padding and data[position // 8] % 2**padding):
            raise CorruptDataError("a stream's bits do not match its table and size")


def _stream_bounds(size: int, streams: int) -> list[int]:
    return [size * k // streams for k in range(streams + 1)]


def _content_check(values: Array) -> bytes:
    return xxh3_64_intdigest(values.data).to_bytes(8, "little")[:_CHECK_BYTES]


def _varint(number: int) -> bytes:
    digits = bytearray()
    while number >= 0x80:
        digits.append(number & 0x7F | 0x80)
        number >>= 7
    return bytes([*digits, number])


class _Cursor:
    """Reads a payload, checking every size before it is used."""

    def __init__(self, payload: Bytes) -> None:
        self.rest = memoryview(payload)

    def take(self, size: int) -> memoryview:
        if size > len(self.rest):
            raise CorruptDataError("a segment runs past the end of its block")
        taken, self.rest = self.rest[:size], self.rest[size:]
        return taken

    def byte(self, what: str, least: int, most: int) -> int:
        return self._within(self.take(1)[0], what, least, most)

    def number(self, what: str, least: int, most: int) -> int:
        number = 0
        for i, digit in enumerate(self.rest[:4]):
            number |= (digit & 0x7F) << 7 * i
            if digit < 0x80:
                self.rest = self.rest[i + 1 :]
                return self._within(number, what, least, most)
        raise CorruptDataError(f"{what} is cut off or takes more than four bytes")

    @staticmethod
    def _within(number: int, what: str, least: int, most: int) -> int:
        if not least <= number <= most:
            raise CorruptDataError(f"{what} is {number}, outside {least} to {most}")
        return number
