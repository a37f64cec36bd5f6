"""The ways to cut the lines of a text into cells."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import compress, repeat
from typing import NamedTuple

from ..errors import PrefixCodeError
from ..limits import MAX_LINE_CHARACTERS
from ..support.csv_cells import CSV_HEADER
from .cells import split_delimited, undress
from .grid import Cut, Grid, Hints, NotATableError, ends
from .literals import STRING
from .numbers import is_number
from .printouts import Format, is_alternating, split_alternating

# Each with the look that it has when it is plainly a delimiter, and no part of a word or a number.
_DELIMITERS = {mark: re.escape(mark) for mark in ("\t", ";", "|", "->", "=>", "→")}
_DELIMITERS |= {",": r"\D,|,\D", ":": r": |^\D[^\s,]*:[\d.,%]+$", "=": r"= |^\D[^\s,]*=[\d.,%]+$"}
_RULE = re.compile(
    r"(?![-=+|:] )(?=.*?[-=]{3})[-=+|: ]*+|\|(?: *+:?-++:? *+\|?)++"
)  # under a header
_PAIR = r"[^\s:=,;]++ ?[:=] ?[\d.%]++"
_ONE_LINE = re.compile(rf"(?:{_PAIR}[,; ]*+){{2,}}+")  # "a=5 b=3"
_WORD = re.compile(rf"{STRING.pattern}(?![^ ])|[^ ]+")
_SPACED_PERCENT = re.compile(r"(?<=\d) %(?= *$)")
_SPACED_THOUSANDS = re.compile(r" \d{1,3}(?: \d{3})++(?=(?:[.,]\d+)? *\r?$)", re.M)


def cuts_of(text: str, hints: Hints) -> Iterator[Callable[[], Cut]]:
    """Every cut that the text and the hints allow."""
    delimiter, skip = hints.delimiter, hints.skip_rows
    if hint := re.match(r"sep=(.)(?:\r\n|\n|\r)", text):  # as Excel writes
        delimiter, skip = delimiter or hint[1], max(skip, 1)
    delimiter = delimiter or ("," if text.startswith(CSV_HEADER) else None)
    lines, places = _lines(text, skip)
    picked = ends(range(len(lines)))
    odd = delimiter in (None, " ") and " " in text and _SPACED_THOUSANDS.search(text)
    if odd:  # the sample must see one
        picked = sorted({*picked, next((i for i, s in enumerate(lines) if odd[0] in s), 0)})
    some, some_places = [lines[i] for i in picked], [places[i] for i in picked]

    def cut(way: _Way) -> Cut:
        def grid(lines: list[str], places: Sequence[int]) -> Grid:
            made = way.split(lines, places)
            made.delimiter = way.mark
            if way.option:
                undress(made)
            elif not hints.header:  # `uniq -c` shows the lines as they were
                made.names = ["count", "symbol"]
            return made

        whole = cache(partial(grid, lines, places))
        return Cut(grid(some, some_places), whole, way.option, way.is_plain, way.is_last_resort)

    if odd and (hints.decimal or not delimiter):
        yield partial(
            cut, _Way(partial(_by_spaces, _thousands), " ", f"decimal={hints.decimal or '.'}")
        )
    for way in _ways(text, list(filter(None, some)), delimiter):
        yield partial(cut, way)


class _Way(NamedTuple):
    split: Callable[[list[str], Sequence[int]], Grid]
    mark: str
    option: str
    is_plain: bool = False
    is_last_resort: bool = False


def _ways(text: str, sample: list[str], delimiter: str | None) -> Iterator[_Way]:
    filled, start = list(filter(str.strip, sample)), "\n".join(sample)
    if delimiter in (None, "lines") and (delimiter or is_alternating(sample)):
        yield _Way(split_alternating, "\n", "delimiter=lines", is_plain=True)
    if delimiter not in (" ", "lines", "format", *_SPACED):
        for mark in [delimiter] if delimiter else [m for m in _DELIMITERS if m in start]:
            split = partial(split_delimited, mark, text)
            yield _Way(split, mark, f"delimiter={mark}", _is_plain(mark, filled))
    if delimiter in (None, " ") and _is_uniq_output(filled):
        yield _Way(partial(_by_spaces, _counted), " ", "", is_plain=True)
    is_ragged = len({line.count("\t") for line in filled if "\t" in line}) > 1
    if delimiter == "tabs" or (delimiter in (None, " ") and "\t\t" in start):
        yield _Way(
            partial(_by_spaces, _SPACED["tabs"]), "\t", "delimiter=tabs", True, not is_ragged
        )
    for name, rule in _SPACED.items():
        if delimiter in (None, " ", name) and name != "tabs":
            mark = "  " if name == "wide-space" else " "
            yield _Way(partial(_by_spaces, rule), mark, f"delimiter={name}")
    if delimiter in (None, "format") and (shared := Format(filled)).fits(filled):
        is_plain = any(map(re.compile(r"[:=|\t] |\t| \|").search, shared.parts)) or bool(
            shared.names()
        )
        yield _Way(shared.split, "", "delimiter=format", is_plain, is_last_resort=True)


def _is_plain(mark: str, lines: list[str]) -> bool:
    """Whether it looks like a delimiter in most lines, or in a header such as "id,count"."""
    if 2 * sum(bool(re.search(_DELIMITERS.get(mark, ""), line)) for line in lines) > len(lines):
        return True
    return mark == "," and any(re.fullmatch(r"[^\d,]*(,[^\s,][^,]*)+", line) for line in lines[:3])


def _lines(text: str, skip: int) -> tuple[list[str], Sequence[int]]:
    lines = (text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text).split("\n")
    while lines and not lines[-1]:
        lines.pop()
    if max(map(len, lines), default=0) > MAX_LINE_CHARACTERS:
        raise NotATableError(f"a line is longer than the limit, {MAX_LINE_CHARACTERS:,} characters")
    del lines[:skip]
    if len(lines) == 1 and _ONE_LINE.fullmatch(line := lines[0].strip()):
        lines = re.findall(_PAIR, line)
        return lines, [skip + 1] * len(lines)
    lines[:10] = ["" if _RULE.fullmatch(line) else line for line in lines[:10]]
    if not (some := list(filter(str.strip, ends(lines))) or list(filter(str.strip, lines))):
        raise PrefixCodeError("the table is empty")
    if 2 * sum(bool(_SPACED_PERCENT.search(line)) for line in some) > len(some):
        lines = [_SPACED_PERCENT.sub("%", line) for line in lines]
    return lines, range(skip + 1, skip + 1 + len(lines))


def _by_spaces(rule: Callable[[str], list[str]], lines: list[str], places: Sequence[int]) -> Grid:
    is_at_any_space = len(rule("a 1")) == 2
    is_word_list = is_at_any_space and set(map(str.count, lines, repeat(" "))) == {1}
    if is_word_list and all(cells := " ".join(lines).split(" ")):
        return Grid([cells[0::2], cells[1::2]], places)
    filled = list(map(str.strip, lines))
    lines, places = list(compress(lines, filled)), list(compress(places, filled))
    if rule is _whole:
        return Grid([list(filter(None, filled))], places)
    rows = list(map(rule, lines))
    widths = Counter(len(row) for row in ends(rows) if any(map(is_number, row)))
    width = max(widths, key=widths.__getitem__, default=2)
    for i, row in enumerate(rows):
        if len(row) == width - 1 and row and lines[i][0] == " " and (i == 0 or is_number(lines[i])):
            rows[i] = [" ", *row]  # a space for a symbol, or no heading over an index
        elif len(row) == width - 1 and i == 0 and all(map(STRING.fullmatch, row)):
            rows[i] = ["", *row]  # as R writes
        elif len(row) < width == 2 and is_number(lines[i]) and lines[i].endswith("  "):
            rows[i] = [*row, " "]
        elif len(row) != width:
            rows[i] = [lines[i].strip()]
    return Grid.of_rows(rows, places)


def _whole(line: str) -> list[str]:
    return [line.strip()]


def _at_one_end(step: int, line: str) -> list[str]:
    """A word at the start (1) or the end (−1), and a phrase. With no number it is a remark."""
    cells = line.strip(" ").split(" ", 1) if step == 1 else line.strip(" ").rsplit(" ", 1)
    cells = [cell.strip(" ") for cell in cells]
    return cells if " " not in cells[::step][-1] or is_number(cells[::step][0]) else []


def _thousands(line: str) -> list[str]:
    joined = _SPACED_THOUSANDS.sub(lambda found: " " + "_".join(found[0].split()), line)
    return _at_one_end(-1, joined)


def _counted(line: str) -> list[str]:
    return list(line.lstrip(" ").partition(" ")[::2])


_SPACED: dict[str, Callable[[str], list[str]]] = {
    "none": _whole,
    "wide-space": lambda line: re.split("  +", line.strip(" ")),
    "last-space": partial(_at_one_end, -1),
    "first-space": partial(_at_one_end, 1),
    "every-space": _WORD.findall,
    "tabs": lambda line: re.split("\t+", line.strip("\t")),
}


def _is_uniq_output(sample: list[str]) -> bool:
    """Counts that end in column 7 (GNU) or 4 (BSD), one space, and the line as it was."""
    matches = [match for line in sample if (match := re.fullmatch(r"( *\d+)(?: (.*))?", line))]
    padded_widths = {len(match[1]) for match in matches if match[1][0] == " "}
    if len(matches) < len(sample) or padded_widths not in ({4}, {7}):
        return False
    # A table with a right-aligned first column looks much the same.
    counts, rests = [int(m[1][-30:]) for m in matches], [m[2] or "" for m in matches]
    is_index = counts == sorted(set(counts)) and counts[:3] in ([0, 1, 2], [1, 2, 3])
    is_aligned = any(rest[:1] == " " or "  " in rest for rest in rests)
    if (is_index or is_aligned) and all(is_number(rest.rpartition(" ")[2]) for rest in rests):
        return False
    return any(rest and rest[0] not in " ;|,:=" for rest in rests)
