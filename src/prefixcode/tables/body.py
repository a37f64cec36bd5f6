"""Finding the body of a grid among its title, header and footnotes, whichever way it runs."""

import re
from dataclasses import replace
from typing import Any

from ..errors import OptionNeededError, PrefixCodeError, quoted
from .grid import Grid, Hints, Sought, ends, is_blank
from .names import MISSING, SYMBOL, is_named
from .numbers import is_number

_MOST_ROWS_ABOVE = 30
_PANDAS_FOOTER = re.compile(r"(.*, )?dtype:\s\w+")


def value_columns(grid: Grid, sought: Sought) -> list[int]:
    """The columns that mostly hold values, judged on the rows that have any."""
    rows = _rows_with_values(grid, sought)
    columns = ([c for c in cells if c and not is_blank(c)] for cells in zip(*rows, strict=True))
    return [k for k, c in enumerate(columns) if c and 2 * sum(map(sought.is_value, c)) >= len(c)]


def _rows_with_values(grid: Grid, sought: Sought) -> list[tuple[Any, ...]]:
    rows = zip(*map(ends, grid.columns), strict=True)
    return [row for row in rows if any(map(sought.is_value, row))]


def body_of(grid: Grid, hints: Hints, sought: Sought) -> Grid | None:
    """The rows of symbols, with the header in `names`. None if there are no such rows."""
    if grid.is_typed or grid.names:
        return grid
    values, rows = value_columns(grid, sought), _rows_with_values(grid, sought)
    top = [grid.row(i) for i in range(min(len(grid), _MOST_ROWS_ABOVE))]
    is_data = [any(sought.is_value(row[k]) for k in values) for row in top]
    for column in map(
        ends, grid.columns
    ):  # a stray number among the symbols must not pass for the weights
        is_headed = len(column[0]) > 1 and (sought.names(column[0]) or column[0] in SYMBOL)
        if is_headed and not any(is_data[:1]) and all(map(is_blank, column[1:])):
            raise PrefixCodeError(f"the column {quoted(column[0])} is empty")
    if not any(is_data):
        return None
    labels = ["x", *(cell for row in rows for cell in row if not sought.is_value(cell))]
    usual = max(len(cell.split()) for cell in labels), max(map(len, labels))

    remarks = [False] * len(top)
    for i, row in enumerate(top[: is_data.index(True)]):
        is_set_apart = grid.places[i + 1] > grid.places[i] + 1 and len(_text(row).split()) > 2
        if grid.delimiter == "," and len(row) > 1 and row[1][:1] == " " != rows[-1][1][:1]:
            row[:] = [",".join(row)] + [""] * (len(row) - 1)  # it was cut at a comma of its own
        remarks[i] = is_set_apart or _is_remark(row, usual)
    start, stop, notes = 0, len(grid), []
    if (header := _find_header(top, is_data, values, remarks, hints, sought)) is not None:
        start, names = header + 1, [cell.strip() for cell in top[header]]
        if not (hints.header or any(sought.names(n) or is_named(n, SYMBOL) for n in names)):
            notes.append(f"took {grid.place(header)} for the header")
        if not (names[0] or is_data[start : start + 1] != [False] or any(top[start][1:])):
            start, names[0] = start + 1, top[start][0]  # pandas gives its index's name a line
        grid = replace(grid, names=names)
    else:
        is_series = _PANDAS_FOOTER.fullmatch(_text(grid.row(-1)))  # its index's name stands above
        while not is_data[start] and (is_series or remarks[start]):
            start += 1
        if hints.header is None:
            grid = replace(grid, question=_doubt_about_first_row(grid, start, hints))
    if re.search(r"Length:? \d+,? dtype|^\[\d+ rows x", _text(grid.row(-1))):
        raise PrefixCodeError("pandas left rows out of this print; save the table with to_csv()")
    while stop > start + 1 and _is_footnote(grid.row(stop - 1), usual, sought):
        stop -= 1
    for i in (*range(start if header is None else header), *range(stop, len(grid))):
        notes.append(f"skipped {grid.place(i)}, {quoted(_text(grid.row(i)))}")
    return grid.cut_to(slice(start, stop), *notes) if start < stop else None


def _text(row: list[Any]) -> str:
    return " ".join(cell.strip() for cell in row if not is_blank(cell))


def _find_header(
    rows: list[list[Any]],
    is_data: list[bool],
    values: list[int],
    remarks: list[bool],
    hints: Hints,
    sought: Sought,
) -> int | None:
    if hints.header is False:
        return None
    first = is_data.index(True)
    asked = {hints.weight_column, hints.weight_row, hints.symbol_column}
    # One cell, or a phrase that was cut at its comma, is a title whatever its words.
    titles = [
        r and len(row) > 1 and (not any(row[1:]) or row[0][-1:] == ",")
        for row, r in zip(rows, remarks, strict=True)
    ]
    named = [
        any(sought.names(row[k]) for k in values) and not title
        for row, title in zip(rows, titles, strict=True)
    ]
    for i, row in enumerate(rows[: first + 4]):
        is_asked = any(c.strip() in asked and (len(c) > 3 or not is_number(c)) for c in row)
        # A title may hold a number, but only a header that is beyond doubt may follow it.
        is_sure = i <= first or (any(is_named(c, SYMBOL) for c in row) and any(is_data[i:]))
        is_last = not (i + 1 < first and named[i + 1])
        if (is_asked or (named[i] and not is_data[i])) and is_sure and is_last:
            return i
    if first == 0:
        return 0 if hints.header or rows[0] == ["", "0"] else None  # as pandas writes a Series
    # Whatever follows the header is a row of the body, and must have its weight.
    full = [i for i in range(first) if _is_heading(rows[i][values[-1]]) and not titles[i]]
    fitting = (i for i in full if i == full[-1] or not remarks[i])
    return next(fitting, first - 1 if hints.header else None)


def _is_heading(cell: str) -> bool:
    """As opposed to a weight that is missing or mistyped."""
    text = cell.strip().casefold()
    return text not in ("", *MISSING) and not re.match(
        r"[-+−<>~≈$€£]?[.,]?\d(?!-?[^\W\d]{3})", text
    )


def _is_remark(row: list[Any], usual: tuple[int, int]) -> bool:
    """Whether a row with no value is unlike the symbols, which have `usual` words and letters."""
    if any(cell.strip().casefold() in MISSING for cell in row[1:]):
        return False
    text, (words, longest) = _text(row), usual
    is_wordy = max(len(c.split()) for c in row) > words + (len(text.split()) == 2 and longest > 1)
    is_wordy |= bool(re.search(r"\w\w[,:] \w", text))
    return is_wordy or len(row[0]) > 2 * longest + 4 or text.startswith(("# ", "//", "```"))


def _is_footnote(row: list[Any], usual: tuple[int, int], sought: Sought) -> bool:
    """A lone word at the end is more likely a symbol that lacks its weight."""
    if any(map(sought.is_value, row)):
        return bool(re.match(r"(Source|Note|Quelle|Fuente|Источник)s?: ", row[0]))
    is_phrase = " " in row[0].strip() or row[0] == "```"
    return (is_phrase and _is_remark(row, usual)) or bool(_PANDAS_FOOTER.fullmatch(_text(row)))


def _doubt_about_first_row(grid: Grid, row: int, hints: Hints) -> OptionNeededError | None:
    """Rows such as "Country, 2020", "Table 1" and "Counts of 2024" only look like a symbol's."""
    label, *numbers = (cell.strip() for cell in grid.row(row))
    if not numbers or row + 1 == len(grid):
        return None
    later = grid.columns[0][row + 1 : row + 200]
    is_title = " " in label and len(later) > 2 and " " not in "".join(later)
    if is_title and grid.delimiter == " " and not hints.delimiter and is_number(numbers[-1]):
        problem = f"{grid.place(row)}: {quoted(_text(grid.row(row)))} may be a title or a row"
        return OptionNeededError(problem, f"skip_rows={grid.places[row]}", "header=False")
    is_name = label.casefold() in SYMBOL or (len(label) > 3 and label[0].isupper())
    is_year = all(re.fullmatch(r"19[5-9]\d|20[0-4]\d", number) for number in numbers)
    is_set_apart = grid.places[row + 1] > grid.places[row] + 1
    is_caption = (
        label in ("Table", "Tabelle", "Tableau", "Tabla", "Таблица") and len(numbers[0]) < 3
    )
    if is_caption or (is_name and (is_year or is_set_apart)):
        problem = f"{grid.place(row)} may be a heading or a symbol"
        return OptionNeededError(problem, "header=True", "header=False")
    return None


def turned(grid: Grid) -> Grid | None:
    """A wide grid with its rows as columns, for symbols that run across the top."""
    if not (full := grid.full_rows()):
        return None
    rest = (i for i in range(len(grid)) if i not in full)
    notes = [f"skipped {grid.place(i)}, {quoted(_text(grid.row(i)))}" for i in rest]
    notes += ["read the symbols across the top"] * (len(full) > 1)
    across = Grid(list(map(grid.row, full)), range(1, len(grid.columns) + 1), "column")
    across.delimiter, across.notes = grid.delimiter, (*grid.notes, *notes)
    if len(full) > 1 and across.columns[0][0].strip().casefold() in ("year", "id"):
        across = replace(across.cut_to(slice(1, None)), names=across.row(0))
    return across


def unfolded(body: Grid, sought: Sought) -> Grid | None:
    """A table that was printed as several alike, side by side, with those one under another."""
    values = set(value_columns(body, sought))
    used = [k for k, column in enumerate(body.sampled().columns) if not all(map(is_blank, column))]
    kinds = [(k in values, body.names and re.sub(r"\.\d$", "", body.names[k])) for k in used]
    fitting = (n for n in range(2, min(9, len(used))) if kinds == kinds[:n] * (len(used) // n))
    if not (width := next(fitting, 0)) or kinds[: width - 1] == kinds[1:width]:
        return None
    parts = [used[k : k + width] for k in range(0, len(used), width)]
    rows = [
        (n, [body.columns[k][i] for k in part]) for part in parts for i, n in enumerate(body.places)
    ]
    rows = [(n, row) for n, row in rows if not all(map(is_blank, row))]
    # Without a header, a column of tags could pass for more symbols.
    texts = [[c for k in part if k not in values for c in body.columns[k] if c] for part in parts]
    cases = {frozenset(cell.isupper() for cell in text if cell.isalpha()) for text in texts}
    if not body.names and (len(cases - {frozenset()}) > 1 or len(set(texts[-1])) < len(texts[-1])):
        return None
    return replace(
        body,
        columns=Grid.of_rows([row for _, row in rows], ()).columns,
        places=[n for n, _ in rows],
        names=body.names and [body.names[k] for k in parts[0]],
        notes=(*body.notes, f"read {len(parts)} groups of columns as one table"),
    )
