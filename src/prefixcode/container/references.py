"""Encoding and decoding a block as differences from a base.

docs/container-blocks.md is the specification. The payload is:

    head | name of the base's file | spans | the coded differences

A span maps a range of the block to a range of the base. The spans are in order and do not overlap.
A byte's counterpart is the base's byte at the same place in its span, or 0 outside the spans.
"""

import struct
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .. import _core
from ..errors import CorruptDataError, PrefixCodeError, quoted
from ..support.arrays import Array
from .records import DATA, Bytes, Kind, Record

if TYPE_CHECKING:
    from .bases import Base

# The block's checksum; a 0, which no other block has at this offset; the checksum of the base's
# spans; the number of spans; and the size of the name.
_HEAD = struct.Struct("<IBIIB")
_SPAN = struct.Struct("<IIQ")  # start, size, start in the base
_ZERO_AT, _MAX_NAME_BYTES = 4, 255
_NEGLIGIBLE = 0.02  # the share of a block that must gain from the base
KINDS_WITH_A_BASE = (Kind.BYTES, Kind.ARRAY)


class BaseError(PrefixCodeError):
    """The base is wrong or unreadable. The compressed data itself may be intact."""


class MissingBaseError(BaseError):
    """The data needs a base, and none was given."""


class Span(NamedTuple):
    """A range of whole numbers in a block, and the start of its match in the base, in bytes.

    `mantissa_bits` is 0 for integers.
    """

    start: int
    size: int
    base_start: int
    width: int = 1
    mantissa_bits: int = 0


class _Reference(NamedTuple):
    """The parsed payload of a block that refers to a base."""

    block_checksum: int
    base_checksum: int
    base_name: str
    spans: list[Span]
    differences: memoryview


def the_base(name: str) -> str:
    """How error messages refer to a base."""
    return f"the base {quoted(name)}" if name else "the base"


def encode_against(block: Array, spans: Sequence[Span], base: "Base") -> list[Bytes] | None:
    """Encode a block of bytes as differences. None if almost none of it gains from the base."""
    counterparts = _counterparts(spans, base, len(block))
    spans = [span for span in spans if _core.span_gains(block, counterparts, _numbers_in(span))]
    if sum(span.size for span in spans) <= _NEGLIGIBLE * len(block):
        return None
    name = base.name.encode(errors="replace")[:_MAX_NAME_BYTES]
    head = _HEAD.pack(
        _core.crc32c(block.data, 0),
        0,
        _checksum_of_spans(counterparts, spans),
        len(spans),
        len(name),
    )
    places = b"".join(_SPAN.pack(span.start, span.size, span.base_start) for span in spans)
    parts = _core.encode_against(block, counterparts, list(map(_numbers_in, spans)))
    return [head + name + places, parts]


def has_reference(record: Record, payload: Bytes) -> bool:
    """Whether a block needs a base."""
    header = record.header
    may_have = header.version >= 3 and record.tag == DATA and header.kind in KINDS_WITH_A_BASE
    return may_have and payload[_ZERO_AT : _ZERO_AT + 1] == b"\0"


def decode_against(payload: Bytes, base: "Base | None", out: Array) -> None:
    """Fill `out`, which has room for exactly the block's bytes."""
    reference = _parse(memoryview(payload), len(out))
    name, spans = reference.base_name, reference.spans
    if base is None:
        which = f"the base {quoted(name)}" if name else "a base"
        raise MissingBaseError(
            f"the data is stored as differences from {which}; pass it with --base or base="
        )
    is_inside = all(span.base_start + span.size <= base.size for span in spans)
    counterparts = _counterparts(spans if is_inside else [], base, len(out))
    if not is_inside or _checksum_of_spans(counterparts, spans) != reference.base_checksum:
        expected = f", which was named {quoted(name)}" if name not in ("", base.name) else ""
        raise BaseError(
            f"{the_base(base.name)} has other contents than the one that the data was compressed "
            f"against{expected}"
        )
    if fault := _core.decode_against(reference.differences, counterparts, out):
        raise CorruptDataError(fault)
    if _core.crc32c(out.data, 0) != reference.block_checksum:
        raise CorruptDataError("the decoded data fails its checksum")


def _parse(payload: memoryview, size: int) -> _Reference:
    """Parse and validate the payload of a block that decodes to `size` bytes."""
    if len(payload) < _HEAD.size:
        raise CorruptDataError("a reference to a base is cut off")
    check, _, base_check, count, name_bytes = _HEAD.unpack_from(payload)
    places = _HEAD.size + name_bytes
    parts = places + count * _SPAN.size
    if len(payload) < parts:
        raise CorruptDataError("a reference to a base is cut off")
    spans, end = [Span(*fields) for fields in _SPAN.iter_unpack(payload[places:parts])], 0
    for span in spans:
        if not end <= span.start < span.start + span.size <= size:
            raise CorruptDataError("a reference to a base has overlapping or out-of-range spans")
        end = span.start + span.size
    name = bytes(payload[_HEAD.size : places]).decode(errors="replace")
    return _Reference(check, base_check, name, spans, payload[parts:])


def _counterparts(spans: Sequence[Span], base: "Base", size: int) -> Array:
    """For each byte of a block, its counterpart in the base, or 0 if it has none."""
    counterparts, end = np.empty(size, np.uint8), 0
    for span in spans:
        counterparts[end : span.start] = 0
        end = span.start + span.size
        base.read_into(span.base_start, counterparts[span.start : end])
    counterparts[end:] = 0
    return counterparts


def _checksum_of_spans(counterparts: Array, spans: Sequence[Span]) -> int:
    check = 0
    for span in spans:
        check = _core.crc32c(counterparts[span.start : span.start + span.size].data, check)
    return check


def _numbers_in(span: Span) -> tuple[int, int, int, int]:
    return span.start, span.size, span.width, span.mantissa_bits
