"""Custom digits such as "ACGT": validating them, and converting between text and digit values."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..construct.options import check_radix
from ..construct.unequal.costs import DigitCosts
from ..errors import CorruptDataError, PrefixCodeError, quoted
from ..limits import MAX_RADIX
from ..support.arrays import Array
from ..weights.counting import code_points, text_of

# By Unicode category. Every digit must be visible, and survive a round trip through a table.
_UNFIT = {
    **dict.fromkeys(("Zs", "Zl", "Zp"), "white space"),
    **dict.fromkeys(("Cc", "Cf"), "a control character"),
    **dict.fromkeys(("Mn", "Mc", "Me"), "a combining mark"),
    "Cs": "a lone surrogate, as from text in the wrong encoding",
}


def check_digits(digits: str | None, radix: int | None) -> int:
    """Validate custom digits, if any. Returns their number, or else `radix`, or else 2."""
    if digits is None:
        return 2 if radix is None else check_radix(radix)
    if fault := _fault(digits):
        raise PrefixCodeError(fault)
    if radix is not None and check_radix(radix) != len(digits):
        raise PrefixCodeError(
            f"the digits {quoted(digits)} give the radix {len(digits)}, not {quoted(radix)}"
        )
    return len(digits)


def radix_for(digits: str | None, radix: int | None, costs: DigitCosts | None) -> int:
    """As `check_digits`, where the number of digit costs may give the radix too."""
    if costs is None:
        return check_digits(digits, radix)
    size = len(costs.levels)
    if (digits, radix) != (None, None) and (found := check_digits(digits, radix)) != size:
        raise PrefixCodeError(f"there are {found} digits but {size} digit costs")
    return size


def _fault(digits: object) -> str | None:
    if not (isinstance(digits, str) and 2 <= len(digits) <= MAX_RADIX):
        return (
            f"the digits must be a string of 2 to {MAX_RADIX} characters, such as 'ACGT', "
            f"not {quoted(digits)}"
        )
    for digit in digits:
        if kind := _UNFIT.get(unicodedata.category(digit)):
            return f"U+{ord(digit):04X} in {quoted(digits)} cannot be a digit: it is {kind}"
        if digits.count(digit) > 1:
            return f"the digits must differ, but {quoted(digits)} has {digit!r} more than once"
    return None


def likely_digits(codewords: Sequence[Any]) -> str | None:
    """The characters of these codewords, unless they look like numerals or could not be digits."""
    digits = "".join(
        sorted(set("".join(codeword for codeword in codewords if isinstance(codeword, str))))
    )
    return None if "0" in digits or digits.isdecimal() or _fault(digits) else digits


def text_from_values(values: Array, digits: str) -> str:
    """The digit for each value."""
    return text_of(code_points(digits)[values])


def values_from_text(text: Any, digits: str) -> Array:
    """The value of each digit."""
    if not isinstance(text, str):
        raise PrefixCodeError(
            f"a code in the digits {quoted(digits)} decodes text, not {type(text).__name__}"
        )
    values = _values_by_code_point(digits).take(code_points(text), mode="clip")
    for position in np.flatnonzero(values < 0)[:1]:
        raise CorruptDataError(
            f"digit {position} is {quoted(text[position])}, which is not one of {quoted(digits)}"
        )
    return values.astype(np.uint8)


@lru_cache(maxsize=8)
def _values_by_code_point(digits: str) -> Array:
    """−1 for any other character. The last entry stands for all those above the digits."""
    values = np.full(ord(max(digits)) + 2, -1, np.int16)
    values[code_points(digits)] = np.arange(len(digits))
    return values
