"""The part of a C header that codes whole buffers. The functions are in templates/lookup.h."""

from collections import Counter
from itertools import accumulate
from typing import NamedTuple

from .c_arrays import c_array, unsigned_bits
from .lookup_tables import Entry, lookup_tables
from .source_text import filled

_USUAL_SHARE = 0.9  # below this, wrong guesses of the length cost more than right ones save


class _Array(NamedTuple):
    suffix: str
    values: list[int]
    comment: str
    bits: int = 8
    sign: str = "uint"


def c_lookup(codewords: list[str], name: str, bit_order: str, lookup_bits: int) -> str:
    """The look-up tables and functions, for symbols 0 … n−1. "" means no codeword."""
    first, deeper, levels = lookup_tables(codewords, lookup_bits)
    if bit_order == "lsb":
        first, deeper = _first_bit_lowest(first), list(map(_first_bit_lowest, deeper))
    symbol_bits = unsigned_bits([len(codewords) - 1])
    most = max(len(entry.symbols) for entry in first)
    per_entry = 1 << max(most - 1, 0).bit_length()  # a power of two is copied in one move
    arrays = _first_arrays(first, per_entry, symbol_bits) + _deeper_arrays(deeper)
    return filled(
        "lookup.h",
        name,
        # The decoder also reads the array of lengths, which has a byte for each symbol.
        table_bytes=len(codewords) + sum(len(a.values) * a.bits // 8 for a in arrays),
        is_lsb=int(bit_order == "lsb"),
        lookup_bits=lookup_bits,
        per_entry=per_entry,
        usual_length=_usual_length(first),
        levels=levels,
        symbol_type=f"uint{symbol_bits}_t",
        tables="\n".join(
            c_array(name, a.suffix, a.values, a.comment, kind=f"{a.sign}{a.bits}_t") for a in arrays
        ),
    )


def _first_bit_lowest(table: list[Entry]) -> list[Entry]:
    bits = len(table).bit_length() - 1
    return [table[int(f"{index:0{bits}b}"[::-1], 2)] for index in range(len(table))]


def _usual_length(entries: list[Entry]) -> int:
    """The length that nearly all entries share, or 0.

    For data that matches the code, all entries are equally likely, so the decoder can predict it.
    """
    lengths = Counter(entry.length if entry.symbols else 0 for entry in entries)
    ((length, repeats),) = lengths.most_common(1)
    return length if repeats >= _USUAL_SHARE * len(entries) else 0


def _count(entry: Entry) -> int:
    return len(entry.symbols) or -entry.table_bits


def _values(entry: Entry, size: int) -> list[int]:
    return [*(entry.symbols or [entry.table]), *[0] * size][:size]


def _first_arrays(entries: list[Entry], per_entry: int, symbol_bits: int) -> list[_Array]:
    symbols = [value for entry in entries for value in _values(entry, per_entry)]
    return [
        _Array("lookup_count", list(map(_count, entries)), "First level: counts.", sign="int"),
        _Array("lookup_length", [entry.length for entry in entries], "First level: lengths."),
        _Array("lookup_symbols", symbols, f"First level: symbols, {per_entry} each.", symbol_bits),
    ]


def _deeper_arrays(tables: list[list[Entry]]) -> list[_Array]:
    if not tables:
        return []
    entries = [entry for table in tables for entry in table]
    starts = list(accumulate(map(len, tables[:-1]), initial=0))
    symbols = [value for entry in entries for value in _values(entry, 1)]
    return [
        _Array("deeper_start", starts, "Where each deeper table starts.", unsigned_bits(starts)),
        _Array("deeper_count", list(map(_count, entries)), "Deeper tables: counts.", sign="int"),
        _Array("deeper_length", [entry.length for entry in entries], "Deeper tables: lengths."),
        _Array("deeper_symbol", symbols, "Deeper tables: symbols.", unsigned_bits(symbols)),
    ]
