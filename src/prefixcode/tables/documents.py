"""From JSON and JSON Lines to cells."""

import re
from typing import Any

from ..errors import PrefixCodeError, quoted
from ..limits import MAX_NESTING
from ..support.json_values import NumberText, parse_json
from .grid import Grid, Reading, check_size
from .numbers import is_number

_PAIR = ["symbol", "weight"]
ABSENT = NumberText()  # the cell of a record that lacks the key


class _Object(dict[str, Any]):
    """A JSON object that remembers the pairs which a repeated key would hide."""

    __slots__ = ("pairs",)

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.pairs = pairs


def looks_like_json(text: str) -> bool:
    """As opposed to a table whose first symbol is a bracket."""
    return bool(re.match(r'\s*(\{\s*["}]|\[(\s*[\[{"\]]|\s*-?[\d.eE+-]+\s*[,\]]))', text[:4096]))


def split_json(text: str, reading: Reading) -> Grid:
    """The cells of an object, of pairs, of records or of a bare list, under any wrapping."""
    document, lines = _parse(text)
    for _ in range(MAX_NESTING):
        if not isinstance(document, _Object):
            break
        inner = {k: v for k, v in document.items() if isinstance(v, list | _Object)}
        lists = [value for value in inner.values() if isinstance(value, list)]
        if "symbols" in inner and any(isinstance(row, _Object) for row in inner["symbols"]):
            document = inner["symbols"]
        elif len(lists) == len(inner) > 1 and len(set(map(len, lists))) == 1:  # one list a column
            return Grid(lists, range(1, len(lists[0]) + 1), "entry", list(inner))
        elif len(inner) > 1 and not lists and _are_numbered_alike(list(inner.values())):
            columns = [list(dict(column).values()) for column in inner.values()]  # as pandas writes
            return _checked(Grid(columns, range(1, len(columns[0]) + 1), "entry", list(inner)))
        elif len(inner) == 1 and _is_wrapping(document, *inner.values()):
            key, document = inner.popitem()
            reading.notes.append(f"took the weights from {quoted(key)}")
        else:
            symbols, weights = ([pair[k] for pair in document.pairs] for k in (0, 1))
            return _checked(Grid([symbols, weights], range(1, len(symbols) + 1), "entry", _PAIR))
    else:
        raise PrefixCodeError(
            f"the JSON is nested more deeply than the limit, {MAX_NESTING} levels"
        )
    if not isinstance(document, list):
        raise PrefixCodeError("the JSON must be an object or a list")

    unit, places = ("line", lines) if lines else ("entry", range(1, len(document) + 1))
    if document and all(isinstance(entry, _Object) for entry in document):
        return _records(document, places, unit)
    if not any(isinstance(entry, list) for entry in document):
        return _checked(Grid([document], places, unit, ["weight"]))
    for place, entry in zip(places, document, strict=True):
        if not (isinstance(entry, list) and len(entry) == 2):
            raise PrefixCodeError(
                f"{unit} {place}: {quoted(entry)} is not a pair of symbol and weight"
            )
    grid = Grid.of_rows(document, places, unit)
    first, second = ({type(cell) is NumberText for cell in column} for column in grid.columns)
    grid.names = _PAIR[::-1] if (first, second) == ({True}, {False}) else _PAIR
    return grid


def _is_wrapping(document: _Object, inner: Any) -> bool:
    """Whether the other keys are mere details, and not symbols with their weights."""
    return len(document) == 1 or (len(inner) > 1 and sum(map(is_number, document.values())) <= 2)


def _are_numbered_alike(columns: list[Any]) -> bool:
    return all(
        list(column) == list(columns[0]) and "".join(column).isdecimal() for column in columns
    )


def _checked(grid: Grid) -> Grid:
    if not len(grid):
        raise PrefixCodeError("the table is empty")
    return grid


def _records(records: list[_Object], places: Any, unit: str) -> Grid:
    names = list(dict.fromkeys(key for record in records for key in record))
    is_one_each = len(names) > 1 and all(len(record.pairs) == 1 for record in records)
    if is_one_each or (len(records) == 1 and all(map(is_number, records[0].values()))):
        pairs = [list(pair) for record in records for pair in record.pairs]
        grid = _checked(Grid.of_rows(pairs, range(1, len(pairs) + 1), "entry"))
        grid.names = _PAIR
        return grid
    check_size(len(records), len(names))
    for place, record in zip(places, records, strict=True):
        if len(record) < len(record.pairs):
            raise PrefixCodeError(f"{unit} {place} has the same key twice")
    return Grid(
        [[record.get(name, ABSENT) for record in records] for name in names], places, unit, names
    )


def _parse(text: str) -> tuple[Any, list[int]]:
    """The document, and for JSON Lines the line of each entry."""
    hooks = {"object_pairs_hook": _Object, "parse_int": NumberText, "parse_float": NumberText}
    hooks["parse_constant"] = NumberText
    try:
        return parse_json(text, **hooks), []
    except PrefixCodeError as error:
        if "Extra data" not in str(error):
            raise
    entries, lines = [], []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            try:
                entries.append(parse_json(line, **hooks))
            except PrefixCodeError as error:
                raise PrefixCodeError(f"line {number}: {error}") from None
            lines.append(number)
    return entries, lines
