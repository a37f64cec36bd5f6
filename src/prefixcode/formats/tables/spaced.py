"""Tables with spaces between the cells: word lists, `uniq -c`, aligned columns, bare weights."""

import re
from collections.abc import Sequence
from itertools import repeat

from ...errors import OptionNeededError, quoted
from .grid import Grid, NotATableError, Reading, sample_of
from .names import WEIGHT, is_named
from .numbers import is_number

_RULE = re.compile(r"[-=+| ]*[-=]{3}[-=+| ]*")
_COUNT_FIRST = re.compile(r" *\d+( |$)")


def split_spaced(lines: list[str], first: int, reading: Reading) -> Grid:
    """`first` is the number of the first line."""
    places: Sequence[int] = range(first, first + len(lines))
    is_even = set(map(str.count, lines, repeat(" "))) == {1}
    if is_even and all(cells := " ".join(lines).split(" ")):
        return Grid([cells[0::2], cells[1::2]], places)

    kept = [i for i, line in enumerate(lines) if line.strip() and not _RULE.fullmatch(line)]
    lines, places = [lines[i] for i in kept], [places[i] for i in kept]
    sample = [lines[i] for i in sample_of(len(lines))]
    if not sample:
        raise NotATableError("found no column of numbers")
    if _is_uniq_output(sample):
        rows = [list(line.lstrip(" ").partition(" ")[::2]) for line in lines]
        grid = Grid.of_rows(rows, places)
        grid.count_first = True
        return grid
    if all(is_number(line) and " " not in line.strip() for line in sample[1:] or sample):
        return Grid([[line.strip() for line in lines]], places)

    for gap in (" {2,}", " +"):
        widths = {
            len(_cells(line, gap)) for line in sample if line[0] != " " or _cells(line, gap)[1:]
        }
        data = [cells for line in sample if any(map(is_number, cells := _cells(line, gap)))]
        body_widths = {len(cells) for cells in data if len(cells) > 1}
        is_whole = 2 * len(data) >= len(sample) and (gap == " +" or 1 not in map(len, data[1:]))
        if (
            is_whole
            and len(body_widths) == 1
            and (min(body_widths) > 2 or gap != " +" or widths == {2})
        ):
            rows = [_cells(line, gap) for line in lines]
            width = body_widths.pop()
            if all(len(row) <= width or not any(map(is_number, row)) for row in rows):
                if gap == " +" and width > 2 and all(map(_has_spaced_thousands, sample[1:])):
                    break
                return Grid.of_rows(
                    [_fitted(r, n, width) for r, n in zip(rows, lines, strict=True)], places
                )
    return _two_columns(lines, places, sample, reading)


def _cells(line: str, gap: str) -> list[str]:
    return re.split(gap, line.strip(" "))


def _fitted(row: list[str], line: str, width: int) -> list[str]:
    """A long title stays one cell, and a row that lacks its first cell has a space for a symbol."""
    if len(row) > width:
        return [line.strip()]
    return [" ", *row] if len(row) == width - 1 and line[0] == " " and is_number(row[0]) else row


def _is_uniq_output(sample: list[str]) -> bool:
    """Counts right-aligned in 4 or 7 columns, one space, and the line as it was."""
    ends = {match.start(1) if (match := _COUNT_FIRST.match(line)) else 0 for line in sample}
    has_symbols = any(line.strip().partition(" ")[2] for line in sample)
    return (
        min(ends) in (4, 7)
        and has_symbols
        and all(line[0] != " " or line[min(ends) : min(ends) + 1] in (" ", "") for line in sample)
        and any(line[0] == " " for line in sample)
        and not all(line[min(ends) + 1 :].startswith(" ") for line in sample)
    )


def _has_spaced_thousands(line: str) -> bool:
    return bool(re.search(r"(^| )\d{1,3} \d{3}$", line.rstrip()))


def _two_columns(
    lines: list[str], places: Sequence[int], sample: list[str], reading: Reading
) -> Grid:
    """A number at one end of each line, and a symbol that may hold spaces."""
    first, last = (sum(is_number(_cells(line, " +")[end]) for line in sample) for end in (0, -1))
    if 2 * max(first, last) < len(sample) - 2:
        raise NotATableError("found no column of numbers")
    rows, phrases = [], []
    for i, line in enumerate(lines):
        if first > last:
            number, _, symbol = line.lstrip(" ").partition(" ")
        else:
            symbol, _, number = line.rstrip(" ").rpartition(" ")
        symbol = symbol.strip(" ") or symbol[:1]
        if not is_number(number) and (not symbol or " " in symbol or not is_named(number, WEIGHT)):
            symbol, number = (line.strip(), "") if i < 10 or not symbol else (symbol, number)
        elif " " in symbol and reading.delimiter is None:
            phrases.append(i)
            if is_number(symbol.split(" ")[0 if first > last else -1]):
                raise OptionNeededError(
                    f"line {places[i]}: cannot tell where the symbol ends in {quoted(line)}",
                    "delimiter",
                )
        rows.append([number, symbol] if first > last else [symbol, number])
    if phrases == [0] and len(rows) > 3 and is_number(rows[1][first <= last]):
        raise OptionNeededError(
            f"line {places[0]}: {quoted(lines[0])} may be a title or a row",
            "skip_rows",
            "delimiter",
        )
    return Grid.of_rows(rows, places)
