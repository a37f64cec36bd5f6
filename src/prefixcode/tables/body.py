"""Separating a grid's data rows, its body, from its title, header and footnotes."""

import re
from dataclasses import replace
from typing import Any

from ..errors import PrefixCodeError, quoted
from .grid import Grid, Hints, Skipped, Sought, ends, is_blank
from .names import CAPTION, MISSING, SYMBOL, TOTAL, is_aside, is_named
from .numbers import is_number

_MAX_ROWS_ABOVE = 30
_PANDAS_FOOTER = re.compile(r"(.*, )?dtype:\s\w+")
_PANDAS_GAP = re.compile(r"Length:? \d+,? dtype|^\[\d+ rows x")


def value_columns(grid: Grid, sought: Sought) -> list[int]:
    """The indices of the columns that mostly hold values, judged on rows that have any."""
    rows = _rows_with_values(grid, sought)
    columns = ([c for c in cells if c and not is_blank(c)] for cells in zip(*rows, strict=True))
    return [k for k, c in enumerate(columns) if c and 2 * sum(map(sought.is_value, c)) >= len(c)]


def _rows_with_values(grid: Grid, sought: Sought) -> list[tuple[Any, ...]]:
    rows = zip(*map(ends, grid.columns), strict=True)
    return [row for row in rows if any(map(sought.is_value, row))]


def skipped(grid: Grid, row: int) -> Skipped:
    """Describe a row that is left out of the body."""
    text = grid.text(row)
    return Skipped(grid.place(row), text, is_aside(text) or is_named(text, TOTAL))


def body_of(grid: Grid, hints: Hints, sought: Sought) -> Grid | None:
    """The data rows, with the header in `names`. None if there are no data rows."""
    if grid.is_typed or grid.names:
        return grid
    top = _Top(grid, hints, sought)
    top.refuse_an_empty_column()
    if not any(top.is_data):
        return None
    if _PANDAS_GAP.search(grid.text(-1)):
        raise PrefixCodeError("pandas truncated this printed table; save it with to_csv()")
    if (header := top.header()) is None:
        is_series = _PANDAS_FOOTER.fullmatch(
            grid.text(-1)
        )  # the name of its index is printed above
        start = 0
        while not top.is_data[start] and (is_series or top.is_remark[start]):
            start += 1
    else:
        start, names = header + 1, [cell.strip() for cell in top.rows[header]]
        if not names[0] and top.names_the_index(start):
            start, names[0] = start + 1, top.rows[start][0]
        is_known = hints.header or any(sought.names(n) or is_named(n, SYMBOL) for n in names)
        notes = () if is_known else (f"treated {grid.place(header)} as the header",)
        grid = replace(grid, names=names, notes=grid.notes + notes)
    stop = len(grid)
    while stop > start + 1 and top.is_footnote(stop - 1):
        stop -= 1
    rest = (*range(start if header is None else header), *range(stop, len(grid)))
    body = replace(grid, skipped=grid.skipped + tuple(skipped(grid, i) for i in rest))
    return body.cut_to(slice(start, stop)) if start < stop else None


class _Top:
    """Classifies the first rows of a grid as data, remarks (titles and comments) or the header."""

    def __init__(self, grid: Grid, hints: Hints, sought: Sought) -> None:
        self.grid, self.hints, self.sought = grid, hints, sought
        self.rows = [grid.row(i) for i in range(min(len(grid), _MAX_ROWS_ABOVE))]
        self.values = value_columns(grid, sought)
        self.is_data = [
            any(sought.is_value(row[k]) for k in self.values) and not self._is_aside(i)
            for i, row in enumerate(self.rows)
        ]
        # The maximum number of words, and of characters, in a symbol.
        rows = [row for row in _rows_with_values(grid, sought) if not is_aside(" ".join(row))]
        labels = ["x", *(cell for row in rows for cell in row if not sought.is_value(cell))]
        self.words, self.letters = max(len(c.split()) for c in labels), max(map(len, labels))
        self.is_remark = [False] * len(self.rows)
        for i, row in enumerate(self.rows[: self.is_data.index(True) if any(self.is_data) else 0]):
            if grid.delimiter == "," and len(row) > 1 and row[1][:1] == " " != rows[-1][1][:1]:
                row[:] = [",".join(row)] + [""] * (len(row) - 1)  # undo a split at a prose comma
            is_set_apart = grid.is_set_apart(i) and (
                grid.text(i).count(" ") > 1 or (not any(row[1:]) and len(row[0]) > self.letters)
            )
            self.is_remark[i] = is_set_apart or self._is_aside(i) or self._is_wordy(row)

    def _is_aside(self, i: int) -> bool:
        return self.hints.total is not False and is_aside(self.grid.text(i))

    def _is_wordy(self, row: list[Any]) -> bool:
        """Whether a row with no value looks like prose: long for a symbol, or punctuated."""
        if any(cell.strip().casefold() in MISSING for cell in row[1:]):
            return False
        text = " ".join(cell.strip() for cell in row if not is_blank(cell))
        most_words = self.words + (len(text.split()) == 2 and self.letters > 1)
        return (
            max(len(cell.split()) for cell in row) > most_words
            or len(row[0]) > 2 * self.letters + 4
            or bool(re.search(r"\w\w[,:] \w|^(# |//|```)", text))
        )

    def names_the_index(self, i: int) -> bool:
        """Whether row `i` is the name of a pandas index, which is printed under the header."""
        if self.is_data[i : i + 1] != [False]:
            return False
        label, *rest = self.rows[i]
        return not any(rest) and not re.match(r" *\d", label)

    def is_footnote(self, i: int) -> bool:
        """Whether row `i` is a footnote. A lone word is more likely a symbol with no weight."""
        row = self.grid.row(i)
        if self._is_aside(i) or _PANDAS_FOOTER.fullmatch(self.grid.text(i)):
            return True
        is_phrase = " " in row[0].strip() or row[0] == "```"
        return is_phrase and self._is_wordy(row) and not any(map(self.sought.is_value, row))

    def refuse_an_empty_column(self) -> None:
        """Raise if a headed column is empty, so that a stray number is not read as a weight."""
        for name, *cells in map(ends, self.grid.columns):
            is_headed = len(name) > 1 and (self.sought.names(name) or name in SYMBOL)
            if is_headed and not self.is_data[0] and all(map(is_blank, cells)):
                raise PrefixCodeError(f"the column {quoted(name)} is empty")

    def header(self) -> int | None:
        """The header row: one that matches an option or names the values, or the first to fit."""
        if self.hints.header is False:
            return None
        first = self.is_data.index(True)
        for i, row in enumerate(self.rows[: first + 4]):
            # A title may hold a number, but only a header that is beyond doubt may follow it.
            is_sure = i <= first or (
                any(is_named(c, SYMBOL) for c in row) and any(self.is_data[i:])
            )
            is_last = not (i + 1 < first and self._names_values(i + 1))
            is_named_so = self._is_asked(row) or (self._names_values(i) and not self.is_data[i])
            if is_named_so and is_sure and is_last:
                return i
        if self.hints.header and not any(map(self._fits, range(first))):
            return first if all(map(self._is_aside, range(first))) else first - 1
        if _is_series_header(self.rows[first]):
            return first
        # Whatever follows the header is a row of the body, and must have its weight.
        fitting = list(filter(self._fits, range(first)))
        return next((i for i in fitting if i == fitting[-1] or not self.is_remark[i]), None)

    def _is_asked(self, row: list[Any]) -> bool:
        asked = {self.hints.weight_column, self.hints.weight_row, self.hints.symbol_column}
        return any(c.strip() in asked and (len(c) > 3 or not is_number(c)) for c in row)

    def _names_values(self, i: int) -> bool:
        headings = (self.rows[i][k] for k in self.values)
        return any(map(self.sought.names, headings)) and not self._is_title(i)

    def _is_title(self, i: int) -> bool:
        """Whether row `i` is a title: a caption, a lone cell, or a phrase split at its comma."""
        label, *rest = self.rows[i]
        if CAPTION.match(label) or (self._is_aside(i) and any(map(is_number, rest))):
            return True
        if label == "#" and self.grid.delimiter == " " and 0 not in self.values:
            return True  # a comment, since there is no index for it to head
        return self.is_remark[i] and bool(rest) and (not any(rest) or label.endswith(","))

    def _fits(self, i: int) -> bool:
        """Whether row `i` has a heading above the values, and not a missing or mistyped number."""
        text = self.rows[i][self.values[-1]].strip().casefold()
        is_numeric = re.match(r"[-+−<>~≈$€£]?[.,]?\d(?!-?[^\W\d]{3})", text)
        return not (text in ("", *MISSING) or is_numeric or self._is_title(i))


def _is_series_header(row: list[Any]) -> bool:
    """Whether the row is 0, 1, 2, ..., as pandas heads unnamed columns."""
    names = list(filter(None, row[1:]))
    return is_blank(row[0]) and names == list(map(str, range(max(1, len(names)))))
