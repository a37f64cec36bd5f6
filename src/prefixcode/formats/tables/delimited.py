"""From text to cells: finding the delimiter, and splitting by it."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import repeat

from ...errors import OptionNeededError, PrefixCodeError, quoted
from ...limits import MAX_LINE_CHARACTERS
from ..codebook import CSV_HEADER
from .grid import Grid, NotATableError, Quoted, Reading, check_size, is_blank, sample_of
from .numbers import is_number
from .spaced import split_spaced

_DELIMITERS = ["\t", ";", "|", ",", ":"]  # on equal evidence, the earlier wins
_LINE_END = re.compile(r"\r\n|\n|\r|\Z")


def split_text(text: str, reading: Reading) -> Grid:
    """The cells of a text table."""
    delimiter, skip = reading.delimiter, reading.skip_rows
    if hint := re.match(r"sep=(.)(?:\r\n|\n|\r)", text):  # as Excel writes
        delimiter, skip = delimiter or hint[1], max(skip, 1)
    if text.startswith(CSV_HEADER):
        delimiter = delimiter or ","
    lines = (text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text).split("\n")
    while lines and not lines[-1]:
        lines.pop()
    if max(map(len, lines), default=0) > MAX_LINE_CHARACTERS:
        raise NotATableError(f"a line is longer than the limit, {MAX_LINE_CHARACTERS:,} characters")
    del lines[:skip]
    if not any(map(str.strip, lines)):
        raise PrefixCodeError("the table is empty")

    delimiter = delimiter or _find_delimiter(lines, reading)
    if delimiter is None or delimiter == " ":
        grid = split_spaced(lines, skip + 1, reading)
    else:
        grid = None if '"' in text else _split_evenly(lines, delimiter, skip + 1)
        if grid is None:
            numbered = [
                (number, row)
                for number, row in _rows(text, lines, delimiter, skip)
                if any(map(str.strip, row))
            ]
            grid = Grid.of_rows([row for _, row in numbered], [number for number, _ in numbered])
        grid.columns = [_unpadded(column) for column in grid.columns]
    grid.delimiter = delimiter
    return grid


def _split_evenly(lines: list[str], delimiter: str, first: int) -> Grid | None:
    """The quick way, for lines that all have the same number of cells."""
    counts = set(map(str.count, lines, repeat(delimiter)))
    if len(counts) > 1 or not all(map(str.strip, lines, repeat(delimiter + " "))):
        return None
    width = counts.pop() + 1
    check_size(len(lines), width)
    cells = delimiter.join(lines).split(delimiter)
    return Grid([cells[k::width] for k in range(width)], range(first, first + len(lines)))


def _rows(
    text: str, lines: list[str], delimiter: str, skip: int
) -> Iterator[tuple[int, list[str]]]:
    """Each row with the number of its line. A quoted cell may run over several lines."""
    ends = _LINE_END.findall(text)[skip:] if "\r" in text else ["\n"] * len(lines)
    index = 0
    while index < len(lines):
        record, first = lines[index], index
        index += 1
        if record.count('"') % 2 and _opens_a_cell(record, delimiter):
            closing = (
                k for k in range(index, min(index + 100, len(lines))) if lines[k].count('"') % 2
            )
            if (last := next(closing, None)) is not None:
                whole = record + "".join(ends[k - 1] + lines[k] for k in range(index, last + 1))
                if all(
                    type(c) is Quoted or not set(c) & set("\r\n")
                    for c in split_line(whole, delimiter)
                ):
                    record, index = whole, last + 1
        yield skip + first + 1, split_line(record, delimiter)


def _opens_a_cell(line: str, delimiter: str) -> bool:
    """Whether an odd quote starts a long cell, as opposed to being a symbol in a whole row."""
    cells = line.split(delimiter)
    after = line.rpartition('"')[2].split(delimiter)[1:]
    return any(cell.lstrip(" ").startswith('"') for cell in cells) and not any(
        map(is_number, after)
    )


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of a line. A quote that does not enclose a whole cell is an ordinary character."""
    if '"' not in line:
        cells = line.split(delimiter)
    else:
        mark = re.escape(delimiter)
        pattern = rf'(?: *+"((?:[^"]|"")*+)" *+|(.*?))({mark}|\Z)'
        cells = []
        for match in re.finditer(pattern, line, re.DOTALL):
            cells.append(match[2] if match[1] is None else Quoted(match[1].replace('""', '"')))
            if not match[3]:
                break
    return cells


def rejoin_delimiters(grid: Grid) -> None:
    """Mend a row such as ";;12", in which the delimiter itself is a symbol without quotes."""
    if grid.delimiter is None or len(grid.columns) < 3:
        return
    overflow = (
        [i for i, cell in enumerate(grid.columns[-1]) if cell] if not all(grid.columns[-1]) else []
    )
    if not overflow and "" in grid.columns[-2]:  # the symbol stands last: "12;;"
        overflow = [grid.columns[-2].index("")] if grid.columns[-2].count("") == 1 else []
    if len(overflow) != 1:
        return
    row = grid.row(overflow[0])
    for k in range(len(row) - 1):
        if is_blank(row[k]) and is_blank(row[k + 1]) and any(grid.columns[k]):
            row[k : k + 2] = [Quoted(grid.delimiter)]
            del grid.columns[-1]
            for column, cell in zip(grid.columns, row, strict=True):
                column[overflow[0]] = cell
            grid.columns = [_unpadded(column) for column in grid.columns]
            return


def _unpadded(column: list[str]) -> list[str]:
    """Strip the spaces that a whole column has, for looks. Other spaces belong to the symbols."""
    cells = [column[i] for i in sample_of(len(column))]
    plain = [cell for cell in cells if cell and type(cell) is not Quoted]
    body = plain[1:] if len(plain) > 2 else plain
    aligned = len(body) > 2 and len(set(map(len, body))) == 1
    for strip in (str.lstrip, str.rstrip):
        padded = sum(strip(cell, " ") != cell for cell in body if cell != " ")
        if padded and (padded >= 0.9 * len(body) or (aligned and 2 * padded >= len(body))):
            column = [c if type(c) is Quoted else strip(c, " ") or c[:1] for c in column]
    return column


def _find_delimiter(lines: list[str], reading: Reading) -> str | None:
    """The delimiter under which most lines are rows of one width with a number. None: spaces."""
    sample = [lines[i][:4096] for i in sample_of(len(lines)) if lines[i].strip()]
    bare = sum(map(is_number, sample))
    spaced = [line.split() for line in sample]
    best, best_score = None, 0.0
    for delimiter in _DELIMITERS:
        rows = [split_line(line, delimiter) for line in sample]
        widths = Counter(len(row) for row in rows if len(row) > 1 and any(map(is_number, row)))
        width, score = max(widths.items(), key=lambda item: item[1], default=(0, 0))
        if max(map(len, sample)) == 4096:  # cut off, so the widths say nothing
            score = sum(widths.values())
        has_header = any(len(row) == width and not any(map(is_number, row)) for row in rows[:10])
        if score + has_header / 2 > best_score and score:
            best, best_score = delimiter, score + has_header / 2

    spaced_score = sum(len(row) > 1 and (is_number(row[0]) or is_number(row[-1])) for row in spaced)
    if max(best_score, spaced_score, bare, sum(all(map(is_number, row)) for row in spaced)) == 0:
        raise NotATableError("found no column of numbers")
    if best == "," and best_score % 1 == 0:  # with no header, commas may be inside numbers
        firsts = [line.partition(",")[0] for line in sample if is_number(line)]
        is_list = bare > best_score or len(set(firsts)) < len(firsts) or reading.decimal == ","
        if bare >= best_score and is_list:
            return None
        if spaced_score >= best_score and all(
            "," in row[-1].strip(",") or "," not in "".join(row) for row in spaced
        ):
            if (
                spaced_score > best_score
                or reading.decimal
                or len({row[-1].partition(",")[0] for row in spaced}) < len(spaced)
            ):
                return None
            raise OptionNeededError(
                f"{quoted(sample[-1])} may be split at the comma or at the space", "delimiter"
            )
    return best if best_score >= max(spaced_score, bare) else None
