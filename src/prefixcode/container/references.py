"""A block that refers to a base. docs/container-blocks.md is the specification."""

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

# The check of the block, a 0 where a part's size would be, the check of the base, and the numbers
# of spans and of bytes in the name.
_HEAD = struct.Struct("<IBIIB")
_SPAN = struct.Struct("<IIQ")
_ZERO_AT, _MOST_NAME_BYTES = 4, 255
_NEGLIGIBLE = 0.02
KINDS_WITH_A_BASE = (Kind.BYTES, Kind.ARRAY)


class BaseError(PrefixCodeError):
    """The base is wrong, or cannot be read. The compressed data may well be sound."""


class MissingBaseError(BaseError):
    """None was given."""


class Span(NamedTuple):
    """Whole numbers, and where their counterparts lie. Integers have no mantissa."""

    start: int
    size: int
    base_start: int
    width: int = 1
    mantissa_bits: int = 0


def the_base(name: str) -> str:
    """For messages."""
    return f"the base {quoted(name)}" if name else "the base"


def encode_against(block: Array, spans: Sequence[Span], base: "Base") -> list[Bytes] | None:
    """The payload of a block of bytes, unless next to none of it gains from the base."""
    beside = _counterparts(spans, base, len(block))
    spans = [span for span in spans if _core.span_gains(block, beside, _numbers_in(span))]
    if sum(span.size for span in spans) <= _NEGLIGIBLE * len(block):
        return None
    name = base.name.encode(errors="replace")[:_MOST_NAME_BYTES]
    head = _HEAD.pack(_core.crc32c(block.data, 0), 0, _check(beside, spans), len(spans), len(name))
    places = b"".join(_SPAN.pack(span.start, span.size, span.base_start) for span in spans)
    parts = _core.encode_against(block, beside, list(map(_numbers_in, spans)))
    return [head + name + places, parts]


def has_reference(record: Record, payload: Bytes) -> bool:
    """Whether a block needs a base."""
    header = record.header
    may_have = header.version >= 3 and record.tag == DATA and header.kind in KINDS_WITH_A_BASE
    return may_have and payload[_ZERO_AT : _ZERO_AT + 1] == b"\0"


def decode_against(payload: Bytes, base: "Base | None", out: Array) -> None:
    """Fill `out`, which has room for exactly the block's bytes."""
    check, base_check, name, spans, parts = _parse(memoryview(payload), len(out))
    if base is None:
        which = f"the base {quoted(name)}" if name else "a base"
        raise MissingBaseError(
            f"the data is stored as differences from {which}; pass it with --base or base="
        )
    is_inside = all(span.base_start + span.size <= base.size for span in spans)
    beside = _counterparts(spans if is_inside else [], base, len(out))
    if not is_inside or _check(beside, spans) != base_check:
        expected = f", which was named {quoted(name)}" if name else ""
        raise BaseError(
            f"{the_base(base.name)} is not the one that the data was compressed against{expected}"
        )
    if fault := _core.decode_against(parts, beside, out):
        raise CorruptDataError(fault)
    if _core.crc32c(out.data, 0) != check:
        raise CorruptDataError("the decoded data fails its checksum")


def _parse(payload: memoryview, size: int) -> tuple[int, int, str, list[Span], memoryview]:
    """The two checks, the name, the spans and the parts."""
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
    return check, base_check, name, spans, payload[parts:]


def _counterparts(spans: Sequence[Span], base: "Base", size: int) -> Array:
    """For each byte of a block, its counterpart in the base, or 0 if it has none."""
    beside, end = np.empty(size, np.uint8), 0
    for span in spans:
        beside[end : span.start] = 0
        end = span.start + span.size
        base.read_into(span.base_start, beside[span.start : end])
    beside[end:] = 0
    return beside


def _check(beside: Array, spans: Sequence[Span]) -> int:
    check = 0
    for span in spans:
        check = _core.crc32c(beside[span.start : span.start + span.size].data, check)
    return check


def _numbers_in(span: Span) -> tuple[int, int, int, int]:
    return span.start, span.size, span.width, span.mantissa_bits
