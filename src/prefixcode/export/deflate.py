"""The code tables of DEFLATE (RFC 1951)."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence, Sized
from dataclasses import replace
from typing import Any

import numpy as np

from ..bits.codewords import check_lengths
from ..bits.words import Words
from ..code import Code, code_of
from ..construct.choose import optimal_lengths
from ..construct.length_bounds import LengthBoundsLike, as_bounds
from ..construct.options import Options, Ties
from ..errors import PrefixCodeError, whole_number
from ..objective import Objective, ObjectiveLike, as_objective
from ..support.arrays import Array, Lengths
from ..support.notes import Note, log_note
from ..support.text import exact_text
from ..weights.checked import Weights, WeightsLike, as_weights, labelled_weights, split_symbols
from .deflate_bounds import TableNames
from .deflate_rules import (
    ANY_ALPHABET,
    END_OF_BLOCK,
    Table,
    alphabet_of,
    check_deflate,
    check_symbols,
    note_misfit,
)
from .numbering import in_table_order, table_numbers, table_weights

_MOST_HDIST = 32  # only a distance table may have no codeword, and its size is sent in five bits


def build_deflate(
    weights: WeightsLike,
    objective: ObjectiveLike = "huffman",
    *,
    ties: Ties = "bottom",
    max_length: int | None = None,
    table: Table | None = None,
    length_bounds: LengthBoundsLike | None = None,
) -> Code:
    """Build the optimal code that a DEFLATE (RFC 1951) decoder accepts.

    If only one symbol is used, an unused one also gets a codeword, because decoders may reject an
    incomplete code. Other additions and assumptions are logged as warnings to the logger
    "prefixcode".

    Args:
        weights: As for `build`. The symbols are integers, or numerals such as "17" and "0x11".
            Other names are numbered by position. Mixing names and numbers is an error.
        objective: What to minimise: an `Objective` or its string form, such as "campbell:0.5".
        ties: How to break ties between equal weights: "bottom" merges a leaf before a subtree, and
            "top" merges the subtree first.
        max_length: A length limit below the table's own, which is 15 bits, or 7 for "code-length".
        table: Enforce the symbols and size of the "literal", "distance" or "code-length" table.
            "literal" always has a codeword for the end of a block, and "distance" may have no
            codeword at all. With None, a result that fits none of the three gets a warning.
        length_bounds: Per-symbol (minimum, maximum) codeword lengths, where None means no bound.
            "EOB" means symbol 256. With a `table`, any of its symbols may be named. A zero-weight
            symbol still gets no codeword.

    Returns:
        A `Code` whose `lengths` are the DEFLATE table, indexed by symbol.

    >>> build_deflate({2: 10}).lengths.tolist()
    [1, 0, 1]
    >>> build_deflate({}, table="distance").lengths.tolist()
    [0]
    >>> build_deflate([8, 4, 2, 1], length_bounds={0: (2, None)}).lengths.tolist()
    [2, 1, 3, 3]
    """
    options, target = deflate_options(ties, max_length, table), as_objective(objective)
    given = _weights_or_zeros(weights) if table in ("literal", "distance") else as_weights(weights)
    places = deflate_numbers(given.symbols, log_note)
    spread = deflate_weights(given, places, table, log_note)
    if bounds := as_bounds(length_bounds):
        names = TableNames(dict(zip(given.symbols, places, strict=True)), spread, table)
        spans = [(names.place(name), span) for name, span in bounds.spans()]
        options = replace(options, length_bounds=names.bounds(spans))
    code = deflate_code(spread, target, options)
    note_misfit(code.lengths, log_note)
    return code


def from_deflate(lengths: Mapping[Any, int] | Iterable[int]) -> Code:
    """Make the canonical code that a DEFLATE table of lengths describes.

    The code must be complete, have a single one-bit codeword, or be empty.

    Args:
        lengths: The table, indexed by symbol. The symbols of a mapping are numbered as for
            `build_deflate`, and codewords are assigned in that order.

    Returns:
        A `Code`, with its symbols in table order.

    >>> from_deflate([2, 1, 3, 3])
    Code({0: '10', 1: '0', 2: '110', 3: '111'})
    >>> from_deflate({3: 2, 1: 2, 0: 1})
    Code({0: '0', 1: '10', 3: '11'})
    """
    symbols, given = split_symbols(lengths, "lengths")
    places = deflate_numbers(symbols, log_note)
    size = max(places) + 1
    is_empty = size <= _MOST_HDIST and _are_zeros(given, numbers.Integral)
    checked = np.zeros(len(given), np.int64) if is_empty else check_lengths(symbols, given, 2)
    code = code_of(Words(*in_table_order(symbols, places, checked, size)))
    check_deflate(code.lengths, None)
    return code


def deflate_options(ties: Ties, max_length: int | None, table: Table | None) -> Options:
    """The options, with the table's length limit unless a lower one is given."""
    bits = alphabet_of(table).bits
    name = f"the length limit of DEFLATE's {table} table" if table else "DEFLATE's length limit"
    limit = bits if max_length is None else whole_number(max_length, name, 1, bits)
    return Options(ties, limit, is_complete=True)


def deflate_numbers(symbols: Sequence[Hashable], note: Note) -> list[int]:
    """The table index of each symbol."""
    return table_numbers(symbols, "DEFLATE", ANY_ALPHABET.most, note)


def deflate_weights(
    weights: Weights, places: list[int], table: Table | None, note: Note
) -> Weights:
    """A weight for each entry of the table."""
    alphabet = alphabet_of(table)
    # A lone codeword needs a place for its partner.
    size = max(max(places) + 1, alphabet.least, 2 if weights.values.any() else 1)
    spread = table_weights(weights, places, size)
    check_symbols(spread.values, table)
    if size > alphabet.most:
        spread = table_weights(weights, places, alphabet.most)
    if table == "literal" and not spread.values[END_OF_BLOCK]:
        # It occurs once per block. If the weights are probabilities, use the smallest instead of 1.
        spread.values[END_OF_BLOCK] = min([spread.denominator, *filter(None, spread.values)])
        weight = exact_text(spread.as_given()[END_OF_BLOCK])
        note(f"added DEFLATE's end-of-block symbol, {END_OF_BLOCK}, with the weight {weight}")
    return spread


def deflate_code(spread: Weights, objective: Objective, options: Options) -> Code:
    """The best code for what `deflate_weights` gave."""
    lengths = np.zeros(len(spread.values), np.int64)
    if spread.values.any():
        lengths = optimal_lengths(spread, objective, options)
    if np.count_nonzero(lengths) == 1:
        lengths[_partner(spread, lengths, options)] = 1
    return code_of(Words(spread.symbols, lengths))


def _partner(spread: Weights, lengths: Lengths, options: Options) -> int:
    """The unused symbol that completes a one-symbol code, preferably one allowed to have 1 bit."""
    objections = 2 * lengths
    if bounds := options.checked_bounds:
        objections[bounds.places(spread.symbols)] += bounds.least > 1
    return int(np.argmin(objections))


def zero_weights(symbols: Sequence[Hashable] = range(1)) -> Weights:
    """The weights of a block that uses no symbol of an alphabet."""
    return Weights(symbols, np.zeros(len(symbols), np.uint64), 1, False, False)


def _weights_or_zeros(weights: WeightsLike) -> Weights:
    """As `as_weights`, for an alphabet that a block need not use."""
    if isinstance(weights, Weights):
        return weights
    if isinstance(weights, Iterable) and not isinstance(weights, Sized):
        weights = list(weights)
    try:
        symbols, given = split_symbols(weights, "weights")
    except PrefixCodeError:
        is_table = isinstance(weights, Mapping | list | tuple) and not weights
        if is_table or getattr(weights, "shape", None) == (0,):
            return zero_weights()
        raise
    if _are_zeros(given, numbers.Number):
        return zero_weights(symbols)
    return labelled_weights(symbols, given)


def _are_zeros(values: Array | list[Any], kind: type) -> bool:
    return all(isinstance(v, kind) and not isinstance(v, bool) and not v for v in values)
