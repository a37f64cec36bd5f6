"""Encoding a line of symbols as a line of digits, for codes that do not cover all bytes."""

from collections.abc import Hashable
from typing import Any

from ..code import Code
from ..errors import PrefixCodeError, quoted


class LineCoder:
    """Encodes and decodes lines. The code's symbols decide how a line is split.

    A line consists of characters, bytes, or names separated by spaces or tabs. If every symbol is a
    block of the same number of those, the line is split into blocks.
    """

    def __init__(self, code: Code) -> None:
        if not code:
            raise PrefixCodeError("the code has no codeword")
        self._code, self._codewords = code, dict(code.items())
        size = _block_size(list(code))
        self._blocks: dict[tuple[Any, ...], Hashable] = {
            tuple(symbol) if size > 1 else (symbol,): symbol for symbol in code
        }
        self._parts = {symbol: block for block, symbol in self._blocks.items()}
        self._size, parts = size, {part for block in self._blocks for part in block}
        self._names = {str(part): part for part in parts}
        if len(self._names) < len(parts):
            raise PrefixCodeError(
                "two symbols of the code have the same text, so a line cannot tell them apart"
            )
        self._are_bytes = _are_bytes(parts)
        if all(isinstance(part, str) and len(part) == 1 for part in parts):
            self._separator = ""
        else:
            self._separator = "\t" if any(" " in name for name in self._names) else " "

    @property
    def unit(self) -> str:
        """What a line is taken to be made of."""
        if self._are_bytes:
            return "bytes"
        apart = {"": "characters", " ": "symbols between spaces", "\t": "symbols between tabs"}
        return apart[self._separator]

    def encode(self, line: bytes) -> bytes:
        """The codewords, end to end."""
        parts = self._cut(line)
        if len(parts) % self._size:
            raise PrefixCodeError(
                f"the code takes blocks of {self._size}, but there are {len(parts):,} {self.unit}"
            )
        codewords = []
        for start in range(0, len(parts), self._size):
            block = tuple(parts[start : start + self._size])
            if block not in self._blocks:
                shown = quoted(block if self._size > 1 else block[0])
                raise PrefixCodeError(f"the symbol {shown} at position {start} has no codeword")
            codewords.append(self._codewords[self._blocks[block]])
        return "".join(codewords).encode()

    def decode(self, line: bytes) -> bytes:
        """The line that was encoded, except that repeated separators become one."""
        symbols = self._code.decode("".join(_text(line).split()), into=list)
        parts = [part for symbol in symbols for part in self._parts[symbol]]
        if self._are_bytes:
            return bytes(parts)
        return self._separator.join(map(str, parts)).encode(errors="backslashreplace")

    def _cut(self, line: bytes) -> list[Any]:
        if self._are_bytes:
            return list(line)
        text = _text(line)
        names = filter(None, text.split(self._separator)) if self._separator else text
        return [self._names.get(name, name) for name in names]


def _block_size(symbols: list[Any]) -> int:
    """Text counts as blocks only if every block of its characters is there."""
    if not all(isinstance(symbol, str | tuple) for symbol in symbols):
        return 1
    size, *others = {len(symbol) for symbol in symbols}
    is_full = len({part for symbol in symbols for part in symbol}) ** size == len(symbols)
    return size if size and not others and (is_full or isinstance(symbols[0], tuple)) else 1


def _are_bytes(parts: set[Any]) -> bool:
    """Whether integer symbols are bytes. The positions 0 … n−1 and only-control values are not."""
    if not all(type(part) is int and 0 <= part < 256 for part in parts):
        return False
    return max(parts) >= 32 and parts != set(range(len(parts)))


def _text(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError as error:
        raise PrefixCodeError(f"byte {error.start} is not valid UTF-8") from None
