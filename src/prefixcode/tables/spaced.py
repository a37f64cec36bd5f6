"""Tables with spaces between the cells: word lists, `uniq -c`, aligned columns, bare weights."""

import re
from collections.abc import Sequence
from itertools import repeat

from ..errors import OptionNeededError, quoted
from .cells import is_rule
from .grid import Grid, NotATableError, Reading, sample_of
from .names import names_weights
from .numbers import is_number

_WIDE_GAP, _ANY_GAP = re.compile(" {2,}"), re.compile(" +")
_SPACED_THOUSANDS = re.compile(r"(?<= )\d{1,3}( \d{3})+(?=([.,]\d+)? *$)")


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
    if is_uniq_output(sample):
        if all(is_number(line.split()[-1]) for line in sample):
            reading.notes.append("took the counts to come first, as `uniq -c` prints them")
        grid = Grid.of_rows([list(line.lstrip(" ").partition(" ")[::2]) for line in lines], places)
        grid.count_first = True
        return grid
    if is_headed_list(sample) or all(len(line.split()) == 1 for line in data[1:] or data):
        return Grid([[line.strip() for line in lines]], places)
    if reading.decimal:  # the answer to the question below
        lines, data = (
            [_SPACED_THOUSANDS.sub(lambda m: m[0].replace(" ", "_"), line) for line in part]
            for part in (lines, data)
        )
    # Wide gaps let a symbol hold spaces, but an index may stand one space before its symbol.
    is_indexed = all(is_number(line.split()[0]) for line in data)
    gaps = (_ANY_GAP, _WIDE_GAP) if is_indexed else (_WIDE_GAP, _ANY_GAP)
    rows = _columns(lines, data, gaps[0]) or _columns(lines, data, gaps[1])
    return Grid.of_rows(rows or _number_and_phrase(lines, places, data, reading), places)


def is_uniq_output(sample: list[str]) -> bool:
    """Counts that end in column 7 (GNU) or 4 (BSD), one space, and the line as it was."""
    matches = [match for line in sample if (match := re.fullmatch(r"( *\d+)(?: (.*))?", line))]
    padded_widths = {len(match[1]) for match in matches if match[1][0] == " "}
    if len(matches) < len(sample) or padded_widths not in ({4}, {7}):
        return False
    # A table with a right-aligned first column looks much the same.
    counts, rests = (
        [int(match[1][-30:]) for match in matches],
        [match[2] or "" for match in matches],
    )
    is_index = (
        len(counts) > 2 and counts == sorted(set(counts)) and counts[:3] in ([0, 1, 2], [1, 2, 3])
    )
    is_aligned = any(
        re.search(r"(^|\S) +[\d.]+$", rest) and (rest[0] == " " or "  " in rest) for rest in rests
    )
    if (is_index or is_aligned) and all(
        rest.split() and is_number(rest.split()[-1]) for rest in rests
    ):
        return False
    return any(rest and rest[0] not in " ;|,:=" for rest in rests)


def is_headed_list(sample: list[str]) -> bool:
    """One column under a heading such as "count", so that "17,40" and "1 234" are numbers."""
    return (
        sample[0].strip().isalpha() and names_weights(sample[0]) and all(map(is_number, sample[1:]))
    )


def _columns(lines: list[str], data: list[str], gap: re.Pattern[str]) -> list[list[str]] | None:
    """The rows, if the gap splits every line that has a number into the same number of cells."""

    def split(line: str) -> list[str]:
        cells = gap.split(line.strip(" "))
        return (
            [" ", *cells]
            if line[0] == " " and len(line.split()) == 1 and is_number(line)
            else cells
        )

    widths = {len(cells) for cells in map(split, data) if any(map(is_number, cells))}
    if len(widths) != 1 or (width := widths.pop()) == 1:
        return None
    if gap is _ANY_GAP and width > 2 and all(map(_SPACED_THOUSANDS.search, data)):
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
            is_header = symbol and " " not in symbol and names_weights(number)
            symbol, number = (symbol, number) if is_header else (line.strip(), "")
        elif " " in symbol and reading.delimiter is None:
            phrases.append(i)
            if is_number(symbol.split(" ")[0 if count_first else -1]):
                problem = (
                    f"line {places[i]}: cannot tell where the symbol ends in {quoted(line)}: give "
                    "a decimal mark if spaces part thousands, or else the space as the delimiter"
                )
                raise OptionNeededError(problem, "decimal", "delimiter")
        rows.append([number, symbol] if count_first else [symbol, number])
    if phrases == [0] and len(rows) > 3 and is_number(rows[1][0 if count_first else 1]):
        problem = f"line {places[0]}: {quoted(lines[0])} may be a title or a row"
        raise OptionNeededError(problem, "skip_rows", "delimiter")
    return rows
