"""The code tables of JPEG (ITU-T T.81)."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..bits.codewords import canonical_order
from ..bits.words import Words
from ..code import Code, code_of, words_of
from ..construct.choose import is_reversed
from ..construct.limited import profile_with_spare_codeword
from ..construct.options import Options, Ties
from ..construct.ranking import assign_lengths, sorted_positive
from ..errors import PrefixCodeError, quoted, whole_number
from ..objective import Objective, ObjectiveLike, as_objective
from ..support.notes import Note, log_note
from ..weights.checked import Weights, WeightsLike, as_weights
from .numbering import table_numbers, table_weights

JPEG_BITS = 16


class JpegTable(NamedTuple):
    """The contents of a DHT segment."""

    bits: list[int]  # bits[k] codewords have the length k + 1
    huffval: list[int]  # the symbols, in the order of their codewords


def build_jpeg(
    weights: WeightsLike,
    objective: ObjectiveLike = "huffman",
    *,
    ties: Ties = "bottom",
    max_length: int = JPEG_BITS,
) -> Code:
    """Build the optimal code that JPEG allows: at most 16 bits, and no all-ones codeword.

    Args:
        weights: As for `build`. The symbols are integers from 0 to 255, or numerals such as "17"
            and "0x11". Other names are numbered by position, with a warning to the logger
            "prefixcode". Mixing names and numbers is an error.
        objective: What to minimise: an `Objective` or its string form, such as "campbell:0.5".
        ties: How to break ties between equal weights: "bottom" merges a leaf before a subtree, and
            "top" merges the subtree first.
        max_length: The maximum codeword length, from 1 to 16.

    Returns:
        A `Code`, which `to_jpeg` turns into the lists that a file stores.

    >>> build_jpeg([5, 3, 1])
    Code({0: '0', 1: '10', 2: '110'})
    """
    options, given = jpeg_options(ties, max_length), as_weights(weights)
    places = jpeg_numbers(given.symbols, log_note)
    spread = table_weights(given, places, max(places) + 1)
    return jpeg_code(spread, as_objective(objective), options)


def to_jpeg(code: Code) -> JpegTable:
    """Convert a code to BITS and HUFFVAL, the two lists of a JPEG Huffman table (DHT segment).

    Args:
        code: A code that satisfies JPEG's rules. Its symbols are as for `build_jpeg`.

    Returns:
        A named tuple of `bits`, the number of codewords of each length from 1 to 16, and `huffval`,
        the symbols in the order of their codewords.

    Raises:
        PrefixCodeError: The code breaks one of JPEG's rules, or its codewords are not the canonical
            ones that these lists describe.

    >>> to_jpeg(build_jpeg({7: 5, 1: 3}))
    JpegTable(bits=[1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0], huffval=[7, 1])
    """
    if not code:
        raise PrefixCodeError("a JPEG table needs at least one codeword")
    return jpeg_table(code, jpeg_numbers(code.symbols, log_note))


def from_jpeg(bits: Iterable[int], huffval: Iterable[int]) -> Code:
    """Make the code that a JPEG DHT segment describes. Its `symbols` are in HUFFVAL order.

    Args:
        bits: The number of codewords of each length from 1 to 16.
        huffval: The symbols, from 0 to 255, in the order of their codewords.

    Returns:
        A `Code` with the canonical codewords that JPEG assigns.

    >>> from_jpeg([0, 2, 1] + [0] * 13, [9, 4, 7])
    Code({9: '00', 4: '01', 7: '100'})
    """
    counts = [whole_number(count, "each entry of BITS", 0, 255) for count in bits]
    symbols = [whole_number(symbol, "each entry of HUFFVAL", 0, 255) for symbol in huffval]
    if len(counts) != JPEG_BITS:
        raise PrefixCodeError(f"BITS must have {JPEG_BITS} entries, not {len(counts)}")
    if sum(counts) != len(symbols):
        raise PrefixCodeError(
            f"BITS counts {sum(counts)} codewords, but HUFFVAL has {len(symbols)}"
        )
    for symbol in symbols:
        if symbols.count(symbol) > 1:
            raise PrefixCodeError(f"HUFFVAL lists the symbol {symbol} more than once")
    lengths = np.repeat(np.arange(1, JPEG_BITS + 1), counts).tolist()
    code = Code.from_lengths(dict(zip(symbols, lengths, strict=True)))
    _check_words(code)
    return code


def jpeg_options(ties: Ties, max_length: int) -> Options:
    """The options, checked."""
    return Options(ties, whole_number(max_length, "JPEG's length limit", 1, JPEG_BITS))


def jpeg_numbers(symbols: Sequence[Hashable], note: Note) -> list[int]:
    """The entry of HUFFVAL for each symbol."""
    return table_numbers(symbols, "JPEG", 256, note)


def jpeg_code(spread: Weights, objective: Objective, options: Options) -> Code:
    """The best code for weights in the order of their numbers."""
    rising, reverse = sorted_positive(spread), is_reversed(objective)
    options.check_room(len(rising), spare=1)
    leaves, limit = rising[::-1] if reverse else rising, options.max_length or JPEG_BITS
    profile = profile_with_spare_codeword(leaves, objective, limit, options.ties == "top")
    return code_of(Words(spread.symbols, assign_lengths(spread, rising, profile, reverse)))


def jpeg_table(code: Code, places: Sequence[int]) -> JpegTable:
    """The table of a code whose symbols have these numbers. Rejects codes it cannot express."""
    code = code_of(words_of(code).in_numerals())
    _check_words(code)
    codewords = words_of(code).spell()
    order = sorted(
        canonical_order(code.lengths).tolist(), key=lambda i: (len(codewords[i]), codewords[i])
    )
    bits = np.bincount(code.lengths, minlength=JPEG_BITS + 1)[1:].tolist()
    table = JpegTable(bits, [places[i] for i in order])
    for i, codeword in zip(order, from_jpeg(*table).values(), strict=True):
        if codewords[i] != codeword:
            raise PrefixCodeError(
                f"BITS and HUFFVAL cannot express these codewords: symbol "
                f"{quoted(code.symbols[i])} has {codewords[i]}, where JPEG's canonical code has "
                f"{codeword}; give only the lengths"
            )
    return table


def _check_words(code: Code) -> None:
    if code.radix != 2 or code.lengths.max() > JPEG_BITS:
        raise PrefixCodeError(
            f"JPEG needs a binary code with codewords of at most {JPEG_BITS} bits"
        )
    for symbol, codeword in code.items():
        if "0" not in codeword:
            raise PrefixCodeError(
                f"JPEG forbids a codeword of all ones, as symbol {quoted(symbol)} has"
            )
