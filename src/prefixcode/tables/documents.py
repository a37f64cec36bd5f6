"""From JSON, JSON Lines and Python's literals to cells."""

import re
from collections.abc import Sequence
from typing import Any

from ..errors import PrefixCodeError, quoted
from ..limits import MAX_NESTING
from ..support.json_values import NumberText
from .grid import Grid, check_size
from .literals import Pairs, parse_literals
from .numbers import is_number

ABSENT = NumberText()  # the cell of a record that lacks the key
# As opposed to a table whose first symbol is a bracket. A fence, comments or `name =` may lead.
_START = re.compile(
    r"""(?:\s|```\w*|(?:\#|//).*\n|/\*(?s:.*?)\*/)*+(?:(?:\w+\ )?\w+\ *=\s*)?
    (?=(?:[\w.]+\((?:<class\ '\w+'>,\ )?)?
       (?:\{\s*(?:["'}(\#/]|b'|[\w.]+(?:\(.*?\))?\s*:)|\[\s*(?:[\[{("'\]\#/]|(?:[\w.]+\()?-?[\d.eE+-]+\)?\s*[,\]])
         |\(b?['"].*['"],\s*\d[\d.]*\)))""",
    re.VERBOSE,
)


def document_start(text: str) -> int | None:
    """Where JSON or a Python literal starts, if the text looks like one."""
    match, is_row = _START.match(text[:4096]), re.match(r"[^\n:]*(\t|[])}] +)[\d.]+%?\r?\n", text)
    return match.end() if match and not is_row else None


def grids_of(text: str, start: int) -> list[Grid]:
    """The cells of an object, pairs, records, columns or a bare list, under any wrapping."""
    rest = text[start:].rstrip().removesuffix("```").rstrip().removesuffix(";")
    values = parse_literals("\n" * text.count("\n", 0, start) + rest)
    lines = [line for line, _ in values] if len(values) > 1 else []
    document, notes = [value for _, value in values] if len(values) != 1 else values[0][1], []
    if isinstance(document, Pairs) and ("format", "prefixcode-message-coder") in document:
        raise PrefixCodeError("this is a coder of messages, for the commands encode and decode")
    for _ in range(MAX_NESTING):
        if not isinstance(document, Pairs) or (key := _wrapped(document)) is None:
            break
        if others := [name for name, _ in document if name != key]:
            notes.append(f"took the table from {quoted(key)}, and left {quoted(others)} unused")
        document = next(value for name, value in document if name == key)
    if not isinstance(document, list):
        raise PrefixCodeError("the JSON must be an object or a list")
    if not document:
        raise PrefixCodeError("the table is empty")
    if isinstance(document, Pairs):
        grids = _of_object(document, notes)
    else:
        grids = [
            _of_list(document, lines or range(1, len(document) + 1), "line" if lines else "entry")
        ]
    for grid in grids:
        grid.is_typed, grid.notes = True, tuple(notes)
    return [grid for grid in grids if len(grid)]


def _wrapped(document: Pairs) -> Any:
    """The key of the table, if the others are mere details and not symbols with their weights."""
    inner = [(key, value) for key, value in document if isinstance(value, list)]
    if any(key == "symbols" and any(isinstance(row, Pairs) for row in rows) for key, rows in inner):
        return "symbols"
    if len(inner) == 1 and (len(document) == 1 or len(inner[0][1]) > 1):
        return inner[0][0] if sum(is_number(value) for _, value in document) <= 2 else None
    return None


def _of_object(document: Pairs, notes: list[str]) -> list[Grid]:
    lists = {str(key): value for key, value in document if type(value) is list}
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
    if inner == list(map(str, range(len(inner)))) and not is_counts:  # as pandas writes columns
        return [Grid(sources, range(1, len(inner) + 1), "entry", list(map(str, outer)))]
    return [
        Grid([inner, *sources], range(1, len(inner) + 1), "entry", ["key", *map(str, outer)]),
        Grid([outer, *rows.columns], rows.places, "entry", ["key", *map(str, inner)]),
    ]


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
        if type(entry) is not list or len(entry) != len(entries[0]):
            raise PrefixCodeError(f"{unit} {place}: {quoted(entry)} is unlike the first entry")
    grid = Grid.of_rows(entries, places, unit)
    is_backwards = [{type(cell) is NumberText for cell in c} for c in grid.columns] == [
        {True},
        {False},
    ]
    return grid if len(grid.columns) != 2 or is_backwards else _of_pairs(entries, places, unit)


def _of_pairs(pairs: Sequence[Any], places: Sequence[int], unit: str) -> Grid:
    return Grid([[pair[k] for pair in pairs] for k in (0, 1)], places, unit, ["symbol", "weight"])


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
