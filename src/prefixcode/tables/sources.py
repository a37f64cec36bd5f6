"""A table with a column, or a row, for each of several sources."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..support.files import Source, collector_paused, naming
from .choose import best_readings, settle
from .extract import weights_of, what_was_read
from .grid import Cut, Grid, Hints
from .names import DERIVED, OVERALL, SOURCE, TOTAL, is_named
from .read import WEIGHTS, cuts_of_file
from .reading import Column, Reading, Table


def read_sources(file: Source, hints: Hints) -> tuple[list[Table], list[str]]:
    """Read a named table for each source, and the notes on them all.

    `weight_column` or `weight_row` may list several sources, as in "a,b".
    """
    option = "weight_column" if hints.weight_row is None else "weight_row"
    listed = getattr(hints, option)
    picked = [] if listed is None else [name.strip() for name in str(listed).split(",")]
    if picked:
        hints = replace(hints, **{option: picked[-1]})  # type: ignore[arg-type]
    with naming(file), collector_paused():
        cuts = cuts_of_file(file, hints)
        if hints.weight_row is not None:
            cuts = [partial(_turnable, make) for make in cuts]
        tied = best_readings(cuts, hints, WEIGHTS._replace(is_several=True))
        reading = _one_layout(_fitting(tied, picked))
        layout = reading.layout
        columns = [layout.columns[layout.body.find(name) or 0] for name in picked]
        if not picked:
            columns = _sources(reading)
            _doubt_the_direction(reading, columns)
        body = layout.whole()
        tables = [_read(reading._replace(value=column), body) for column in columns]
        if len({len(table.symbols) for table in tables}) > 1:
            problem = "one row is the total of some sources, but not of all"
            raise OptionNeededError(problem, "total=True", "total=False")
    notes = [note for table in tables for note in table.notes]
    shown = what_was_read(reading, body, tables[0], f" in {quoted(tables[0].name)}")
    return tables, list(dict.fromkeys([*hints.notes, *notes, _account(reading, columns), *shown]))


def _turnable(make: Callable[[], Cut]) -> Cut:
    """Allow a JSON list of lists to be transposed, so that `weight_row` picks an inner list."""
    cut = make()
    return cut if cut.sample.names else cut._replace(sample=replace(cut.sample, is_typed=False))


def _fitting(tied: list[Reading], picked: list[str]) -> list[Reading]:
    """Drop readings whose symbol column was picked as a source. If none is left, use no symbols."""
    labelled = [r for r in tied if r.symbol and r.symbol.k not in map(r.layout.body.find, picked)]
    return labelled or [reading._replace(symbol=None) for reading in tied]


def _one_layout(tied: list[Reading]) -> Reading:
    """Choose among readings that differ in more than their value column. This may ask."""
    rivals = list({(r.layout, r.symbol): r for r in reversed(tied)}.values())[::-1]
    try:
        return rivals[0] if len(rivals) == 1 else settle(rivals, weights_of)[0]
    except OptionNeededError as error:
        if not all(option.startswith(("weight_", "symbol_")) for option in error.args[1:]):
            raise
    # Nested JSON objects give two grids, in both of which the symbols are column 1.
    is_nested = rivals[0].layout.body.is_typed and len({r.layout for r in rivals}) > 1
    options = []  # those of the error would pick one source
    for reading in rivals:
        layout, symbol, _ = reading
        if is_nested and layout.body.names:
            options.append(f"weight_column={','.join(str(c.name) for c in _sources(reading))}")
        elif symbol and layout.body.axis == "column":
            options.append(f"symbol_column={symbol.k + 1}")
        else:
            options.append(_listing(_sources(reading)))
        if symbol and symbol.is_value:
            options.append(_listing([column for column in layout.columns if column.is_value]))
    problem = "cannot tell the symbols from the sources"
    raise OptionNeededError(problem, *list(dict.fromkeys(options))[:4])


def _listing(columns: list[Column]) -> str:
    return f"weight_{columns[0].layout.body.axis}={','.join(str(c.k + 1) for c in columns)}"


def _sources(reading: Reading) -> list[Column]:
    """The columns that are sources: all with values, except indices, totals and derived ones.

    The tied readings are not enough, since a source may be sparse, or be headed "count".
    """

    def is_derived(column: Column) -> bool:
        is_total = column.name.strip().casefold() in TOTAL | OVERALL
        is_named_so = is_named(column.name, DERIVED) or re.match(r"(?i)log(?![a-z])", column.name)
        return column.is_index or column.sums_another or is_total or bool(is_named_so)

    columns = [c for c in reading.layout.columns if c.is_value and c is not reading.symbol]
    return [column for column in columns if not is_derived(column)] or [reading.value]


def _doubt_the_direction(reading: Reading, sources: list[Column]) -> None:
    """Ask if the table may be transposed: the longer side may be the sources, not the symbols."""
    (layout, symbol, _), problem = reading, "the sources may be the columns or the rows"
    if not symbol or len(sources) < 2 or layout.hints.symbol_column or layout.body.is_typed:
        return
    are_letters = symbol.is_value or all(len(cell) <= 1 for cell in symbol.cells)
    if layout.body.axis == "row":
        if symbol.names_symbols and not are_letters:
            raise OptionNeededError(problem, "symbol_column=1", _listing(sources))
    elif not (symbol.names_symbols or layout.body.skipped):
        heads_letters = len(sources) > 2 and all(len(c.name) == 1 for c in sources)
        if is_named(symbol.name, SOURCE) or (heads_letters and not are_letters):
            rows = f"weight_row={','.join(map(str, range(2, len(layout.whole()) + 2)))}"
            raise OptionNeededError(problem, rows, f"symbol_column={symbol.k + 1}")


def _read(reading: Reading, body: Grid) -> Table:
    name = reading.value.name or f"{body.axis} {reading.value.k + 1}"
    try:
        return weights_of(reading, body)._replace(name=name)
    except PrefixCodeError as error:
        error.args = (f"source {quoted(name)}: {error.args[0]}", *error.args[1:])
        raise


def _account(reading: Reading, sources: list[Column]) -> str:
    """The note that says which columns were used as sources."""
    body, places = reading.layout.body, [column.k for column in sources]
    unused = [c.k for c in reading._replace(value=sources[0]).others if c not in sources]
    text = f"took a source from {body.axis} {body.listing(places)}"
    if len(places) > 1:
        ends = f"{body.listing(places[:1])} to {body.listing(places[-1:])}"
        text = f"took {len(places):,} sources, from {body.axis} {ends}"
    return text + (f", and left {body.listing(unused)} unused" if unused else "")
