"""Encoding a block, with code lengths from an objective, from a user's code, or by default."""

from functools import lru_cache, partial
from typing import Any

import numpy as np

from .. import _core
from ..bits.alphabet import Alphabet, unknown_symbol
from ..code import Code
from ..construct.choose import code_lengths
from ..construct.small import plain_merge
from ..errors import PrefixCodeError, quoted
from ..objective import Objective, ObjectiveLike, as_objective
from ..support.arrays import Array, Lengths
from .bases import Base
from .blocks import encode_version_1
from .content import Content
from .records import CONTENTS, MAX_BLOCK_SYMBOLS, Bytes, Header, Kind
from .references import KINDS_WITH_A_BASE, Span, encode_against

_AS_INTEGERS = "build the code again with --integer-symbols, or integer_symbols=True"
# If the differences from a base take more than this share of the raw size, the block is also
# encoded without the base, and the sizes are compared. Model weights take two thirds or more
# without one. An array is always encoded both ways, since its neighbours may predict it better.
_CLEAR_WIN = 5 / 8
_WORTH_A_BASE = 0.98  # a gain under 2% is not worth making the user keep the base


@lru_cache(maxsize=16)
def _plan(objective: Objective | None) -> _core.Plan:
    """The strategy by which the C++ encoder gets the code lengths of each segment."""
    if objective is None:
        return _core.default_plan()
    if (merge := plain_merge(objective)) and merge[2] > MAX_BLOCK_SYMBOLS:
        return _core.power_plan(*merge[:2])
    return _core.python_plan(lambda counts: code_lengths(np.array(counts), objective).tolist())


def encode_description(text: Array, version: int) -> list[Bytes]:
    """The payload of a block of a stream's description."""
    if version == 1:
        return encode_version_1(text, lambda _, counts: code_lengths(counts))
    return [_core.encode_block(text, 1, False, _plan(None))]


class Model:
    """The validated `objective`, `code` and `base` arguments, and the encoder that they select."""

    def __init__(
        self, objective: ObjectiveLike | None, code: Code | None, base: Base | None = None
    ) -> None:
        if objective is not None and code is not None:
            raise PrefixCodeError("give an objective or a code, not both")
        if base is not None and not (objective is None and code is None):
            raise PrefixCodeError("a base cannot be combined with an objective or a code")
        if code is not None and not (isinstance(code, Code) and code.radix == 2):
            raise PrefixCodeError(f"compressing needs a binary Code, not {quoted(code)}")
        self._objective = None if objective is None else as_objective(objective)
        self._code, self.base = code, base
        self._alphabets: dict[bool, Alphabet] = {}

    def header(self, content: Content) -> Header:
        """The stream's header. It has version 1 if codewords must stand for whole symbols."""
        if self._code is not None and content.has_floats:
            raise PrefixCodeError(
                "a code can compress an array only if its dtype is a NumPy integer"
            )
        if self.base is not None and content.header.kind not in KINDS_WITH_A_BASE:
            what = CONTENTS[content.header.kind]
            raise PrefixCodeError(f"a base can be used for bytes or an array, not for {what}")
        is_symbolic = content.header.kind != Kind.ARRAY or self._objective is not None
        is_wide = content.header.width > 1 and not content.has_floats
        needs_whole_symbols = self._code is not None or (is_wide and is_symbolic)
        return content.header._replace(version=1) if needs_whole_symbols else content.header

    def encode(self, content: Content, values: Array, start: int) -> list[Bytes]:
        """Encode the block `values`, which begins at symbol number `start` of `content`."""
        form = content.form
        if form and start < form.end and self._objective is None and self._code is None:
            lead = min(form.lead(start), len(values)) if content.header.kind == Kind.BYTES else 0
            axes = [stride for stride in form.axes if stride < values.nbytes]
            return [_core.encode_array(values, lead, form.width, form.kind, axes)]
        if content.may_change:  # the counts, the bits and the checksum must be of the same data
            values = values.copy()
        if self._code is not None:
            look_up = partial(self._code_lengths, self._code, content, values, start)
            if values.min() == values.max():  # a run has no table, but check it against the code
                look_up(values[:1], values[:1])
            return encode_version_1(values, look_up)
        if self.header(content).version == 1:
            objective = self._objective or "huffman"
            return encode_version_1(values, lambda _, counts: code_lengths(counts, objective))
        plan = _plan(self._objective)
        return [_core.encode_block(values, values.itemsize, not content.has_floats, plan)]

    def encode_with_base(
        self, content: Content, values: Array, start: int, spans: list[Span]
    ) -> list[Bytes]:
        """Like `encode`, but stores differences from the base if that is smaller."""
        assert self.base is not None
        block = (values.copy() if content.may_change else values).view(np.uint8)
        payload = encode_against(block, spans, self.base)
        if payload is None or content.form or _size(payload) > _CLEAR_WIN * len(block):
            alone = self.encode(content, values, start)
            if payload is None or _size(payload) > _WORTH_A_BASE * _size(alone):
                return alone
        self.base.is_used = True
        return payload

    def _code_lengths(
        self,
        code: Code,
        content: Content,
        block: Array,
        start: int,
        distinct: Array,
        _counts: Array,
    ) -> Lengths:
        """Look up the `distinct` values of a block in the user's code, which must have them."""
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
                text = quoted(str(symbol))
                error.args = (f"{error}, but the string {text} does; {_AS_INTEGERS}",)
            raise error
        if content.header.kind != Kind.TOKENS:
            return code.lengths[positions]
        # 0, 0.0 and False share a codeword, so each needs extra bits to tell them apart.
        _, codeword, sharers = np.unique(positions, return_inverse=True, return_counts=True)
        lengths: Lengths = code.lengths[positions] + np.frexp(sharers - 1)[1][codeword]
        return lengths


def _size(payload: list[Bytes]) -> int:
    return sum(map(len, payload))


def _as_byte(symbol: Any) -> Any:
    """Map "a" and b"a" to 97, since a code for bytes may name its symbols in any of these ways."""
    is_one_byte = isinstance(symbol, bytes) or (isinstance(symbol, str) and symbol.isascii())
    return ord(symbol) if is_one_byte and len(symbol) == 1 else symbol
