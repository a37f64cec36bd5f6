"""The tables that decode a binary code by look-up. templates/lookup.h explains their entries."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from ..errors import PrefixCodeError

MAX_LOOKUP_BITS = 16
_MOST_PER_ENTRY = 4
_MOST_DEEPER_BITS = 8
# The deeper tables may have this many entries, or this many for each codeword if that is more.
_DEEPER_ENTRIES, _DEEPER_ENTRIES_PER_CODEWORD = 2**16, 4

# The sorted suffixes of some codewords after a shared prefix, each with its symbol.
Endings: TypeAlias = list[tuple[str, int]]


class Entry(NamedTuple):
    """One table entry: what the first `length` bits of its index decode to."""

    length: int
    symbols: tuple[int, ...] = ()  # those of the whole codewords among them
    table: int = 0  # the number of the deeper table that they lead to, if `table_bits` is not 0
    table_bits: int = 0


class LookupTables(NamedTuple):
    """Each table is indexed by the next bits, with the first of them highest."""

    first: list[Entry]
    deeper: list[list[Entry]]
    levels: int


def lookup_tables(codewords: list[str], bits: int) -> LookupTables:
    """The tables for the codewords of the symbols 0 … n−1, where "" stands for none.

    >>> tables = lookup_tables(["0", "10", "110", "111"], 2)
    >>> [entry.symbols for entry in tables.first], [entry.symbols for entry in tables.deeper[0]]
    ([(0, 0), (0,), (1,), ()], [(2,), (3,)])
    """
    endings = sorted((codeword, i) for i, codeword in enumerate(codewords) if codeword)
    room = limit = max(_DEEPER_ENTRIES, _DEEPER_ENTRIES_PER_CODEWORD * len(endings))
    longest = max(map(len, codewords))
    waiting: list[Endings] = []
    first, deeper = list(_entries(endings, bits, 0, waiting)), []
    # This list grows during the loop. The first level's tables get the lowest numbers, so that
    # those fit in the type of a symbol.
    for endings in waiting:
        deeper.append(list(_entries(endings, _deeper_bits(endings), 0, waiting)))
        if (room := room - len(deeper[-1])) < 0:
            raise PrefixCodeError(
                f"the codewords of more than {bits} bits, up to {longest}, would need over "
                f"{limit:,} entries in the look-up's deeper tables; build the code with a length "
                "limit, or export it without a look-up table"
            )
    levels = 1 + len(range(bits, longest, _MOST_DEEPER_BITS))
    return LookupTables([_packed(first, index, bits) for index in range(2**bits)], deeper, levels)


def _deeper_bits(endings: Endings) -> int:
    return min(max(len(ending) for ending, _ in endings), _MOST_DEEPER_BITS)


def _entries(endings: Endings, bits: int, depth: int, waiting: list[Endings]) -> Iterator[Entry]:
    """The part of a table under the `depth` bits that the endings share.

    The endings that are too long for it join `waiting`, to get a table of their own.
    """
    if not endings:
        yield from [Entry(depth)] * 2 ** (bits - depth)
    elif len(endings[0][0]) == depth:
        yield from [Entry(depth, (endings[0][1],))] * 2 ** (bits - depth)
    elif depth == bits:
        waiting.append([(ending[bits:], symbol) for ending, symbol in endings])
        yield Entry(bits, table=len(waiting) - 1, table_bits=_deeper_bits(waiting[-1]))
    else:
        for bit in "01":
            branch = [pair for pair in endings if pair[0][depth] == bit]
            yield from _entries(branch, bits, depth + 1, waiting)


def _packed(table: list[Entry], index: int, bits: int) -> Entry:
    """Extend a one-codeword entry with the following codewords that fit entirely in the index."""
    entry = table[index]
    while 0 < len(entry.symbols) < _MOST_PER_ENTRY:
        following = table[(index << entry.length) % 2**bits]
        if not following.symbols or entry.length + following.length > bits:
            break
        entry = Entry(entry.length + following.length, entry.symbols + following.symbols)
    return entry
