"""analyze --for: checking the user's code against the rules of DEFLATE or JPEG."""

from itertools import count

import numpy as np

from ..bits.words import Words
from ..code import Code, words_of
from ..errors import PrefixCodeError, quoted
from ..export.deflate_rules import END_OF_BLOCK, Table, check_deflate, note_misfit
from ..export.jpeg import jpeg_table
from ..export.numbering import are_numbers, in_table_order
from ..support.arrays import Lengths
from ..weights.checked import Weights
from .given_code import lengths_by_symbol
from .output import note
from .standards import Standard, StandardCode


def checked_lengths(
    code: Code, weights: Weights, standard: Standard, best: StandardCode, *, is_file: bool
) -> Lengths:
    """The lengths of `code`, in the order of `best`. Raises an error if it breaks the standard."""
    by_name = not are_numbers(weights.symbols) and not are_numbers(words_of(code).symbols)
    if words_of(code).is_listed:
        places = standard.indices_of(_listed_places(len(code.lengths), standard, best, is_file))
    elif by_name:
        # Names keep the indices that they have in the weights. Those with no weight come after.
        known = {str(symbol): place for place, symbol in enumerate(best.code.symbols)}
        later = count(len(known))
        places = [known[str(s)] if str(s) in known else next(later) for s in code.symbols]
    else:
        places = standard.indices_of(code.symbols)

    if standard.is_deflate:
        _check_deflate(code, places, standard.table)
    else:
        jpeg_table(code, places)  # called for its checks

    if by_name:
        return np.array(lengths_by_symbol(code, code.lengths, best.code.symbols), np.int64)
    return in_table_order(code.symbols, places, code.lengths, len(best.code.lengths))[1]


def _listed_places(size: int, standard: Standard, best: StandardCode, is_file: bool) -> list[int]:
    """The table index of each entry of a code that is a bare list of `size` entries.

    The list either follows the order of the weights, or is the whole table, indexed by symbol. For
    the weights 2=5,0=1, two entries are the symbols 2 and 0, and three are 0, 1 and 2.
    """
    whole, places = list(range(size)), best.places
    if size == len(places):
        if not is_file or max(places) >= size:
            return places
        if places != whole:
            note("took the file's list as the table, indexed by symbol, not in the weights' order")
        return whole
    if size == len(best.code.lengths) or (size > max(places) and (is_file or standard.table)):
        return whole
    if size == len(places) + 1 and standard.table == "literal" and END_OF_BLOCK not in places:
        return [*places, END_OF_BLOCK]
    raise PrefixCodeError(
        f"there are {len(places):,} weights but {size:,} lengths; give one for each weight, "
        f"or the whole table of {len(best.code.lengths):,}"
    )


def _check_deflate(code: Code, places: list[int], table: Table | None) -> None:
    symbols, lengths = in_table_order(places, places, code.lengths, max(places) + 1)
    check_deflate(lengths, table)
    if table is None:
        note_misfit(lengths, note)
    if words_of(code).layout == "canonical":  # the user gave lengths, not codewords
        return
    canonical = Words(symbols, lengths).spell()
    codewords = words_of(code).in_numerals().spell()
    for symbol, place, codeword in zip(code.symbols, places, codewords, strict=True):
        if codeword != canonical[place]:
            name = place if words_of(code).is_listed else symbol
            raise PrefixCodeError(
                f"DEFLATE cannot express these codewords: symbol {quoted(name)} has {codeword}, "
                f"where its canonical code has {canonical[place]}; give only the lengths"
            )
