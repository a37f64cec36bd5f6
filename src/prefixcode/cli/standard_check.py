"""analyze --for: a user's code as a standard's table."""

from itertools import count

import numpy as np

from ..bits.words import Words
from ..code import Code, words_of
from ..errors import PrefixCodeError, quoted
from ..export.deflate import deflate_numbers
from ..export.deflate_rules import END_OF_BLOCK, Table, check_deflate, note_misfit
from ..export.jpeg import jpeg_numbers, jpeg_table
from ..export.numbering import are_numbers, in_table_order
from ..support.arrays import Lengths
from ..weights.checked import Weights
from .output import note
from .standards import Best


def lengths_for(best: Best, weights: Weights, code: Code, *, is_file: bool) -> Lengths:
    """The lengths of `code` in the order of `best`. Refuses what the standard cannot carry."""
    numbers = deflate_numbers if best.standard == "deflate" else jpeg_numbers
    by_name = not are_numbers(weights.symbols) and not are_numbers(words_of(code).symbols)
    if words_of(code).is_listed:
        places = numbers(_listed_places(best, len(code.lengths), is_file), note)
    elif by_name:
        # Names stand where the weights put them, and those that have no weight come after.
        known = {str(symbol): place for place, symbol in enumerate(best.code.symbols)}
        later = count(len(known))
        places = [known[str(s)] if str(s) in known else next(later) for s in code.symbols]
    else:
        places = numbers(code.symbols, note)

    if best.standard == "deflate":
        _check_deflate(code, places, best.table)
    else:
        jpeg_table(code, places)

    if not by_name:
        return in_table_order(code.symbols, places, code.lengths, len(best.code.lengths))[1]
    # A text table has "65" for 65.
    lengths = dict(zip(code.symbols, code.lengths.tolist(), strict=True))
    by_text = {str(symbol): length for symbol, length in lengths.items()}
    return np.array([lengths.get(s, by_text.get(str(s), 0)) for s in best.code.symbols], np.int64)


def _listed_places(best: Best, size: int, is_file: bool) -> list[int]:
    """The symbols of a bare list: those of the weights in their order, or the whole table."""
    whole, places = list(range(size)), best.placed.places
    if size == len(places):
        if not is_file or max(places) >= size:
            return places
        if places != whole:
            note("took the file's list as the table, indexed by symbol, not in the weights' order")
        return whole
    if size == len(best.code.lengths) or (size > max(places) and (is_file or best.table)):
        return whole
    if size == len(places) + 1 and best.table == "literal" and END_OF_BLOCK not in places:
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
    if words_of(code).layout == "canonical":  # the user gave lengths, and no words
        return
    canonical = Words(symbols, lengths).spell()
    words = words_of(code).in_numerals().spell()
    for symbol, place, word in zip(code.symbols, places, words, strict=True):
        if word != canonical[place]:
            name = place if words_of(code).is_listed else symbol
            raise PrefixCodeError(
                f"DEFLATE cannot express these codewords: symbol {quoted(name)} has {word}, "
                f"where its canonical code has {canonical[place]}; give only the lengths"
            )
