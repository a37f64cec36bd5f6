"""From text to cells: finding the lines, and what separates their cells."""

import re
from collections import Counter

from ...errors import OptionNeededError, PrefixCodeError, quoted
from ...limits import MAX_LINE_CHARACTERS
from ..codebook import CSV_HEADER
from .cells import split_delimited, split_line, unquoted_delimiter
from .grid import Grid, NotATableError, Reading, sample_of
from .numbers import is_number
from .spaced import split_spaced

_DELIMITERS = ["\t", ";", "|", ",", ":"]  # on equal evidence, the earlier wins
_SAMPLED_CHARACTERS = 4096  # of each line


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
    if delimiter == " ":
        grid = split_spaced(lines, skip + 1, reading)
    else:
        grid = split_delimited(text, lines, delimiter, skip)
    grid.delimiter = delimiter
    return grid


def _find_delimiter(lines: list[str], reading: Reading) -> str:
    """The delimiter under which most lines are rows with a number. A bare list counts as spaced."""
    filled = lines if all(lines) else list(filter(None, lines))
    sample = [filled[i][:_SAMPLED_CHARACTERS] for i in sample_of(len(filled)) if filled[i].strip()]
    scores = {delimiter: _score(sample, delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    rows, has_header = scores[best]
    bare = sum(map(is_number, sample))
    words = [line.split() for line in sample]
    spaced = sum(len(row) > 1 and (is_number(row[0]) or is_number(row[-1])) for row in words)
    if rows + bare + spaced == 0:
        raise NotATableError("found no column of numbers")
    if rows < max(bare, spaced):
        return " "
    if best != "," or has_header:
        return best

    # With no header, the commas may all be inside numbers: "0,5" or "a 0,5".
    numbers = [row[-1] for row in words if is_number(row[-1])]
    if len(numbers) < rows or any("," in word for row in words for word in row[:-1]):
        return ","
    symbols = [line.partition(",")[0] for line in sample]
    wholes = [number.partition(",")[0] for number in numbers]
    if reading.decimal == "," or len(set(symbols)) < len(symbols) or set(wholes) == {"0"}:
        return " "
    if bare == rows:
        return ","
    raise OptionNeededError(
        f"{quoted(sample[-1])} may be split at the comma or at the space", "delimiter"
    )


def _score(sample: list[str], delimiter: str) -> tuple[int, bool]:
    """How many lines split into rows of the commonest width, and whether a header does too."""
    rows = [split_line(line, delimiter) for line in sample]
    data = [row for row in rows if len(row) > 1 and any(map(is_number, row))]
    if not data or max(map(len, sample)) == _SAMPLED_CHARACTERS:  # cut lines have no width
        return len(data), False
    ((width, count),) = Counter(map(len, data)).most_common(1)
    count += any(len(row) == width + 1 and unquoted_delimiter(row) is not None for row in data)
    return count, any(len(row) == width and not any(map(is_number, row)) for row in rows[:10])
