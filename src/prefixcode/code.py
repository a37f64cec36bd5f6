"""Symbols and their codewords."""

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
    """An immutable mapping from symbol to codeword, which encodes and decodes.

    Get one from `build`, `load`, `Code.from_lengths` or `Code.from_codewords`. It reads as a dict
    of strings does, with `code[symbol]`, `in`, `len`, `get`, `keys`, `values` and `items`. Symbols
    of length 0 are left out of that mapping. Two codes are equal if their words, radix and digits
    are.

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
        """The canonical code: words rise by length, and then by position in `lengths`.

        Args:
            lengths: A mapping from symbol to length, or a sequence for the symbols 0 … n−1. The
                length 0 stands for no word.
            radix: The number of digits, from 2 to 256. By default 2, or as many as `digits` has.
            digits: Distinct characters to spell the words in, such as "ACGT". Their number is the
                radix.

        Raises:
            PrefixCodeError: The lengths are too short for any prefix code.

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
        """The code with exactly these words.

        Args:
            codewords: A mapping from symbol to word, or a sequence for the symbols 0 … n−1. A word
                is a string of digits or a bitarray, and None stands for no word.
            radix: The number of digits, from 2 to 256. By default 2, or as many as `digits` has.
            digits: The characters that the words are spelled in, from the one for 0 up.

        Raises:
            PrefixCodeError: One word starts another, or has a character that is no digit.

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

    # Pickles name these two, so they only ever gain arguments that have defaults.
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
        """Every symbol in input order, also those with no word."""
        return self._symbol_tuple

    @cached_property
    def _symbol_tuple(self) -> tuple[Any, ...]:
        return tuple(self._words.symbols)

    @property
    def lengths(self) -> Lengths:
        """The length of each of `symbols`, as a read-only array."""
        return self._words.lengths

    @property
    def radix(self) -> int:
        """The number of digits. By default 0-9 then a-z; above 36, two hexadecimal characters."""
        return self._words.radix

    @property
    def digits(self) -> str | None:
        """The characters that were chosen as digits, from the one for 0 up. Else None."""
        return self._words.digits

    # The result's type depends on the radix. A union would make every caller narrow it.
    def encode(self, symbols: Data) -> Any:
        """The words of some symbols, end to end.

        Args:
            symbols: Bytes, an integer array, text or any iterable of symbols.

        Returns:
            A bitarray, most significant bit first and with no framing. For a radix above 2, a uint8
            array of digits; and for a code with `digits`, text made of them.

        Raises:
            PrefixCodeError: A symbol has no word. The message gives its position.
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
        """The symbols of a bitarray, of bytes, or for a radix above 2 of an array of digits.

        Codewords may also come as text, such as "0101", in which white space is ignored. A code
        with `digits` takes text made of them, and nothing else.

        Args:
            bits: What `encode` returned, or its bytes.
            count: Stop after this many symbols. Bytes need it, so that padding is not decoded.
            into: `bytes`, `str`, `list` or `numpy.ndarray`. By default a code of integers gives an
                array, a code of single characters gives text, and any other gives a list.

        Raises:
            CorruptDataError: The bits match no word, or end inside one.
        """
        return self._words.coder.decode(bits, count, into)

    @cached_property
    def _positions(self) -> dict[Any, int]:
        used = np.flatnonzero(self.lengths).tolist()
        return dict(zip(self, used, strict=True))

    def __getitem__(self, symbol: Any) -> str:
        return self._words.word(self._positions[symbol])

    def __contains__(self, symbol: object) -> bool:
        return symbol in self._positions

    def __iter__(self) -> Iterator[Any]:
        return compress(self._words.symbols, self.lengths.tolist())

    def __len__(self) -> int:
        return int(np.count_nonzero(self.lengths))

    def items(self) -> ItemsView[Any, str]:
        """Each symbol that has a word, with that word."""
        return dict(zip(self, filter(None, self._words.spell()), strict=True)).items()

    def values(self) -> ValuesView[str]:
        """The words, in the order of the symbols."""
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
        digits = () if self.digits is None else (self.digits,)  # so that any release loads the rest
        if layout == "given":
            words = [word or None for word in self._words.spell()]
            return type(self)._of_words, (symbols, words, self.radix, *digits)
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
    """The public face of some words."""
    return Code._around(words)


def words_of(code: Code) -> Words:
    """What is behind that face."""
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
    """The optimal prefix code for some weights.

    The result is the exact optimum under the objective and the constraints. Its words are
    canonical: they rise by length, and then by position in `weights`. In an alphabetic code they
    rise by position alone. With unequal `digit_costs` they follow no order.

    Args:
        weights: How often each symbol occurs: a mapping from any hashable symbols, a pandas Series,
            or a sequence or array for the symbols 0 … n−1. They need not sum to 1. A symbol of
            weight 0 gets no word, and a lone symbol gets one digit.
        objective: What to minimise: an `Objective`, or its text "huffman", "campbell:BETA",
            "nath:D", "minimax", "minimax:B" or "dabr:B,D". For comparison, "shannon", "fano" and
            "drmota-szpankowski" give those codes, which need not be optimal and take no constraint.
        ties: On equal weights, "bottom" merges a leaf before a subtree, and "top" the subtree
            first. Both are optimal.
        max_length: No word may be longer.
        radix: The number of digits, from 2 to 256. By default 2, or as many as `digits` has.
        alphabetic: The words must sort as the symbols stand. Such a code is binary, and takes no
            other constraint but `max_length`.
        min_length: No word may be shorter.
        allowed_lengths: Every word must have one of these lengths.
        cost: In place of an objective, minimise the mean of this function of the length, which must
            never fall. A list gives its values from length 1, and allows no longer word.
        length_bounds: The (least, greatest) length of some symbols' codewords, where None sets no
            bound: `{"EOB": (None, 12), 0: (2, 2)}`. A weight of 0 still gets no codeword. It goes
            with neither `alphabetic` nor `allowed_lengths`.
        digits: Distinct characters to spell the words in, such as "ACGT". Their number is the
            radix.
        digit_costs: What each digit costs, as whole numbers or exact decimals. A codeword's cost
            then takes the place of its length in the objective. It goes with no constraint.

    Returns:
        A `Code`. If you need only the lengths, `code_lengths` gives them.

    Raises:
        PrefixCodeError: A weight is negative or no number, no code keeps to the constraints, or the
            search for one would be too large.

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
    """The code of a textbook's rule, with the codewords that the rule gives."""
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
    """The code whose codewords have digits of these values."""
    names = digit_list(radix, digits)
    spelled = ["".join(map(names.__getitem__, codeword)) or None for codeword in values]
    return code_of(Words.given(weights.symbols, spelled, radix, digits))


def measured_lengths(code: Code, options: Options) -> Lengths:
    """What the objective sees of each codeword: its length, or with digit costs its level."""
    costs = options.digit_costs
    return costs.levels_of(words_of(code).digit_values()) if costs else code.lengths
