"""From text to cells: finding the lines, and what separates their cells."""

import re
from collections import Counter

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..limits import MAX_LINE_CHARACTERS
from ..support.csv_cells import CSV_HEADER
from .cells import split_delimited, split_line, unquoted_delimiter
from .grid import Grid, NotATableError, Reading, sample_of
from .numbers import is_number
from .spaced import is_headed_list, is_uniq_output, split_spaced

_DELIMITERS = ["\t", ";", "|", ",", ":", "="]  # on equal evidence, the earlier wins
_SAMPLED_CHARACTERS = 4096  # of each line
_SPACED_PERCENT = re.compile(r"(?<=\d) %(?= *$)")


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

    filled = lines if all(lines) else list(filter(None, lines))
    sample = [filled[i][:_SAMPLED_CHARACTERS] for i in sample_of(len(filled)) if filled[i].strip()]
    if 2 * sum(bool(_SPACED_PERCENT.search(line)) for line in sample) > len(sample):
        lines, sample = (
            [_SPACED_PERCENT.sub("%", line) for line in part] for part in (lines, sample)
        )
    delimiter = delimiter or _find_delimiter(sample, reading)
    if delimiter == " ":
        grid = split_spaced(lines, skip + 1, reading)
        grid.columns = [c if grid.count_first else _unquoted(c) for c in grid.columns]
    else:
        grid = split_delimited(text, lines, delimiter, skip)
    grid.delimiter = delimiter
    return grid


def _unquoted(column: list[str]) -> list[str]:
    """Among spaces, quotes are part of the words, unless every cell has them, as R writes."""
    is_quoted = len(column) > 1 and all(len(c) > 1 and c[0] == c[-1] == '"' for c in column)
    return [cell[1:-1] for cell in column] if is_quoted else column


def _find_delimiter(sample: list[str], reading: Reading) -> str:
    """The delimiter under which most lines are rows with a number. A bare list counts as spaced."""
    if is_uniq_output(sample) or is_headed_list(sample):
        return " "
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
    if best not in ",:" or has_header or rows > max(bare, spaced):
        return best

    # The mark may stand only inside words and numbers: "09:00 120", "0,5" or "a 0,5".
    marked = [word for row in words if any(map(is_number, row)) for word in row if best in word]
    if best == ":":
        return best if any(word.endswith(best) for word in marked) else " "
    if not all(is_number(word) and not word.endswith(best) for word in marked):
        return best
    firsts = [line.partition(best)[0] for line in sample]
    is_below_one = all(word.startswith("0,") for word in marked)
    if reading.decimal or is_below_one or len(set(firsts)) < len(firsts):
        return " "
    if bare == len(sample) and not all(word.endswith("%") for word in marked):
        return best
    problem = f"the comma in {quoted(sample[-1])} may part two cells, or be inside a number"
    raise OptionNeededError(problem, "delimiter", "decimal")


def _score(sample: list[str], delimiter: str) -> tuple[int, bool]:
    """How many lines split into rows of the commonest width, and whether a header does too."""
    rows = [split_line(line, delimiter) for line in sample]
    data = [row for row in rows if len(row) > 1 and any(map(is_number, row))]
    if not data or max(map(len, sample)) == _SAMPLED_CHARACTERS:  # cut lines have no width
        return len(data), False
    ((width, count),) = Counter(map(len, data)).most_common(1)
    count += any(len(row) == width + 1 and unquoted_delimiter(row) is not None for row in data)
    # A title such as "Letters, English" has a space after its comma where the rows have none.
    headers = [row for row in rows[:10] if len(row) == width and not any(map(is_number, row))]
    return count, any(row[1][:1] != " " or data[0][1][:1] == " " for row in headers)
