"""A code or a coder as an ES module. The functions are in templates/."""

import base64
import json
import textwrap
from collections.abc import Hashable
from typing import Any

from ..bits.codewords import digit_list
from ..code import Code
from ..errors import PrefixCodeError, quoted
from ..messages.coder import MessageCoder
from ..messages.compact import tables_of
from ..messages.phrases import padding_of, phrases_of
from ..support.json_values import symbol_from_json, symbol_to_json
from .source_text import binary_code, checked_code, filled

_PRODUCT = "a JavaScript module"
_EXACT_INTEGERS = 2**53

_SPELLED = """
/** The same code in its own two digits, where the exports above use the bits 0 and 1. */
export const spelled = (() => {{
{functions}
  return {{ digits, codewords, encode, decode }};
}})();
"""


def to_javascript(code: Code | MessageCoder) -> str:
    """Generate a dependency-free ES module whose `encode` and `decode` match the library's.

    A coder's module uses the globals `atob`, `TextEncoder` and `TextDecoder`. The module of a code
    accepts codewords of any length.

    Args:
        code: A message coder, or a code of any radix. The module of a binary code takes raw
            bits. If that code has custom digits, the export `spelled` works on strings of those
            digits.

    Returns:
        The text of the module.

    >>> print(to_javascript(Code.from_lengths({"a": 1, 7: 2, b"hi": 2})))
    // A prefix code, written by prefixcode. An ES module.
    ...
    export const codewords = [ ["a", "0"], [7, "10"], [Uint8Array.of(104, 105), "11"], ];
    ...
    """
    if not isinstance(code, MessageCoder):
        return _code_module(checked_code(code, _PRODUCT))
    phrases = phrases_of(code.code)
    tables = tables_of(phrases)
    return filled(
        "coder.mjs",
        runs=_base64(tables.runs),
        singles=_base64(tables.singles),
        pairs=_base64(tables.pairs),
        fingerprint=f"{code.fingerprint:#010x}",
        width=tables.width,
        padding=hex(padding_of(phrases).aligned >> 24),
    )


def _base64(table: bytes) -> str:
    """A multi-line base64 template literal. `atob` ignores the line breaks."""
    return f"`\n{base64.encodebytes(table).decode()}`"


def _code_module(code: Code) -> str:
    keys = filled("keys.mjs").rstrip()
    if code.radix > 2:
        functions = _in_digits(code, export="export ")
        return filled("nary_code.mjs", radix=code.radix, functions=functions, keys=keys)
    module = filled("code.mjs", entries=_entries(binary_code(code, _PRODUCT)), keys=keys)
    if code.digits:
        module += _SPELLED.format(functions=textwrap.indent(_in_digits(code, export=""), "  "))
    return module


def _in_digits(code: Code, export: str) -> str:
    """`digits`, `codewords`, `encode` and `decode`, with `export` before each."""
    digits = digit_list(code.radix, code.digits)
    return filled(
        "digits.mjs",
        export=export,
        digits=_literal(tuple(digits)),
        width=len(digits[0]),
        entries=_entries(code),
        is_text=_literal(code.digits is not None),
        type="string" if code.digits else "Uint8Array",
    )


def _entries(code: Code) -> str:
    owners, entries = dict[str, Hashable](), []
    for symbol, codeword in code.items():
        # A round trip through codebook JSON rejects unsupported types and unwraps NumPy scalars.
        literal = _literal(symbol_from_json(symbol_to_json(symbol)))
        if owners.setdefault(literal, symbol) is not symbol:
            raise PrefixCodeError(
                f"the symbols {quoted(owners[literal])} and {quoted(symbol)} are the same value "
                "in JavaScript"
            )
        entries.append(f"  [{literal}, {_literal(codeword)}],\n")
    return "".join(entries)


def _literal(symbol: Any) -> str:
    """An ASCII JavaScript literal that cannot end a string or an HTML script element early."""
    match symbol:
        case bytes():
            return f"Uint8Array.of({', '.join(map(str, symbol))})"
        case tuple():
            return f"[{', '.join(map(_literal, symbol))}]"
        case int() if abs(symbol) >= _EXACT_INTEGERS:
            return f"{symbol}n"
    return json.dumps(symbol).replace("<", "\\u003c")
