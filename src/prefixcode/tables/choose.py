"""Proposing readings, taking a clear winner, and otherwise asking."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from ..errors import OptionNeededError, PrefixCodeError, quoted
from . import doubts
from .body import body_of, turned, unfolded, value_columns
from .grid import Cut, Grid, Hints, NotATableError, Sought
from .numbers import proportional

_TIE = 0.2  # less than one line of a sample
_WIDEST_UPRIGHT = 2000


class Table(NamedTuple):
    """What a reading gives."""

    symbols: Any
    values: list[Any]
    notes: list[str]
    name: str = ""  # the heading of the values


class Reading(NamedTuple):
    """One whole account of a file."""

    charge: float
    symbol: doubts.Column | None
    value: doubts.Column
    cut: Cut
    shape: Callable[[Grid], Grid]  # from the cut's cells to the body
    sample: Grid  # of the body


def best_readings(cuts: Iterable[Callable[[], Cut]], hints: Hints, sought: Sought) -> list[Reading]:
    """The readings that are charged least, in order of preference."""
    readings: list[Reading] = []
    grids, bodies, refusals = list[Grid](), list[Grid](), []
    for make in cuts:
        cut = None
        try:
            if (cut := make()).sample not in grids:
                grids.append(cut.sample)
                readings += _readings(cut, bodies, hints, sought)
        except PrefixCodeError as error:
            refusals.append((cut.doubt if cut else 0, error))
    if not (readings or refusals):
        raise _no_values(grids, sought)
    # What is wrong under a plain delimiter is not put right by a worse one.
    for doubt, refusal in sorted(refusals, key=lambda pair: pair[0])[:1]:
        if all(reading.cut.doubt > doubt + 2 for reading in readings):
            raise refusal
    least = min(reading.charge for reading in readings)
    return [reading for reading in readings if reading.charge < least + _TIE]


def _readings(cut: Cut, seen: list[Grid], hints: Hints, sought: Sought) -> Iterator[Reading]:
    def down(grid: Grid) -> Any:
        return body_of(grid, hints, sought)

    def across(grid: Grid) -> Any:
        return (other := turned(grid)) and body_of(other, replace(hints, header=None), sought)

    def folded(grid: Grid) -> Any:
        return (body := down(grid)) and unfolded(body, sought)

    shapes, width = [down], len(cut.sample.columns)
    if hints.weight_row is not None and not cut.sample.is_typed:
        shapes = [across]
    elif hints.weight_column is None and hints.symbol_column is None and not cut.sample.names:
        shapes = [down, folded] if width < _WIDEST_UPRIGHT or len(cut.sample) > 200 else []
        shapes += [across] * (len(cut.sample.full_rows()) <= min(width, 200))
    for shape in shapes:
        if not (body := shape(cut.sample)) or (body := body.sampled()) in seen:
            continue
        seen.append(body)
        values = [body.columns[k] for k in value_columns(body, sought)]
        found = sum(any(map(sought.is_value, row)) for row in zip(*values, strict=True))
        skipped = [note for note in body.notes if note.startswith("skipped")]
        lines = len(body) + len(skipped) * (body.delimiter in (" ", "  "))
        if 2 * found <= lines - (0 if shape is across or len(body.columns) == 1 else 3):
            continue  # prose, with a number here and there
        lost = sum(bool(re.search(r"\d", note.partition(", ")[2])) for note in skipped)
        charge = 100 * (1 - found / (len(body) + lost)) + doubts.FAILS * (found < len(body))
        charge += cut.doubt + doubts.HEADER * bool(body.names) + doubts.FOLDED * (shape is folded)
        charge += doubts.ACROSS * (shape is across and len(body.columns) > 1)
        charge += doubts.ONE_WIDE_ROW * (len(body) == 1 and (width > 4 or shape is across))
        value = hints.weight_column if hints.weight_row is None else hints.weight_row
        chosen = body.find(hints.symbol_column), body.find(value)
        for more, symbol, column in doubts.pairings(body, hints, sought, *chosen):
            yield Reading(charge + more, symbol, column, cut, shape, body)


def _no_values(grids: list[Grid], sought: Sought) -> PrefixCodeError:
    for grid in grids:
        if min(len(grid), len(grid.columns)) > 1 and all(map(all, grid.columns)):
            last = [str(cell).strip() for cell in grid.columns[-1]]
            spellings = ("".join(sorted(set("".join(last[start:])))) for start in (0, 1))
            digits = min(spellings, key=lambda letters: (len(letters) > 4, -len(letters) % 5))
            if re.fullmatch(r"[\w.·–-]{2,8}", digits) and sought.noun != "weights":
                return OptionNeededError("the words are in other digits", f"digits={digits}")
            if grid.delimiter not in (" ", "  ") and max(map(len, last)) < 40:
                hint = "; a table of codewords goes to analyze --code" * (len(digits) <= 8)
                return PrefixCodeError(f"none of the columns holds {sought.noun}{hint}")
    kind = (
        NotATableError
        if sought.noun == "weights" and not any(g.is_typed for g in grids)
        else PrefixCodeError
    )
    return kind(f"found no column of {sought.noun}")


def settle(tied: list[Reading], read: Callable[[Reading, Grid], Table], sought: Sought) -> Table:
    """The table that all the best readings agree on."""
    tables, sound = list[Table](), []
    for reading in tied if len(tied) > 1 else ():
        try:
            tables.append(read(reading, reading.sample))
            sound.append(reading)
        except PrefixCodeError as error:  # one that has a question of its own may be right
            sound += [reading] * isinstance(error, OptionNeededError)
    # So may a column with a bad cell.
    bodies = {id(reading.sample) for reading in sound}
    rivals = sound + [r for r in tied if id(r.sample) in bodies and r not in sound] or tied[:1]
    if len(rivals) == 1 or (len(tables) == len(rivals) and _agree(tables)):
        tables = [read(reading, reading.shape(reading.cut.whole())) for reading in rivals]
        if _agree(tables):
            best = max(tables, key=lambda t: len(tables) == 1 or set(map(type, t.values)) == {int})
            if any(table.values != best.values for table in tables if table is not best):
                best.notes.append("the other columns of numbers give the same code")
            return best
    raise _question(rivals, sought)


def _agree(tables: list[Table]) -> bool:
    return all(
        list(table.symbols) == list(tables[0].symbols)
        and (table.values == tables[0].values or proportional(table.values, tables[0].values))
        for table in tables[1:]
    )


def _question(rivals: list[Reading], sought: Sought) -> OptionNeededError:
    body = rivals[0].sample
    if all(reading.sample is body for reading in rivals):
        values = {reading.value.k: _picking(reading) for reading in rivals}
        symbols = {r.symbol.k: f"symbol_column={r.symbol.k + 1}" for r in rivals if r.symbol}
        asks_values = len(values) > 1 and (body.axis == "row" or values.keys().isdisjoint(symbols))
        noun, options = (sought.noun, values) if asks_values else ("symbols", symbols)
        problem = f"the {noun} may be in {body.axis} {body.listing(sorted(options))}"
        return OptionNeededError(problem, *list(options.values())[:2])
    rows = zip(*(reading.value.cells for reading in rivals), strict=False)
    row, ways = next((i for i, cells in enumerate(rows) if len(set(cells)) > 1), 0), {}
    for reading in rivals:
        option, cell = reading.cut.option, reading.value.cells[row].replace("_", " ")
        if sum(rival.cut is reading.cut for rival in rivals) > 1 or not option:
            option = _picking(reading)
        elif reading.value.has_inner_mark and "," in "".join(reading.value.cells):
            option = "decimal=,"
        symbol = f"{quoted(reading.symbol.cells[row])} with " if reading.symbol else ""
        ways[option] = symbol + cell
    examples = ", or as ".join(list(ways.values())[:4])
    return OptionNeededError(f"{body.place(row)} may be read as {examples}", *list(ways)[:4])


def _picking(reading: Reading) -> str:
    name, names = reading.value.name, reading.sample.names or []
    is_handy = name.isalnum() and not name.isdecimal() and names.count(name) == 1
    return f"weight_{reading.sample.axis}={name if is_handy else reading.value.k + 1}"
