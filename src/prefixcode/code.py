"""`Code`, the mapping from symbols to codewords, and `build`, which makes the optimal one."""

from collections.abc import Hashable, ItemsView, Iterable, Iterator, Mapping, Sequence, ValuesView
from dataclasses import replace
from functools import cached_property
from itertools import compress, islice
from typing import Any, Self, overload

import numpy as np

from .bits.codewords import Codeword, check_lengths, digit_list
from .bits.digits import check_digits, radix_for
from .bits.words import Layout, Words
from .construct import classic
from .construct.choose import optimal_lengths
from .construct.cost import CostLike
from .construct.length_bounds import LengthBoundsLike
from .construct.options import Options, Ties, as_options
from .construct.unequal.choose import cheapest_codewords
from .construct.unequal.costs import DigitCostsLike, as_digit_costs
from .objective import Objective, ObjectiveLike, as_objective
from .support.arrays import Array, Data, Lengths
from .support.text import html_table, shortened, visible
from .weights.checked import Weights, WeightsLike, as_weights, split_symbols

_ROWS_SHOWN = 40


class Code(Mapping[Any, str]):
    """A prefix code: an immutable mapping from symbol to codeword that can encode and decode.

    Get one from `build`, `load`, `Code.from_lengths` or `Code.from_codewords`. It works like a
    read-only dict of strings, with `code[symbol]`, `in`, `len`, `get`, `keys`, `values` and
    `items`. Symbols with no codeword (length 0) are not in the mapping. Two codes are equal if they
    have the same codewords, radix and digits.

    Codewords are generated on demand. A code whose codewords are too long to write out can still be
    saved, indexed, and used to encode and decode.

    >>> code = Code.from_lengths({"a": 2, "b": 1, "c": 2, "z": 0})
    >>> dict(code)
    {'a': '10', 'b': '0', 'c': '11'}
    >>> code.encode("abc")
    bitarray('10011')
    >>> code.decode(_)
    'abc'
    """

    _words: Words

    def __init__(self) -> None:
        raise TypeError("use build(), load(), Code.from_lengths() or Code.from_codewords()")

    @classmethod
    def from_lengths(
        cls,
        lengths: Mapping[Any, int] | Iterable[int],
        *,
        radix: int | None = None,
        digits: str | None = None,
    ) -> Self:
        """Make the canonical code with the given codeword lengths.

        Codewords are assigned in order of length, and then of position in `lengths`.

        Args:
            lengths: A mapping from symbol to length, or a sequence for the symbols 0 … n−1. Length
                0 means that the symbol has no codeword.
            radix: The number of digits of an n-ary code, from 2 to 256. Defaults to the number of
                `digits`, or else 2.
            digits: Distinct characters to use as the digits, such as "ACGT". Their number is the
                radix.

        Raises:
            PrefixCodeError: No prefix code has these lengths (their Kraft sum is above 1).

        >>> Code.from_lengths([2, 1, 2])
        Code({0: '10', 1: '0', 2: '11'})
        """
        radix = check_digits(digits, radix)
        symbols, given = split_symbols(lengths, "lengths")
        return cls._of(symbols, check_lengths(symbols, given, radix), radix, "canonical", digits)

    @classmethod
    def from_codewords(
        cls,
        codewords: Mapping[Any, Codeword] | Iterable[Codeword],
        *,
        radix: int | None = None,
        digits: str | None = None,
    ) -> Self:
        """Make a code with exactly the given codewords.

        Args:
            codewords: A mapping from symbol to codeword, or a sequence for the symbols 0 … n−1. A
                codeword is a string of digits or a bitarray, or None if the symbol has none.
            radix: The number of digits of an n-ary code, from 2 to 256. Defaults to the number of
                `digits`, or else 2.
            digits: The characters that the codewords use as digits, in order of value.

        Raises:
            PrefixCodeError: A codeword is a prefix of another, or contains an invalid digit.

        >>> Code.from_codewords({"yes": "1", "no": "01"}).encode(["no", "yes"])
        bitarray('011')
        """
        symbols, words = split_symbols(codewords, "codewords")
        return cls._of_words(symbols, list(words), check_digits(digits, radix), digits)

    @classmethod
    def _around(cls, words: Words) -> Self:
        code = cls.__new__(cls)
        code._words = words
        return code

    # Existing pickles call these two by name, so any new parameter must have a default.
    @classmethod
    def _of(
        cls,
        symbols: Sequence[Hashable],
        lengths: Lengths,
        radix: int,
        layout: Layout,
        digits: str | None = None,
    ) -> Self:
        return cls._around(Words(symbols, lengths, radix, layout, digits))

    @classmethod
    def _of_words(
        cls,
        symbols: Sequence[Hashable],
        words: Sequence[Any],
        radix: int,
        digits: str | None = None,
    ) -> Self:
        return cls._around(Words.given(symbols, words, radix, digits))

    @property
    def symbols(self) -> tuple[Any, ...]:
        """All symbols in input order, including those with no codeword."""
        return self._symbol_tuple

    @cached_property
    def _symbol_tuple(self) -> tuple[Any, ...]:
        return tuple(self._words.symbols)

    @property
    def lengths(self) -> Lengths:
        """The codeword length of each of `symbols`, as a read-only array. 0 means no codeword."""
        return self._words.lengths

    @property
    def radix(self) -> int:
        """The number of distinct digits, which is 2 for a binary code and n for an n-ary code.

        The default digits are 0-9 and then a-z. Above radix 36, each digit is written as two
        hexadecimal characters.
        """
        return self._words.radix

    @property
    def digits(self) -> str | None:
        """The custom digit characters in order of value, or None for the default digits."""
        return self._words.digits

    # The result's type depends on the radix. A union would make every caller narrow it.
    def encode(self, symbols: Data) -> Any:
        """Encode a sequence of symbols by concatenating their codewords.

        Args:
            symbols: Bytes, an integer array, text or any iterable of symbols.

        Returns:
            A bitarray, most significant bit first and with no framing. A code with a radix above 2
            returns a uint8 array of digits, and a code with custom `digits` returns a string.

        Raises:
            PrefixCodeError: A symbol has no codeword. The message gives its position.
        """
        return self._words.coder.encode(symbols)

    @overload
    def decode(self, bits: Data, *, count: int | None = None, into: type[bytes]) -> bytes: ...
    @overload
    def decode(self, bits: Data, *, count: int | None = None, into: type[str]) -> str: ...
    @overload
    def decode(
        self, bits: Data, *, count: int | None = None, into: type[list[Any]]
    ) -> list[Any]: ...
    @overload
    def decode(self, bits: Data, *, count: int | None = None, into: type[Array]) -> Array: ...
    @overload  # with no `into`, the result's type depends on the symbols
    def decode(self, bits: Data, *, count: int | None = None, into: type | None = None) -> Any: ...
    def decode(self, bits: Data, *, count: int | None = None, into: type | None = None) -> Any:
        """Decode a bitarray, bytes or (for a radix above 2) an array of digits into symbols.

        The input may also be a string such as "0101", in which white space is ignored. A code with
        custom `digits` accepts only a string of those digits.

        Args:
            bits: What `encode` returned, or its bytes.
            count: Stop after this many symbols. Required for bytes, so that padding is not decoded.
            into: The result type: `bytes`, `str`, `list` or `numpy.ndarray`. By default, integer
                symbols give an array, single characters a string, and other symbols a list.

        Raises:
            CorruptDataError: The bits match no codeword, or end inside one.
        """
        return self._words.coder.decode(bits, count, into)

    @cached_property
    def _positions(self) -> dict[Any, int]:
        used = np.flatnonzero(self.lengths).tolist()
        return dict(zip(self, used, strict=True))

    def __getitem__(self, symbol: Any) -> str:
        return self._words.codeword(self._positions[symbol])

    def __contains__(self, symbol: object) -> bool:
        return symbol in self._positions

    def __iter__(self) -> Iterator[Any]:
        return compress(self._words.symbols, self.lengths.tolist())

    def __len__(self) -> int:
        return int(np.count_nonzero(self.lengths))

    def items(self) -> ItemsView[Any, str]:
        """The (symbol, codeword) pairs of the symbols that have a codeword."""
        return dict(zip(self, filter(None, self._words.spell()), strict=True)).items()

    def values(self) -> ValuesView[str]:
        """The codewords, in the order of the symbols."""
        return dict(self.items()).values()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Code):
            if (self.radix, self.digits) != (other.radix, other.digits):
                return False
            if (
                self._words.layout == other._words.layout != "given"
                and self.symbols == other.symbols
            ):
                return np.array_equal(self.lengths, other.lengths)
        return super().__eq__(other)

    def __hash__(self) -> int:
        return hash(frozenset(zip(self, filter(None, self.lengths.tolist()), strict=True)))

    def __reduce__(self) -> tuple[Any, ...]:
        symbols, layout = self._words.symbols, self._words.layout
        digits = () if self.digits is None else (self.digits,)  # omitted for old releases
        if layout == "given":
            codewords = [codeword or None for codeword in self._words.spell()]
            return type(self)._of_words, (symbols, codewords, self.radix, *digits)
        return type(self)._of, (symbols, self.lengths, self.radix, layout, *digits)

    def __repr__(self) -> str:
        pairs = [f"{symbol!r}: {shortened(self[symbol], 40)!r}" for symbol in islice(self, 8)]
        more = f", … {len(self) - 8:,} more" if len(self) > 8 else ""
        radix = f", radix={self.radix}" if self.radix != 2 else ""
        digits = f", digits={self.digits!r}" if self.digits else ""
        return f"Code({{{', '.join(pairs)}{more}}}{digits or radix})"

    def _repr_html_(self) -> str:
        rows = [
            (
                visible(symbol),
                str(self.lengths[self._positions[symbol]]),
                shortened(self[symbol], 80),
            )
            for symbol in islice(self, _ROWS_SHOWN)
        ]
        if len(self) > _ROWS_SHOWN:
            rows.append((f"… {len(self) - _ROWS_SHOWN:,} more", "", ""))
        return html_table(("symbol", "length", "codeword"), rows)


def code_of(words: Words) -> Code:
    """Wrap the internal representation in a public `Code`."""
    return Code._around(words)


def words_of(code: Code) -> Words:
    """The internal representation of a `Code`."""
    return code._words


def build(
    weights: WeightsLike,
    objective: ObjectiveLike = "huffman",
    *,
    ties: Ties = "bottom",
    max_length: int | None = None,
    radix: int | None = None,
    alphabetic: bool = False,
    min_length: int | None = None,
    allowed_lengths: Iterable[int] | None = None,
    cost: CostLike | None = None,
    length_bounds: LengthBoundsLike | None = None,
    digits: str | None = None,
    digit_costs: DigitCostsLike | None = None,
) -> Code:
    """Build the optimal prefix code for the given weights.

    The result is the exact optimum for the objective and the constraints. The code is canonical:
    codewords are assigned in order of length, and then of position in `weights`. An alphabetic code
    assigns them by position alone, and with unequal `digit_costs` they are in no particular order.

    Args:
        weights: How often each symbol occurs: a mapping from any hashable symbols, a pandas Series,
            or a sequence or array for the symbols 0 … n−1. They need not sum to 1. A zero-weight
            symbol gets no codeword. If there is only one symbol, it gets a one-digit codeword.
        objective: What to minimise: an `Objective`, or one of the strings "huffman",
            "campbell:BETA", "nath:D", "minimax", "minimax:B" or "dabr:B,D". For comparison,
            "shannon", "fano" (the two Shannon–Fano codes) and "drmota-szpankowski" build those
            classic codes, which may be suboptimal and accept no constraints.
        ties: How to break ties between equal weights: "bottom" merges a leaf before a subtree, and
            "top" merges the subtree first. Both are optimal.
        max_length: The maximum codeword length, for a length-limited code.
        radix: The number of digits of an n-ary code, from 2 to 256. Defaults to the number of
            `digits`, or else 2.
        alphabetic: Build an alphabetic (order-preserving) code, whose codewords sort in the order
            of the symbols. It must be binary, and the only other constraint allowed is
            `max_length`.
        min_length: The minimum codeword length.
        allowed_lengths: Every codeword must have one of these lengths.
        cost: A non-decreasing function of the codeword length, whose mean is minimised instead of
            an objective. A list gives the costs of lengths 1, 2, … and also limits the length to
            the size of the list.
        length_bounds: Per-symbol (minimum, maximum) codeword lengths, where None means no bound:
            `{"EOB": (None, 12), 0: (2, 2)}`. A zero-weight symbol still gets no codeword. Cannot be
            combined with `alphabetic` or `allowed_lengths`.
        digits: Distinct characters to use as the digits, such as "ACGT". Their number is the radix.
        digit_costs: The cost of each digit (unequal letter costs), as integers or exact decimals.
            The objective then uses each codeword's cost instead of its length. Cannot be combined
            with constraints.

    Returns:
        A `Code`. If you need only the lengths, `code_lengths` gives them.

    Raises:
        PrefixCodeError: A weight is negative or not a number, no code satisfies the constraints, or
            the exact search would take too long.

    >>> build({"a": 8, "b": 4, "c": 3, "d": 2, "e": 2}, "minimax")
    Code({'a': '0', 'b': '100', 'c': '101', 'd': '110', 'e': '111'})
    >>> build({"a": 8, "b": 4, "c": 3}, digits=".-")
    Code({'a': '.', 'b': '-.', 'c': '--'}, digits='.-')
    >>> build({"a": 5, "b": 4, "c": 3}, digits=".-", digit_costs=[1, 3])
    Code({'a': '..', 'b': '-', 'c': '.-'}, digits='.-')
    """
    costs = as_digit_costs(digit_costs)
    radix = radix_for(digits, radix, costs)
    options = as_options(
        ties, max_length, radix, alphabetic, min_length, allowed_lengths, cost, length_bounds
    )
    if costs:
        options = replace(options, digit_costs=costs)
    if name := classic.classic_named(objective):
        return classic_code(as_weights(weights), name, options, digits)
    return optimal_code(as_weights(weights), as_objective(objective), options, digits)


def optimal_code(
    weights: Weights, objective: Objective, options: Options, digits: str | None = None
) -> Code:
    """`build` on checked arguments."""
    if options.digit_costs and not options.digit_costs.are_equal:
        found = cheapest_codewords(weights, objective, options.digit_costs)
        return _spelled(weights, found, options.radix, digits)
    lengths = optimal_lengths(weights, objective, options)
    layout: Layout = "ordered" if options.alphabetic else "canonical"
    return code_of(Words(weights.symbols, lengths, options.radix, layout, digits))


def classic_code(
    weights: Weights, name: classic.Classic, options: Options, digits: str | None
) -> Code:
    """Build a Shannon, Fano or Drmota–Szpankowski code, with the textbook's codewords."""
    classic.check_options(name, options)
    whole = weights.as_whole()
    if name == "shannon":
        found = classic.shannon_codewords(whole, options.radix)
        return _spelled(weights, found, options.radix, digits)
    if name == "fano":
        return _spelled(weights, classic.fano_codewords(whole), 2, digits)
    lengths = classic.classic_lengths(weights, name, options)
    return code_of(Words(weights.symbols, lengths, digits=digits))


def _spelled(weights: Weights, values: list[bytes], radix: int, digits: str | None) -> Code:
    """Make a code from codewords given as bytes, one digit value per byte."""
    names = digit_list(radix, digits)
    spelled = ["".join(map(names.__getitem__, codeword)) or None for codeword in values]
    return code_of(Words.given(weights.symbols, spelled, radix, digits))


def measured_lengths(code: Code, options: Options) -> Lengths:
    """Each codeword's length or, with digit costs, its cost in levels (see `DigitCosts`)."""
    costs = options.digit_costs
    return costs.levels_of(words_of(code).digit_values()) if costs else code.lengths
