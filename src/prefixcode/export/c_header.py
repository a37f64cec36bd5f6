"""A code as a C header."""

import re
from collections.abc import Sequence
from itertools import accumulate
from typing import Any, Literal

from ..code import Code, words_of
from ..errors import PrefixCodeError, quoted, whole_number
from ..messages.coder import MessageCoder
from ..support.notes import Note, log_note
from ..support.text import shortened
from .c_arrays import c_array
from .c_coder import c_coder
from .c_lookup import c_lookup
from .lookup_tables import MAX_LOOKUP_BITS
from .numbering import are_own_indices
from .source_text import binary_code, filled

_MAX_BITS = 64
_DIRECT_SYMBOLS = 2**16

_PREAMBLE = """\
/* A prefix code, written by prefixcode. */
#ifndef {NAME}_H
#define {NAME}_H

#include <stdint.h>

#if !defined({NAME}_STATIC) && defined(__GNUC__)
#define {NAME}_STATIC static __attribute__((unused))
#elif !defined({NAME}_STATIC)
#define {NAME}_STATIC static
#endif

#define {NAME}_SYMBOLS {symbols}
#define {NAME}_MAX_LENGTH {longest}
"""

_DECODER = """\
/* Reads one codeword. next_bit returns 0, 1, or a negative number at the end of the input.
   Returns the index of the symbol, or -1 if the bits run out or match no codeword. */
{NAME}_STATIC long {name}_decode(int (*next_bit)(void *), void *context) {{
{body}
}}
"""

_ENCODER = """\
#ifndef {NAME}_NO_ENCODER
/* Writes the codeword of the symbol with this index. put_bit returns a negative number if it fails.
   Returns the length of the codeword, -1 if there is no such codeword, or -2 if put_bit failed. */
{NAME}_STATIC int {name}_put_word(long index, int (*put_bit)(void *, int), void *context) {{
    int i, length;
    if (index < 0 || index >= {NAME}_SYMBOLS || {name}_lengths[index] == 0) return -1;
    length = {name}_lengths[index];
    for (i = 0; i < length; i++)
        if (put_bit(context, (int)({name}_codewords[index] >> {shift} & 1)) < 0) return -2;
    return length;
}}
#endif
"""

_CANONICAL_BODY = """\
    uint64_t word = 0, rank;
    int length;
    for (length = 1; length <= {NAME}_MAX_LENGTH; length++) {{
        const int bit = next_bit(context);
        if (bit < 0) return -1;
        word = 2 * word + (bit != 0);
        rank = word - {name}_first_code[length];
        if (rank < {name}_count[length])
            return (long){name}_sorted[{name}_first_index[length] + rank];
    }}
    return -1;"""

_TREE_BODY = """\
    long node = 0;
    do {{
        const int bit = next_bit(context);
        if (bit < 0) return -1;
        node = {name}_tree[2 * node + (bit != 0)];
    }} while (node > 0);
    return -node - 1;"""


def to_c(
    code: Code | MessageCoder,
    name: str = "prefixcode",
    *,
    bit_order: Literal["msb", "lsb"] = "msb",
    lookup_bits: int | None = None,
) -> str:
    """Generate a C99 and C++ header with an encoder, a decoder and their tables.

    For a `MessageCoder`, the functions process whole messages and produce the same bytes as the
    library. For a `Code`, they process one codeword at a time, and identify each symbol by an
    index. If all symbols are integers from 0 to 65,535, the index is the symbol itself. Otherwise
    it is the symbol's position, and if the symbols look like numbers, a warning goes to the logger
    "prefixcode".

    The tables of a `Code` are ordinary arrays, which stay in RAM on AVR. A code that is not
    canonical is decoded with a tree. The generated code also works where `int` has 16 bits.

    Args:
        code: A message coder, or a binary code with codewords of at most 64 bits.
        name: The prefix of every identifier.
        bit_order: For a `Code`: whether a codeword's first bit is the most ("msb") or least ("lsb")
            significant bit of its stored value. DEFLATE uses "lsb".
        lookup_bits: For a `Code`: from 1 to 16. Adds functions that encode and decode whole
            buffers, and a look-up table that decodes this many bits at once. Longer codewords use
            further tables. `bit_order` then also says which bit of a byte comes first.

    Returns:
        The text of the header.

    Raises:
        PrefixCodeError: `name` is not a C identifier, the code is not binary, or a codeword has
            more than 64 bits.

    >>> print(to_c(Code.from_lengths([1, 2, 2]), "demo"))
    /* A prefix code, written by prefixcode. */
    ...
    DEMO_STATIC const uint8_t demo_codewords[3] = { 0x0, 0x2, 0x3, };
    ...
    """
    return c_header(code, name, bit_order, log_note, lookup_bits)


def c_header(
    code: Code | MessageCoder, name: str, bit_order: str, note: Note, lookup_bits: int | None = None
) -> str:
    """`to_c`, with its warnings sent to `note`."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        raise PrefixCodeError(
            f"the name {quoted(name)} is not a C identifier that starts with a letter"
        )
    if bit_order not in ("msb", "lsb"):
        raise PrefixCodeError(f"the bit order must be 'msb' or 'lsb', not {quoted(bit_order)}")
    if isinstance(code, MessageCoder):
        if bit_order != "msb":
            raise PrefixCodeError("a message coder has only the bit order 'msb'")
        if lookup_bits is not None:
            raise PrefixCodeError("lookup_bits is for a code, not for a message coder")
        return c_coder(code, name)
    if lookup_bits is not None:
        lookup_bits = whole_number(lookup_bits, "lookup_bits", 1, MAX_LOOKUP_BITS)
    return _code_header(binary_code(code, "a C header"), name, bit_order, note, lookup_bits)


def _code_header(code: Code, name: str, bit_order: str, note: Note, lookup_bits: int | None) -> str:
    if (longest := int(code.lengths.max())) > _MAX_BITS:
        raise PrefixCodeError(
            f"a C header holds codewords of up to {_MAX_BITS} bits, but one has {longest}; "
            "build the code with a length limit"
        )
    is_direct = are_own_indices(code.symbols, _DIRECT_SYMBOLS, note)
    if is_direct:
        codewords = [code.get(symbol, "") for symbol in range(int(max(code.symbols)) + 1)]
    else:
        codewords = words_of(code).spell()
    names = {"name": name, "NAME": name.upper()}
    parts = [
        _PREAMBLE.format(symbols=len(codewords), longest=longest, **names),
        *_codeword_arrays(name, codewords, bit_order, is_direct),
        *([] if is_direct else _symbol_arrays(name, code.symbols)),
        *_decoder(name, codewords, longest),
        _ENCODER.format(shift="(length - 1 - i)" if bit_order == "msb" else "i", **names),
    ]
    if lookup_bits:
        parts += [filled("flash.h", name), c_lookup(codewords, name, bit_order, lookup_bits)]
    return "\n".join([*parts, "#endif\n"])


def _codeword_arrays(name: str, codewords: list[str], bit_order: str, is_direct: bool) -> list[str]:
    """The encoder's tables: each symbol's length, and its codeword as a number."""
    step, place = (1, "highest") if bit_order == "msb" else (-1, "lowest")
    values = [int(codeword[::step] or "0", 2) for codeword in codewords]
    index = "the symbol itself" if is_direct else "the symbol's position"
    lengths = map(len, codewords)
    return [
        c_array(name, "lengths", lengths, f"The index is {index}. Length 0: no codeword."),
        c_array(name, "codewords", values, f"The first bit of a codeword is the {place}.", "#x"),
    ]


def _decoder(name: str, codewords: list[str], longest: int) -> list[str]:
    """The decoder's tables and function: canonical decoding if possible, and else a tree walk."""
    names = {"name": name, "NAME": name.upper()}
    if tables := _canonical_arrays(name, codewords, longest):
        body = _CANONICAL_BODY
    else:
        tables, body = [_tree_array(name, codewords)], _TREE_BODY
    return [*tables, _DECODER.format(body=body.format(**names), **names)]


def _symbol_arrays(name: str, symbols: Sequence[Any]) -> list[str]:
    """The symbols as arrays of bytes, so that user text never becomes C source."""
    texts = [
        s if isinstance(s, bytes) else str(s).encode("utf-8", "surrogatepass") for s in symbols
    ]
    legend = "".join(f"\n   {i}: {_comment_text(symbol)}" for i, symbol in enumerate(symbols))
    offsets = accumulate((len(text) + 1 for text in texts), initial=0)
    return [
        c_array(
            name, "text", b"\0".join([*texts, b""]), "The symbols in UTF-8, each with a 0 after it."
        ),
        c_array(name, "text_offset", offsets, f"Where each symbol starts in {name}_text:{legend}"),
    ]


def _comment_text(symbol: Any) -> str:
    """A symbol escaped so that it cannot end a comment, open one, or form a trigraph."""
    return re.sub(r"[*?]", lambda match: f"\\x{ord(match[0]):x}", ascii(shortened(str(symbol), 60)))


def _canonical_arrays(name: str, codewords: list[str], longest: int) -> list[str]:
    """The tables of a canonical decoder, or [] if the code does not suit one.

    The codewords of each length must be consecutive numbers. A codeword of length l then belongs to
    the symbol `sorted[first_index[l] + codeword − first_code[l]]`.
    """
    order = sorted(
        (len(codeword), int(codeword, 2), i) for i, codeword in enumerate(codewords) if codeword
    )
    count, first = [0] * (longest + 1), [0] * (longest + 1)
    for length, value, _ in order:
        if count[length] == 0:
            first[length] = value
        if value != first[length] + count[length]:
            return []
        count[length] += 1
    starts = accumulate(count[:-1], initial=0)
    return [
        c_array(name, "count", count, "By length: the number of codewords."),
        c_array(name, "first_code", first, "By length: the first codeword, MSB first.", "#x"),
        c_array(
            name, "first_index", starts, f"By length: where its symbols start in {name}_sorted."
        ),
        c_array(name, "sorted", [i for *_, i in order], "The symbols by length, then by codeword."),
    ]


def _tree_array(name: str, codewords: list[str]) -> str:
    """The decoding tree as an array with two slots per node, one for each bit.

    A slot holds the next node, −1 − index for a symbol, or 0 for no codeword. For the codewords 1,
    00, 01 it is [1, −1, −2, −3].
    """
    tree = [0, 0]
    for i, codeword in enumerate(codewords):
        if codeword:
            slot = int(codeword[0])
            for bit in codeword[1:]:
                if tree[slot] == 0:
                    tree[slot] = len(tree) // 2
                    tree += [0, 0]
                slot = 2 * tree[slot] + int(bit)
            tree[slot] = -i - 1
    comment = (
        "The code is not canonical. At 2 * node + bit: a node, -1 - index, or 0 for no codeword."
    )
    return c_array(name, "tree", tree, comment)
