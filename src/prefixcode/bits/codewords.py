"""Validating lengths and codewords, and writing codewords as text."""

from collections.abc import Hashable, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, Protocol, TypeAlias

import numpy as np

from .. import _core
from ..errors import OptionNeededError, PrefixCodeError, quoted, whole_number
from ..limits import MAX_SPELLED_DIGITS, MAX_WORD_DIGITS
from ..support.arrays import Array, Lengths
from .digits import likely_digits

_LETTERS = "0123456789abcdefghijklmnopqrstuvwxyz"


class Bits(Protocol):
    """The part of a bitarray that is used here, so that the module need not be imported."""

    def to01(self) -> str: ...


Codeword: TypeAlias = str | Bits | None  # None stands for no codeword


@cache
def digit_names(radix: int) -> str:
    """The default digits, concatenated: 0-9 and a-z, or two hexadecimal characters above 36."""
    return _LETTERS[:radix] if radix <= len(_LETTERS) else bytes(range(radix)).hex()


def digit_list(radix: int, digits: str | None = None) -> list[str]:
    """The name of each digit."""
    names = digits or digit_names(radix)
    width = len(names) // radix
    return [names[start : start + width] for start in range(0, len(names), width)]


def check_lengths(symbols: Sequence[Hashable], given: Array | list[Any], radix: int) -> Lengths:
    """Validate lengths, including Kraft's inequality, and return them as a new array."""
    if isinstance(given, np.ndarray):
        is_whole = given.dtype.kind in "iu"
    else:
        is_whole = set(map(type, given)) == {int}
    if not (is_whole and np.min(given) >= 0 and np.max(given) <= MAX_WORD_DIGITS):
        given = [
            whole_number(length, f"the length of symbol {quoted(symbol)}", 0, MAX_WORD_DIGITS)
            for symbol, length in zip(symbols, given, strict=True)
        ]
    lengths = np.array(given, np.int64)
    if not lengths.any():
        raise PrefixCodeError("all the lengths are 0: the code has no codeword")
    if not satisfies_kraft(lengths, radix):
        total = kraft_sum(lengths, radix)
        raise PrefixCodeError(
            "no prefix code has these lengths: they violate Kraft's inequality, as the sum of "
            f"{radix}^-length is {f'{total:.10g}, ' if total > 1 + 1e-9 else ''}above 1"
        )
    return lengths


def satisfies_kraft(lengths: Lengths, radix: int) -> bool:
    """Whether Σ radix^−l ≤ 1 over the lengths above 0, decided exactly.

    Walking down the tree, `free` counts the unused nodes at `depth`, and `left` the codewords still
    to place. Stopping as soon as all of them fit keeps the numbers small.

    >>> satisfies_kraft(np.array([1, 2, 2]), 2), satisfies_kraft(np.array([1, 2, 2, 9]), 2)
    (True, False)
    """
    depths, counts = np.unique(lengths[lengths > 0], return_counts=True)
    free, depth, left = 1, 0, int(counts.sum())
    for length, count in zip(depths.tolist(), counts.tolist(), strict=True):
        free *= radix ** min(length - depth, 64)
        if free >= left:
            return True
        free, depth, left = free - count, length, left - count
        if free <= 0:
            break
    return False


def kraft_sum(lengths: Lengths, radix: int) -> float:
    """Σ radix^−l over the lengths above 0. It is exactly 1 for a complete code."""
    counts = np.bincount(lengths)
    depths = (np.flatnonzero(counts[1:]) + 1).tolist()
    total = 0.0
    # From the deepest level up, a complete code only ever gives whole numbers.
    for above, depth in reversed(list(pairwise([0, *depths]))):
        total += int(counts[depth])
        gap = depth - above
        total = total / radix**gap if gap < 100 else total * float(radix) ** -gap
    return total


def canonical_order(lengths: Lengths) -> Lengths:
    """The positions that have a codeword, by length and then by position."""
    short = lengths.astype(np.uint16) if lengths.max() < 2**16 else lengths  # sorts by radix sort
    return np.argsort(short, kind="stable")[len(lengths) - np.count_nonzero(lengths) :]


def check_spelled_size(digits: int) -> None:
    """Refuse to write out codewords that would not fit in memory."""
    if digits > MAX_SPELLED_DIGITS:
        raise PrefixCodeError(
            f"the codewords have {digits:,} digits in all, and at most {MAX_SPELLED_DIGITS:,} "
            "can be written out; a length limit keeps them short"
        )


def parse_codewords(
    symbols: Sequence[Hashable], codewords: Sequence[Any], radix: int, digits: str | None = None
) -> tuple[Lengths, _core.Trie]:
    """Validate the codewords of a prefix code. None means that a symbol has no codeword."""
    values = [
        b"" if codeword is None else _values_of(codeword, radix, digits) for codeword in codewords
    ]
    lengths = np.fromiter(map(len, values), np.int64, len(values))
    for i in (i for i in np.flatnonzero(lengths == 0).tolist() if codewords[i] is not None):
        problem = (
            f"symbol {quoted(symbols[i])} has the codeword {quoted(codewords[i])}: "
            "a codeword must be a non-empty string of "
            + (f"the digits {quoted(digits)}" if digits else f"digits of radix {radix}")
        )
        is_text = isinstance(codewords[i], str) and codewords[i]
        if is_text and not digits and (likely := likely_digits(codewords)):
            raise OptionNeededError(problem, f"digits={likely}")
        raise PrefixCodeError(problem)
    if not lengths.any():
        raise PrefixCodeError("the code has no codeword")
    if lengths.max() > MAX_WORD_DIGITS:
        raise PrefixCodeError(f"a codeword is longer than the limit, {MAX_WORD_DIGITS:,} digits")
    check_spelled_size(int(lengths.sum()))
    if trie := _core.trie_of_words(lengths, np.frombuffer(b"".join(values), np.uint8), radix):
        return lengths, trie

    order = sorted(np.flatnonzero(lengths).tolist(), key=values.__getitem__)
    short, long = next((i, j) for i, j in pairwise(order) if values[j].startswith(values[i]))
    relation = "the same as" if values[short] == values[long] else "a prefix of"
    raise PrefixCodeError(
        f"not a prefix code: the codeword {quoted(codewords[short])} of symbol "
        f"{quoted(symbols[short])} is {relation} the codeword {quoted(codewords[long])} "
        f"of symbol {quoted(symbols[long])}"
    )


@cache
def _digit_values(radix: int) -> bytes:
    """A translation table from characters to digits, with 255 for the others."""
    return bytes(_LETTERS[:radix].find(chr(byte)) % 256 for byte in range(256))


@lru_cache(maxsize=8)
def _own_digit_values(digits: str) -> dict[str, int]:
    return {digit: value for value, digit in enumerate(digits)}


def _values_of(codeword: Any, radix: int, digits: str | None) -> bytes:
    """The value of each digit of a codeword, or b"" if it is invalid."""
    try:
        if digits and isinstance(codeword, str):
            return bytes(map(_own_digit_values(digits).__getitem__, codeword))
        if digits:  # only a bitarray will do, and its bits stand for the first two digits
            return _values_of(codeword.to01(), 2, None)
        text = codeword.to01() if hasattr(codeword, "to01") else codeword
        if radix <= len(_LETTERS):
            values: bytes = text.encode().translate(_digit_values(radix))
            return b"" if 255 in values else values
        values = bytes.fromhex(text)
        return values if max(values) < radix else b""
    except (AttributeError, KeyError, TypeError, ValueError):
        return b""
