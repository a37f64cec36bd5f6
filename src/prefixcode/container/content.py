"""Converting users' data to a stream's unsigned integers and description, and back."""

import json
import math
import sys
from collections.abc import Iterator, Mapping, MappingView, Sequence, Set
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from bitarray import bitarray

from ..errors import CorruptDataError, PrefixCodeError, quoted
from ..support.arrays import Array
from ..support.json_values import parse_json, symbol_from_json, symbol_to_json
from ..support.torch_tensors import PAIRS, array_of_tensor, is_tensor, type_name, unpaired
from ..weights.counting import array_of, code_points, text_of, tokens_of
from .array_form import NPY_HEADER_BYTES, ArrayForm, form_of, npy_form
from .numbers import UnknownNumbersError, as_unsigned, describe, from_unsigned, is_number
from .records import Header, Kind, flat_bytes

_TOKENS_AT_ONCE = 2**16
# An upper bound on the memory for parsing JSON: the bytes, two copies of the text at 4 bytes a
# character, and an object for each of , : [ {
_BYTES_PER_CHARACTER, _BYTES_PER_MARK, _POINTER_BYTES = 9, 128, 8
_FREE_BYTES = 2**27


@dataclass
class Content:
    """Data in the form that a stream stores: unsigned `values`, and JSON that describes them."""

    header: Header
    values: Array
    description: bytes = b""
    is_signed: bool = False
    has_floats: bool = False  # or any other numbers than NumPy's integers
    tokens: Sequence[Any] = ()
    may_change: bool = False  # `values` is the user's memory, which another thread may modify
    form: ArrayForm | None = None

    def symbols(self, values: Array) -> Any:
        """Convert some of `values` back to the user's symbols."""
        if self.header.kind == Kind.TEXT:
            return text_of(values)
        if self.header.kind == Kind.TOKENS:
            return [self.tokens[i] for i in values.tolist()]
        return values.view(f"i{values.itemsize}") if self.is_signed else values


def as_content(data: Any) -> Content:
    """Convert bytes, text, an array of numbers, or an iterable of tokens."""
    if isinstance(data, str):
        return _of_text(data)
    if isinstance(data, bytes):
        return Content(Header(Kind.BYTES, 1), np.frombuffer(data, np.uint8))
    if _is_buffer_of_char(data):
        return as_content(flat_bytes(memoryview(data)))
    if isinstance(data, bitarray):
        raise PrefixCodeError("cannot compress a bitarray: give its tobytes(), and keep its length")
    if is_tensor(data):
        return _of_tensor(data)
    array = array_of(data)
    if array is not None and _is_numeric(data, array):
        return _of_array(data, array)
    _check_iterable_as_tokens(data, array)
    return _of_tokens(tokens_of(data).copy())  # a copy, which no other thread can change


def _of_text(text: str) -> Content:
    points = code_points(text)
    if points.itemsize > 1 and points.max() < 2**16:
        points = points.astype(np.uint16)
    return Content(Header(Kind.TEXT, points.itemsize), points)


def _is_array_like(data: Any) -> bool:
    return hasattr(data, "__array__") or hasattr(data, "dtype")


def _is_numeric(data: Any, array: Array) -> bool:
    """Whether to store `data` as `array`. An array.array of floats is tokens, like a list."""
    is_exact = isinstance(data, memoryview) or (
        _is_array_like(data) and not _is_converted(data, array)
    )
    return array.dtype.kind in "iu" or (is_exact and is_number(array.dtype))


def _check_iterable_as_tokens(data: Any, array: Array | None) -> None:
    """Refuse a container whose values, types or order would be lost by iterating over it."""
    is_unordered = isinstance(data, Set) and not isinstance(data, MappingView | Sequence)
    if not (is_unordered or _is_array_like(data) or isinstance(data, Mapping | memoryview)):
        return
    if array is None:
        detail = ""
    elif is_number(array.dtype):
        detail = ", whose types are mixed or allow missing values"
    else:
        detail = f" of {array.dtype}"
    raise PrefixCodeError(
        f"cannot compress this {type(data).__name__}{detail}: "
        "give bytes, text, an array of numbers or a list"
    )


def _of_array(data: Any, array: Array) -> Content:
    """`array` is `data` as NumPy sees it. A plain buffer, such as a bytearray, is just bytes."""
    unsigned, kind = as_unsigned(array), array.dtype.kind
    if array.dtype == np.uint8 and not hasattr(data, "__array__"):
        return Content(Header(Kind.BYTES, 1), unsigned, may_change=True)
    description = json.dumps(describe(array.dtype) | {"shape": array.shape}, separators=(",", ":"))
    return Content(
        Header(Kind.ARRAY, unsigned.itemsize),
        unsigned,
        description.encode(),
        is_signed=kind == "i",
        has_floats=kind not in "iu",
        may_change=True,
        form=form_of(array.dtype, array.shape),
    )


def _of_tensor(tensor: Any) -> Content:
    """Store a tensor as the equivalent array. Types that NumPy lacks get ml_dtypes' names."""
    array, name = array_of_tensor(tensor), type_name(tensor)
    if name == array.dtype.name:
        return as_content(array)
    if name == PAIRS:
        array, name = unpaired(array), "float4_e2m1fn"
    description = json.dumps({"dtype": name, "shape": array.shape}, separators=(",", ":"))
    form = form_of(array.dtype, array.shape)._replace(kind="<f")
    return replace(as_content(array), description=description.encode(), has_floats=True, form=form)


def with_array_inside(content: Content, first_block: Array) -> Content:
    """If a stream of bytes is an .npy file, attach the form of its array."""
    return replace(content, form=npy_form(first_block[:NPY_HEADER_BYTES].tobytes()))


def _is_buffer_of_char(data: Any) -> bool:
    """Whether it is a ctypes buffer of C chars, which NumPy would read as 1-byte strings."""
    if hasattr(data, "__array__"):
        return False
    try:
        return memoryview(data).format.lstrip("@=<>!") == "c"
    except TypeError:
        return False


def _is_converted(data: Any, array: Array) -> bool:
    """Whether NumPy may have turned a table's integers into floats, or its nulls into NaN."""
    missing = data.null_count if hasattr(type(data), "null_count") else 0  # Arrow and Polars
    if not isinstance(missing := missing() if callable(missing) else missing, int) or missing:
        return True
    kinds = [data.dtype] if hasattr(type(data), "dtype") else getattr(data, "dtypes", ())
    return any(
        kind != array.dtype if isinstance(kind, np.dtype) else hasattr(kind, "na_value")
        for kind in kinds
    )


def _of_tokens(tokens: list[Any]) -> Content:
    # 1, 1.0 and True compare equal but must round-trip, so such tokens are keyed by their JSON.
    is_plain = set(map(type, tokens)) <= {str, bytes, int}
    keys = tokens if is_plain else [json.dumps(symbol_to_json(token)) for token in tokens]
    distinct = dict(zip(keys, tokens, strict=True))
    numbers = {key: number for number, key in enumerate(distinct)}
    dtype = np.min_scalar_type(max(len(numbers) - 1, 0))
    values = np.fromiter(map(numbers.__getitem__, keys), dtype, len(keys))
    table = {"tokens": [symbol_to_json(token) for token in distinct.values()]}
    description = json.dumps(table, separators=(",", ":"), ensure_ascii=False).encode()
    header = Header(Kind.TOKENS, dtype.itemsize)
    return Content(header, values, description, tokens=list(distinct.values()))


class Allowance:
    """Limits the memory of decoded Python objects, which the sizes in the records do not show."""

    def __init__(self, max_size: int | None, tokens: int) -> None:
        self._max_size, self._spent = max_size, 0
        self._charge(_POINTER_BYTES * tokens)

    def charge_description(self, text: bytes) -> None:
        """Count the memory that parsing a description will take, before it is parsed."""
        if self._max_size is not None:
            marks = sum(map(text.count, b",:[{"))
            self._charge(_BYTES_PER_CHARACTER * len(text) + _BYTES_PER_MARK * marks)

    def _charge(self, size: int) -> None:
        self._spent += size
        if self._max_size is not None and self._spent > 2 * self._max_size + _FREE_BYTES:
            raise PrefixCodeError(
                f"the data expands to objects of about {self._spent:,} bytes, far above "
                f"max_size, {self._max_size:,}"
            )


def restore_text(values: Array) -> str:
    """Convert a stream's code points to text."""
    if values.size and values.max() > sys.maxunicode:
        raise CorruptDataError("the text has a code point outside the Unicode range")
    return text_of(values)


def restore(header: Header, description: bytes, values: Array) -> Any:
    """Convert a stream's integers back to text, an array or a list of tokens."""
    if header.kind == Kind.TEXT:
        return restore_text(values)
    try:
        match header.kind, parse_json(description):
            case Kind.TOKENS, {"tokens": list(table)}:
                tokens = np.fromiter(map(symbol_from_json, table), object, len(table))
                result = [None] * len(values)  # a free-threaded Python copies a list to grow it
                for start in range(0, len(values), _TOKENS_AT_ONCE):
                    part = slice(start, start + _TOKENS_AT_ONCE)
                    result[part] = tokens[values[part]].tolist()
                return result
            case Kind.ARRAY, {"dtype": str(), "shape": list(shape)} as found if all(
                type(size) is int and 0 <= size < 2**63 for size in shape
            ):
                flat = from_unsigned(values, found)
                if flat is not None and len(shape) <= 64 and math.prod(shape) == flat.size:
                    return flat.reshape(shape)
    except UnknownNumbersError:
        raise
    except (ValueError, IndexError) as error:
        raise CorruptDataError(f"the stream's description is invalid: {error}") from None
    raise CorruptDataError(
        f"the stream's description, {quoted(description[:80])}, does not fit its data"
    )


def join(parts: Iterator[Any]) -> Any:
    """Concatenate the contents of several streams of the same kind."""
    first = next(parts)
    if isinstance(first, list):
        for part in parts:
            first += part
        return first
    if not (rest := list(parts)):
        return first
    if isinstance(first, str):
        return "".join([first, *rest])
    shapes = {(part.dtype, part.ndim, part.shape[1:]) for part in (first, *rest)}
    if len(shapes) > 1 or not first.ndim:
        raise PrefixCodeError("the concatenated streams hold different kinds of data")
    try:
        return np.concatenate([first, *rest], dtype=first.dtype)
    except ValueError as error:  # empty arrays, whose first axes add up to too much
        raise CorruptDataError(f"the concatenated arrays cannot be joined: {error}") from None
