"""Converting JSON, JSON Lines and Python literals to grids of cells."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from ..errors import PrefixCodeError, quoted
from ..limits import MAX_NESTING
from ..support.json_values import NumberText
from .grid import Grid, Skipped, check_size
from .literals import Array, Pairs, parse_literals
from .names import SYMBOL, WEIGHT, is_named
from .numbers import is_number

ABSENT = NumberText()  # the cell of a record that lacks the key
# The start of a document, as opposed to a table whose first symbol is a bracket. A Markdown code
# fence, comments or "name =" may come first.
_START = re.compile(
    r"""(?:\s|```\w*|(?:\#|//).*\n|/\*(?s:.*?)\*/)*+(?:(?:\w+\ ){0,5}?\w+\ *[=:]\s*)?
    (?=(?:\(?[\w.]+\((?:<class\ '\w+'>,\ )?)?
       (?:\{\s*(?:["'}(\#/]|b'|[\w.]+(?:\(.*?\))?\s*:)
         |\[\s*(?:[\[{("'\]\#/]|(?:[\w.]+\()?-?[\d.eE+-]+\)?(?:\s*[,\]]|\s+[\d.]))
         |\((?:b?['"].*['"]|\d+),\s*\d[\d.]*\)))""",
    re.VERBOSE,
)
_ROW = re.compile(r"[^\n:]*(\t|[])}] +)[\d.]+%?\r?\n")
_R_VECTOR = re.compile(r"\s*\[1\](?:[-+\d.e\s]|(?<=\s)\[\d+\])++")
_MAX_TITLE_LINES = 5


def document_grids(text: str, is_named_json: bool) -> list[Grid] | None:
    """The candidate grids of JSON or of a printed value. None if the text is neither."""
    if _R_VECTOR.fullmatch(text) and not re.search(r"\[2\]", text):
        return _grids_of("[" + re.sub(r"\[\d+\]", "", text) + "]", 0)
    if (start := _start(text, 0)) is not None or is_named_json:
        return _grids_of(text, start or 0)
    titles = []
    for number, line in enumerate(islice(re.finditer(r".*\n", text[:999]), _MAX_TITLE_LINES), 1):
        if re.search(r"(?<![\w.])[\d.]+%?\s*$|^\s*\d", line[0]):
            break  # it may be a row
        if any(map(str.isalpha, line[0])):
            titles.append(Skipped(f"line {number}", line[0].strip()))
        if (start := _start(text, line.end())) is not None:
            with suppress(PrefixCodeError):
                return [replace(grid, skipped=tuple(titles)) for grid in _grids_of(text, start)]
    return None


def _start(text: str, offset: int) -> int | None:
    match = _START.match(text[: offset + 4096], offset)
    return match.end() if match and not _ROW.match(text, offset) else None


def _grids_of(text: str, start: int) -> list[Grid]:
    """Parse `text[start:]` as an object, pairs, records, columns or a bare list."""
    rest = text[start:].rstrip().removesuffix("```").rstrip().removesuffix(";")
    values = parse_literals("\n" * text.count("\n", 0, start) + rest)  # keeps the line numbers
    document = values[0][1] if len(values) == 1 else [value for _, value in values]
    if isinstance(document, Pairs) and ("format", "prefixcode-message-coder") in document:
        raise PrefixCodeError("this is a message coder, for the commands encode and decode")
    notes: list[str] = []
    document = _unwrapped(document, notes)
    if not isinstance(document, list):
        raise PrefixCodeError("the JSON must be an object or a list")
    if not document:
        raise PrefixCodeError("the table is empty")
    if isinstance(document, Pairs):
        grids = _of_object(document, notes)
    elif len(values) > 1:
        grids = [_of_list(document, [line for line, _ in values], "line")]
    else:
        grids = [_of_list(document, range(1, len(document) + 1), "entry")]
    for grid in grids:
        grid.is_typed, grid.notes = True, tuple(notes)
    return [grid for grid in grids if len(grid)]


def _unwrapped(document: Any, notes: list[str]) -> Any:
    """Descend through wrapper objects, such as {"source": "x", "counts": {...}}, to the table."""
    for _ in range(MAX_NESTING):
        if not isinstance(document, Pairs) or (key := _table_key(document)) is None:
            break
        if others := [name for name, _ in document if name != key]:
            notes.append(f"took the table from {quoted(key)}, and left {quoted(others)} unused")
        document = next(value for name, value in document if name == key)
    return document


def _table_key(document: Pairs) -> Any:
    """The key that holds the table, if the other keys are metadata and not symbols."""
    inner = [(key, value) for key, value in document if isinstance(value, list)]
    if any(key == "symbols" and any(isinstance(row, Pairs) for row in rows) for key, rows in inner):
        return "symbols"
    if len(inner) == 1 and (len(document) == 1 or len(inner[0][1]) > 1):
        return inner[0][0] if sum(is_number(value) for _, value in document) <= 2 else None
    return None


def _of_object(document: Pairs, notes: list[str]) -> list[Grid]:
    lists = {str(key): value for key, value in document if type(value) in (list, Array)}
    objects = Pairs(pair for pair in document if isinstance(pair[1], Pairs))
    if len(lists) > 1 and not objects and len(set(map(len, lists.values()))) == 1:
        if others := [key for key, _ in document if str(key) not in lists]:
            notes.append(f"left {quoted(others)} unused")
        columns = list(lists.values())
        return [Grid(columns, range(1, len(columns[0]) + 1), "entry", list(lists))]
    if len(objects) < len(document):
        return [_of_pairs(document, range(1, len(document) + 1), "entry")]
    # Objects in an object are rows with their fields, or sources with their symbols.
    rows = _of_records([value for _, value in objects], range(1, len(objects) + 1), "entry")
    outer, inner = [key for key, _ in objects], rows.names or []
    is_counts = all(is_number(cell) for _, record in objects for _, cell in record)
    sources = [
        [NumberText(0) if c is ABSENT and is_counts else c for c in rows.row(i)]
        for i in range(len(rows))
    ]
    if _is_index(inner) and not is_counts:  # as pandas writes columns
        return [Grid(sources, range(1, len(inner) + 1), "entry", list(map(str, outer)))]
    are_fields = len(inner) < len(outer) and (
        any(is_named(key, SYMBOL | WEIGHT) and len(key) > 1 for key in inner)
        or any(list(map(str, column)) == outer for column in rows.columns)
    )
    if _is_index(outer) and (are_fields or not is_counts):  # as pandas writes rows
        return [_keyed(outer, inner, rows.columns)]
    if len(inner) > len(outer) and all(str(key).isdecimal() for key in inner):
        return [_keyed(inner, outer, sources)]
    return [_keyed(inner, outer, sources), _keyed(outer, inner, rows.columns)]


def _is_index(keys: list[Any]) -> bool:
    return keys == list(map(str, range(len(keys))))


def _keyed(keys: list[Any], names: list[Any], columns: list[list[Any]]) -> Grid:
    """A grid whose first column is `keys`. A pandas index gets no heading; other keys do."""
    heading = "" if _is_index(keys) else "key"
    return Grid([keys, *columns], range(1, len(keys) + 1), "entry", [heading, *map(str, names)])


def _of_list(entries: list[Any], places: Sequence[int], unit: str) -> Grid:
    if all(isinstance(entry, Pairs) for entry in entries):
        pairs = [pair for record in entries for pair in record]
        is_one_each = len({repr(key) for key, _ in pairs[:99]}) > 1 and all(
            len(e) == 1 for e in entries
        )
        if is_one_each or (len(entries) == 1 and all(is_number(value) for _, value in pairs)):
            return _of_pairs(pairs, range(1, len(pairs) + 1), "entry")
        return _of_records(entries, places, unit)
    if not any(isinstance(entry, list) for entry in entries):
        return Grid([entries], places, unit)
    for place, entry in zip(places, entries, strict=True):
        if type(entry) not in (list, Array) or len(entry) != len(entries[0]):
            raise PrefixCodeError(
                f"{unit} {place}: {quoted(entry)} differs in shape from the first entry"
            )
    if len(entries) == 2 < len(entries[0]) and all(type(entry) is Array for entry in entries):
        return _of_pairs(list(zip(*entries, strict=True)), range(1, len(entries[0]) + 1), unit)
    grid = Grid.of_rows(entries, places, unit)
    are_numbers = [{type(cell) is NumberText for cell in column} for column in grid.columns]
    is_backwards = are_numbers == [{True}, {False}]  # as in [[5, "a"], [3, "b"]]
    return grid if len(grid.columns) != 2 or is_backwards else _of_pairs(entries, places, unit)


def _of_pairs(pairs: Sequence[Any], places: Sequence[int], unit: str) -> Grid:
    columns = [[pair[k] for pair in pairs] for k in (0, 1)]
    return Grid(columns, places, unit, ["symbol", "weight"], is_mapping=True)


def _of_records(records: list[Pairs], places: Sequence[int], unit: str) -> Grid:
    if any(isinstance(key, list | dict) for record in records for key, _ in record):
        raise PrefixCodeError("the keys of nested objects must be text or numbers")
    rows = list(map(dict, records))
    names = list(dict.fromkeys(key for row in rows for key in row))
    check_size(len(rows), len(names))
    for place, row, record in zip(places, rows, records, strict=True):
        if len(row) < len(record):
            raise PrefixCodeError(f"{unit} {place} has the same key twice")
    return Grid([[row.get(name, ABSENT) for row in rows] for name in names], places, unit, names)
