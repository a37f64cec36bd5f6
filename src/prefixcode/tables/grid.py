"""The types that are passed between the stages of reading a table."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any, NamedTuple, Self

from ..errors import PrefixCodeError, quoted, whole_number
from ..limits import MAX_COLUMNS, MAX_SYMBOLS

_MAX_CELLS = 4 * MAX_SYMBOLS
_SAMPLE_ROWS = 200


class NotATableError(PrefixCodeError):
    """The file looks like raw data whose symbols must be counted, and not like a table."""

    def __str__(self) -> str:
        return f"{self.args[0]}; if this is data and not a table, count() gives its weights"


class Quoted(str):
    """A cell that was in quotes, so its spaces are significant."""

    __slots__ = ()


@dataclass
class Hints:
    """The user's options for one table, and notes on what the reader inferred."""

    symbol_column: str | int | None = None
    weight_column: str | int | None = None
    weight_row: str | int | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    header: bool | None = None
    total: bool | None = None
    skip_rows: int = 0
    sum_duplicates: bool = False
    log_base: str | float | None = None
    integer_symbols: bool = False
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        whole_number(self.skip_rows, "the number of rows to skip", 0)
        if self.decimal not in (None, ".", ","):
            raise PrefixCodeError(f"the decimal mark is '.' or ',', not {quoted(self.decimal)}")
        if self.weight_row is not None and self.weight_column is not None:
            raise PrefixCodeError("the weights are in a row or in a column, not both")
        if (given := self.delimiter) is not None:
            self.delimiter = {"tab": "\t", "\\t": "\t", "space": " "}.get(given, given)
            if not isinstance(given, str) or not given or set(given) & set('"\r\n'):
                raise PrefixCodeError(f"{quoted(given)} cannot be a delimiter")

    @property
    def picks_values(self) -> bool:
        """Whether the user has said where the weights are."""
        return self.weight_column is not None or self.weight_row is not None


class Sought(NamedTuple):
    """The kind of value to look for beside the symbols: weights, codewords or lengths."""

    noun: str
    is_value: Callable[[Any], bool]
    names: Callable[[Any], int]  # how strongly a heading suggests these; 0 is not at all
    missing: Callable[[list["Grid"]], PrefixCodeError]  # says why none of the grids has any
    are_weights: bool = False
    is_several: bool = False  # a column for each of several sources


class Skipped(NamedTuple):
    """A line that is not part of the body."""

    place: str
    text: str
    is_understood: bool = False  # recognised as a comment or a summary, so its numbers are not lost


@dataclass
class Grid:
    """Cells stored by column, without empty rows. `places` has each row's number in the file."""

    columns: list[list[Any]]
    places: Sequence[int]
    unit: str = "line"
    names: list[str] | None = None  # the header, once it is known
    delimiter: str | None = field(default=None, compare=False)
    is_typed: bool = False  # from JSON or Python: all of it is body, and symbols have types
    is_mapping: bool = False  # from a mapping of symbols to values, so we made up its headings
    is_folded: bool = False  # it was printed as several groups of columns
    notes: tuple[str, ...] = field(default=(), compare=False)
    skipped: tuple[Skipped, ...] = field(default=(), compare=False)

    @classmethod
    def of_rows(cls, rows: list[list[Any]], places: Sequence[int], unit: str = "line") -> Self:
        """Short rows are filled with empty cells."""
        check_size(len(rows), max(map(len, rows), default=0))
        return cls([list(cells) for cells in zip_longest(*rows, fillvalue="")], places, unit)

    def __len__(self) -> int:
        return len(self.places)

    def row(self, index: int) -> list[Any]:
        """The cells of one row."""
        return [column[index] for column in self.columns]

    def place(self, index: int) -> str:
        """Such as "line 12"."""
        return f"{self.unit} {self.places[index]}"

    def sampled(self) -> Self:
        """The first and last rows, on which the layout is guessed."""
        return replace(self, columns=list(map(ends, self.columns)), places=ends(self.places))

    def text(self, index: int) -> str:
        """The cells of one row, with spaces between them."""
        return " ".join(cell.strip() for cell in self.row(index) if not is_blank(cell))

    def is_set_apart(self, index: int) -> bool:
        """Whether an empty line follows a row that is not the last."""
        return self.places[index + 1] > self.places[index] + 1

    def cut_to(self, rows: slice) -> Self:
        """A grid with only a slice of the rows."""
        return replace(self, columns=[c[rows] for c in self.columns], places=self.places[rows])

    def last_column(self) -> list[str]:
        """The last column's cells, or [] unless this is a table with no gaps below its header."""
        is_full = min(len(self), len(self.columns)) > 1 and all(all(c[1:]) for c in self.columns)
        return [str(cell).strip() for cell in self.columns[-1]] if is_full else []

    def lost_lines(self) -> list[Skipped]:
        """The skipped lines that contain a number, and so may have been data."""
        return [s for s in self.skipped if not s.is_understood and re.search(r"\d", s.text)]

    def full_rows(self) -> list[int]:
        """The rows that have more than one cell."""
        return [i for i in range(len(self)) if len(self.columns) - self.row(i).count("") > 1]

    @property
    def axis(self) -> str:
        """What the grid's columns were in the file: "column", or "row" if it was transposed."""
        return "row" if self.unit == "column" else "column"

    def listing(self, columns: Sequence[int]) -> str:
        """Such as "2 ('count'), 3"."""
        names = self.names or [""] * len(self.columns)
        labels = [f"{k + 1} ({quoted(names[k])})" if names[k] else str(k + 1) for k in columns[:12]]
        return ", ".join(labels) + (f" and {len(columns) - 12} more" if len(columns) > 12 else "")

    def find(self, wanted: str | int | None) -> int | None:
        """The index of a column, given its heading or its number from 1. None gives None."""
        if wanted is None:
            return None
        if isinstance(wanted, str):
            for fold in (str, str.casefold):  # an exact match wins over one that ignores case
                names, name = [fold(str(n)) for n in self.names or []], fold(wanted.strip())
                if names.count(name) > 1:
                    raise PrefixCodeError(
                        f"several {self.axis}s are named {quoted(wanted)}; choose one by its number"
                    )
                if name in names:
                    return names.index(name)
        if str(wanted).isdecimal() and 0 < int(wanted) <= len(self.columns):
            return int(wanted) - 1
        every = self.listing(range(len(self.columns)))
        raise PrefixCodeError(f"there is no {self.axis} {quoted(wanted)}, only {every}")


class Cut(NamedTuple):
    """One way to split a file into cells. Only the chosen cut is applied to the whole file."""

    sample: Grid
    whole: Callable[[], Grid]
    option: str = ""  # the option that selects this cut
    is_plain: bool = False  # its delimiter is clearly not part of a word or a number
    is_last_resort: bool = False


def ends(items: Sequence[Any]) -> list[Any]:
    """A sample: the first and the last `_SAMPLE_ROWS` items."""
    return [*items[:_SAMPLE_ROWS], *items[max(_SAMPLE_ROWS, len(items) - _SAMPLE_ROWS) :]]


def check_size(rows: int, columns: int) -> None:
    """Refuse a grid that would not fit in memory."""
    if columns > MAX_COLUMNS or rows * columns > _MAX_CELLS:
        raise NotATableError(
            f"{rows:,} rows by {columns:,} columns are past the limit of {MAX_COLUMNS:,} columns "
            f"and {_MAX_CELLS:,} cells"
        )


def is_blank(cell: Any) -> bool:
    """Whether a cell holds nothing but spaces."""
    return isinstance(cell, str) and not cell.strip()
