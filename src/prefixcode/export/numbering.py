"""Mapping symbols to their indices in a DEFLATE, JPEG or C table."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..errors import PrefixCodeError, quoted
from ..support.arrays import Array
from ..support.notes import Note
from ..support.numerals import number_of
from ..weights.checked import Weights

_BYTE_VALUES = list(range(256))


def _is_text_alphabet(symbols: Sequence[Any]) -> bool:
    """Whether the symbols are the characters of a text, where "7" is a character, not a number."""
    are_characters = all(isinstance(symbol, str) and len(symbol) == 1 for symbol in symbols)
    return are_characters and not all(s.isdecimal() or s in "abcdefABCDEF" for s in symbols)


def are_numbers(symbols: Sequence[Any]) -> bool:
    """Whether every symbol is an integer or a numeral, and so gives its own index."""
    return all(number_of(symbol) is not None for symbol in symbols)


def table_numbers(symbols: Sequence[Any], standard: str, size: int, note: Note) -> list[int]:
    """The place of each symbol in a table of `size` entries: its number, or a name's position."""
    if len(symbols) > size:
        raise PrefixCodeError(f"{standard} has room for {size:,} symbols, not {len(symbols):,}")
    if not are_numbers(symbols):
        _check_names(symbols, standard)
        name = next(i for i, symbol in enumerate(symbols) if number_of(symbol) is None)
        note(
            f"the symbols are not all numbers, so {standard}'s table numbers them by position: "
            f"{quoted(symbols[name])} is {name}"
        )
        return list(range(len(symbols)))

    owners: dict[Any, Any] = {}
    for symbol in symbols:
        number = number_of(symbol)
        if number is None or not 0 <= number < size:
            raise PrefixCodeError(
                f"each {standard} symbol must be a whole number from 0 to {size - 1}, "
                f"not {quoted(symbol)}"
            )
        if number in owners:
            raise PrefixCodeError(
                f"the symbols {quoted(owners[number])} and {quoted(symbol)} are both {number}"
            )
        owners[number] = symbol
    # Bytes in hexadecimal look like this, and may happen to have no letter.
    if any(isinstance(symbol, str) and re.fullmatch(r"0\d+", symbol) for symbol in symbols):
        note("read the symbols with leading zeros as decimal; hexadecimal needs 0x before it")
    return list(owners)


def _check_names(symbols: Sequence[Any], standard: str) -> None:
    """Reject a mix of names and numbers, in which positions could be mistaken for the numbers."""
    for symbol in symbols:
        if isinstance(symbol, bool | np.bool_):
            raise PrefixCodeError(f"the symbol {symbol} has no number in {standard}; use 0 or 1")
    found = list(map(number_of, symbols))
    numbered = [i for i, number in enumerate(found) if number is not None]
    # After all the bytes in order, a name such as "EOB" can only mean the place that it has.
    follow_bytes = found[:256] == _BYTE_VALUES and all(found[i] == i for i in numbered)
    if numbered and not follow_bytes and not _is_text_alphabet(symbols):
        raise PrefixCodeError(
            f"the symbols mix numbers, such as {quoted(symbols[numbered[0]])}, with names, such as "
            f"{quoted(symbols[found.index(None)])}; give each its number in {standard}'s table, "
            "in decimal or as 0x1F"
        )


def are_own_indices(symbols: Sequence[Any], size: int, note: Note) -> bool:
    """Whether a C header can use the symbols as indices. Numerals stay text, which C can store."""
    if all((type(s) is int or _is_numpy_integer(s)) and 0 <= s < size for s in symbols):
        return True
    for i, symbol in enumerate(() if _is_text_alphabet(symbols) else symbols):
        number = int(symbol) if isinstance(symbol, bool | np.bool_) else number_of(symbol)
        if number not in (None, i):
            note(
                f"the header numbers the symbols by position, so {quoted(symbol)} has the index "
                f"{i}; only integers (not text) from 0 to {size - 1:,} are their own indices"
            )
            break
    return False


def _is_numpy_integer(symbol: Any) -> bool:
    return isinstance(symbol, np.integer) and not isinstance(symbol, np.timedelta64)


def in_table_order(
    symbols: Sequence[Any], places: list[int], values: Array, size: int
) -> tuple[Sequence[Hashable], Array]:
    """The symbols and values of the first `size` places. An empty place has its number, and 0.

    A symbol that does not equal its number, as "17" does not, stays the key to its codeword.
    """
    if places == list(range(size)):
        return symbols, values.copy()
    kept = [i for i, place in enumerate(places) if place < size]
    spread = np.zeros(size, values.dtype)
    spread[[places[i] for i in kept]] = values[kept]
    keys = {
        places[i]: symbols[i]
        for i in kept
        if isinstance(symbols[i], str) or number_of(symbols[i]) is None
    }
    return tuple(keys.get(place, place) for place in range(size)) if keys else range(size), spread


def table_weights(weights: Weights, places: list[int], size: int) -> Weights:
    """The weights in the order of the table."""
    symbols, values = in_table_order(weights.symbols, places, weights.values, size)
    return Weights(symbols, values, weights.denominator, False, False)
