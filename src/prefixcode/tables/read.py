"""`read_weights`, which runs the stages in turn."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..limits import MAX_SYMBOLS
from ..support.arrays import Exact
from ..support.csv_cells import CSV_HEADER, csv_symbol
from ..support.files import Source, collector_paused, name_of, naming, read_pieces
from ..support.json_values import symbol_from_json
from ..support.notes import log_note
from .columns import choose_columns, is_ours
from .decoding import decode, refuse_binary
from .delimited import split_text
from .documents import ABSENT, looks_like_json, split_json
from .grid import Grid, Reading
from .layout import isolate_body
from .numbers import parse_weights
from .totals import rows_to_keep
from .workbook import SIGNATURES, split_workbook


def read_weights(
    path: Source,
    *,
    symbol_column: str | int | None = None,
    weight_column: str | int | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    total: bool | None = None,
    skip_rows: int = 0,
    sum_duplicates: bool = False,
) -> dict[Any, Exact]:
    """Read a table from text, JSON, JSON Lines or a workbook, as a dict from symbol to weight.

    Weights are exact: ints and Fractions. The layout is worked out from the contents. What had to
    be inferred goes to the logger "prefixcode" as a warning, and what is ambiguous raises an error
    that names the option which settles it.

    Args:
        path: A path or an open file.
        symbol_column: A heading, or a number from 1.
        weight_column: A heading, or a number from 1.
        delimiter: What separates the cells. " " stands for any run of spaces.
        encoding: Such as "cp1251".
        sheet: A name, or a number from 1.
        decimal: The decimal mark, "." or ",".
        header: Whether there is a header.
        total: Whether there is a row with the total.
        skip_rows: How many lines at the top to ignore.
        sum_duplicates: Add up the weights of a symbol that is listed more than once.

    >>> import io
    >>> read_weights(io.StringIO("letter;share\\ne;12,7%\\nt;9%"))
    {'e': Fraction(127, 1000), 't': Fraction(9, 100)}
    """
    reading = Reading(
        symbol_column, weight_column, delimiter, encoding, sheet, decimal, header, total, skip_rows,
        sum_duplicates,
    )  # fmt: skip
    weights = dict(zip(*read_table(path, reading), strict=True))
    for note in reading.notes:
        log_note(note)
    return weights


def read_table(source: Source, reading: Reading) -> tuple[Sequence[Any], list[Exact]]:
    """The distinct symbols of a table, and their weights."""
    # A million new rows would set off the cycle collector over and over, to no purpose.
    with naming(source), collector_paused():
        grid, is_json = read_grid(source, reading)
        symbol_column, weight_column = choose_columns(grid, reading)
        cells = grid.columns[weight_column]
        symbols = symbols_of(grid, symbol_column, is_json)

        def describe(i: int) -> str:
            return f"{grid.place(i)}, symbol {quoted(symbols[i])}: the weight"

        point = reading.decimal or ("." if is_ours(grid) and grid.delimiter == "," else None)
        weights = parse_weights(cells, point, grid.delimiter, describe)
        # Our own rows are all symbols, and each has a length.
        is_exact = is_json or (is_ours(grid) and all(grid.columns[2]))
        may_have_total = not is_exact and symbol_column is not None
        if may_have_total:
            kept = rows_to_keep(grid, symbols, weights, reading)
            if kept != slice(len(weights)):
                symbols, weights, grid.places = symbols[kept], weights[kept], grid.places[kept]
        elif reading.total:
            symbols, weights = symbols[:-1], weights[:-1]
        if not 0 < len(weights) <= MAX_SYMBOLS:
            raise PrefixCodeError(
                f"a table must have 1 to {MAX_SYMBOLS:,} rows, not {len(weights):,}"
            )
        if symbol_column is None and grid.places[-1] - grid.places[0] >= len(grid):
            reading.notes.append("skipped the empty rows, so later weights have moved up")
        if may_have_total and not all(symbols):
            reading.notes.append(f"{grid.place(symbols.index(''))} has an empty symbol")
        if _may_repeat(symbols):
            return _add_duplicates(grid, symbols, weights, reading)
        return symbols, weights


def read_grid(source: Source, reading: Reading) -> tuple[Grid, bool]:
    """The body of a table, and whether it came from JSON."""
    pieces = read_pieces(source)
    head = next(pieces, b"")
    if head.startswith(SIGNATURES):
        grid = split_workbook(b"".join([head, *pieces]), reading)
    else:
        if not (reading.encoding or head.startswith(CSV_HEADER.encode())):
            refuse_binary(head)
        text = decode(b"".join([head, *pieces]), reading)
        is_json = looks_like_json(text) or name_of(source).lower().endswith((".json", ".jsonl"))
        if is_json and reading.delimiter is None:
            return split_json(text, reading), True
        grid = split_text(text, reading)
    isolate_body(grid, reading)
    return grid, False


def symbols_of(grid: Grid, column: int | None, is_json: bool) -> Sequence[Any]:
    """The symbols in a column. With no column they are 0 … n−1."""
    if column is None:
        return range(len(grid))
    cells = grid.columns[column]
    if is_json:
        for i, cell in enumerate(cells):
            if cell is ABSENT:
                raise PrefixCodeError(f"{grid.place(i)} has no symbol")
        return [symbol_from_json(cell) for cell in cells]
    if is_ours(grid):
        return [csv_symbol(str(cell)) for cell in cells]
    return cells if set(map(type, cells)) == {str} else list(map(str, cells))


def _may_repeat(symbols: Sequence[Any]) -> bool:
    """For a million symbols, sorting the hashes is several times quicker than making a set."""
    hashes = np.sort(np.fromiter(map(hash, symbols), np.int64, len(symbols)))
    return bool((hashes[1:] == hashes[:-1]).any())


def _add_duplicates(
    grid: Grid, symbols: Sequence[Any], weights: list[Exact], reading: Reading
) -> tuple[list[Any], list[Exact]]:
    sums: dict[Any, Exact] = {}
    for i, (symbol, weight) in enumerate(zip(symbols, weights, strict=True)):
        if symbol in sums and not reading.sum_duplicates:
            places = f"{grid.place(symbols.index(symbol))} and {grid.place(i)}"
            raise OptionNeededError(
                f"the symbol {quoted(symbol)} is listed twice, in {places}", "sum_duplicates"
            )
        sums[symbol] = sums.get(symbol, 0) + weight
    return list(sums), list(sums.values())
