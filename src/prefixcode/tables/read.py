"""`read_weights`, which runs the stages in turn."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from ..errors import PrefixCodeError
from ..support.csv_cells import CSV_HEADER
from ..support.files import Source, collector_paused, name_of, naming, read_pieces
from ..support.notes import log_note
from .choose import best_readings, settle
from .cuts import cuts_of
from .decoding import decode, refuse_binary
from .documents import document_grids
from .extract import weights_of, what_was_read
from .grid import Cut, Grid, Hints, NotATableError, Sought
from .names import names_weights
from .numbers import is_error, is_number
from .reading import Table
from .weight_checks import check_weights
from .workbook import SIGNATURES, split_workbook


def _no_weights(grids: list[Grid]) -> PrefixCodeError:
    for grid in grids:
        cells = grid.last_column()
        if cells and grid.delimiter not in (" ", "  ") and max(map(len, cells)) < 40:
            has_few_digits = len(set("".join(cells[1:]))) <= 8
            hint = "; for a table of codewords, use analyze --code" if has_few_digits else ""
            return PrefixCodeError(f"none of the columns holds weights{hint}")
    is_typed = any(grid.is_typed for grid in grids)
    return (PrefixCodeError if is_typed else NotATableError)("found no column of weights")


def _is_weight(cell: Any) -> bool:
    return is_number(cell) or is_error(cell)


WEIGHTS = Sought("weights", _is_weight, names_weights, _no_weights, are_weights=True)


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
    weight_row: str | int | None = None,
    log_base: str | float | None = None,
    integer_symbols: bool = False,
) -> dict[Any, Any]:
    """Read a frequency table from a file, as a dict from symbol to weight.

    The file can be CSV or other delimited text, JSON, JSON Lines, printed Python data such as a
    Counter, or a spreadsheet (.xlsx, .xls or .ods). Its layout is detected from the contents, so
    the options are needed only to override a guess or to resolve an ambiguity. Each guess is logged
    as a warning to the logger "prefixcode".

    Args:
        path: A path or an open file.
        symbol_column: The column of symbols: its heading, or its number, counting from 1.
        weight_column: The column of weights: its heading, or its number, counting from 1.
        delimiter: The string that separates the cells. " " matches any run of spaces.
        encoding: The text encoding, such as "cp1251".
        sheet: The sheet of a workbook: its name, or its number, counting from 1.
        decimal: The decimal mark, "." or ",".
        header: Whether the table has a header row.
        total: Whether the table has a row with the total, which is then skipped.
        skip_rows: The number of lines to ignore at the top.
        sum_duplicates: Add up the weights of a symbol that is listed more than once, instead of
            raising an error.
        weight_row: For a table with the symbols across the top, the row of weights: its label, or
            its number, counting from 1.
        log_base: Treat the values as logarithms to this base, such as 2 or "e".
        integer_symbols: Parse the symbols as integers, in decimal or in hexadecimal such as 0x1F.

    Returns:
        The weight of each symbol, in file order. Weights are exact ints and Fractions, or floats
        with `log_base`. A list of weights without symbols gets the symbols 0, 1, 2 and so on.

    Raises:
        PrefixCodeError: The file is not a table of weights, or its layout is ambiguous. The message
            then names the options that resolve the ambiguity.

    >>> import io
    >>> read_weights(io.StringIO("letter;share\\ne;12,7%\\nt;9%"))
    {'e': Fraction(127, 1000), 't': Fraction(9, 100)}
    """
    hints = Hints(
        symbol_column=symbol_column,
        weight_column=weight_column,
        weight_row=weight_row,
        delimiter=delimiter,
        encoding=encoding,
        sheet=sheet,
        decimal=decimal,
        header=header,
        total=total,
        skip_rows=skip_rows,
        sum_duplicates=sum_duplicates,
        log_base=log_base,
        integer_symbols=integer_symbols,
    )
    table = read_table(path, hints)
    for note in table.notes:
        log_note(note)
    return dict(zip(table.symbols, table.values, strict=True))


def read_table(source: Source, hints: Hints, *, show_symbols: bool = True) -> Table:
    """The distinct symbols of a table, their weights, and what had to be inferred."""
    # Allocating a million rows would trigger the garbage collector repeatedly, for nothing.
    with naming(source), collector_paused():
        tied = best_readings(cuts_of_file(source, hints), hints, WEIGHTS)
        reading, body, table = settle(tied, weights_of)
        check_weights(reading, table.values)
    shown = what_was_read(reading, body, table) if show_symbols else []
    return table._replace(notes=hints.notes + table.notes + shown)


def cuts_of_file(source: Source, hints: Hints) -> Iterable[Callable[[], Cut]]:
    """The candidate cuts of a workbook, a JSON or Python document, or delimited text."""

    def only(grid: Grid) -> Cut:
        return Cut(grid.sampled(), lambda: grid)

    pieces = read_pieces(source)
    head = next(pieces, b"")
    if head.startswith(SIGNATURES):
        return [partial(only, split_workbook(b"".join([head, *pieces]), hints))]
    if not (hints.encoding or head.startswith(CSV_HEADER.encode())):
        refuse_binary(head)
    text = decode(b"".join([head, *pieces]), hints)
    is_named_json = name_of(source).lower().endswith((".json", ".jsonl"))
    if hints.delimiter is None and (grids := document_grids(text, is_named_json)) is not None:
        return [partial(only, grid) for grid in grids]
    return cuts_of(text, hints)
