"""Symbols that represent integers."""

import numbers
import re
from typing import Any

import numpy as np

_NUMERAL = re.compile(r"\s*([+-]?)(?:0[xX]([0-9a-fA-F]{1,100})|(\d{1,100})(?:\.0+)?)\s*")


def number_of(symbol: Any) -> int | None:
    """The integer that a symbol is, or that it is the text of. None for any other symbol.

    >>> [number_of(symbol) for symbol in (17, "17", "0x11", 17.0, "EOB", True)]
    [17, 17, 17, 17, None, None]
    """
    if isinstance(symbol, str):
        if not (match := _NUMERAL.fullmatch(symbol)):
            return None
        return int(match[1] + match[2], 16) if match[2] else int(match[1] + match[3])
    if isinstance(symbol, bool | np.timedelta64):
        return None
    if isinstance(symbol, numbers.Integral):
        return int(symbol)
    return int(symbol) if isinstance(symbol, float | np.floating) and symbol.is_integer() else None
