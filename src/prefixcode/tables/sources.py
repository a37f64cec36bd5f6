"""A table with a column, or a row, for each of several sources."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..support.files import Source, collector_paused, naming
from .body import value_columns
from .choose import Reading, Table, best_readings, settle
from .doubts import Column
from .extract import weights_of
from .grid import Cut, Grid, Hints, is_blank
from .names import DERIVED, OVERALL, SYMBOL, TOTAL, is_named
from .read import WEIGHTS, cuts_of_file


def read_sources(file: Source, hints: Hints) -> tuple[list[Table], list[str]]:
    """A named table for each source, and notes. The weights' column or row may be a list: "a,b"."""
    option = "weight_column" if hints.weight_row is None else "weight_row"
    listed = getattr(hints, option)
    picked = [] if listed is None else [name.strip() for name in str(listed).split(",")]
    if picked:
        hints = replace(hints, **{option: picked[-1]})  # type: ignore[arg-type]
    with naming(file), collector_paused():
        cuts = cuts_of_file(file, hints)
        if hints.weight_row is not None:
            cuts = [partial(_turnable, make) for make in cuts]
        tied = best_readings(cuts, hints, WEIGHTS)
        reading = _layout(_fitting(tied, picked) if picked else tied, hints)
        columns = _source_columns(reading, picked, hints)
        body = reading.shape(reading.cut.whole())
        tables = [_read(reading._replace(value=column), body, hints) for column in columns]
        if len({len(table.symbols) for table in tables}) > 1:
            problem = "one row is the total of some sources, but not of all"
            raise OptionNeededError(problem, "total=True", "total=False")
    # Each table remarks that it left the others unused.
    notes = [note for table in tables for note in table.notes if " and left " not in note]
    notes = [*hints.notes, *body.notes, *notes, _account(reading, columns)]
    return tables, list(dict.fromkeys(notes))


def _turnable(make: Callable[[], Cut]) -> Cut:
    """The reader takes a row of JSON for a field, but in a list of lists it is an inner list."""
    cut = make()
    return cut if cut.sample.names else cut._replace(sample=replace(cut.sample, is_typed=False))


def _fitting(tied: list[Reading], picked: list[str]) -> list[Reading]:
    """If the supposed symbols were picked as a source, the table is bare lists side by side."""
    labelled = [r for r in tied if r.symbol and r.symbol.k not in map(r.sample.find, picked)]
    return labelled or [reading._replace(symbol=None) for reading in tied]


def _layout(tied: list[Reading], hints: Hints) -> Reading:
    """Readings that differ only in their values are one. Among others, the user may be asked."""
    layouts: dict[object, Reading] = {}
    for reading in tied:
        layouts.setdefault((id(reading.sample), reading.symbol and reading.symbol.k), reading)
    if len(layouts) == 1:
        return tied[0]
    seen: list[tuple[Table, Reading]] = []

    def read(reading: Reading, body: Grid) -> Table:
        seen.append((weights_of(hints, reading, body), reading))
        return seen[-1][0]

    try:
        agreed = settle(list(layouts.values()), read, WEIGHTS)
    except OptionNeededError as error:
        if not all(option.startswith(("weight_", "symbol_")) for option in error.args[1:]):
            raise
        raise _which_way(list(layouts.values())) from None  # those options would pick one source
    return next(reading for table, reading in seen if table is agreed)


def _which_way(rivals: list[Reading]) -> OptionNeededError:
    options = []
    for reading in rivals:
        body, symbol = reading.sample, reading.symbol
        places = value_columns(body, WEIGHTS)
        if symbol and body.axis == "column":
            options.append(f"symbol_column={symbol.k + 1}")
        elif symbol and symbol.k in places:
            options.append(_listing(body, [k for k in places if k != symbol.k]))
        if body.axis == "row" or not symbol or symbol.k in places:
            options.append(_listing(body, places))
    problem = "cannot tell the symbols from the sources"
    return OptionNeededError(problem, *list(dict.fromkeys(options))[:3])


def _listing(body: Grid, places: list[int]) -> str:
    return f"weight_{body.axis}={','.join(str(k + 1) for k in places)}"


def _source_columns(reading: Reading, picked: list[str], hints: Hints) -> list[Column]:
    """Not just those that tie: a source may be sparse, or have a heading that means weights."""
    body, symbol = reading.sample, reading.symbol
    if picked:
        return [Column(body, body.find(name) or 0, True, hints, WEIGHTS) for name in picked]
    places = [k for k in value_columns(body, WEIGHTS) if not symbol or k != symbol.k]
    columns = [Column(body, k, True, hints, WEIGHTS) for k in places]
    columns = [column for column in columns if not _is_derived(column)] or [reading.value]
    # The reader takes the longer side for the symbols, but sources may outnumber them.
    if symbol and body.axis == "row" and len(columns) > 1 and is_named(symbol.name, SYMBOL):
        are_plain = symbol.is_value or all(len(cell) <= 1 for cell in symbol.cells)
        if not are_plain:
            rows = _listing(body, [column.k for column in columns])
            problem = "the sources may be the columns or the rows"
            raise OptionNeededError(problem, "symbol_column=1", rows)
    return columns


def _is_derived(column: Column) -> bool:
    is_total = column.name.strip().casefold() in TOTAL | OVERALL
    return column.is_index or is_total or is_named(column.name, DERIVED)


def _read(reading: Reading, body: Grid, hints: Hints) -> Table:
    name = reading.value.name or f"{body.axis} {reading.value.k + 1}"
    try:
        return weights_of(hints, reading, body)._replace(name=name)
    except PrefixCodeError as error:
        error.args = (f"source {quoted(name)}: {error.args[0]}", *error.args[1:])
        raise


def _account(reading: Reading, columns: list[Column]) -> str:
    body, places = reading.sample, [column.k for column in columns]
    taken = {*places, reading.symbol and reading.symbol.k}
    unused = [k for k, c in enumerate(body.columns) if k not in taken and not all(map(is_blank, c))]
    unused += [k for k, name in enumerate(body.names or ()) if name and k not in {*taken, *unused}]
    text = f"took a source from {body.axis} {body.listing(places)}"
    if len(places) > 1:
        ends = f"{body.listing(places[:1])} to {body.listing(places[-1:])}"
        text = f"took {len(places):,} sources, from {body.axis} {ends}"
    return text + (f", and left {body.listing(sorted(unused))} unused" if unused else "")
