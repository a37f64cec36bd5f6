"""The code tables of DEFLATE (RFC 1951) and JPEG (ITU-T T.81)."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..code import Code
from ..codewords import canonical_order, kraft_sum
from ..construct.choose import is_reversed, optimal_lengths
from ..construct.limited import profile_with_spare_word
from ..construct.options import Options, Ties
from ..construct.ranking import assign_lengths, sorted_positive
from ..errors import PrefixCodeError, quoted, whole_number
from ..objective import ObjectiveLike, as_objective
from ..weights import Weights, WeightsLike, as_weights

DEFLATE_BITS, JPEG_BITS = 15, 16


class JpegTable(NamedTuple):
    """The contents of a DHT segment."""

    bits: list[int]  # bits[k] words have the length k + 1
    huffval: list[int]  # the symbols, in the order of their words


def build_deflate(
    weights: WeightsLike,
    objective: ObjectiveLike = "huffman",
    *,
    ties: Ties = "bottom",
    max_length: int = DEFLATE_BITS,
) -> Code:
    """The best code that an inflater accepts. Its `lengths` are the table, indexed by symbol.

    A lone symbol gets an unused partner, since inflaters reject an incomplete code. The
    code-length alphabet needs `max_length=7`. Symbols other than integers count by position.

    >>> build_deflate({2: 10}).lengths.tolist()
    [1, 0, 1]
    """
    options = Options(ties, whole_number(max_length, "DEFLATE's length limit", 1, DEFLATE_BITS))
    spread = _by_value(as_weights(weights), "DEFLATE", 2**DEFLATE_BITS)
    symbols, lengths = spread.symbols, optimal_lengths(spread, as_objective(objective), options)
    if len(lengths) == 1:
        symbols, lengths = (*symbols, 1), np.append(lengths, 0)
    if np.count_nonzero(lengths) == 1:
        lengths[np.argmin(lengths)] = 1
    return Code._of(symbols, lengths, 2, "canonical")


def from_deflate(lengths: Iterable[int]) -> Code:
    """The code that DEFLATE's lengths stand for. It must be complete, or a lone one-bit word.

    >>> from_deflate([2, 1, 3, 3])
    Code({0: '10', 1: '0', 2: '110', 3: '111'})
    """
    code = Code.from_lengths(lengths)
    if (longest := int(code.lengths.max())) > DEFLATE_BITS:
        raise PrefixCodeError(f"DEFLATE allows {DEFLATE_BITS} bits, but a word has {longest}")
    if longest > 1 and (total := kraft_sum(code.lengths, 2)) < 1:
        raise PrefixCodeError(f"DEFLATE needs a complete code, but the Kraft sum is {total:.9g}")
    return code


def build_jpeg(
    weights: WeightsLike,
    objective: ObjectiveLike = "huffman",
    *,
    ties: Ties = "bottom",
    max_length: int = JPEG_BITS,
) -> Code:
    """The best code with at most 16 bits and no word of all ones. Symbols are 0 to 255.

    >>> build_jpeg([5, 3, 1])
    Code({0: '0', 1: '10', 2: '110'})
    """
    options = Options(ties, whole_number(max_length, "JPEG's length limit", 1, JPEG_BITS))
    spread, target = _by_value(as_weights(weights), "JPEG", 256), as_objective(objective)
    rising, reverse = sorted_positive(spread), is_reversed(target)
    options.check_room(len(rising), spare=1)
    leaves = rising[::-1] if reverse else rising
    profile = profile_with_spare_word(leaves, target, int(max_length), ties == "top")
    return Code._of(
        spread.symbols, assign_lengths(spread, rising, profile, reverse), 2, "canonical"
    )


def to_jpeg(code: Code) -> JpegTable:
    """BITS and HUFFVAL of a code that keeps JPEG's rules.

    >>> to_jpeg(build_jpeg({7: 5, 1: 3}))
    JpegTable(bits=[1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0], huffval=[7, 1])
    """
    check_jpeg(code)
    values = numbered(code.symbols, "JPEG", 256)
    words = code._words()
    order = sorted(canonical_order(code.lengths).tolist(), key=lambda i: (len(words[i]), words[i]))
    bits = np.bincount(code.lengths, minlength=JPEG_BITS + 1)[1:].tolist()
    table = JpegTable(bits, [values[i] for i in order])
    if list(from_jpeg(*table).values()) != [words[i] for i in order]:
        raise PrefixCodeError("BITS and HUFFVAL cannot express these words; use Code.from_lengths")
    return table


def from_jpeg(bits: Iterable[int], huffval: Iterable[int]) -> Code:
    """The code of a DHT segment. Its `symbols` are in the order of HUFFVAL.

    >>> from_jpeg([0, 2, 1] + [0] * 13, [9, 4, 7])
    Code({9: '00', 4: '01', 7: '100'})
    """
    counts = [whole_number(count, "each entry of BITS", 0, 255) for count in bits]
    symbols = [whole_number(symbol, "each entry of HUFFVAL", 0, 255) for symbol in huffval]
    if len(counts) != JPEG_BITS:
        raise PrefixCodeError(f"BITS must have {JPEG_BITS} entries, not {len(counts)}")
    if sum(counts) != len(symbols):
        raise PrefixCodeError(f"BITS counts {sum(counts)} words, but HUFFVAL has {len(symbols)}")
    for symbol in symbols:
        if symbols.count(symbol) > 1:
            raise PrefixCodeError(f"HUFFVAL lists the symbol {symbol} more than once")
    lengths = np.repeat(np.arange(1, JPEG_BITS + 1), counts).tolist()
    code = Code.from_lengths(dict(zip(symbols, lengths, strict=True)))
    check_jpeg(code)
    return code


def check_jpeg(code: Code) -> None:
    """Refuse a code that breaks JPEG's rules."""
    if code.radix != 2 or code.lengths.max() > JPEG_BITS:
        raise PrefixCodeError(f"JPEG needs a binary code with words of at most {JPEG_BITS} bits")
    for symbol, word in code.items():
        if "0" not in word:
            raise PrefixCodeError(
                f"JPEG forbids a word of all ones, as symbol {quoted(symbol)} has"
            )


def numbered(symbols: Sequence[Any], standard: str, size: int) -> list[int]:
    """The number of each symbol in a standard's table: itself, or else its position."""
    if not all(isinstance(symbol, int | np.integer) for symbol in symbols):
        if len(symbols) > size:
            raise PrefixCodeError(f"{standard} has room for {size:,} symbols, not {len(symbols):,}")
        return list(range(len(symbols)))
    return [whole_number(symbol, f"each {standard} symbol", 0, size - 1) for symbol in symbols]


def _by_value(weights: Weights, standard: str, size: int) -> Weights:
    """The weights in the order of the table, with 0 for the numbers that are left out."""
    numbers = numbered(weights.symbols, standard, size)
    if numbers == list(range(len(numbers))):
        return weights
    values = np.zeros(max(numbers) + 1, weights.values.dtype)
    values[numbers] = weights.values
    return Weights(range(len(values)), values, weights.denominator, False, False)
