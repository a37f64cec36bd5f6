"""Choosing the column of symbols and the column of weights."""

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..support.csv_cells import CSV_HEADER
from .grid import Grid, NotATableError, Reading, is_blank
from .layout import numeric_columns
from .names import INDEX, SYMBOL, WEIGHT, is_named, names_weights
from .numbers import is_number, parse_weights


def choose_columns(grid: Grid, reading: Reading) -> tuple[int | None, int]:
    """The positions of the symbols, if there are any, and of the weights."""
    symbol, weight = (find_column(grid, c) for c in (reading.symbol_column, reading.weight_column))
    if symbol is not None and symbol == weight:
        raise PrefixCodeError("the symbols and the weights cannot be the same column")
    if symbol is None and weight is None and is_ours(grid):
        return 0, 1
    if grid.count_first and symbol is None and weight is None:
        return 1, 0

    filled = [
        k for k, column in enumerate(grid.columns) if any(column) or (grid.names and grid.names[k])
    ]
    numeric = numeric_columns(grid)
    if symbol is None:
        symbol = _symbol_column(grid, [k for k in filled if k != weight], numeric, weight, reading)
    if weight is None:
        weight = _weight_column(grid, [k for k in filled if k != symbol], numeric, symbol, reading)
    if len(filled) > 2 and not (reading.symbol_column and reading.weight_column):
        symbols = "" if symbol is None else f"the symbols from {_label(grid, symbol)} and "
        reading.notes.append(f"took {symbols}the weights from {_label(grid, weight)}")
    _refuse_stray_cells(grid, {symbol, weight})
    return symbol, weight


def is_ours(grid: Grid) -> bool:
    """Whether the header is that of our own CSV."""
    return grid.names == CSV_HEADER.split(",")


def find_column(grid: Grid, wanted: str | int | None) -> int | None:
    """A column by its heading, or by its number from 1."""
    if wanted is None:
        return None
    names = grid.names or []
    if isinstance(wanted, str):
        for spell in (str, str.casefold):
            found = [k for k, name in enumerate(names) if spell(name) == spell(wanted.strip())]
            if len(found) > 1:
                raise PrefixCodeError(f"several columns are named {quoted(wanted)}; give a number")
            if found:
                return found[0]
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(grid.columns):
        return int(wanted) - 1
    every = _listing(grid, list(range(len(grid.columns))))
    raise PrefixCodeError(f"there is no column {quoted(wanted)}; the columns are {every}")


def _symbol_column(
    grid: Grid, free: list[int], numeric: list[int], weight: int | None, reading: Reading
) -> int | None:
    named = [
        k for k in free if _is(grid, k, SYMBOL) and not (k in numeric and _is(grid, k, WEIGHT))
    ]
    textual = [k for k in free if k not in numeric and not _is(grid, k, WEIGHT)]
    for candidates in ([k for k in named if k in textual], named, textual):
        if len(candidates) == 1 and (len(free) > 1 or weight is not None):
            return candidates[0]
        if len(candidates) > 1:
            raise _ask(grid, "symbols", candidates, "symbol_column")
    # Numbers for symbols, or no symbols at all.
    others = [k for k in free if not _is(grid, k, WEIGHT)]
    if not others or (len(free) == 1 and weight is None):
        return None
    if len(others) > 1 and (len(free) > 2 or weight is not None):
        others = [k for k in others if not (_is_index(grid, k) and _is(grid, k, INDEX))] or others
    if len(others) == 1:
        return others[0]
    if len(free) > 2 or weight is not None:
        raise _ask(grid, "symbols", others, "symbol_column")
    first, second = ([cell.strip() for cell in map(str, grid.columns[k])] for k in free)
    is_whole = [all(map(str.isdecimal, cells)) for cells in (first, second)]
    if is_whole == [False, True] and all(map(is_number, first)) and len(set(second)) == len(second):
        raise _ask(grid, "symbols", free, "symbol_column")
    if not _is_index(grid, free[0]):
        reading.notes.append(
            f"both columns hold numbers; took {_label(grid, free[0])} for the symbols"
        )
    return free[0]


def _weight_column(
    grid: Grid, free: list[int], numeric: list[int], symbol: int | None, reading: Reading
) -> int:
    named = [k for k in free if _is(grid, k, WEIGHT)]
    candidates = [k for k in free if k in numeric or k in named] or free[:1]
    if not candidates:
        raise NotATableError("found no column of numbers")
    if len(candidates) > 1:
        candidates = (
            named
            or [
                k
                for k in candidates
                if not (_is_index(grid, k) and (_is(grid, k, INDEX) or k < (symbol or 0)))
            ]
            or candidates
        )
    if len(candidates) == 1:
        (only,) = candidates
        if grid.names and grid.names[only] and _is(grid, only, INDEX) and _is_index(grid, only):
            raise OptionNeededError(
                f"{_label(grid, only)} looks like an index, not weights", "weight_column"
            )
        return only
    if (counts := _counts_behind_shares(grid, candidates, reading)) is not None:
        return counts
    raise _ask(grid, "weights", [k for k in free if k in numeric or k in named], "weight_column")


def _counts_behind_shares(grid: Grid, candidates: list[int], reading: Reading) -> int | None:
    """The one column of counts, if the others are the same in per cent or as probabilities."""
    if len(candidates) > 4:
        return None
    try:
        columns = {
            k: parse_weights(grid.columns[k], reading.decimal, grid.delimiter, str)
            for k in candidates
        }
    except PrefixCodeError:
        return None
    whole = [k for k, values in columns.items() if all(type(value) is int for value in values)]
    if len(whole) != 1 or not all(map(any, columns.values())):
        return None
    counts = columns.pop(whole[0])
    for shares in columns.values():
        top_count, top_share = max(counts), max(shares)
        errors = (c * top_share - s * top_count for c, s in zip(counts, shares, strict=True))
        if top_share > 100 or 50 * max(max(e, -e) for e in errors) > top_count * top_share:
            return None
    return whole[0]


def _refuse_stray_cells(grid: Grid, chosen: set[int | None]) -> None:
    """A cell beyond the table's edge means that its row was split in the wrong places."""
    last = len(grid.columns) - 1
    if last in chosen or grid.unit != "line" or (grid.names and grid.names[last]):
        return
    blanks = list(map(is_blank, grid.columns[last]))
    if not all(blanks) and (grid.names or any(blanks)):
        where = grid.place(blanks.index(False))
        raise OptionNeededError(
            f"{where} has more cells than the {'header' if grid.names else 'other rows'}; put "
            "quotes around a cell that holds the delimiter",
            "delimiter",
        )


def _is(grid: Grid, column: int, names: frozenset[str]) -> bool:
    if grid.names is None:
        return False
    if names is WEIGHT:
        return names_weights(grid.names[column])
    return is_named(grid.names[column], names) or (names is INDEX and not grid.names[column])


def _is_index(grid: Grid, column: int) -> bool:
    """Whether the cells count up from 0 or 1. The last may belong to a total."""
    cells = [
        str(cell).strip().rstrip(".") for cell in grid.columns[column][: max(2, len(grid) - 1)]
    ]
    return any(
        cells == list(map(str, range(k, k + len(cells)))) for k in (0, 1) if cells[0] == str(k)
    )


def _label(grid: Grid, column: int) -> str:
    name = grid.names[column] if grid.names else ""
    return f"column {column + 1}" + (f" ({quoted(name)})" if name else "")


def _listing(grid: Grid, columns: list[int]) -> str:
    labels = [_label(grid, k).removeprefix("column ") for k in columns[:12]]
    return ", ".join(labels) + (f" and {len(columns) - 12} more" if len(columns) > 12 else "")


def _ask(grid: Grid, what: str, columns: list[int], option: str) -> OptionNeededError:
    return OptionNeededError(f"the {what} may be in column {_listing(grid, columns)}", option)
