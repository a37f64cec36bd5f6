"""Splitting lines at a known delimiter, tolerating the quoting mistakes of real files."""

import re
from collections.abc import Iterator, Sequence
from itertools import repeat

from .grid import Grid, Quoted, check_size, ends, is_blank
from .literals import STRING, string_of
from .names import TOTAL, is_aside, is_named
from .numbers import is_number

_MAX_LINES_IN_A_CELL = 100


def split_delimited(delimiter: str, text: str, lines: list[str], places: Sequence[int]) -> Grid:
    """Split `lines`, which are all or a sample of those in `text`, and have these line numbers."""
    counts = set(map(str.count, lines, repeat(delimiter)))
    is_even = len(counts) == 1 and all(map(str.strip, lines, repeat(delimiter + " ")))
    if is_even and len(delimiter) == 1 and '"' not in text:
        # One split of the whole text is several times quicker than one for each line.
        width = counts.pop() + 1
        check_size(len(lines), width)
        cells = delimiter.join(lines).split(delimiter)
        return Grid([cells[k::width] for k in range(width)], places)
    breaks = re.findall(r"\r\n|\n|\r", text) if "\r" in text and '"' in text else []
    rows = {
        n: row for n, row in _rows(lines, places, breaks, delimiter) if any(map(str.strip, row))
    }
    _repair_widths(list(rows.values()), delimiter)
    grid = Grid.of_rows(list(rows.values()), list(rows))
    if delimiter == "\t":
        for column in grid.columns:
            _restore_literal_quotes(column)
    return grid


def _repair_widths(rows: list[list[str]], delimiter: str) -> None:
    """Fix, in place, two known causes of a row with the wrong number of cells."""
    widths = list(map(len, rows))
    widest = max(widths, default=0)
    # If only a row such as ";;12" is one cell too wide, its symbol is the delimiter itself.
    if widths.count(widest) == 1 and widest - 1 in widths:
        row = rows[widths.index(widest)]
        pairs = [k for k in range(widest - 1) if is_blank(row[k]) and is_blank(row[k + 1])]
        if pairs and any(map(is_number, row)):
            row[pairs[0] : pairs[0] + 2] = [Quoted(delimiter)]
    # R writes no heading for the row names, so its header is one cell short.
    first = rows[0] if rows else []
    is_one_short = len(first) == widest - 1 > 0 and widths.count(widest) == len(rows) - 1
    if is_one_short and _all_quoted(first):
        first.insert(0, "")


def _restore_literal_quotes(cells: list[str]) -> None:
    """If a column has both ( and "(", as a list of tokens may, its quotes belong to the symbols."""
    plain = {cell for cell in cells if type(cell) is not Quoted and not is_number(cell)}
    if any(type(cell) is Quoted and cell in plain for cell in cells):
        cells[:] = (
            Quoted('"' + c.replace('"', '""') + '"') if type(c) is Quoted else c for c in cells
        )


def _all_quoted(cells: list[str]) -> bool:
    return all(type(cell) is Quoted for cell in cells)


def _split_line(line: str, delimiter: str) -> list[str]:
    """Split one line. A quote that does not enclose a whole cell is an ordinary character."""
    if '"' not in line and not line.startswith(f"'{delimiter}'"):
        return line.split(delimiter)
    cells, mark = [], re.escape(delimiter)
    for match in re.finditer(
        rf"""(?: *+"((?:[^"]|"")*+)" *+|(^'{mark}'|.*?))({mark}|\Z)""", line, re.S
    ):
        cells.append(match[2] if match[1] is None else Quoted(match[1].replace('""', '"')))
        if not match[3]:
            break
    return cells


def _rows(
    lines: list[str], places: Sequence[int], breaks: list[str], delimiter: str
) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of its line. A quoted cell may run over several lines."""
    index = 0
    while index < len(lines):
        first, row = index, _split_line(lines[index], delimiter)
        if lines[first].count('"') % 2 and _opens_a_cell(lines[first], delimiter):
            later = range(first + 1, min(first + _MAX_LINES_IN_A_CELL, len(lines)))
            last = next((k for k in later if lines[k].count('"') % 2), first)
            parts = (
                lines[k] + (breaks[places[k] - 1] if breaks else "\n") for k in range(first, last)
            )
            joined = _split_line("".join(parts) + lines[last], delimiter)
            if all(type(cell) is Quoted or not set(cell) & set("\r\n") for cell in joined):
                row, index = joined, last
        index += 1
        yield places[first], row


def _opens_a_cell(line: str, delimiter: str) -> bool:
    """Whether an unmatched quote starts a multi-line cell, and is not itself a symbol."""
    has_opening = any(cell.lstrip(" ").startswith('"') for cell in line.split(delimiter))
    return has_opening and not any(map(is_number, line.rpartition('"')[2].split(delimiter)[1:]))


def strip_padding_and_quotes(grid: Grid) -> None:
    """Remove padding and quotes that a whole column shares. Others are part of the symbols."""
    rows = [row for row in zip(*map(ends, grid.columns), strict=True) if sum(map(bool, row)) > 1]
    rows = [row for row in rows if not is_aside(" ".join(map(str.strip, row)).strip())]
    for k, column in enumerate(grid.columns):
        plain = [row[k] for row in rows if not is_blank(row[k]) and type(row[k]) is not Quoted]
        body = plain[1:] if len(plain) > 2 else plain
        body = body[:-1] if len(body) > 2 and is_named(body[-1], TOTAL) else body
        is_aligned = len(body) > 2 and len(set(map(len, body))) == 1
        for strip in (str.lstrip, str.rstrip):
            padded = sum(strip(cell, " ") != cell for cell in body)
            if padded and padded >= (0.5 if is_aligned else 0.9) * len(body):
                column = [c if type(c) is Quoted else strip(c, " ") or c[:1] for c in column]
        if len(plain) > 1 and all(STRING.fullmatch(cell.strip()) for cell in body):
            column = [string_of(c.strip()) if STRING.fullmatch(c.strip()) else c for c in column]
            grid.notes += (f"read column {k + 1} as strings in quotes",)
        grid.columns[k] = column
