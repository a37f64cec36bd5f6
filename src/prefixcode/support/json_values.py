"""Strict JSON, and storing symbols in it without losing their types."""

import json
import math
from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import numpy as np

from ..errors import PrefixCodeError, quoted
from ..limits import MAX_NESTING, MAX_NUMBER_DIGITS
from .text import exact_text

_TOO_DEEP = f"nested more deeply than the limit, {MAX_NESTING} levels"
_LARGEST_INTEGER = 10**MAX_NUMBER_DIGITS


class NumberText(str):
    """The text of a number from JSON or a workbook. Its decimal mark is always a point."""

    __slots__ = ()


def parse_json(text: str | bytes, **hooks: Any) -> Any:
    """`json.loads`, but it raises `PrefixCodeError`."""
    try:
        return json.loads(text, **hooks)
    except RecursionError:
        raise PrefixCodeError(f"the JSON is {_TOO_DEEP}") from None
    except (json.JSONDecodeError, UnicodeDecodeError) as error:
        raise PrefixCodeError(f"not valid JSON: {error}") from None
    except ValueError:
        raise PrefixCodeError(f"a number has more than {MAX_NUMBER_DIGITS} digits") from None


def symbol_to_json(symbol: Hashable, depth: int = 0) -> Any:
    """A symbol as a JSON value. Types that JSON lacks become an object with one key."""
    if depth > MAX_NESTING // 2:  # a tuple takes two levels
        raise PrefixCodeError(f"a symbol is {_TOO_DEEP}")
    # Not times or records, whose `item` is a bare number or tuple.
    is_plain_scalar = isinstance(symbol, np.generic) and symbol.dtype.kind in "biuf"
    match symbol.item() if is_plain_scalar else symbol:  # type: ignore[attr-defined]
        case str(text) if not text.isascii() and any("\ud800" <= c <= "\udfff" for c in text):
            return {"text": [ord(c) for c in text]}  # JSON would join two lone surrogates
        case int(number) if abs(number) >= _LARGEST_INTEGER:
            raise PrefixCodeError(f"a symbol has more than {MAX_NUMBER_DIGITS} digits")
        case float(number) if not math.isfinite(number):
            return {"float": repr(number)}
        case None | str() | int() | float() as plain:
            return plain
        case bytes(raw):
            return {"bytes": raw.hex()}
        case tuple(parts):
            return {"tuple": [symbol_to_json(part, depth + 1) for part in parts]}
    raise PrefixCodeError(
        f"cannot store the symbol {quoted(symbol)}, a {type(symbol).__name__}: a stored symbol is "
        "text, bytes, an integer, a float, a bool, None, or a tuple of these"
    )


def symbol_from_json(value: Any, depth: int = 0) -> Hashable:
    """The inverse of `symbol_to_json`. A bare list is read as a tuple too.

    >>> symbol_from_json({"tuple": ["a", {"bytes": "ff"}, [1, None]]})
    ('a', b'\\xff', (1, None))
    """
    if isinstance(value, NumberText):
        value = parse_json(value)
    if isinstance(value, list) and value and isinstance(value[0], tuple):  # an object, as pairs
        value = dict(value) if len(value) == 1 and isinstance(value[0][0], str) else {}
    if not isinstance(value, dict | list):
        return value  # type: ignore[no-any-return]
    if depth > MAX_NESTING // 2:
        raise PrefixCodeError(f"a symbol is {_TOO_DEEP}")
    parts = value.get("tuple") if isinstance(value, dict) and len(value) == 1 else value
    if isinstance(parts, list):
        return tuple(symbol_from_json(part, depth + 1) for part in parts)
    return _tagged_scalar(value)


def _tagged_scalar(value: Any) -> Hashable:
    """Decode an object whose one key names a type that JSON lacks."""
    with suppress(TypeError, ValueError, OverflowError):
        match list(value.items()):
            case [("bytes", str(digits))]:
                return bytes.fromhex(digits)
            case [("float", "inf" | "-inf" | "nan" as name)]:
                return float(name)
            case [("text", list(code_points))]:
                return "".join(chr(int(point)) for point in code_points)
    raise PrefixCodeError(f"{quoted(value)} is not a symbol")


def weight_to_json(weight: Any) -> str:
    """The JSON text of an exact weight: a number, or a string such as "3/19"."""
    text = exact_text(weight)
    return f'"{text}"' if "/" in text else text
