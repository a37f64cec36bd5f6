"""What the stages of reading a table pass along."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any, Self

from ..errors import PrefixCodeError, quoted, whole_number
from ..limits import MAX_COLUMNS, MAX_SYMBOLS

_MAX_CELLS = 4 * MAX_SYMBOLS
_SAMPLE_ROWS = 200


class NotATableError(PrefixCodeError):
    """The file seems to be data, whose symbols have yet to be counted."""

    def __str__(self) -> str:
        return f"{self.args[0]}; if this is data and not a table, count() gives its weights"


class Quoted(str):
    """A cell that stood in quotes, so its spaces are meant."""

    __slots__ = ()


@dataclass
class Reading:
    """The user's options for one table, and the notes on what was decided for them."""

    symbol_column: str | int | None = None
    weight_column: str | int | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    header: bool | None = None
    total: bool | None = None
    skip_rows: int = 0
    sum_duplicates: bool = False
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        whole_number(self.skip_rows, "the number of rows to skip", 0)
        if self.decimal not in (None, ".", ","):
            raise PrefixCodeError(
                f"the decimal mark must be '.' or ',', not {quoted(self.decimal)}"
            )
        if self.delimiter is not None:
            self.delimiter = {"tab": "\t", "\\t": "\t", "space": " "}.get(
                self.delimiter, self.delimiter
            )
            if not self.delimiter or set(self.delimiter) & set('"\r\n'):
                raise PrefixCodeError(f"{quoted(self.delimiter)} cannot be a delimiter")


@dataclass
class Grid:
    """Cells by column, with no empty rows. `places` says where each row stood."""

    columns: list[list[Any]]
    places: Sequence[int]
    unit: str = "line"
    names: list[str] | None = None  # the header, once it is known
    delimiter: str | None = None
    count_first: bool = False  # laid out as `uniq -c` prints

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

    def sample(self) -> list[int]:
        """The rows that guesses rest on: some from each end."""
        return sample_of(len(self))

    def keep_rows(self, start: int, stop: int | None = None) -> None:
        """Drop the other rows."""
        self.columns = [column[start:stop] for column in self.columns]
        self.places = self.places[start:stop]


def sample_of(size: int) -> list[int]:
    """Positions from each end of a list."""
    head = min(size, _SAMPLE_ROWS)
    return [*range(head), *range(max(head, size - _SAMPLE_ROWS), size)]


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
