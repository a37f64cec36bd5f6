"""Extracting the symbols and values that a reading selects."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..limits import MAX_SYMBOLS
from ..support.csv_cells import CSV_HEADER, csv_symbol
from ..support.json_values import symbol_from_json
from ..support.numerals import number_of
from ..support.text import exact_text, shortened
from .body import skipped
from .checks import check_layout
from .documents import ABSENT
from .grid import Grid, Hints, is_blank
from .names import TOTAL, is_named
from .numbers import is_error, is_number, parse_weights, powers
from .reading import Reading, Table
from .totals import total_rows

_WIDEST_NOTE = 70


def cells_of(reading: Reading, body: Grid) -> Table:
    """The symbols and their unparsed value cells, with notes on everything that is unused."""
    check_layout(reading, body)
    layout, symbol, value = reading
    notes = [*body.notes, *(f"skipped {s.place}, {quoted(s.text)}" for s in body.skipped)]
    filled = (k for k, cells in enumerate(body.columns) if not all(map(is_blank, cells)))
    others = [k for k in filled if k not in (value.k, symbol and symbol.k)]
    if others and not layout.sought.is_several:  # `sources` writes one note for all its columns
        symbols = f"the symbols from {body.axis} {body.listing([symbol.k])} and " if symbol else ""
        notes.append(
            f"took {symbols}the {layout.sought.noun} from {body.axis} {body.listing([value.k])}, "
            f"and left {body.listing(others)} unused"
        )
    if len(body) > MAX_SYMBOLS:
        raise PrefixCodeError(f"a table may have {MAX_SYMBOLS:,} rows, not {len(body):,}")
    if not symbol and body.places[-1] - body.places[0] >= len(body):
        notes.append("skipped the empty rows, so later entries have moved up")
    symbols_read = _symbols(body, body.columns[symbol.k]) if symbol else range(len(body))
    return Table(symbols_read, body.columns[value.k], notes, value.name)


def _symbols(body: Grid, cells: list[Any]) -> list[Any]:
    if body.is_typed:
        for i, cell in enumerate(cells):
            if cell is ABSENT:
                raise PrefixCodeError(f"{body.place(i)} has no symbol")
        return list(map(symbol_from_json, cells))
    if body.delimiter is None:
        for i, cell in enumerate(cells):
            if is_error(cell):
                raise PrefixCodeError(f"{body.place(i)}: the symbol {cell} is a spreadsheet error")
    if is_ours(body):
        return [csv_symbol(str(cell)) for cell in cells]
    return cells if set(map(type, cells)) == {str} else list(map(str, cells))


def is_ours(body: Grid) -> bool:
    """Whether `build` wrote the table."""
    return body.names == CSV_HEADER.split(",")


def weights_of(reading: Reading, body: Grid) -> Table:
    """The distinct symbols, and their exact weights."""
    hints, last = reading.layout.hints, body.row(-1)
    is_total = reading.symbol and is_named(last[reading.symbol.k], TOTAL) and hints.total is None
    if is_total and len(body) > 2 and is_blank(last[reading.value.k]) and any(map(is_number, last)):
        body = replace(body, skipped=(*body.skipped, skipped(body, -1))).cut_to(slice(-1))
    symbols, cells, notes, name = cells_of(reading, body)

    def describe(i: int) -> str:
        return f"{body.place(i)}, symbol {quoted(symbols[i])}: the weight"

    point = hints.decimal or ("." if is_ours(body) and body.delimiter == "," else None)
    if hints.log_base is None:
        weights: list[Any] = parse_weights(cells, point, body.delimiter, describe, notes)
    else:
        weights = powers(cells, hints.log_base, point, describe)
    # Our own rows are all symbols, and each has a length.
    if reading.symbol and not (is_ours(body) and all(body.columns[2])):
        total = total_rows(body, symbols, weights, hints.total, notes)
    else:
        total = slice(len(weights) - bool(hints.total), len(weights))
    if total.start != total.stop:
        places = list(body.places)
        del weights[total], places[total]
        body = replace(body, places=places)
        symbols = (
            [*symbols[: total.start], *symbols[total.stop :]]
            if reading.symbol
            else range(len(weights))
        )
    if reading.symbol and not body.is_typed and not all(symbols):
        notes.append(f"{body.place(symbols.index(''))} has an empty symbol")
    if not weights:
        raise PrefixCodeError("the table has a total and no other row")
    return distinct(Table(symbols, weights, notes, name), body, hints)


def distinct(table: Table, body: Grid, hints: Hints) -> Table:
    """Convert the symbols to integers if asked to, and refuse or sum duplicates."""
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


def what_was_read(reading: Reading, body: Grid, table: Table, noun: str = "") -> list[str]:
    """A note that previews the first rows, unless the options or the format left no choice."""
    hints = reading.layout.hints
    is_told = hints.picks_values and (hints.symbol_column is not None or not reading.symbol)
    if is_told or is_ours(body) or (body.is_mapping and not table.notes):
        return []
    size = len(table.values)
    line = f"read {size:,} symbol{'s' * (size > 1)}{noun}: "
    for i, (symbol, value) in enumerate(zip(table.symbols, table.values, strict=True)):
        pair = f"{shortened(quoted(symbol), 24)} {shortened(exact_text(value), 16)}"
        if i > 0 and len(line + pair) > _WIDEST_NOTE:
            return [line + "..."]
        line += pair + ", "
    return [line.removesuffix(", ")]
