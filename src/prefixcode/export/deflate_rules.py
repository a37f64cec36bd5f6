"""The rules that RFC 1951 and zlib impose on the three tables of a dynamic block."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..bits.codewords import kraft_sum
from ..errors import PrefixCodeError, quoted
from ..support.arrays import Array, Lengths
from ..support.notes import Note

DEFLATE_BITS, END_OF_BLOCK = 15, 256

Table: TypeAlias = Literal["literal", "distance", "code-length"]


class Alphabet(NamedTuple):
    """The bounds on one table."""

    least: int  # entries
    most: int
    bits: int  # in a codeword


# HLIT and HDIST can count up to 288 and 32 entries, but zlib refuses more than 286 and 30. The
# code-length table is sent in a shuffled order, so whoever writes it needs all 19.
ALPHABETS: dict[str, Alphabet] = {
    "literal": Alphabet(257, 286, DEFLATE_BITS),
    "distance": Alphabet(1, 30, DEFLATE_BITS),
    "code-length": Alphabet(19, 19, 7),
}
# With no table named. No code of 15 bits has more codewords.
ANY_ALPHABET = Alphabet(1, 2**DEFLATE_BITS, DEFLATE_BITS)


def alphabet_of(table: Table | None) -> Alphabet:
    """Check the name of a table."""
    if table is None:
        return ANY_ALPHABET
    if not (isinstance(table, str) and table in ALPHABETS):
        raise PrefixCodeError(
            f"the table must be 'literal', 'distance' or 'code-length', not {quoted(table)}"
        )
    return ALPHABETS[table]


def check_symbols(values: Array, table: Table | None) -> None:
    """Refuse weights or lengths, indexed by symbol, for symbols that the alphabet lacks."""
    most = alphabet_of(table).most
    for beyond in np.flatnonzero(values[most:])[:1]:
        raise PrefixCodeError(
            f"DEFLATE's {table} table has the symbols 0 to {most - 1}, but not {most + beyond}"
        )


def check_deflate(lengths: Lengths, table: Table | None) -> None:
    """Refuse the lengths of a prefix code, indexed by symbol, if zlib would."""
    check_symbols(lengths, table)
    name = f"DEFLATE's {table} table" if table else "DEFLATE"
    bits, longest = alphabet_of(table).bits, int(lengths.max())
    if longest > bits:
        raise PrefixCodeError(f"{name} allows {bits} bits, but a codeword has {longest}")
    if table == "literal" and not _ends_blocks(lengths):
        raise PrefixCodeError(
            f"{name} needs a codeword for the end-of-block symbol, {END_OF_BLOCK}"
        )
    if (longest > 1 or table == "code-length") and (total := kraft_sum(lengths, 2)) < 1:
        raise PrefixCodeError(f"{name} needs a complete code, but the Kraft sum is {total:.9g}")


def note_misfit(lengths: Lengths, note: Note) -> None:
    """Warn if a code that passes `check_deflate` fits none of the three tables."""
    # Whatever fits the code-length table fits the distance table too.
    literal, distance = ALPHABETS["literal"], ALPHABETS["distance"]
    if len(lengths) > literal.most:
        reason = f"the largest, the literal table, ends at {literal.most - 1}"
    elif len(lengths) > distance.most and not _ends_blocks(lengths):
        reason = (
            f"the distance table ends at {distance.most - 1}, and the literal table needs a "
            f"codeword for the end-of-block symbol, {END_OF_BLOCK}"
        )
    else:
        return
    note(
        f"these lengths fit none of DEFLATE's tables: they run to symbol {len(lengths) - 1}, but "
        f"{reason}; table= or --table enforces the rules of one table"
    )


def _ends_blocks(lengths: Lengths) -> bool:
    return len(lengths) > END_OF_BLOCK and bool(lengths[END_OF_BLOCK])
