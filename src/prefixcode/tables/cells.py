"""Splitting lines at a known delimiter, with the quoting and the slips of real files."""

import re
from collections.abc import Iterator
from itertools import repeat

from .grid import Grid, Quoted, check_size, is_blank, sample_of
from .numbers import is_number

_MAX_LINES_IN_A_CELL = 100
_RULE = re.compile(r"[-=+|: ]*[-=]{3}[-=+|: ]*")


def is_rule(line: str) -> bool:
    """Whether a line only underlines a header."""
    return len(line) < 4096 and bool(_RULE.fullmatch(line))


def split_delimited(text: str, lines: list[str], delimiter: str, skip: int) -> Grid:
    """`lines` are those of `text` after the first `skip`."""
    counts = set(map(str.count, lines, repeat(delimiter)))
    is_even = len(counts) == 1 and all(map(str.strip, lines, repeat(delimiter + " ")))
    if is_even and '"' not in text and not any(map(is_rule, lines[:10])):
        # One split of the whole text is several times quicker than one for each line.
        width = counts.pop() + 1
        check_size(len(lines), width)
        cells = delimiter.join(lines).split(delimiter)
        grid = Grid([cells[k::width] for k in range(width)], range(skip + 1, skip + 1 + len(lines)))
    else:
        ends = re.findall(r"\r\n|\n|\r", text)[skip:] if "\r" in text else ["\n"] * len(lines)
        rows = {
            skip + number: row
            for number, row in _rows(lines, ends, delimiter)
            if any(map(str.strip, row))
        }
        _mend_unquoted_delimiter(list(rows.values()), delimiter)
        grid = Grid.of_rows(list(rows.values()), list(rows))
    grid.columns = [_unpadded(column) for column in grid.columns]
    return grid


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of a line. A quote that does not enclose a whole cell is an ordinary character."""
    if '"' not in line:
        return line.split(delimiter)
    cells = []
    pattern = rf'(?: *+"((?:[^"]|"")*+)" *+|(.*?))({re.escape(delimiter)}|\Z)'
    for match in re.finditer(pattern, line, re.DOTALL):
        cells.append(match[2] if match[1] is None else Quoted(match[1].replace('""', '"')))
        if not match[3]:
            break
    return cells


def unquoted_delimiter(row: list[str]) -> int | None:
    """Where a row such as ";;12" has two blank cells that may be the delimiter as a symbol."""
    return next((k for k in range(len(row) - 1) if is_blank(row[k]) and is_blank(row[k + 1])), None)


def _rows(lines: list[str], ends: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of its line. A quoted cell may run over several lines."""
    index = 0
    while index < len(lines):
        first, row = index, split_line(lines[index], delimiter)
        if lines[first].count('"') % 2 and _opens_a_cell(lines[first], delimiter):
            later = range(first + 1, min(first + _MAX_LINES_IN_A_CELL, len(lines)))
            last = next((k for k in later if lines[k].count('"') % 2), first)
            record = "".join(lines[k] + ends[k] for k in range(first, last)) + lines[last]
            joined = split_line(record, delimiter)
            if all(type(cell) is Quoted or not set(cell) & set("\r\n") for cell in joined):
                row, index = joined, last
        index += 1
        if first >= 10 or not is_rule(lines[first]):
            yield first + 1, row


def _opens_a_cell(line: str, delimiter: str) -> bool:
    """Whether an odd quote starts a long cell, as opposed to being a symbol in a whole row."""
    has_opening = any(cell.lstrip(" ").startswith('"') for cell in line.split(delimiter))
    return has_opening and not any(map(is_number, line.rpartition('"')[2].split(delimiter)[1:]))


def _mend_unquoted_delimiter(rows: list[list[str]], delimiter: str) -> None:
    """The delimiter is the symbol of a row that alone is one cell too wide."""
    widths = list(map(len, rows))
    widest = max(widths, default=0)
    if widths.count(widest) == 1 and widest - 1 in widths:
        row = rows[widths.index(widest)]
        if any(map(is_number, row)) and (k := unquoted_delimiter(row)) is not None:
            row[k : k + 2] = [Quoted(delimiter)]


def _unpadded(column: list[str]) -> list[str]:
    """Strip the spaces that a whole column has, for looks. Other spaces belong to the symbols."""
    cells = [column[i] for i in sample_of(len(column))]
    plain = [cell for cell in cells if not is_blank(cell) and type(cell) is not Quoted]
    body = plain[1:] if len(plain) > 2 else plain
    is_aligned = len(body) > 2 and len(set(map(len, body))) == 1
    for strip in (str.lstrip, str.rstrip):
        padded = sum(strip(cell, " ") != cell for cell in body)
        if padded and padded >= (0.5 if is_aligned else 0.9) * len(body):
            column = [c if type(c) is Quoted else strip(c, " ") or c[:1] for c in column]
    return column
