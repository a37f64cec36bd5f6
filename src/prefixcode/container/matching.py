"""Delta compression: matching ranges of the new data with ranges of the base.

Arrays are matched element by element, safetensors files tensor by tensor, and other files byte by
byte. The matching affects only the compression ratio, since each block lists the spans it uses.
"""

import io
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from typing import TypeAlias

from .. import _core
from ..errors import CorruptDataError
from ..support.arrays import Array
from .array_form import NPY_HEADER_BYTES, ArrayForm, npy_form
from .bases import Base
from .references import Span
from .safetensors_header import (
    DTYPE_BITS,
    MAX_HEADER_BYTES,
    SIZE_BYTES,
    SafetensorsHeader,
    TensorEntry,
    read_header,
)

_MANTISSA_BITS = {"F8_E5M2": 2, "F8_E4M3": 3, "BF16": 7, "F16": 10, "F32": 23, "C64": 23, "F64": 52}
# Where only the width is known. bfloat16's groups are finer than float16 needs, and suit both.
_MANTISSA_BITS_BY_WIDTH = {1: 2, 2: 7, 4: 23, 8: 52}
_NEWER_NAMES = {"gamma": "weight", "beta": "bias"}  # of a layer norm's parameters
_MAX_PREFIX_PARTS = 8
_MAX_JOINED_BYTES = 2**14
_MIN_SPAN_BYTES = 64  # a smaller span saves less than its entry in the list costs

_Key: TypeAlias = tuple[str, tuple[int, ...], tuple[str, ...]]


class Matcher:
    """Finds the spans for one stream. It must be given the blocks in order."""

    def __init__(self, base: Base) -> None:
        self._base, self._position = base, 0
        self._matches: list[Span] | None = None  # of the whole stream, once its format is known
        self._header: bytearray | None = bytearray()  # collects a possible safetensors header

    def spans(self, block: Array, form: ArrayForm | None) -> list[Span]:
        """The spans of the next block, with starts relative to that block."""
        start, self._position = self._position, self._position + len(block)
        if form and start == 0:
            self._matches, self._header = [_match_array(form, self._base)], None
        self._look_for_tensors(block)
        if self._matches is None:
            matches = [_match_in_place(block, start, self._base.size)]
        else:
            first = bisect_right(self._matches, start, key=lambda match: match.start + match.size)
            last = bisect_right(self._matches, self._position, key=lambda match: match.start)
            matches = self._matches[first:last]
        inside = (_part_inside(match, start, self._position) for match in matches)
        return [span for span in inside if span.size >= _MIN_SPAN_BYTES]

    def _look_for_tensors(self, block: Array) -> None:
        if self._header is None:
            return
        self._header += block.data
        size = int.from_bytes(self._header[:SIZE_BYTES], "little")
        may_be_one = size <= MAX_HEADER_BYTES and self._header[SIZE_BYTES : SIZE_BYTES + 1] in b"{"
        if may_be_one and len(self._header) < SIZE_BYTES + size:
            return
        start, self._header = io.BytesIO(self._header), None
        with suppress(CorruptDataError):
            self._matches = _match_tensors(read_header(start.read), _header_of(self._base))


def _part_inside(match: Span, start: int, end: int) -> Span:
    """Clip a span to the whole numbers in `start:end`, and make it relative to `start`.

    >>> _part_inside(Span(start=2, size=40, base_start=100, width=4), 8, 21)
    Span(start=2, size=8, base_start=108, width=4, mantissa_bits=0)
    """
    skipped = max(start - match.start, 0)
    skipped += -skipped % match.width
    size = min(match.size, end - match.start) - skipped
    return match._replace(
        start=match.start + skipped - start,
        size=size - size % match.width,
        base_start=match.base_start + skipped,
    )


def _match_in_place(block: Array, start: int, base_size: int) -> Span:
    """In a file of no known format, byte i is matched with byte i."""
    width, lead, are_floats = (
        _core.find_numbers(block) if len(block) >= _MIN_SPAN_BYTES else (1, 0, False)
    )
    mantissa_bits = _MANTISSA_BITS_BY_WIDTH[width] if are_floats else 0
    return Span(start + lead, base_size - start - lead, start + lead, width, mantissa_bits)


def _match_array(form: ArrayForm, base: Base) -> Span:
    """Match an array with the base. Either may be an .npy file, whose header is skipped."""
    base_form = npy_form(base.read(0, NPY_HEADER_BYTES))
    base_start = base_form.start if base_form else 0
    width = 1 if form.kind.startswith(">") else form.width
    mantissa_bits = _MANTISSA_BITS_BY_WIDTH[width] if form.kind == "<f" else 0
    return Span(form.start, max(base.size - base_start, 0), base_start, width, mantissa_bits)


def _header_of(base: Base) -> SafetensorsHeader:
    size = int.from_bytes(base.read(0, SIZE_BYTES), "little")
    start = base.read(0, SIZE_BYTES + (size if size <= MAX_HEADER_BYTES else 0))
    return read_header(io.BytesIO(start).read, base.size)


def _match_tensors(new: SafetensorsHeader, old: SafetensorsHeader) -> list[Span]:
    """Match each tensor with one of the same dtype and shape, by the longest name suffix.

    So "model.layer.0.weight" matches "layer.0.weight". The two headers are matched too.
    """
    by_key = {key: tensor for tensor in reversed(old.tensors.values()) for key in _keys(tensor)}
    by_key |= {next(_keys(tensor)): tensor for tensor in old.tensors.values()}
    matches = [Span(0, min(new.data_start, old.data_start), 0)]
    for tensor in new.tensors.values():
        if match := next((by_key[key] for key in _keys(tensor) if key in by_key), None):
            width = 4 if tensor.dtype == "C64" else max(DTYPE_BITS[tensor.dtype] // 8, 1)
            mantissa_bits = _MANTISSA_BITS.get(tensor.dtype, 0)
            size = tensor.end - tensor.start
            _append(matches, Span(tensor.start, size, match.start, width, mantissa_bits))
    return matches


def _append(matches: list[Span], match: Span) -> None:
    """Add a span. Small tensors of one type that are adjacent in both files share one span.

    They then share a code table too.
    """
    last = matches[-1]
    end, base_end = last.start + last.size, last.base_start + last.size
    is_next = match == last._replace(start=end, size=match.size, base_start=base_end)
    if is_next and last.size + match.size <= _MAX_JOINED_BYTES:
        matches[-1] = last._replace(size=last.size + match.size)
    else:
        matches.append(match)


def _keys(tensor: TensorEntry) -> Iterator[_Key]:
    """Look-up keys, best first: the full name, then the name without each leading component."""
    *parts, last = tensor.name.split(".")
    parts.append(_NEWER_NAMES.get(last, last))
    for dropped in range(min(len(parts), _MAX_PREFIX_PARTS + 1)):
        yield tensor.dtype, tensor.shape, tuple(parts[dropped:])
