"""Length bounds for the symbols of a DEFLATE table."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ..construct.length_bounds import LengthBounds, Span, unknown_symbol
from ..errors import PrefixCodeError
from ..support.numerals import number_of
from ..weights.checked import Weights
from .deflate_rules import END_OF_BLOCK, Table, alphabet_of


class TableNames(NamedTuple):
    """Resolves the names in length bounds: the user's symbol, its number, or "EOB" for 256."""

    places: dict[Hashable, int]  # of the user's symbols
    spread: Weights  # in the order of the table
    table: Table | None

    @property
    def size(self) -> int:
        """Every symbol of a named table exists, so that one set of bounds serves every block."""
        return alphabet_of(self.table).most if self.table else len(self.spread.values)

    def place(self, name: Hashable) -> int:
        """The number of an entry. It may lie beyond `spread`, where all weights are 0."""
        if name in self.places:
            return self.places[name]
        number = END_OF_BLOCK if name == "EOB" else number_of(name)
        if number is not None and 0 <= number < self.size:
            return number
        if name == "EOB":
            raise PrefixCodeError(
                f"the length bounds name EOB, which is DEFLATE's symbol {END_OF_BLOCK}, but these "
                f"symbols end at {self.size - 1}; the table 'literal' always has it"
            )
        raise unknown_symbol(name, tuple(self.places) if number is None else range(self.size))

    def bounds(self, spans: Sequence[tuple[int, Span]]) -> LengthBounds | None:
        """The bounds on some places, with the symbols of `spread`."""
        symbols = self.spread.symbols
        kept = [(symbols[place], span) for place, span in spans if place < len(symbols)]
        return LengthBounds.joined(kept) if kept else None
