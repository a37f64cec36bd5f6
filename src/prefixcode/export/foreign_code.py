"""Reading a code that a user already has, from whatever wrote it."""

import io
from typing import Any

from ..bits.words import Words
from ..code import Code, code_of
from ..errors import PrefixCodeError, quoted
from ..support.files import Source, naming, read_pieces
from ..support.json_values import parse_json
from ..tables.documents import looks_like_json
from ..tables.grid import Reading
from ..tables.read import read_grid, symbols_of
from .codebook import FORMAT, code_from_json
from .jpeg import from_jpeg

_WORD_HEADINGS = ("codeword", "code", "code_bits")
_LENGTH_HEADINGS = ("length", "len", "bits")


def read_code(source: Source, radix: int) -> Code:
    """A codebook, JSON with "bits" and "huffval", or a table of lengths or of codewords."""
    with naming(source):
        data = b"".join(read_pieces(source))
        if looks_like_json(data[:4096].decode("utf-8-sig", "replace")):
            match parse_json(data):
                case {"format": name} as document if name == FORMAT:
                    return code_from_json(document)
                case {"bits": list(bits), "huffval": list(huffval)}:
                    return from_jpeg(bits, huffval)

        grid, is_json = read_grid(io.BytesIO(data), Reading())
        names = [name.casefold() for name in grid.names or []]
        heading = next((h for h in _WORD_HEADINGS + _LENGTH_HEADINGS if h in names), None)
        if heading is None and len(grid.columns) > 2:
            raise PrefixCodeError("found no column headed 'codeword' or 'length'")
        column = names.index(heading) if heading else len(grid.columns) - 1
        symbols = symbols_of(grid, None if column == 0 else 0, is_json)
        if len(set(symbols)) < len(symbols):
            raise PrefixCodeError("a symbol is listed more than once")
        cells: list[Any] = [str(cell).strip() for cell in grid.columns[column]]
        # With no heading, only codewords have leading zeros or stand in JSON as strings.
        is_binary = set("".join(cells)) <= {"0", "1"} and any(c.startswith("0") for c in cells)
        is_text = is_json and type(grid.columns[column][0]) is str
        if heading in _WORD_HEADINGS or (
            heading is None and (is_text or (is_binary and not is_json))
        ):
            return code_of(Words.given(symbols, [cell or None for cell in cells], radix))
        lengths = parse_lengths(cells)
        return Code.from_lengths(
            lengths if isinstance(symbols, range) else dict(zip(symbols, lengths, strict=True)),
            radix=radix,
        )


def parse_lengths(cells: list[str]) -> list[int]:
    """Lengths from their text."""
    for cell in cells:
        if not (cell.isdecimal() and len(cell) < 100):
            raise PrefixCodeError(f"the length {quoted(cell)} is not a whole number")
    return list(map(int, cells))
