"""Layouts, columns and readings, with the properties that the rules use as evidence."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, filterfalse, pairwise
from typing import Any, NamedTuple

from ..errors import PrefixCodeError
from .body import value_columns
from .grid import Cut, Grid, Hints, Sought, is_blank
from .names import INDEX, MISSING, SYMBOL, TOTAL, is_named
from .numbers import is_number, parse_weights, proportional

_AS_OFTEN_SYMBOLS = ("f", "n", "p", "w", "%", "all", "total")
_WEAK_DELIMITERS = (" ", "  ", ",", ":", "=")  # words and numbers hold these too
_MAX_COLUMNS_COMPARED = 8


def _is_numeral(word: str) -> bool:
    """A number, also in brackets or quotes, or a time."""
    return is_number(word) or bool(
        re.fullmatch(r"\([\d.,]+%?\)|\[[\d.:-]+\]|\"\d+\"|\d+:\d\d:\d\d", word)
    )


@dataclass(eq=False)
class Layout:
    """One way to find the body of a table in a file."""

    cut: Cut
    shape: Callable[[Grid], Any]  # from the cut's cells to the body
    body: Grid  # a sample of it
    hints: Hints
    sought: Sought

    @cached_property
    def columns(self) -> list["Column"]:
        """All the columns, including empty ones."""
        values = set(value_columns(self.body, self.sought))
        return [Column(self, k, k in values) for k in range(len(self.body.columns))]

    @cached_property
    def rows_with_values(self) -> int:
        """The number of rows in the sample that have a value."""
        values = (self.body.columns[column.k] for column in self.columns if column.is_value)
        return sum(any(map(self.sought.is_value, row)) for row in zip(*values, strict=True))

    def whole(self) -> Any:
        """The body of the whole file, and not just of the sample."""
        return self.shape(self.cut.whole())


@dataclass(eq=False)
class Column:
    """Column number `k` of a layout, from 0. Its properties describe only the sample."""

    layout: Layout
    k: int
    is_value: bool  # it holds mostly what is sought

    @cached_property
    def name(self) -> str:
        """Its heading, if any."""
        return self.layout.body.names[self.k] if self.layout.body.names else ""

    @cached_property
    def cells(self) -> list[str]:
        """The cells, without their padding."""
        return [str(cell).strip() for cell in self.layout.body.columns[self.k]]

    @cached_property
    def items(self) -> list[str]:
        """Up to 200 cells from the top, without the last row, which may be a total."""
        return self.cells[: min(200, max(2, len(self.cells) - 1))]

    @cached_property
    def is_empty(self) -> bool:
        """Whether it has neither a heading nor a cell."""
        return not self.name and all(map(is_blank, self.layout.body.columns[self.k]))

    @cached_property
    def names_values(self) -> int:
        """How strongly the heading suggests the values. Among other letters, "n" is a symbol."""
        body = self.layout.body
        is_among_symbols = len(body) == 1 or (body.axis == "row" and len(body.columns) > 2)
        if self.name.casefold() in _AS_OFTEN_SYMBOLS and (
            is_among_symbols or sum(len(name) == 1 for name in body.names or ()) > 3
        ):
            return 0
        return self.layout.sought.names(self.name)

    @cached_property
    def names_symbols(self) -> bool:
        """Whether the heading suggests the symbols. "word count" above numbers does not."""
        return is_named(self.name, SYMBOL) and not (self.is_value and self.names_values)

    @cached_property
    def names_index(self) -> bool:
        """Whether the heading suggests an index, as "rank" or pandas' empty heading does."""
        return bool(self.layout.body.names) and (not self.name or is_named(self.name, INDEX))

    @cached_property
    def counts_up(self) -> bool:
        """Whether it is 0, 1, 2, … or 1, 2, 3, …"""
        cells = [cell.rstrip(".") for cell in self.items]
        runs = (list(map(str, range(first, first + len(cells)))) for first in (0, 1))
        return len(cells) > 1 and cells in runs

    @cached_property
    def is_index(self) -> bool:
        """Whether it numbers the rows."""
        return self.counts_up and (self.k == 0 or self.names_index)

    @cached_property
    def is_mere_index(self) -> bool:
        """Whether it numbers the rows, and has no meaningful heading such as "bin" or "level"."""
        return self.is_index and (self.names_index or not self.name)

    @cached_property
    def is_constant(self) -> bool:
        """Whether several cells are all the same."""
        return len(set(self.cells)) == 1 < len(self.cells)

    @cached_property
    def repeats(self) -> bool:
        """Whether it has duplicate cells, unless the user asked for duplicates to be summed."""
        cells = self.layout.body.columns[self.k]
        return len(set(map(str, cells))) < len(cells) and not self.layout.hints.sum_duplicates

    @cached_property
    def are_numerals(self) -> bool:
        """Whether the cells hold nothing but numbers, and perhaps a total's label or a NaN."""
        cells = list(filterfalse(self.layout.sought.is_value, self.items))
        if self.is_value:
            cells = [c for c in cells if not (is_named(c, TOTAL) or c.casefold() in MISSING)]
        rows = (cell[:200].strip("- ").split() or [""] for cell in cells)
        return all(all(map(_is_numeral, words)) for words in rows)

    @cached_property
    def numbers(self) -> list[Any]:
        """The items parsed as weights. Empty if that fails, or the table is too wide to compare."""
        body, point = self.layout.body, self.layout.hints.decimal
        with suppress(PrefixCodeError):
            if self.is_value and (self.k == 0 or len(body.columns) <= _MAX_COLUMNS_COMPARED):
                return parse_weights(self.items, point, body.delimiter, str)
        return []

    @cached_property
    def rises(self) -> bool:
        """Whether each number is above the one before."""
        return bool(self.numbers) and all(a < b for a, b in pairwise(self.numbers))

    @cached_property
    def falls(self) -> bool:
        """Whether the numbers are sorted, the largest first."""
        return bool(self.numbers) and all(a >= b for a, b in pairwise(self.numbers))

    @cached_property
    def is_scale(self) -> bool:
        """Whether the numbers rise or fall in equal steps."""
        steps = {b - a for a, b in pairwise(self.numbers)}
        return len(self.numbers) > 2 and len(steps) == 1 and steps != {0}

    @cached_property
    def may_be_symbols(self) -> bool:
        """Whether these are whole numbers that all differ."""
        return not self.repeats and all(cell.strip("-.").isdecimal() for cell in self.items)

    @cached_property
    def is_dense(self) -> bool:
        """Whether the numbers are so close together that real counts would have ties."""
        size = len(self.numbers)
        return size > 3 and size**2 > 3 * (max(self.numbers) - min(self.numbers))

    @cached_property
    def sums_another(self) -> bool:
        """Whether it is the running total of another column, or of its shares."""
        return len(self.numbers) > 2 and any(
            proportional(self.numbers, list(accumulate(other.numbers)))
            and not proportional(self.numbers, other.numbers)
            for other in self.layout.columns
            if not other.is_constant
        )

    @cached_property
    def phrases(self) -> list[list[str]]:
        """The words of each cell that contains a space, which another cut would split."""
        may_part = self.layout.body.delimiter in _WEAK_DELIMITERS and not self.is_value
        return [cell[:200].split(" ") for cell in self.cells if may_part and " " in cell]

    @cached_property
    def swallowed(self) -> list[int]:
        """How many numbers each of `phrases` contains."""
        return [sum(map(_is_numeral, words)) for words in self.phrases]

    @cached_property
    def mostly_swallows(self) -> bool:
        """Whether most cells hold a number beside their text."""
        return 2 * sum(map(bool, self.swallowed)) > len(self.cells)

    @cached_property
    def ends_in_tags(self) -> bool:
        """Whether each cell is a distinct word and one of a few tags, such as "run VERB"."""
        is_formatted = self.layout.body.delimiter == ""  # its fields may hold spaces too
        phrases = map(str.split, self.cells) if is_formatted else self.phrases
        pairs = [words for words in phrases if len(words) == 2]
        firsts, lasts = ({words[k] for words in pairs} for k in (0, 1))
        return len(firsts) == len(self.cells) > 2 * len(lasts)

    @cached_property
    def has_inner_mark(self) -> bool:
        """Whether a number such as "1,5" or "1 234" could be two."""
        delimiter = self.layout.body.delimiter
        may_part = delimiter in _WEAK_DELIMITERS and delimiter != "," and self.is_value
        has_mark = any(re.search(r"\d[, _]\d", cell) for cell in self.cells)
        return may_part and has_mark and not self.layout.hints.decimal


class Reading(NamedTuple):
    """One complete interpretation of a file. With no symbol column, the symbols are 0 to n-1."""

    layout: Layout
    symbol: Column | None
    value: Column

    @property
    def others(self) -> list[Column]:
        """The columns that it leaves unused."""
        return [c for c in self.layout.columns if c not in self[1:] and not c.is_empty]

    @property
    def value_option(self) -> str:
        """The option that picks its values."""
        name, body = self.value.name, self.layout.body
        is_handy = name.isalnum() and not name.isdecimal() and (body.names or []).count(name) == 1
        return f"weight_{body.axis}={name if is_handy else self.value.k + 1}"


class Table(NamedTuple):
    """The symbols and values that a reading extracts."""

    symbols: Any
    values: list[Any]
    notes: list[str]
    name: str = ""  # the heading of the values
