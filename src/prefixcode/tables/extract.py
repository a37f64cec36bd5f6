"""Taking the symbols and the values that a reading points to."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..limits import MAX_SYMBOLS
from ..support.csv_cells import CSV_HEADER, csv_symbol
from ..support.json_values import symbol_from_json
from ..support.numerals import number_of
from .choose import Reading, Table
from .documents import ABSENT
from .grid import Grid, Hints, is_blank
from .numbers import is_error, parse_weights, powers
from .totals import rows_to_keep


def cells_of(hints: Hints, reading: Reading, body: Grid) -> Table:
    """The symbols, the cells beside them, and a note on every other cell."""
    if body.question:
        raise body.question
    symbol, value, notes = reading.symbol, reading.value, list(body.notes)
    chosen, last = {value.k, symbol and symbol.k}, len(body.columns) - 1
    if (
        symbol
        and symbol.all_swallow
        and body.delimiter == " "
        and not (hints.delimiter or hints.decimal)
    ):
        problem = f"{body.place(0)}: cannot tell which numbers belong to {quoted(symbol.cells[0])}"
        raise OptionNeededError(problem, reading.cut.option)
    # A cell beyond the table's edge means that its row was split in the wrong places.
    if body.unit == "line" and last not in chosen and not (body.names and body.names[last]):
        blanks = list(map(is_blank, body.columns[last]))
        if not all(blanks) and (body.names or any(blanks)):
            raise PrefixCodeError(
                f"{body.place(blanks.index(False))} has more cells than the other rows; put quotes "
                "around a cell that holds the delimiter, or give the last column a heading"
            )
    if others := [
        k for k, c in enumerate(body.columns) if k not in chosen and not all(map(is_blank, c))
    ]:
        symbols = f"the symbols from {body.axis} {body.listing([symbol.k])} and " if symbol else ""
        notes.append(
            f"took {symbols}the weights from {body.axis} {body.listing([value.k])}, "
            f"and left {body.listing(others)} unused"
        )
    elif symbol and symbol.is_value and not (symbol.is_index or body.names):
        notes.append(
            f"both {body.axis}s hold numbers; took {body.axis} {symbol.k + 1} for the symbols"
        )
    if len(body) > MAX_SYMBOLS:
        raise PrefixCodeError(f"a table may have {MAX_SYMBOLS:,} rows, not {len(body):,}")
    if not symbol and body.places[-1] - body.places[0] >= len(body):
        notes.append("skipped the empty rows, so later entries have moved up")
    symbols_read = _symbols(body, body.columns[symbol.k]) if symbol else range(len(body))
    return Table(symbols_read, body.columns[value.k], notes, value.name)


def _symbols(body: Grid, cells: list[Any]) -> list[Any]:
    if body.is_typed:
        for i in (i for i, cell in enumerate(cells) if cell is ABSENT):
            raise PrefixCodeError(f"{body.place(i)} has no symbol")
        return list(map(symbol_from_json, cells))
    if body.delimiter is None:
        for i in (i for i, cell in enumerate(cells) if is_error(cell)):
            raise PrefixCodeError(
                f"{body.place(i)}: the symbol {cells[i]} is a spreadsheet's error"
            )
    if _is_ours(body):
        return [csv_symbol(str(cell)) for cell in cells]
    return cells if set(map(type, cells)) == {str} else list(map(str, cells))


def _is_ours(body: Grid) -> bool:
    return body.names == CSV_HEADER.split(",")


def weights_of(hints: Hints, reading: Reading, body: Grid) -> Table:
    """The distinct symbols, and their exact weights."""
    symbols, cells, notes, name = cells_of(hints, reading, body)
    value = reading.value
    if (
        hints.weight_column is None
        and name
        and value.is_index
        and value.is_named_index
        and not value.naming
    ):
        raise OptionNeededError(
            f"column {body.listing([value.k])} looks like an index, not weights",
            f"weight_column={value.k + 1}",
        )

    def describe(i: int) -> str:
        return f"{body.place(i)}, symbol {quoted(symbols[i])}: the weight"

    point = hints.decimal or ("." if _is_ours(body) and body.delimiter == "," else None)
    if hints.log_base is None:
        weights: list[Any] = parse_weights(cells, point, body.delimiter, describe, notes)
    else:
        weights = powers(cells, hints.log_base, point, describe)
    # Our own rows are all symbols, and each has a length.
    if reading.symbol and not (body.is_typed or (_is_ours(body) and all(body.columns[2]))):
        kept = rows_to_keep(body, symbols, weights, hints.total, notes)
        if not all(symbols) and not all(symbols[kept]):
            notes.append(f"{body.place(symbols.index(''))} has an empty symbol")
    else:
        kept = slice(len(weights) - bool(hints.total))
    if kept != slice(len(weights)):
        symbols, weights, body = symbols[kept], weights[kept], body.cut_to(kept)
    if not weights:
        raise PrefixCodeError("the table has a total and no other row")
    return distinct(Table(symbols, weights, notes, name), body, hints)


def distinct(table: Table, body: Grid, hints: Hints) -> Table:
    """With integers for numerals if they were asked for, and each symbol once."""
    symbols: Sequence[Any] = table.symbols
    if hints.integer_symbols and not isinstance(symbols, range):
        symbols = list(map(number_of, symbols))
        if None in symbols:
            i = symbols.index(None)
            raise PrefixCodeError(
                f"{body.place(i)}: the symbol {quoted(table.symbols[i])} is not an integer"
            )
    # For a million symbols, sorting the hashes is several times quicker than making a set.
    hashes = np.sort(np.fromiter(map(hash, symbols), np.int64, len(symbols)))
    if not (hashes[1:] == hashes[:-1]).any():
        return table._replace(symbols=symbols)
    sums: dict[Any, Any] = {}
    for i, (symbol, value) in enumerate(zip(symbols, table.values, strict=True)):
        if symbol in sums and (isinstance(value, str) or not hints.sum_duplicates):
            places = f"{body.place(symbols.index(symbol))} and {body.place(i)}"
            problem = f"the symbol {quoted(symbol)} is listed twice, in {places}"
            raise (
                PrefixCodeError(problem)
                if isinstance(value, str)
                else OptionNeededError(problem, "sum_duplicates=True")
            )
        sums[symbol] = sums[symbol] + value if symbol in sums else value
    return table._replace(symbols=list(sums), values=list(sums.values()))
