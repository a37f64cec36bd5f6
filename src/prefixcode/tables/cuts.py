"""The candidate ways to split the lines of a text into cells."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import compress, repeat
from typing import NamedTuple

from ..errors import PrefixCodeError
from ..limits import MAX_LINE_CHARACTERS
from ..support.csv_cells import CSV_HEADER
from .cells import split_delimited, strip_padding_and_quotes
from .grid import Cut, Grid, Hints, NotATableError, ends
from .literals import STRING
from .numbers import is_number
from .printouts import Format, is_alternating, split_alternating

# Each delimiter, with a pattern that shows it is "plain": clearly not part of a word or a number.
_DELIMITERS = {mark: re.escape(mark) for mark in ("\t", ";", "|", "->", "=>", "→")}
_DELIMITERS |= {",": r"\D,|,\D", ":": r": |^\D[^\s,]*:[\d.,%]+$", "=": r"= |^\D[^\s,]*=[\d.,%]+$"}
# A horizontal rule under a header, such as "-----+---" or Markdown's "|:--|--:|".
_RULE = re.compile(r"(?![-=+|:] )(?=.*?[-=]{3})[-=+|: ]*+|\|(?: *+:?-++:? *+\|?)++")
_PAIR = r"[^\s:=,;]++ ?[:=] ?[\d.%]++"
_ONE_LINE = re.compile(rf"(?:{_PAIR}[,; ]*+){{2,}}+")  # "a=5 b=3"
_WORD = re.compile(rf"{STRING.pattern}(?![^ ])|[^ ]+")
_PLAIN_SEPARATOR = re.compile(r"[:=|\t] |\t| \|")  # in the fixed text of a `Format`
_SPACED_PERCENT = re.compile(r"(?<=\d) %(?= *$)")
_SPACED_THOUSANDS = re.compile(r" \d{1,3}(?: \d{3})++(?=(?:[.,]\d+)? *\r?$)", re.M)


def cuts_of(text: str, hints: Hints) -> Iterator[Callable[[], Cut]]:
    """Yield a factory for each cut that the text and the options allow. Each may raise."""
    delimiter, skip = hints.delimiter, hints.skip_rows
    if hint := re.match(r"sep=(.)(?:\r\n|\n|\r)", text):  # as Excel writes
        delimiter, skip = delimiter or hint[1], max(skip, 1)
    delimiter = delimiter or ("," if text.startswith(CSV_HEADER) else None)
    lines, places = _lines(text, skip)
    picked = ends(range(len(lines)))
    thousands = delimiter in (None, " ") and " " in text and _SPACED_THOUSANDS.search(text)
    if thousands:  # the sample must include a number such as "12 345"
        picked = sorted({*picked, next((i for i, s in enumerate(lines) if thousands[0] in s), 0)})
    sample, sample_places = [lines[i] for i in picked], [places[i] for i in picked]

    def cut(way: _Way) -> Cut:
        whole = cache(partial(_grid, way, lines, places, hints))
        sampled = _grid(way, sample, sample_places, hints)
        return Cut(sampled, whole, way.option, way.is_plain, way.is_last_resort)

    if thousands and (hints.decimal or not delimiter):
        option = f"decimal={hints.decimal or '.'}"
        yield partial(cut, _Way(partial(_by_spaces, _thousands), " ", option))
    for way in _ways(text, list(filter(None, sample)), delimiter):
        yield partial(cut, way)


class _Way(NamedTuple):
    """A function that splits lines, and the delimiter it uses. The rest is as in `Cut`."""

    split: Callable[[list[str], Sequence[int]], Grid]
    mark: str
    option: str
    is_plain: bool = False
    is_last_resort: bool = False


def _grid(way: _Way, lines: list[str], places: Sequence[int], hints: Hints) -> Grid:
    grid = way.split(lines, places)
    grid.delimiter = way.mark
    if way.option:
        strip_padding_and_quotes(grid)
    elif not hints.header:  # the output of `uniq -c`, whose lines are kept exactly
        grid.names = ["count", "symbol"]
    return grid


def _ways(text: str, sample: list[str], delimiter: str | None) -> Iterator[_Way]:
    """Every way to split that suits the sample, or only those that `delimiter` selects."""
    filled, start = list(filter(str.strip, sample)), "\n".join(sample)
    if delimiter in (None, "lines") and (delimiter or is_alternating(sample)):
        yield _Way(split_alternating, "\n", "delimiter=lines", is_plain=True)
    if delimiter not in (" ", "lines", "format", *_SPACED):
        for mark in [delimiter] if delimiter else [m for m in _DELIMITERS if m in start]:
            split = partial(split_delimited, mark, text)
            yield _Way(split, mark, f"delimiter={mark}", _is_plain(mark, filled))
    yield from _whitespace_ways(filled, "\t\t" in start, delimiter)
    if delimiter in (None, "format") and (shared := Format(filled)).fits(filled):
        is_plain = any(map(_PLAIN_SEPARATOR.search, shared.parts)) or bool(shared.names())
        yield _Way(shared.split, "", "delimiter=format", is_plain, is_last_resort=True)


def _whitespace_ways(lines: list[str], has_tab_runs: bool, delimiter: str | None) -> Iterator[_Way]:
    is_open = delimiter in (None, " ")
    if is_open and _is_uniq_output(lines):
        yield _Way(partial(_by_spaces, _counted), " ", "", is_plain=True)
    if delimiter == "tabs" or (is_open and has_tab_runs):
        is_ragged = len({line.count("\t") for line in lines if "\t" in line}) > 1
        split = partial(_by_spaces, _SPACED["tabs"])
        yield _Way(split, "\t", "delimiter=tabs", is_plain=True, is_last_resort=not is_ragged)
    for name, rule in _SPACED.items():
        if (is_open or delimiter == name) and name != "tabs":
            mark = "  " if name == "wide-space" else " "
            yield _Way(partial(_by_spaces, rule), mark, f"delimiter={name}")


def _is_plain(mark: str, lines: list[str]) -> bool:
    """Whether it looks like a delimiter in most lines, or in a header such as "id,count"."""
    if 2 * sum(bool(re.search(_DELIMITERS.get(mark, ""), line)) for line in lines) > len(lines):
        return True
    return mark == "," and any(re.fullmatch(r"[^\d,]*(,[^\s,][^,]*)+", line) for line in lines[:3])


def _lines(text: str, skip: int) -> tuple[list[str], Sequence[int]]:
    """The lines after the first `skip`, with rules blanked, and their line numbers."""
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
    """Split each line with `rule`. A line that does not fit the usual width stays one cell."""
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
    """Split off the first word (step 1) or the last (step -1). Prose gives no cells."""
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
    """Whether it is from `uniq -c`: a count ending in column 7 (GNU) or 4 (BSD), then a line."""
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
