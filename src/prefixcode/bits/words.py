"""`Words`, the internal representation of a code, which the public `Code` wraps."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias

import numpy as np

from .. import _core
from ..errors import PrefixCodeError
from ..support.arrays import Lengths
from .codewords import canonical_order, check_spelled_size, digit_names, parse_codewords

if TYPE_CHECKING:
    from .coder import BitCoder

# How codewords are assigned: by length and then position, by position alone (an alphabetic code),
# or explicitly.
Layout: TypeAlias = Literal["canonical", "ordered", "given"]


class Words:
    """Symbols and their validated lengths. The codewords are generated on demand."""

    def __init__(
        self,
        symbols: Sequence[Hashable],
        lengths: Lengths,
        radix: int = 2,
        layout: Layout = "canonical",
        digits: str | None = None,
    ) -> None:
        self.symbols, self.radix, self.layout, self.digits = symbols, radix, layout, digits
        # Backed by bytes, the array cannot even be made writable again.
        self.lengths: Lengths = np.frombuffer(lengths.tobytes(), np.int64)

    @classmethod
    def given(
        cls,
        symbols: Sequence[Hashable],
        spelled: Sequence[Any],
        radix: int,
        digits: str | None = None,
    ) -> Self:
        """A code with exactly these codewords, validated. None means no codeword."""
        lengths, trie = parse_codewords(symbols, spelled, radix, digits)
        words = cls(symbols, lengths, radix, "given", digits)
        words.trie = trie
        return words

    def in_numerals(self) -> "Words":
        """The same codewords without the user's digits, for formats that hold bits."""
        if self.digits is None:
            return self
        words = Words(self.symbols, self.lengths, self.radix, self.layout)
        words.trie = self.trie
        return words

    @property
    def is_listed(self) -> bool:
        """Whether the code came from a plain sequence, so that its symbols are only positions."""
        return isinstance(self.symbols, range)

    @cached_property
    def trie(self) -> _core.Trie:
        """The code as a tree."""
        is_canonical = self.layout == "canonical"
        order = canonical_order(self.lengths) if is_canonical else np.flatnonzero(self.lengths)
        trie = _core.trie_in_order(self.lengths, order, self.radix)
        if trie is None:
            raise PrefixCodeError("no code in this order has these lengths")
        return trie

    @cached_property
    def coder(self) -> "BitCoder":
        """The tables that encode and decode."""
        from .coder import BitCoder

        return BitCoder(self.symbols, self.lengths, self.radix, self.trie, self.digits)

    def codeword(self, position: int) -> str:
        """The codeword of one of `symbols`."""
        return self._spelled(position, position + 1)[0]

    def spell(self, start: int = 0, stop: int | None = None) -> list[str]:
        """The codewords of a range of `symbols`, with "" where there is none."""
        start, stop, _ = slice(start, stop).indices(len(self.lengths))
        check_spelled_size(int(self.lengths[start:stop].sum()))
        return self._spelled(start, stop)

    def digit_values(self) -> list[bytes]:
        """The values of each codeword's digits."""
        check_spelled_size(int(self.lengths.sum()))
        names = bytes(range(self.radix)).hex()
        return list(map(bytes.fromhex, self.trie.words(0, len(self.lengths), names)))

    def _spelled(self, start: int, stop: int) -> list[str]:
        if self.digits is None or self.digits.isascii():
            return self.trie.words(start, stop, self.digits or digit_names(self.radix))
        # The C++ core writes only ASCII, so get the digit values from it and translate them.
        words = self.trie.words(start, stop, bytes(range(self.radix)).hex())
        return [
            bytes.fromhex(codeword).decode("latin-1").translate(self.digits) for codeword in words
        ]
