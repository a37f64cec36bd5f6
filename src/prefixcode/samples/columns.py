"""Reading messages from a table's column. Unlike weights, cells are kept exactly, with spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from typing import Any, TypeAlias

from ..errors import PrefixCodeError, quoted
from ..limits import MAX_LINE_CHARACTERS
from ..support.notes import Note
from ..tables.decoding import decode
from ..tables.grid import Grid, Hints
from ..tables.numbers import is_error
from ..tables.workbook import SIGNATURES, split_workbook
from .message import LayoutQuestion, Message, as_utf8, note_skipped

_TOP_ROWS = 20  # the rows that are searched for a header
_SAMPLE_ROWS = 200

_Rows: TypeAlias = dict[int, list[str]]  # the cells of each row, by its line number


def column_messages(data: bytes, hints: Hints, column: str | None, is_tsv: bool) -> list[Message]:
    """Read `column`, a heading or a number from 1. It is optional if there is only one."""
    if is_workbook := data.startswith(SIGNATURES):
        grid = split_workbook(data, hints)
    else:
        with _long_cells():
            grid = _split(decode(data, hints), hints, column, is_tsv)
    if not len(grid):
        return []
    if hints.header is not False:
        grid = _below_header(grid, column, hints)
    filled = [k for k, cells in enumerate(grid.columns) if any(cells)]
    if (index := grid.find(column)) is None and len(filled) > 1:
        raise LayoutQuestion(f"there are several columns: {grid.listing(filled)}", "column")
    cells = grid.columns[max(filled, default=0) if index is None else index]
    return [_message(cell, grid.place(row), is_workbook) for row, cell in enumerate(cells)]


def _message(cell: str, place: str, is_workbook: bool) -> Message:
    if is_workbook and cell.startswith("#") and is_error(cell):
        return Message(place, b"", "cells with errors")
    return Message(place, as_utf8(cell, place), "empty cells")


@contextmanager
def _long_cells() -> Iterator[None]:
    """Raise the csv module's process-wide limit on a cell, by default 131,072 characters."""
    before = csv.field_size_limit(MAX_LINE_CHARACTERS)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def _below_header(grid: Grid, column: str | None, hints: Hints) -> Grid:
    """Drop the header and all above it. It names the column, or is the first non-title row."""
    top = [[cell.strip() for cell in grid.row(i)] for i in range(min(len(grid), _TOP_ROWS))]
    name = "" if column is None or column.isdecimal() else column.strip().casefold()
    sizes = [len(row) - row.count("") for row in top]
    is_wide = 2 * sum(size > 1 for size in sizes) > len(sizes)
    full = [i for i, size in enumerate(sizes) if size > is_wide]
    # Below the first full row are data, unless the titles above are narrower than the header.
    widest = next(i for i, size in enumerate(sizes) if size == max(sizes))
    named = [i for i in range(widest + 1) if name and name in map(str.casefold, top[i])]
    named = [i for i in named if i in full] or named[-1:]
    if is_wide and full and full[0] > 0 and not top[full[0] - 1][0]:  # above the index of pandas
        full.insert(0, full[0] - 1)
    at = (named or full or [0])[0]
    note_skipped(hints.notes.append, "above the header", list(map(grid.place, range(at))))
    if not named and hints.header is None:
        hints.notes.append(f"treated {grid.place(at)} as a header; --no-header keeps it")
    body = grid.cut_to(slice(at + 1, None))
    body.names = top[at]
    return body


def _split(text: str, hints: Hints, column: str | None, is_tsv: bool) -> Grid:
    """Parse delimited text into cells."""
    mark, skip = hints.delimiter, hints.skip_rows
    if declared := re.match(r'sep=([^"\r\n])[\r\n]', text):  # as Excel writes
        mark, skip = mark or declared[1], max(skip, 1)
    usual = "\t" if is_tsv else ","
    if not mark:
        mark = usual if _is_sole_heading(column, text, skip) else _delimiter_of(text, skip, is_tsv)
        if mark != usual:
            hints.notes.append(f"used {quoted(mark)} as the delimiter; override with --delimiter")
    if len(mark) > 1:
        raise PrefixCodeError(f"the delimiter must be one character, not {quoted(mark)}")
    read = _tsv_rows if mark == "\t" else partial(_csv_rows, mark)
    rows = read(text, skip, hints.notes.append)
    _check_widths(rows)
    return Grid.of_rows(list(rows.values()), list(rows))


def _is_sole_heading(column: str | None, text: str, skip: int) -> bool:
    """Whether the first line is just the column's name, so that there is only one column."""
    if not column:
        return False
    lines = text.split("\n", min(skip, len(text)) + 1)
    return lines[min(skip, len(lines) - 1)].strip(' "\r').casefold() == column.casefold()


def _csv_rows(mark: str, text: str, skip: int, note: Note) -> _Rows:
    """Parse with the usual quoting. A space after every delimiter is not part of the cells."""
    rows = dict(_rows(text, mark, skip))
    later = [cell for row in islice(rows.values(), _SAMPLE_ROWS) for cell in row[1:] if cell]
    if later and all(cell[0] == " " for cell in later):
        rows = dict(_rows(text, mark, skip, skipinitialspace=True))
        note("ignored the spaces after each delimiter")
    return rows


def _tsv_rows(text: str, skip: int, note: Note) -> _Rows:
    """Many TSV files have no quoting, so if it fails, quotes are read as ordinary characters."""
    try:
        rows = _csv_rows("\t", text, skip, note)
        for place, row in rows.items():
            if any("\t" in cell and "\n" in cell for cell in row):
                raise PrefixCodeError(f"the quote in line {place} would join several rows")
    except PrefixCodeError as error:
        rows = dict(_rows(text, "\t", skip, quotechar=None))
        note(f"treated quotes as ordinary characters, since {error}")
    return rows


def _check_widths(rows: _Rows) -> None:
    """Refuse a row with extra cells: an unquoted delimiter would have truncated its message."""
    first = [len(row) for row in islice(rows.values(), _TOP_ROWS)]
    width = next((n for n in first if n > 1), 1) if 2 * first.count(1) < len(first) else 1
    for place, row in rows.items():
        if any(row[width:]):
            problem = f"line {place} has more cells than the {width} of the first row"
            raise LayoutQuestion(problem, "delimiter", "skip_rows")


def _rows(text: str, mark: str, skip: int, **dialect: Any) -> Iterator[tuple[int, list[str]]]:
    """Yield each non-empty row with the number of its first line. `dialect` is csv's."""
    lines, place = islice(io.StringIO(text, newline=""), min(skip, len(text)), None), skip + 1
    reader = csv.reader(lines, delimiter=mark, strict=True, **dialect)
    try:
        for row in reader:
            if any(row):
                yield place, row
            place = skip + reader.line_num + 1
    except csv.Error as error:
        raise PrefixCodeError(f"line {place} is not valid CSV: {error}") from None


def _delimiter_of(text: str, skip: int, is_tsv: bool) -> str:
    """Guess the delimiter: the one that gives the most rows the same number of cells."""
    if is_tsv and "\t" in text:
        return "\t"
    shares = {}
    for mark in ",;\t|":
        widths: Counter[int] = Counter()
        with suppress(PrefixCodeError):
            dialect = {"quotechar": None} if mark == "\t" else {"skipinitialspace": True}
            for _, row in islice(_rows(text, mark, skip, **dialect), _SAMPLE_ROWS):
                widths[len(row)] += 1
        if widths and (commonest := widths.most_common(1)[0])[0] > 1:
            shares[mark] = commonest[1] / widths.total()
    best = [mark for mark in shares if shares[mark] == max(shares.values())]
    if len(best) > 1:
        raise LayoutQuestion("the delimiter is not clear", *(f"delimiter={m}" for m in best))
    return best[0] if best else "\t" if is_tsv else ","
