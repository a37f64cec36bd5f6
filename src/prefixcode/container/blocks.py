"""Decoding a block of any version, and encoding a block of version 1.

In version 1 each codeword stands for a whole integer, which text, tokens and a user's `Code` need.
Later versions split integers into fields, and their encoder is in C++. docs/container-blocks.md is
the specification.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from xxhash import xxh3_64_intdigest

from .. import _core
from ..bits.alphabet import IntegerKeys
from ..bits.codewords import canonical_order
from ..errors import CorruptDataError
from ..support.arrays import Array, Lengths
from ..weights.counting import tally
from .records import Bytes

# Maps the distinct values and their counts to codeword lengths.
Chooser: TypeAlias = Callable[[Array, Array], Lengths]

BLOCK_SYMBOLS = _core.BLOCK_SYMBOLS  # what this encoder puts in a block; the format allows more
_MAX_CODEWORD_BITS = 2**16 - 1
STORED, RUN, CODED = range(3)

_CHECK_BYTES = 4
_STREAMS, _MIN_FOR_STREAMS = 5, 2048


def encode_version_1(values: Array, choose: Chooser) -> list[Bytes]:
    """Encode 1 to BLOCK_SYMBOLS unsigned integers as a payload with a single segment."""
    segment = _encode_segment(values, *tally(values), choose)
    if sum(map(len, segment)) > values.nbytes:
        segment = [bytes([STORED]), values.tobytes()]
    return [_content_check(values), _varint(len(values)), *segment]


def _encode_segment(values: Array, distinct: Array, counts: Array, choose: Chooser) -> list[Bytes]:
    """Encode a segment in one of three modes.

    RUN      the one value
    STORED   the raw values, if coding would not make them smaller
    CODED    number of distinct values, Exp-Golomb order of their gaps, table of values and
             lengths, number of bit streams, their sizes, the bit streams
    """
    if len(distinct) == 1:
        return [bytes([RUN]), distinct.tobytes()]
    lengths = choose(distinct, counts)
    coded_bytes = int(counts @ lengths) // 8
    if coded_bytes >= values.nbytes or lengths.max() > _MAX_CODEWORD_BITS:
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
    bounds = _stream_bounds(len(keys), _STREAMS if len(keys) >= _MIN_FOR_STREAMS else 1)
    streams = [stream.data for stream, _, _ in encoder.encode(keys, bounds)]
    sizes = [_varint(len(stream)) for stream in streams]
    head = [bytes([CODED]), _varint(len(distinct)), bytes([order]), table, bytes([len(streams)])]
    return [b"".join(head + sizes), *streams]


def decode_block(payload: Bytes, version: int, out: Array) -> None:
    """Fill `out`, which has room for exactly the block's unsigned integers."""
    segments = memoryview(payload)[_CHECK_BYTES if version == 1 else 0 :]
    if fault := _core.decode_block(segments, version, out.itemsize, out):
        raise CorruptDataError(fault)
    if version == 1 and payload[:_CHECK_BYTES] != _content_check(out):
        raise CorruptDataError("the decoded data fails its checksum")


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
