"""The last stage: checks for signs that the numbers which were read are not weights.

Each sign returns what they look like instead, or None. Its docstring starts with a file that shows
it, with " / " for a line break. The check for a total row is in `totals`.
"""

import re
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ..errors import OptionNeededError
from .names import CUMULATIVE, LENGTH, WORD, is_named
from .numbers import are_codewords
from .reading import Reading


def a_running_total(reading: Reading, weights: list[Any]) -> str | None:
    """`a,0.5 / b,0.8 / c,0.9 / d,1`"""
    value = reading.value
    ends_at_one = len(weights) > 3 and weights[-1] in (1, 100) and Fraction in map(type, weights)
    is_cdf = ends_at_one and not value.names_values and all(a <= b for a, b in pairwise(weights))
    is_total = is_cdf or value.sums_another or is_named(value.name, CUMULATIVE)
    return "a running total" if is_total else None


def a_code(reading: Reading, weights: list[Any]) -> str | None:
    """`a,0 / b,10 / c,11`"""
    value = reading.value
    is_binary = not "".join(value.cells).strip("01")
    if are_codewords(value.cells) or (is_binary and is_named(value.name, WORD)):
        return "codewords (for a code, use analyze --code)"
    may_be_lengths = is_named(value.name, LENGTH) and all(n in range(100) for n in weights)
    if may_be_lengths and sum(Fraction(1, 2**n) for n in weights if n) == 1:
        return "lengths (for a code, use analyze --code)"
    return None


def an_index(reading: Reading, weights: list[Any]) -> str | None:
    """`a,0 / b,1 / c,2 / d,3`. Weights may be 1, 2, 3, 4, but not start at 0 or run to 10."""
    value, size, minimum = reading.value, len(weights), min(weights)
    is_headed_so = value.name and value.names_index and (value.counts_up or value.name == "id")
    is_telling = size > 9 or (minimum == 0 and value.counts_up)
    is_run = minimum in (0, 1) and max(weights) == minimum + size - 1 and len(set(weights)) == size
    return "an index" if is_headed_so or (is_telling and is_run) else None


def a_constant(reading: Reading, weights: list[Any]) -> str | None:
    """`a,30,x9 / b,30,x7 / c,30,x1`. All weights may be equal, but not beside numbers that vary."""
    others = (c for c in reading.others if not (c.is_index or c.is_constant))
    varies = any(all(re.search(r"\d", cell) for cell in c.cells) for c in others)
    return "a constant" if reading.value.is_constant and varies else None


def the_symbols(reading: Reading, weights: list[Any]) -> str | None:
    """`90,65 / 40,97 / 15,32 / 7,70`. Sorted weights usually fall, and sorted symbols rise."""
    layout, symbol, value = reading
    if not (symbol and symbol.numbers and value.may_be_symbols):
        return None
    is_usual = symbol.rises or symbol.is_scale or value.falls
    if is_usual or symbol.names_symbols or layout.hints.symbol_column:
        return None
    is_telling = (symbol.falls or value.rises) and len(weights) > (7 if value.name else 3)
    return "the symbols" if is_telling or not symbol.may_be_symbols else None


SIGNS = (a_running_total, a_code, an_index, a_constant, the_symbols)


def check_weights(reading: Reading, weights: list[Any]) -> None:
    """Ask if the values do not look like weights, unless an option has selected them.

    A heading such as "frequency" also settles it, except for the check for a running total.
    """
    layout, symbol, value = reading
    if layout.hints.picks_values or (symbol is None and not value.name):
        return
    is_headed = value.names_values and not layout.body.is_mapping
    for sign in [a_running_total] if is_headed else SIGNS:
        if what := sign(reading, weights):
            rivals = [column for column in reading.others if column.is_value][:2]
            if not rivals and symbol and symbol.is_value and not layout.body.is_mapping:
                rivals = [symbol]
            options = (reading._replace(value=column).value_option for column in [*rivals, value])
            where = f"{layout.body.axis} {layout.body.listing([value.k])}"
            where = "the mapping's value column" if layout.body.is_mapping else where
            problem = f"{where} looks like {what}, so say which numbers are the weights"
            raise OptionNeededError(problem, *options)
