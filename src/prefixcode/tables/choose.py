"""Proposing readings, and choosing the one that the rules leave, or else asking the user."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from ..errors import OptionNeededError, PrefixCodeError, quoted
from .body import body_of
from .grid import Cut, Grid, Hints, Sought
from .numbers import proportional
from .reading import Layout, Reading, Table
from .rules import best_of
from .shapes import turned, unfolded

_WIDEST_UPRIGHT = 2000
_MAX_ROWS_ACROSS = 200
_MAX_SYMBOL_COLUMNS = 12
_MAX_OFFERS = 4


def best_readings(cuts: Iterable[Callable[[], Cut]], hints: Hints, sought: Sought) -> list[Reading]:
    """Propose every reading of every cut, and return those that tie for best under the rules."""
    readings, grids, bodies = list[Reading](), list[Grid](), list[Grid]()
    refusals: dict[bool, PrefixCodeError] = {}  # the first error, by whether the cut is plain
    for make in cuts:
        cut = None
        try:
            if (cut := make()).sample not in grids:
                grids.append(cut.sample)
                for layout in _layouts(cut, hints, sought):
                    if layout.body not in bodies and not _is_prose(layout):
                        bodies.append(layout.body)
                        readings += _readings(layout)
        except PrefixCodeError as error:
            refusals.setdefault(bool(cut and cut.is_plain), error)
    # An error under an obvious delimiter is real, even if a less likely delimiter avoids it.
    if True in refusals and not any(reading.layout.cut.is_plain for reading in readings):
        raise refusals[True]
    if not readings:
        raise refusals.get(False) or sought.missing(grids)
    return best_of(readings)


def _layouts(cut: Cut, hints: Hints, sought: Sought) -> Iterator[Layout]:
    """Try a cut as a table that runs down, runs across, or is folded into column groups."""

    def down(grid: Grid) -> Any:
        return body_of(grid, hints, sought)

    def across(grid: Grid) -> Any:
        return (other := turned(grid)) and body_of(other, replace(hints, header=None), sought)

    def folded(grid: Grid) -> Any:
        return (body := down(grid)) and unfolded(body, sought)

    grid, shapes = cut.sample, [down]
    if hints.weight_row is not None and not grid.is_typed:
        shapes = [across]
    elif hints.weight_column is None and hints.symbol_column is None and not grid.names:
        is_upright = len(grid.columns) < _WIDEST_UPRIGHT or len(grid) > _MAX_ROWS_ACROSS
        is_wide = len(grid.full_rows()) <= min(len(grid.columns), _MAX_ROWS_ACROSS)
        shapes = [down, folded] * is_upright + [across] * is_wide
    for shape in shapes:
        if body := shape(grid):
            yield Layout(cut, shape, body.sampled(), hints, sought)


def _is_prose(layout: Layout) -> bool:
    """Whether too few rows have a value for this to be a table. A short one may lack a few."""
    body = layout.body
    lines = len(body) + (len(body.skipped) if body.delimiter in (" ", "  ") else 0)
    leeway = 0 if body.axis == "row" or len(body.columns) == 1 else 3
    return 2 * layout.rows_with_values <= lines - leeway


def _readings(layout: Layout) -> Iterator[Reading]:
    """Each column of values, with each column of symbols or none, as far as the options allow."""
    body, hints = layout.body, layout.hints
    symbol_k = body.find(hints.symbol_column)
    value_k = body.find(hints.weight_column if hints.weight_row is None else hints.weight_row)
    columns = [column for column in layout.columns if not column.is_empty]
    values = [column for column in columns if column.is_value or column.names_values]
    symbols = sorted(columns, key=lambda c: (not c.names_symbols, c.is_value and c.k > 0))
    symbols = symbols[:_MAX_SYMBOL_COLUMNS] if symbol_k is None else [layout.columns[symbol_k]]
    for value in values if value_k is None else [layout.columns[value_k]]:
        if symbol_k is None and all(c.names_values for c in columns if c is not value):
            yield Reading(layout, None, value)
        elif len(body) > 1 or body.names or len(columns) < 3 or (symbol_k, value_k) != (None, None):
            yield from (Reading(layout, symbol, value) for symbol in symbols if symbol is not value)


def settle(
    tied: list[Reading], read: Callable[[Reading, Grid], Table]
) -> tuple[Reading, Grid, Table]:
    """Read the tied readings, and return one with its body and table. Ask if they disagree."""
    rivals, samples = _tried(tied, read) if len(tied) > 1 else (tied, [])
    if len(rivals) > 1 and not (len(samples) == len(rivals) and _agree(samples)):
        raise _question(rivals)
    bodies = [reading.layout.whole() for reading in rivals]
    tables = list(map(read, rivals, bodies))
    if not _agree(tables):
        raise _question(rivals)
    # Prefer a column of counts, which is exact, to one of rounded percentages.
    k = next((k for k, t in enumerate(tables[1:], 1) if _are_counts(t)), 0)
    k = 0 if k and _are_counts(tables[0]) else k
    if any(table.values != tables[k].values for table in tables if table is not tables[k]):
        tables[k].notes.append("the other columns of numbers give the same code")
    return rivals[k], bodies[k], tables[k]


def _are_counts(table: Table) -> bool:
    return set(map(type, table.values)) == {int}


def _tried(
    tied: list[Reading], read: Callable[[Reading, Grid], Table]
) -> tuple[list[Reading], list[Table]]:
    """Try the readings on their samples. Return those that may be right, and the tables read.

    A reading that raises a question may still be right, and so may a column with a bad cell.
    """
    viable, tables = [], []
    for reading in tied:
        try:
            tables.append(read(reading, reading.layout.body))
            viable.append(reading)
        except OptionNeededError:
            viable.append(reading)
        except PrefixCodeError:
            continue
    layouts = {reading.layout for reading in viable}
    faulty = [reading for reading in tied if reading.layout in layouts and reading not in viable]
    return viable + faulty or tied[:1], tables


def _agree(tables: list[Table]) -> bool:
    return all(
        list(map(str, table.symbols)) == list(map(str, tables[0].symbols))
        and (table.values == tables[0].values or proportional(table.values, tables[0].values))
        for table in tables[1:]
    )


def _question(rivals: list[Reading]) -> OptionNeededError:
    """The error for readings that disagree. It shows how each of them reads one line."""
    if len({reading.layout for reading in rivals}) == 1:
        return _which_column(rivals)
    rows = zip(*(reading.value.cells for reading in rivals), strict=False)
    row = next((i for i, cells in enumerate(rows) if len(set(cells)) > 1), 0)
    ways = {}
    for reading in rivals:
        cut, (_, symbol, value) = reading.layout.cut, reading
        option = cut.option
        if not option or sum(rival.layout.cut is cut for rival in rivals) > 1:
            option = reading.value_option
        elif value.has_inner_mark and "," in "".join(value.cells):
            option = "decimal=,"
        start = f"{quoted(symbol.cells[row])} with " if symbol else ""
        ways[option] = start + value.cells[row].replace("_", " ")
    examples = ", or as ".join(list(ways.values())[:_MAX_OFFERS])
    problem = f"{rivals[0].layout.body.place(row)} may be read as {examples}"
    return OptionNeededError(problem, *list(ways)[:_MAX_OFFERS])


def _which_column(rivals: list[Reading]) -> OptionNeededError:
    layout = rivals[0].layout
    noun, options = layout.sought.noun, {r.value.k: r.value_option for r in rivals}
    symbols = {r.symbol.k: f"symbol_column={r.symbol.k + 1}" for r in rivals if r.symbol}
    if len(options) == 1 or (layout.body.axis == "column" and options.keys() & symbols):
        noun, options = "symbols", symbols
    problem = f"the {noun} may be in {layout.body.axis} {layout.body.listing(sorted(options))}"
    return OptionNeededError(problem, *list(options.values())[:_MAX_OFFERS])
