"""Symbols and their codewords."""

from collections.abc import Hashable, ItemsView, Iterable, Iterator, Mapping, Sequence, ValuesView
from functools import cached_property
from itertools import compress, islice
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from . import _core
from .bits.codewords import (
    canonical_order,
    check_lengths,
    check_spelled_size,
    digit_names,
    parse_words,
)
from .construct.choose import optimal_lengths
from .construct.options import Options, Ties, as_options, check_radix
from .errors import PrefixCodeError
from .objective import Objective, ObjectiveLike, as_objective
from .support.text import html_table, shortened, visible
from .weights.checked import Lengths, Weights, WeightsLike, as_weights, split_symbols

if TYPE_CHECKING:
    from .bits.coder import BitCoder

_ROWS_SHOWN = 40


class Code(Mapping[Any, str]):
    """An immutable mapping from symbol to codeword. Symbols of length 0 are left out of it.

    Get one from `build`, `load`, `Code.from_lengths` or `Code.from_codewords`.

    >>> code = Code.from_lengths({"a": 2, "b": 1, "c": 2, "z": 0})
    >>> dict(code)
    {'a': '10', 'b': '0', 'c': '11'}
    >>> code.encode("abc")
    bitarray('10011')
    >>> code.decode(_)
    'abc'
    """

    _symbols: Sequence[Hashable]
    _lengths: Lengths
    _radix: int
    _layout: str  # how the words follow from the lengths: "canonical", "ordered", or "given"

    def __init__(self) -> None:
        raise TypeError("use build(), load(), Code.from_lengths() or Code.from_codewords()")

    @classmethod
    def from_lengths(cls, lengths: Mapping[Any, int] | Iterable[int], *, radix: int = 2) -> Self:
        """The canonical code: words rise by length, and then by position in `lengths`."""
        radix = check_radix(radix)
        symbols, given = split_symbols(lengths, "lengths")
        return cls._of(symbols, check_lengths(symbols, given, radix), radix, "canonical")

    @classmethod
    def from_codewords(
        cls, codewords: Mapping[Any, Any] | Iterable[Any], *, radix: int = 2
    ) -> Self:
        """The code with exactly these words, given as strings of digits or as bitarrays."""
        symbols, words = split_symbols(codewords, "codewords")
        return cls._of_words(symbols, list(words), check_radix(radix))

    @classmethod
    def _of(cls, symbols: Sequence[Hashable], lengths: Lengths, radix: int, layout: str) -> Self:
        code = cls.__new__(cls)
        # Backed by bytes, the array cannot even be made writable again.
        frozen = np.frombuffer(lengths.tobytes(), np.int64)
        code._symbols, code._lengths, code._radix, code._layout = symbols, frozen, radix, layout
        return code

    @classmethod
    def _of_words(cls, symbols: Sequence[Hashable], words: Sequence[Any], radix: int) -> Self:
        lengths, trie = parse_words(symbols, words, radix)
        code = cls._of(symbols, lengths, radix, "given")
        code._trie = trie
        return code

    @property
    def symbols(self) -> tuple[Any, ...]:
        """Every symbol in input order, also those with no word."""
        return self._symbol_tuple

    @cached_property
    def _symbol_tuple(self) -> tuple[Any, ...]:
        return tuple(self._symbols)

    @property
    def lengths(self) -> Lengths:
        """The length of each of `symbols`, as a read-only array."""
        return self._lengths

    @property
    def radix(self) -> int:
        """The number of digits. They are 0-9 then a-z; above 36, two hexadecimal characters."""
        return self._radix

    def encode(self, symbols: Any) -> Any:
        """The words of bytes, an integer array, text or any iterable of symbols, end to end.

        Returns a bitarray, most significant bit first and with no framing; for a radix above 2,
        a uint8 array of digits.
        """
        return self._coder.encode(symbols)

    def decode(self, bits: Any, *, count: int | None = None, into: type | None = None) -> Any:
        """The symbols of a bitarray, of bytes, or for a radix above 2 of an array of digits.

        Args:
            bits: What `encode` returned, or its bytes.
            count: Stop after this many symbols. Bytes need it, so that padding is not decoded.
            into: `bytes`, `str`, `list` or `numpy.ndarray`. By default a code of integers gives
                an array, a code of single characters gives text, and any other gives a list.
        """
        return self._coder.decode(bits, count, into)

    @cached_property
    def _coder(self) -> "BitCoder":
        from .bits.coder import BitCoder

        return BitCoder(self._symbols, self._lengths, self._radix, self._trie)

    @cached_property
    def _trie(self) -> _core.Trie:
        is_canonical = self._layout == "canonical"
        order = canonical_order(self._lengths) if is_canonical else np.flatnonzero(self._lengths)
        trie = _core.trie_in_order(self._lengths, order, self._radix)
        if trie is None:
            raise PrefixCodeError("no code in this order has these lengths")
        return trie

    @cached_property
    def _positions(self) -> dict[Any, int]:
        used = np.flatnonzero(self._lengths).tolist()
        return dict(zip(self, used, strict=True))

    def _words(self, start: int = 0, stop: int | None = None) -> list[str]:
        """The words of a range of `symbols`, with "" where there is none."""
        start, stop, _ = slice(start, stop).indices(len(self._lengths))
        check_spelled_size(int(self._lengths[start:stop].sum()))
        return self._trie.words(start, stop, digit_names(self._radix))

    def __getitem__(self, symbol: Any) -> str:
        position = self._positions[symbol]
        return self._trie.words(position, position + 1, digit_names(self._radix))[0]

    def __contains__(self, symbol: object) -> bool:
        return symbol in self._positions

    def __iter__(self) -> Iterator[Any]:
        return compress(self._symbols, self._lengths.tolist())

    def __len__(self) -> int:
        return int(np.count_nonzero(self._lengths))

    def items(self) -> ItemsView[Any, str]:
        return dict(zip(self, filter(None, self._words()), strict=True)).items()

    def values(self) -> ValuesView[str]:
        return dict(self.items()).values()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Code):
            if self._radix != other._radix:
                return False
            if self._layout == other._layout != "given" and self.symbols == other.symbols:
                return np.array_equal(self._lengths, other._lengths)
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(frozenset(zip(self, filter(None, self._lengths.tolist()), strict=True)))

    def __reduce__(self) -> tuple[Any, ...]:
        if self._layout == "given":
            words = [word or None for word in self._words()]
            return type(self)._of_words, (self._symbols, words, self._radix)
        return type(self)._of, (self._symbols, self._lengths, self._radix, self._layout)

    def __repr__(self) -> str:
        pairs = [f"{symbol!r}: {shortened(self[symbol], 40)!r}" for symbol in islice(self, 8)]
        more = f", … {len(self) - 8:,} more" if len(self) > 8 else ""
        radix = f", radix={self._radix}" if self._radix != 2 else ""
        return f"Code({{{', '.join(pairs)}{more}}}{radix})"

    def _repr_html_(self) -> str:
        rows = [
            (
                visible(symbol),
                str(self._lengths[self._positions[symbol]]),
                shortened(self[symbol], 80),
            )
            for symbol in islice(self, _ROWS_SHOWN)
        ]
        if len(self) > _ROWS_SHOWN:
            rows.append((f"… {len(self) - _ROWS_SHOWN:,} more", "", ""))
        return html_table(("symbol", "length", "codeword"), rows)


def build(
    weights: WeightsLike,
    objective: ObjectiveLike = "huffman",
    *,
    ties: Ties = "bottom",
    max_length: int | None = None,
    radix: int = 2,
    alphabetic: bool = False,
) -> Code:
    """The optimal code. The arguments are those of `code_lengths`.

    >>> build({"a": 8, "b": 4, "c": 3, "d": 2, "e": 2}, "minimax")
    Code({'a': '0', 'b': '100', 'c': '101', 'd': '110', 'e': '111'})
    """
    options = as_options(ties, max_length, radix, alphabetic)
    return optimal_code(as_weights(weights), as_objective(objective), options)


def optimal_code(weights: Weights, objective: Objective, options: Options) -> Code:
    """`build` on checked arguments."""
    lengths = optimal_lengths(weights, objective, options)
    layout = "ordered" if options.alphabetic else "canonical"
    return Code._of(weights.symbols, lengths, options.radix, layout)
