"""Where a segment's code lengths come from: an objective, a codebook, or the default."""

from functools import partial
from typing import Any

import numpy as np

from ..bits.alphabet import Alphabet, unknown_symbol
from ..code import Code
from ..construct.choose import code_lengths
from ..errors import PrefixCodeError, quoted
from ..objective import ObjectiveLike, as_objective
from ..support.arrays import Array, Lengths
from .blocks import encode_block
from .content import Content
from .records import Bytes, Kind

# The byte decoder slows down on words of more than 12 bits. The default caps them there if they
# are common enough to matter, and if that costs at most one part in 400.
_FAST_BITS, _HARMLESS_SHARE, _CAP_COST = 12, 1 / 500, 1 / 400
_AS_INTEGERS = "build the code again with --integer-symbols, or integer_symbols=True"


def default_lengths(distinct: Array, counts: Array) -> Lengths:
    """Huffman's lengths, capped where that is nearly free."""
    lengths = code_lengths(counts)
    if distinct.itemsize == 1 and counts @ (lengths > _FAST_BITS) > _HARMLESS_SHARE * counts.sum():
        capped = code_lengths(counts, max_length=_FAST_BITS)
        if counts @ (capped - lengths) <= _CAP_COST * (counts @ lengths):
            return capped
    return lengths


class Model:
    """The `objective` and `code` arguments, checked."""

    def __init__(self, objective: ObjectiveLike | None, code: Code | None) -> None:
        if objective is not None and code is not None:
            raise PrefixCodeError("give an objective or a code, not both")
        if code is not None and not (isinstance(code, Code) and code.radix == 2):
            raise PrefixCodeError(f"compressing needs a binary Code, not {quoted(code)}")
        self._objective = None if objective is None else as_objective(objective)
        self._code = code
        self._alphabets: dict[bool, Alphabet] = {}

    def encode(self, content: Content, values: Array, start: int) -> list[Bytes]:
        """The payload of a block of `content`, which begins at the symbol `start`."""
        if content.may_change:  # the counts, the bits and the checksum must be of the same data
            values = values.copy()
        if self._code is not None:
            look_up = partial(self._code_lengths, self._code, content, values, start)
            if values.min() == values.max():  # a run has no table, but must keep to the code too
                look_up(values[:1], values[:1])
            return encode_block(values, look_up, may_cut=False)
        if (objective := self._objective) is not None:
            return encode_block(values, lambda _, counts: code_lengths(counts, objective))
        return encode_block(values, default_lengths)

    def _code_lengths(
        self,
        code: Code,
        content: Content,
        block: Array,
        start: int,
        distinct: Array,
        _counts: Array,
    ) -> Lengths:
        is_bytes = content.header.kind == Kind.BYTES
        if is_bytes not in self._alphabets:
            symbols = list(map(_as_byte, code.symbols)) if is_bytes else code.symbols
            is_distinct = len(set(symbols)) == len(symbols)
            self._alphabets[is_bytes] = Alphabet(
                symbols if is_distinct else code.symbols, code.lengths
            )
        positions, _ = self._alphabets[is_bytes].find(content.symbols(distinct))
        if positions.min() < 0:
            index = int(np.argmax(np.isin(block, distinct[positions < 0])))
            symbol = content.symbols(block[index : index + 1])[0]
            error = unknown_symbol(symbol, start + index)
            if is_bytes and str(symbol) in code:
                error.args = (f"{error}, but the text {quoted(str(symbol))} has; {_AS_INTEGERS}",)
            raise error
        if content.header.kind != Kind.TOKENS:
            return code.lengths[positions]
        # 0, 0.0 and False have one word, and need bits after it that tell them apart.
        _, word, sharers = np.unique(positions, return_inverse=True, return_counts=True)
        lengths: Lengths = code.lengths[positions] + np.frexp(sharers - 1)[1][word]
        return lengths


def _as_byte(symbol: Any) -> Any:
    """For bytes, a codebook may say "a" or b"a" for 97."""
    is_one_byte = isinstance(symbol, bytes) or (isinstance(symbol, str) and symbol.isascii())
    return ord(symbol) if is_one_byte and len(symbol) == 1 else symbol
