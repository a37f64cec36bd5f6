"""Finding the body of a table among its title, header and footnotes."""

import re
from itertools import islice
from typing import Any

from ..errors import OptionNeededError, PrefixCodeError, quoted
from .grid import Grid, NotATableError, Reading, is_blank
from .names import MISSING, SYMBOL, WEIGHT, is_named, names_weights
from .numbers import is_number

_MOST_ROWS_ABOVE = 30


def numeric_columns(grid: Grid) -> list[int]:
    """The columns that mostly hold numbers, judged on the rows that have any."""
    rows = [row for row in map(grid.row, grid.sample()) if any(map(is_number, row))]
    numeric = []
    for k in range(len(grid.columns)):
        cells = [row[k] for row in rows if not is_blank(row[k]) and row[k] is not None]
        if cells and 2 * sum(map(is_number, cells)) >= len(cells):
            numeric.append(k)
    return numeric


def isolate_body(grid: Grid, reading: Reading) -> None:
    """Leave only the rows of symbols in the grid, and its header in `names`."""
    while grid.columns and not any(grid.columns[-1]):
        grid.columns.pop()
    _refuse_without_weights(grid)
    if _turn_if_across(grid, reading) or (grid.count_first and not reading.header):
        return
    numeric = numeric_columns(grid)
    rows = [grid.row(i) for i in range(min(len(grid), _MOST_ROWS_ABOVE))]
    is_data = [any(is_number(row[k]) for k in numeric) for row in rows]
    if not any(is_data):
        raise NotATableError(f"found no number in the first {len(rows)} rows")

    body = [grid.row(i) for i in grid.sample() if i >= is_data.index(True)]
    labels = [cell for row in body if any(map(is_number, row)) for cell in row]
    header = _find_header(rows, is_data, numeric, labels, reading)
    if header is not None:
        grid.names, above = [cell.strip() for cell in rows[header]], header
        is_known = any(names_weights(name) or is_named(name, SYMBOL) for name in grid.names)
        if not (is_known or reading.header):
            reading.notes.append(f"took {grid.place(header)} for the header")
    else:
        above = 0
        while not is_data[above] and _is_remark(rows[above], labels):
            above += 1
        if reading.header is None and _may_be_heading(grid, above):
            raise OptionNeededError(f"{grid.place(above)} may be a heading or a symbol", "header")
    stop = len(grid)
    while stop > above + 1 and _is_footnote(grid.row(stop - 1), labels):
        stop -= 1
    for i in (*range(above), *range(stop, len(grid))):
        text = " ".join(cell for cell in grid.row(i) if cell)
        reading.notes.append(f"skipped {grid.place(i)}, {quoted(text)}")
    grid.keep_rows(above + (header is not None), stop)
    if not len(grid):
        raise PrefixCodeError("the table has a header and no rows")


def _refuse_without_weights(grid: Grid) -> None:
    """A stray number among the symbols must not pass for a column of weights."""
    for column in grid.columns:
        is_headed = len(column) > 1 and is_named(column[0], WEIGHT)
        if is_headed and all(map(is_blank, islice(column, 1, None))):
            raise PrefixCodeError(f"the column {quoted(column[0])} is empty")
    sample = grid.sample()
    numbered = sum(any(map(is_number, grid.row(i))) for i in sample)
    if not numbered or (len(grid.columns) == 1 and 2 * numbered < len(sample) - 1):
        raise NotATableError("found no column of numbers")


def _find_header(
    rows: list[list[Any]],
    is_data: list[bool],
    numeric: list[int],
    labels: list[str],
    reading: Reading,
) -> int | None:
    if reading.header is False:
        return None
    first_data = is_data.index(True)
    asked = {
        name for name in (reading.weight_column, reading.symbol_column) if isinstance(name, str)
    }
    for i, row in enumerate(rows[: first_data + 4]):
        is_asked = any(
            cell.strip() in asked and (len(cell) > 3 or not is_number(cell)) for cell in row
        )
        has_names = not is_data[i] and any(names_weights(row[k]) for k in numeric)
        # A title may hold a number, but only a header that is beyond doubt may follow it.
        is_sure = i <= first_data or (any(is_named(c, SYMBOL) for c in row) and any(is_data[i:]))
        if (is_asked or has_names) and is_sure:
            later = rows[i + 1] if i + 1 < first_data else []
            if not (later and any(is_named(later[k], WEIGHT) for k in numeric)):
                return i
    if first_data == 0:
        return 0 if reading.header or rows[0] == ["", "0"] else None  # as pandas writes a Series
    # Whatever follows the header is a row of the body, and must have its weight.
    full = [i for i in range(first_data) if _is_heading(rows[i][numeric[-1]])]
    for i in full:
        if i == full[-1] or not _is_remark(rows[i], labels):
            return i
    return first_data - 1 if reading.header else None


def _is_heading(cell: str) -> bool:
    """As opposed to a weight that is missing or mistyped."""
    text = cell.strip().casefold()
    return (
        bool(text)
        and text not in MISSING
        and not re.fullmatch(r"#[a-z/0]+[!?]|#n/a", text)  # a spreadsheet's error
        and not re.match(r"[-+−<>~≈$€£]?[.,]?\d(?!-?[^\W\d]{3})", text)
    )


def _is_remark(row: list[Any], body_cells: list[str]) -> bool:
    """Whether a row with no number is a title or a footnote, and not a symbol with no weight."""
    text = " ".join(cell.strip() for cell in row if not is_blank(cell))
    if any(cell.strip().casefold() in MISSING for cell in row[1:]):
        return False
    words = max(len(cell.split()) for cell in [*body_cells, "x"] if not is_number(cell))
    longest = max(len(cell) for cell in [*body_cells, "x"] if not is_number(cell))
    most_words = max(len(cell.split()) for cell in row)
    is_odd = (
        most_words > words + (len(text.split()) == 2 and longest > 1)
        or len(row[0]) > 2 * longest + 4
    )
    return is_odd or text.startswith(("# ", "//", "```"))


def _is_footnote(row: list[Any], body_cells: list[str]) -> bool:
    """A lone word at the end is more likely a symbol that lacks its weight."""
    if any(map(is_number, row)):
        return bool(re.match(r"(Source|Note|Quelle|Fuente|Источник)s?: ", row[0]))
    return (" " in row[0].strip() or row[0] == "```") and _is_remark(row, body_cells)


def _may_be_heading(grid: Grid, row: int) -> bool:
    """Whether a first row such as "Country, 2020" or "Table 1" only looks like a symbol's."""
    label, *numbers = (cell.strip() for cell in grid.row(row))
    if not numbers or row + 1 == len(grid):
        return False
    is_name = label.casefold() in SYMBOL or (len(label) > 3 and label[0].isupper())
    is_year = all(re.fullmatch(r"19[5-9]\d|20[0-4]\d", number) for number in numbers)
    is_set_apart = grid.places[row + 1] > grid.places[row] + 1
    is_caption = (
        label in ("Table", "Tabelle", "Tableau", "Tabla", "Таблица") and len(numbers[0]) < 3
    )
    return is_caption or (is_name and (is_year or is_set_apart))


def _turn_if_across(grid: Grid, reading: Reading) -> bool:
    """Turn a table that has its symbols across the top, or is one row of weights."""
    if len(grid) > 5 or len(grid.columns) < 2 or reading.weight_column or reading.symbol_column:
        return False
    filled = [i for i in range(len(grid)) if sum(cell != "" for cell in grid.row(i)) > 1]
    if filled[-1:] != [len(grid) - 1] or len(filled) > 2 or grid.count_first:
        return False
    top, bottom = grid.row(filled[0]), grid.row(filled[-1])
    if len(grid) == 1 and all(map(is_number, bottom)):
        grid.columns, grid.names = [bottom], ["weight"]
    elif len(filled) == 2 and any(map(is_number, bottom)):
        has_labels = (
            len(top) > 2
            and bottom[0] != ""
            and (not is_number(bottom[0]) or top[0].casefold() in ("year", "id"))
        )
        symbols, weights = top[has_labels:], bottom[has_labels:]
        is_header = any(is_named(cell, WEIGHT | SYMBOL) and len(cell) > 1 for cell in symbols)
        is_labelled = has_labels and len(bottom[0]) > 1 and names_weights(bottom[0])
        is_upright = len(top) <= 4 and (
            is_header or (any(map(is_number, symbols)) and not is_labelled)
        )
        if is_upright or not all(is_number(cell) or is_blank(cell) for cell in weights):
            return False
        if has_labels and not (is_named(bottom[0], WEIGHT) or len(top) > 3):
            return False
        grid.columns, grid.names = [symbols, weights], ["symbol", "weight"]
        reading.notes.append("read the symbols across the top")
    else:
        return False
    first = 1 + len(top) - len(grid.columns[0])
    grid.places, grid.unit = range(first, len(top) + 1), "column"
    return True
