"""The header of a safetensors file, read and checked by the rules of safetensors 0.8.

A file is the header's size in 8 bytes, the header, which is JSON, and then the tensors' bytes.
"""

import json
import operator
from collections.abc import Callable
from itertools import accumulate
from typing import Any, NamedTuple, NoReturn

from ..errors import CorruptDataError, quoted

SIZE_BYTES = 8
MAX_HEADER_BYTES = 100_000_000
METADATA_KEY = "__metadata__"
# In the order of safetensors, which writes the tensors of the last type first.
DTYPE_BITS = {
    "BOOL": 8,
    "F4": 4,
    "F6_E2M3": 6,
    "F6_E3M2": 6,
    "U8": 8,
    "I8": 8,
    "F8_E5M2": 8,
    "F8_E4M3": 8,
    "F8_E8M0": 8,
    "F8_E4M3FNUZ": 8,
    "F8_E5M2FNUZ": 8,
    "I16": 16,
    "U16": 16,
    "F16": 16,
    "BF16": 16,
    "I32": 32,
    "U32": 32,
    "F32": 32,
    "C64": 64,
    "F64": 64,
    "I64": 64,
    "U64": 64,
}

_FIELDS = ("dtype", "shape", "data_offsets")
_COUNT_LIMIT = 2**64


class TensorEntry(NamedTuple):
    """`start` and `end` count bytes from the start of the file."""

    name: str
    dtype: str
    shape: tuple[int, ...]
    start: int
    end: int


class SafetensorsHeader(NamedTuple):
    """The tensors are in the order of the file, and fill it from `data_start` to `file_size`."""

    metadata: dict[str, str] | None
    tensors: dict[str, TensorEntry]
    data_start: int
    file_size: int


class _Pairs(tuple[tuple[str, Any], ...]):
    """A JSON object, with any repeated keys."""


def read_header(read: Callable[[int], bytes], file_size: int | None = None) -> SafetensorsHeader:
    """Parse and validate the header. `read(n)` must return n bytes, or fewer only at the end.

    Raises:
        CorruptDataError: It is not a safetensors file, or the tensors do not end at `file_size`.
    """
    field = read(SIZE_BYTES)
    size = int.from_bytes(field, "little")
    if size > MAX_HEADER_BYTES:
        _refuse(f"its header would be larger than the limit, {MAX_HEADER_BYTES:,} bytes")
    if len(field) < SIZE_BYTES or len(text := read(size)) < size:
        _refuse("it ends within its header")
    pairs, data_start = _parse(text), SIZE_BYTES + size
    entries = {key: _entry(key, value, data_start) for key, value in pairs if key != METADATA_KEY}
    tensors = sorted(entries.values(), key=lambda tensor: (tensor.start, tensor.end))
    end = data_start
    for tensor in tensors:
        _check_place(tensor, end)
        end = tensor.end
    if file_size is not None and file_size != end:
        _refuse(f"it has {file_size:,} bytes, but its tensors end at byte {end:,}")
    return SafetensorsHeader(_metadata(pairs), {t.name: t for t in tensors}, data_start, end)


def _refuse(reason: str) -> NoReturn:
    raise CorruptDataError(f"not a valid safetensors file: {reason}") from None


def _parse(text: bytes) -> _Pairs:
    try:
        found = json.loads(text.decode(), object_pairs_hook=_Pairs)
        json.dumps(found, ensure_ascii=False, allow_nan=False).encode()  # no NaN or lone surrogate
    except (ValueError, RecursionError) as error:
        _refuse(f"its header is not JSON in UTF-8 ({error})")
    if not isinstance(found, _Pairs):
        _refuse("its header is not a JSON object")
    return found


def _metadata(pairs: _Pairs) -> dict[str, str] | None:
    match [value for key, value in pairs if key == METADATA_KEY]:
        case [] | [None]:
            return None
        case [_Pairs() as items] if all(isinstance(value, str) for _, value in items):
            return dict(items)
    _refuse("its metadata must be one object whose values are text")


def _entry(name: str, fields: Any, data_start: int) -> TensorEntry:
    """Parse one tensor's entry, whose three fields may be an object or a list."""
    if isinstance(fields, _Pairs):
        by_name = dict(known := [pair for pair in fields if pair[0] in _FIELDS])
        fields = [by_name.get(key) for key in _FIELDS] if len(known) == len(by_name) else None
    match fields:
        case [str(dtype), list(shape), list([start, end])] if all(
            type(number) is int and 0 <= number < _COUNT_LIMIT for number in (*shape, start, end)
        ):
            if dtype not in DTYPE_BITS:
                _refuse(f"the tensor {quoted(name)} has the unknown dtype {quoted(dtype)}")
            return TensorEntry(name, dtype, tuple(shape), data_start + start, data_start + end)
    _refuse(f"the tensor {quoted(name)} needs a dtype, a shape and two data_offsets")


def _check_place(tensor: TensorEntry, start: int) -> None:
    name, size = quoted(tensor.name), tensor.end - tensor.start
    if tensor.start != start:
        _refuse(f"the tensor {name} starts at byte {tensor.start:,}, not at {start:,}")
    for bits in accumulate((*tensor.shape, DTYPE_BITS[tensor.dtype]), operator.mul):
        if bits >= _COUNT_LIMIT:
            _refuse(f"the shape of the tensor {name} is too large")
    if bits != 8 * size:
        _refuse(f"the shape and dtype of the tensor {name} do not fit its {size:,} bytes")
