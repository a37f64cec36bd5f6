"""Turning data into the small integers, or keys, that the compiled encoder looks up."""

from collections.abc import Sequence
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np

from ..errors import PrefixCodeError, quoted
from ..support.arrays import Array
from ..weights.counting import DENSE_SPAN, integers_of, is_integer_type, tokens_of

_INTEGER_TYPES = [np.dtype(name) for name in ("u1", "i1", "u2", "i2", "u4", "i4", "i8", "u8")]


class IntegerKeys:
    """Maps distinct integers to keys: their offsets if they are dense, and else their ranks.

    `positions[key]` is the index in `values` of the key's integer, or −1 for a gap. For the sparse
    case, `rising` holds the sorted integers.

    >>> IntegerKeys(np.array([-1, -4])).positions.tolist()
    [1, -1, -1, 0]
    """

    def __init__(self, values: Array) -> None:
        self.least, self.greatest = int(values.min()), int(values.max())
        if self.least >= 0 and self.greatest < 2**16:
            self.least = 0  # then an array of bytes or of uint16 is its own keys
        self.positions: Array
        self.rising = None
        if self.greatest - self.least < min(DENSE_SPAN, max(2**16, 256 * len(values))):
            self.positions = np.full(self.greatest - self.least + 1, -1, np.int32)
            self.positions[self.keys(values)] = np.arange(len(values))
        else:
            self.positions = np.argsort(values).astype(np.int32)
            self.rising = values[self.positions]

    def keys(self, data: Array) -> Array:
        """The key of each integer. An unknown integer gets a key that has no position."""
        if (
            self.rising is None
            and self.least == 0
            and data.dtype.kind == "u"
            and data.itemsize <= 4
        ):
            return data
        if self.rising is None:
            # Wrapping arithmetic is exact for the integers in range. The rest are corrected below.
            keys = data.astype(np.uint32) - np.uint32(self.least % 2**32)
        else:
            same_type = data.astype(self.rising.dtype, copy=False)
            keys = np.searchsorted(self.rising, same_type).astype(np.uint32)
            keys[self.rising.take(keys, mode="clip") != same_type] = len(self.positions)
        if data.size and (int(data.min()) < self.least or int(data.max()) > self.greatest):
            keys[(data < self.least) | (data > self.greatest)] = len(self.positions)
        return keys


def _narrowest_array(numbers: Sequence[int]) -> Array | None:
    """The numbers in the narrowest integer type, or None if 64 bits cannot hold them."""
    least, greatest = min(numbers), max(numbers)
    for dtype in _INTEGER_TYPES:
        if np.iinfo(dtype).min <= least and greatest <= np.iinfo(dtype).max:
            return np.array(numbers, dtype)
    return None


class Alphabet:
    """The symbols that have a codeword. Integers and characters are handled as arrays."""

    def __init__(self, symbols: Sequence[Any], lengths: Array) -> None:
        self.symbols, self.used = symbols, np.flatnonzero(lengths)
        self.values: Array | None = None  # of every symbol, if they are integers or characters
        self.is_text = False
        numbers: Sequence[int] | None = None
        types = set(map(type, symbols))
        if all(map(is_integer_type, types)):
            numbers = symbols if types == {int} else list(map(int, symbols))
        elif all(issubclass(kind, str) for kind in types) and set(map(len, symbols)) == {1}:
            numbers, self.is_text = list(map(ord, symbols)), True
        if numbers is not None:
            self.values = _narrowest_array(numbers)
        self._integers = None if self.values is None else IntegerKeys(self.values)
        keys = self._integers
        self.is_direct = keys is not None and keys.rising is None and keys.least == 0
        positions = np.arange(len(symbols)) if self._integers is None else self._integers.positions
        # The position in `symbols` of each key, or −1.
        self.positions = np.where(lengths[positions] > 0, positions, -1).astype(np.int32)

    @cached_property
    def _key_of(self) -> dict[Any, int]:
        keys = np.flatnonzero(self.positions >= 0)
        symbols = map(self.symbols.__getitem__, self.positions[keys].tolist())
        return dict(zip(symbols, keys.tolist(), strict=True))

    def keys(self, data: Any) -> tuple[Array, Any]:
        """The keys of a message, and the message in a form that can be indexed."""
        is_text = isinstance(data, str)
        integers = integers_of(data)
        if integers is not None and self._integers is not None and is_text == self.is_text:
            return self._integers.keys(integers), data if is_text else integers
        tokens = tokens_of(data) if integers is None or is_text else integers.tolist()
        keys = map(self._key_of.get, tokens, repeat(len(self.positions)))
        try:
            return np.fromiter(keys, np.uint32, len(tokens)), tokens
        except TypeError as error:
            raise PrefixCodeError(f"cannot encode this data: {error}") from None

    def find(self, data: Any) -> tuple[Array, Any]:
        """As `keys`, but with the position in `symbols` of each symbol, or −1."""
        keys, message = self.keys(data)
        positions = self.positions.take(keys, mode="clip")
        positions[keys.astype(np.uint32, copy=False) >= len(self.positions)] = -1
        return positions, message


def unknown_symbol(symbol: object, position: int) -> PrefixCodeError:
    """The error for a symbol that cannot be encoded."""
    return PrefixCodeError(f"the symbol {quoted(symbol)} at position {position} has no codeword")
