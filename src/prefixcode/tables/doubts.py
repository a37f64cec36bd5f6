"""What a reading is charged for. A point is worth one line in a hundred left unexplained."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..errors import PrefixCodeError
from .body import value_columns
from .grid import Grid, Hints, Sought, is_blank
from .names import INDEX, SYMBOL, is_named
from .numbers import is_number, parse_weights, proportional

# Evidence in favour is negative.
NAMED_VALUES, NAMED_SYMBOLS, FOLDED, HEADER = -60, -40, -2, -1
PLAIN_DELIMITER = -150  # one that neither a number nor a word is likely to hold
ONE_WIDE_ROW = 110
FAILS = 25  # a row of the body has no value
AN_INDEX = 20  # the values count up
NUMERALS, NO_SYMBOLS, FRACTIONS, REPEATS = 13, 10, 5, 3  # for symbols
SPARSE = 8  # a chosen column is mostly empty, or the symbols are a mere index
BACKWARDS = 5  # the values come first, though they need not
# These are alike on purpose, so that "a 1 234" and "a 1,5" are questions.
UNUSED = INNER_MARK = ACROSS = 4

_AS_OFTEN_SYMBOLS = ("f", "n", "p", "w", "%", "all", "total")


class Column:
    """What a sample of one column says of its possible roles."""

    def __init__(self, body: Grid, k: int, is_value: bool, hints: Hints, sought: Sought) -> None:
        self.k, self.is_value, self.name = k, is_value, body.names[k] if body.names else ""
        self.cells = cells = [str(cell).strip() for cell in body.columns[k]]
        # Across the top of a table, these headings are symbols like the others.
        is_across = len(body) == 1 or sum(len(name) == 1 for name in body.names or ()) > 3
        is_across |= body.axis == "row" and len(body.columns) > 2
        self.naming = (
            0
            if is_across and self.name.casefold() in _AS_OFTEN_SYMBOLS
            else sought.names(self.name)
        )
        counts = [cell.rstrip(".") for cell in cells[: min(200, max(2, len(body) - 1))]]
        counts_up = any(counts == list(map(str, range(n, n + len(counts)))) for n in (0, 1))
        self.is_named_index = bool(body.names) and (not self.name or is_named(self.name, INDEX))
        self.is_index = counts_up and len(body) > 1 and (k == 0 or self.is_named_index)
        self.numbers: list[Any] = []
        if is_value and 2 < len(body.columns) < 9:
            with suppress(PrefixCodeError):
                self.numbers = parse_weights(body.columns[k], hints.decimal, body.delimiter, str)

        # The numbers that a cut has left inside cells, where another cut would part them.
        is_weak = body.delimiter in (" ", "  ", ",", ":", "=")
        phrases = [cell[:200] for cell in cells if is_weak and " " in cell and not is_value]
        held = [sum(map(is_number, phrase.split())) for phrase in phrases]
        self.swallowed = max(held, default=0) + any("  " in phrase for phrase in phrases)
        self.all_swallow = 2 * sum(map(bool, held)) > len(cells)
        may_part = is_weak and is_value and body.delimiter != "," and not hints.decimal
        self.has_inner_mark = may_part and any(re.search(r"\d[, _]\d", cell) for cell in cells)
        ends_alike = len(phrases) == len(cells) > 1 == len({c.split()[-1] for c in phrases})
        plain = cells[: max(2, len(cells) - 1)]  # the last may be a total
        are_numerals = all(all(map(is_number, cell[:200].split() or [""])) for cell in plain)

        sparse = SPARSE * (2 * body.columns[k].count("") > len(body))
        self.as_values = NAMED_VALUES * self.naming + INNER_MARK * self.has_inner_mark + sparse
        is_named_symbols = is_named(self.name, SYMBOL) and not (is_value and self.naming)
        self.as_symbols = (
            (NAMED_SYMBOLS if is_named_symbols else -NAMED_VALUES * self.naming)
            + NUMERALS * (are_numerals or ends_alike)
            + FRACTIONS * (are_numerals and is_value and not all(map(str.isdecimal, plain)))
            + REPEATS * (len(set(cells)) < len(cells) and not hints.sum_duplicates)
            + SPARSE * (self.is_index and self.is_named_index)
            + FAILS * (len(set(cells)) == 1 < len(cells))
            + sparse
        )


def pairings(
    body: Grid, hints: Hints, sought: Sought, symbol_k: int | None, value_k: int | None
) -> Iterator[tuple[float, Column | None, Column]]:
    """Each column of symbols, or none, with each column of values, and the charge for that."""
    values, names = set(value_columns(body, sought)), body.names or [""] * len(body.columns)
    columns = [
        Column(body, k, k in values, hints, sought)
        for k, cells in enumerate(body.columns)
        if k in (symbol_k, value_k) or names[k] or not all(map(is_blank, cells))
    ]
    # An index and a constant say nothing, so leaving them unused costs nothing.
    telling = {c for c in columns if not c.is_index and len(set(c.cells)) >= min(2, len(body))}
    for_symbols = [column for column in columns if symbol_k in (None, column.k)]
    for_symbols = sorted(for_symbols, key=lambda column: column.as_symbols)[:12]
    first_text = next((column.k for column in columns if not column.is_value), math.inf)
    for value in columns:
        if value.k != value_k and not (value_k is None and (value.is_value or value.naming)):
            continue
        others = telling - {value}
        if value.naming or (symbol_k, value_k) != (None, None):
            others = set()
        elif value.numbers:  # the same counts as shares are explained too
            others = {c for c in others if not proportional(c.numbers, value.numbers)}
        if symbol_k is None and all(c.naming for c in columns if c is not value):
            doubted = FAILS * (value.has_inner_mark and value_k is not None)
            yield value.as_values + NO_SYMBOLS + doubted + _unused(len(others)), None, value
            continue
        for symbol in (column for column in for_symbols if column is not value):
            if others - {symbol} and len(body) == 1 and not body.names:
                continue
            charge = value.as_values + symbol.as_symbols * (symbol_k is None)
            need_not = symbol.is_value or symbol.all_swallow or first_text < value.k
            charge += BACKWARDS * (value.k < symbol.k and need_not and value_k is None)
            charge += AN_INDEX * (value.is_index and len(columns) + symbol.swallowed > 2)
            # "12,5%" is as likely one number as the share of a symbol 12.
            charge += symbol.is_value and body.delimiter == "," and "%" in value.cells[0]
            yield charge + _unused(len(others - {symbol}) + symbol.swallowed), symbol, value


def _unused(pieces: int) -> float:
    return UNUSED * (pieces if pieces <= 3 else 3 + math.log2(pieces / 3))
