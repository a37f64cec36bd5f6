"""Between what users compress and a stream's unsigned integers."""

import json
import math
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..counting import integers_of, text_of, tokens_of
from ..errors import CorruptDataError, PrefixCodeError, quoted
from ..formats.json_values import parse_json, symbol_from_json, symbol_to_json
from ..weights import Array
from .records import Header, Kind


@dataclass
class Content:
    """Data as a stream holds it."""

    header: Header
    values: Array
    description: bytes = b""
    is_signed: bool = False
    tokens: Sequence[Any] = ()

    def symbols(self, values: Array) -> Any:
        """Some of `values` as the user's symbols."""
        if self.header.kind == Kind.TEXT:
            return text_of(values)
        if self.header.kind == Kind.TOKENS:
            return [self.tokens[i] for i in values.tolist()]
        return values.view(f"i{values.itemsize}") if self.is_signed else values


def as_content(data: Any) -> Content:
    """Take apart bytes, text, an integer array, or an iterable of tokens."""
    integers = integers_of(data)
    if integers is None:
        if hasattr(data, "dtype") or isinstance(data, memoryview | dict | set | frozenset):
            what = getattr(data, "dtype", type(data).__name__)
            raise PrefixCodeError(
                f"cannot compress {what} data: give bytes, text, an integer array or a list"
            )
        return _of_tokens(tokens_of(data))
    if isinstance(data, str):
        if integers.itemsize > 1 and integers.max() < 2**16:
            integers = integers.astype(np.uint16)
        return Content(Header(Kind.TEXT, integers.itemsize), integers)
    if integers.dtype == np.uint8 and not hasattr(data, "__array__"):
        return Content(Header(Kind.BYTES, 1), integers)
    array = np.asarray(data)
    description = json.dumps(
        {"dtype": array.dtype.str, "shape": array.shape}, separators=(",", ":")
    )
    unsigned = integers.view(f"u{integers.itemsize}")
    header = Header(Kind.ARRAY, integers.itemsize)
    return Content(header, unsigned, description.encode(), array.dtype.kind == "i")


def _of_tokens(tokens: list[Any]) -> Content:
    # 1, 1.0 and True are equal, yet each must come back as it was.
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


def restore(header: Header, description: bytes, values: Array) -> Any:
    """The text, array or list that a stream's integers stand for."""
    if header.kind == Kind.TEXT:
        if values.size and values.max() > sys.maxunicode:
            raise CorruptDataError("the text has a character beyond Unicode")
        return text_of(values)
    try:
        match header.kind, parse_json(description):
            case Kind.TOKENS, {"tokens": list(table)}:
                tokens = np.fromiter(map(symbol_from_json, table), object, len(table))
                return tokens[values].tolist()
            case Kind.ARRAY, {"dtype": str(dtype), "shape": list(shape)} if re.fullmatch(
                f"[<>|][iu]{header.width}", dtype
            ) and all(type(size) is int and size >= 0 for size in shape):
                if len(shape) <= 64 and math.prod(shape) == values.size:
                    return values.view(dtype[1:]).astype(dtype, copy=False).reshape(shape)
    except (ValueError, IndexError) as error:
        raise CorruptDataError(f"the stream's description is invalid: {error}") from None
    raise CorruptDataError(
        f"the stream's description, {quoted(description)}, does not fit its data"
    )


def join(parts: list[Any]) -> Any:
    """The contents of concatenated streams, as one."""
    first = parts[0]
    if len(parts) == 1:
        return first
    if len(set(map(type, parts))) == 1:
        if isinstance(first, str):
            return "".join(parts)
        if isinstance(first, list):
            return [token for part in parts for token in part]
        if all(p.ndim and (p.dtype, p.shape[1:]) == (first.dtype, first.shape[1:]) for p in parts):
            return np.concatenate(parts, dtype=first.dtype)
    raise PrefixCodeError("the concatenated streams hold different kinds of data")
