"""Splitting program output that has no delimiter: formatted lines, and alternating rows."""

import re
from collections import Counter
from collections.abc import Sequence

from .grid import Grid, ends
from .names import SYMBOL, WEIGHT
from .numbers import is_number

_TIME, _NUMBER = r"\d+(?:[-:]\d\d){2}(?:[.,]\d+)?", r"(?:(?<!\S)-)?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?%?"
_TOKEN = re.compile(rf"{_TIME}|{_NUMBER}(?!\w)|[^\W\d]+(?=\d+\.\d)|'.+?'(?!\w)|\w+|\s+|.")
_BARE = re.compile(r" |.?,|( \w+)+ ?[:=] ")  # in "North region: 12", the word is the symbol's
_LONGEST_LINE, _MAX_FIELDS = 200, 8


class Format:
    """The template that lines such as "Char: e, Count: 120" share, inferred from a sample.

    The lines are tokenised, and those with the commonest shape are aligned. A token that is the
    same in all of them is fixed text. A number, or a token that varies, is a field. `parts` holds
    the fixed text before, between and after the fields.

    >>> shared = Format(["Char: e, Count: 120", "Char: t, Count: 95"])
    >>> shared.parts, shared.are_numbers, shared.cells("Char: a, Count: 7")
    (['Char: ', ', Count: ', ''], [False, True], ['a', '7'])
    """

    def __init__(self, lines: list[str]) -> None:
        rows = [_TOKEN.findall(line.strip()) for line in lines if len(line) <= _LONGEST_LINE]
        rows = [row for row in rows if any(map(is_number, row))]
        shapes = Counter(map(_shape, reversed(rows)))
        usual = max(shapes, key=shapes.__getitem__, default=None)
        rows = [row for row in rows if _shape(row) == usual]
        columns = zip(*(rows[1:] if len(rows) > 3 else rows), strict=True)  # a title may fit too
        self.parts, self.are_numbers = [""], list[bool]()
        for tokens in columns:
            is_numeric = all(map(is_number, tokens))
            if tokens[0].isspace() or not (is_numeric or len(set(tokens)) > 1):
                self.parts[-1] += " " if tokens[0].isspace() else tokens[0]
            elif self.parts[-1] == " " and self.are_numbers[-1:] == [False] and not is_numeric:
                self.parts[-1] = ""  # another word of a phrase
            else:
                self.parts.append("")
                self.are_numbers.append(is_numeric)
        self.pattern = self._pattern()

    def _pattern(self) -> re.Pattern[str]:
        """Each field ends at the first place where it can, so that matching takes linear time."""
        texts = [re.escape(part).replace(r"\ ", r"\s+?") for part in self.parts]
        starts = [r"(?=[-.]?\d)" * is_numeric for is_numeric in self.are_numbers[1:]] + [r"\s*$"]
        fields = (f"(?>(.+?){text}{start})" for text, start in zip(texts[1:], starts, strict=False))
        return re.compile(r" *" + texts[0] + "".join(fields))

    def fits(self, lines: list[str]) -> bool:
        """Whether most lines match the template, and it is more than a simple delimiter."""
        is_bare = self.parts[::2] == ["", ""] and _BARE.fullmatch("".join(self.parts))
        if is_bare or not 1 < len(self.are_numbers) <= _MAX_FIELDS:
            return False
        return 2 * sum(len(self.cells(line)) > 1 for line in lines) > len(lines)

    def cells(self, line: str) -> list[str]:
        """The fields of a line. A line that does not match the template is a single cell."""
        found = len(line) <= _LONGEST_LINE and self.pattern.match(line)
        return [cell.strip() or " " for cell in found.groups()] if found else [line.strip()]

    def names(self) -> list[str] | None:
        """The labels before the fields, such as "Count:", if one is a known heading."""
        found = (re.search(r"(\w\w+) ?[:=] ?\W?$", part) for part in self.parts[:-1])
        labels = [label[1] if label else "" for label in found]
        return labels if any(label.casefold() in SYMBOL | WEIGHT for label in labels) else None

    def split(self, lines: list[str], places: Sequence[int]) -> Grid:
        """Split lines into a grid. The labels become a header, above the first matching line."""
        rows = [
            (n, self.cells(line)) for n, line in zip(places, lines, strict=True) if line.strip()
        ]
        if names := self.names():
            first = next(i for i, (_, cells) in enumerate(rows) if len(cells) > 1)
            rows.insert(first, (rows[first][0], names))
        return Grid.of_rows([cells for _, cells in rows], [n for n, _ in rows])


def _shape(tokens: list[str]) -> tuple[str, ...]:
    return tuple(" " if t.isspace() else "w" if len(t) > 1 or t.isalnum() else t for t in tokens)


def _are_numbers(line: str) -> bool:
    return all(map(is_number, line.split()))


def is_alternating(lines: list[str]) -> bool:
    """Whether lines of symbols alternate with lines of weights, as when R prints a table."""
    lines = ends(lines[len(lines) % 2 :])
    names, numbers = lines[0::2], lines[1::2]
    if not all(map(_are_numbers, numbers)) or all("," in line for line in lines):
        return False
    is_from_r = all(
        len(above) == len(below) and below[-2] != " " == above[-1] == below[-1]
        for above, below in zip(names, numbers, strict=True)
        if len(above) > 1
    )
    is_wrapped = len(names) > 1 and 2 * sum(map(_are_numbers, names)) < len(names)
    return is_wrapped or (is_from_r and len(numbers[0].split()) > 2)


def split_alternating(lines: list[str], places: Sequence[int]) -> Grid:
    """Pair each symbol with the weight below it, by spaces or else by alignment.

    If the number of lines is odd, the first is a title.
    """
    filled = [(n, line) for n, line in zip(places, lines, strict=True) if line]
    titles, filled = filled[: len(filled) % 2], filled[len(filled) % 2 :]
    rows = [(n, [line, "weight"]) for n, line in titles]
    for (n, above), (_, below) in zip(filled[0::2], filled[1::2], strict=True):
        weights, symbols = below.split() or [""], above.split()
        if len(weights) == 1:
            symbols = [above]
        elif len(weights) != len(symbols):
            stops = [found.end() for found in re.finditer(r"\S+", below)][:-1]
            symbols = [above[i:j] for i, j in zip([0, *stops], [*stops, None], strict=True)]
        rows += [(n, [s.strip() or " ", w]) for s, w in zip(symbols, weights, strict=True)]
    return Grid.of_rows([cells for _, cells in rows], [n for n, _ in rows])
