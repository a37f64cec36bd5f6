"""Tables with spaces between the cells: word lists, `uniq -c`, aligned columns, bare weights."""

import re
from collections.abc import Sequence
from itertools import repeat

from ...errors import OptionNeededError, quoted
from .cells import is_rule
from .grid import Grid, NotATableError, Reading, sample_of
from .names import WEIGHT, is_named
from .numbers import is_number

_WIDE_GAP, _ANY_GAP = re.compile(" {2,}"), re.compile(" +")


def split_spaced(lines: list[str], first: int, reading: Reading) -> Grid:
    """`first` is the number of the first line."""
    places: Sequence[int] = range(first, first + len(lines))
    is_word_list = set(map(str.count, lines, repeat(" "))) == {1}
    if is_word_list and all(cells := " ".join(lines).split(" ")):
        return Grid([cells[0::2], cells[1::2]], places)

    kept = [i for i, line in enumerate(lines) if line.strip() and (i >= 10 or not is_rule(line))]
    lines, places = [lines[i] for i in kept], [places[i] for i in kept]
    sample = [lines[i] for i in sample_of(len(lines))]
    data = [line for line in sample if any(map(is_number, line.split()))]
    if not data or 2 * len(data) < len(sample) - 2:
        raise NotATableError("found no column of numbers")
    if _is_uniq_output(sample):
        grid = Grid.of_rows([list(line.lstrip(" ").partition(" ")[::2]) for line in lines], places)
        grid.count_first = True
        return grid
    if all(len(line.split()) == 1 for line in data[1:] or data):
        return Grid([[line.strip() for line in lines]], places)
    rows = _columns(lines, data, _WIDE_GAP) or _columns(lines, data, _ANY_GAP)
    return Grid.of_rows(rows or _number_and_phrase(lines, places, data, reading), places)


def _is_uniq_output(sample: list[str]) -> bool:
    """Counts that end in column 7 (GNU) or 4 (BSD), one space, and the line as it was."""
    matches = [match for line in sample if (match := re.fullmatch(r"( *\d+)(?: (.*))?", line))]
    padded_widths = {len(match[1]) for match in matches if match[1][0] == " "}
    has_symbols = any(match[2] and match[2][0] != " " for match in matches)
    return len(matches) == len(sample) and padded_widths in ({4}, {7}) and has_symbols


def _columns(lines: list[str], data: list[str], gap: re.Pattern[str]) -> list[list[str]] | None:
    """The rows, if the gap splits every line that has a number into the same number of cells."""

    def split(line: str) -> list[str]:
        cells = gap.split(line.strip(" "))
        return [" ", *cells] if len(cells) == 1 and line[0] == " " and is_number(line) else cells

    widths = {len(cells) for cells in map(split, data) if any(map(is_number, cells))}
    if len(widths) != 1 or (width := widths.pop()) == 1:
        return None
    if (
        gap is _ANY_GAP
        and width > 2
        and all(re.search(r" \d{1,3} \d{3} *$", line) for line in data)
    ):
        return None  # perhaps a space between thousands
    rows = list(map(split, lines))
    for i, row in enumerate(rows):
        if len(row) != width and any(map(is_number, lines[i].split())) and (i or gap is _ANY_GAP):
            return None
        if len(row) > width:  # a title
            rows[i] = [lines[i].strip()]
    return rows


def _number_and_phrase(
    lines: list[str], places: Sequence[int], data: list[str], reading: Reading
) -> list[list[str]]:
    """A number at one end of each line, and a symbol that may hold spaces."""
    starts, ends = (sum(is_number(line.split()[end]) for line in data) for end in (0, -1))
    count_first, rows, phrases = starts > ends, [], []
    for i, line in enumerate(lines):
        if count_first:
            number, _, symbol = line.lstrip(" ").partition(" ")
        else:
            symbol, _, number = line.rstrip(" ").rpartition(" ")
        symbol = symbol.strip(" ") or symbol[:1]
        if not is_number(number):
            is_header = symbol and " " not in symbol and is_named(number, WEIGHT)
            symbol, number = (symbol, number) if is_header else (line.strip(), "")
        elif " " in symbol and reading.delimiter is None:
            phrases.append(i)
            if is_number(symbol.split(" ")[0 if count_first else -1]):
                problem = f"line {places[i]}: cannot tell where the symbol ends in {quoted(line)}"
                raise OptionNeededError(problem, "delimiter")
        rows.append([number, symbol] if count_first else [symbol, number])
    if phrases == [0] and len(rows) > 3 and is_number(rows[1][0 if count_first else 1]):
        problem = f"line {places[0]}: {quoted(lines[0])} may be a title or a row"
        raise OptionNeededError(problem, "skip_rows", "delimiter")
    return rows
