"""A code together with its weights, from a codebook or from our own CSV."""

import csv
import io
import re
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from ..bits.codewords import digit_names
from ..bits.digits import check_digits
from ..bits.words import Words
from ..code import words_of
from ..construct.classic import CLASSICS
from ..construct.unequal.costs import DigitCosts, as_digit_costs
from ..errors import PrefixCodeError, quoted
from ..objective import as_objective
from ..support.arrays import Exact
from ..support.csv_cells import CSV_HEADER, csv_symbol
from ..support.json_values import NumberText, parse_json
from ..support.notes import Note
from ..tables.numbers import parse_number
from .codebook import FORMAT, code_from_json

_CSV_START = re.compile(rb"(\xef\xbb\xbf)?" + CSV_HEADER.encode() + rb"\r?\n")
_MOST_NUMERALS = 36  # a larger radix has two hexadecimal characters for each digit


class SavedCode(NamedTuple):
    """A code read from a file, with whatever else the file records about it."""

    words: Words
    weights: list[Exact] | None
    objective: str = ""  # if it is recorded
    digit_costs: DigitCosts | None = None


def is_csv_code(data: bytes) -> bool:
    """Whether the data starts with the header that `csv_pieces` writes."""
    return bool(_CSV_START.match(data))


def codebook_in(data: bytes) -> dict[str, Any] | None:
    """The JSON, if it says that it is a codebook. Its decimals stay text, and so exact."""
    with suppress(PrefixCodeError):
        document = parse_json(data, parse_float=NumberText)
        if isinstance(document, dict) and document.get("format") == FORMAT:
            return document
    return None


def from_codebook(document: dict[str, Any], note: Note) -> SavedCode:
    """Read a parsed codebook of any supported version."""
    words, objective = words_of(code_from_json(document)), ""
    match document:
        case {"report": {"rule": str(rule)}} if rule in CLASSICS:
            objective = rule
        case {"report": {"objective": str(text)}}:
            with suppress(PrefixCodeError):
                objective = str(as_objective(text))
    cells = [row.get("weight") for row in document["symbols"]]
    return SavedCode(words, _weights(words, cells, note), objective, _costs(document, words))


def _costs(document: dict[str, Any], words: Words) -> DigitCosts | None:
    match document:
        case {"report": {"digit_costs": list(cells)}} if len(cells) == words.radix:
            with suppress(PrefixCodeError, ZeroDivisionError):
                costs = [Fraction(parse_number(str(cell))) for cell in cells]
                top = max(costs)  # a cost such as 1/3 was rounded, but the ratios are simple
                return as_digit_costs([(cost / top).limit_denominator() * top for cost in costs])
    return None


def from_csv(data: bytes, digits: str | None, note: Note) -> SavedCode:
    """CSV does not record the digits. They are `digits` if the codewords are spelled in those."""
    symbols, cells, lengths, spelled = _columns(data)
    codewords = [csv_symbol(codeword) or None for codeword in spelled]
    characters = set("".join(filter(None, codewords)))
    if digits is not None and characters <= set(digits):
        radix = len(digits)
    else:
        radix, digits = _numerals_or_digits(codewords, lengths)
        if digits is not None:
            note(
                f"assumed the digits {quoted(digits)}, as CSV does not record them; "
                "--digits sets them"
            )
    code = Words.given(list(map(csv_symbol, symbols)), codewords, radix, digits)
    for symbol, stated, length in zip(symbols, lengths, code.lengths.tolist(), strict=True):
        if stated != str(length):
            raise PrefixCodeError(
                f"symbol {quoted(symbol)} has the length {quoted(stated)}, but a codeword of "
                f"length {length}; a spreadsheet may have dropped its leading zeros"
            )
    return SavedCode(code, _weights(code, [cell or None for cell in cells], note))


def _columns(data: bytes) -> list[tuple[str, ...]]:
    try:
        header, *rows = filter(None, csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))
    except (csv.Error, UnicodeError) as error:
        raise PrefixCodeError(f"not valid CSV in UTF-8: {error}") from None
    if not rows:
        raise PrefixCodeError("the table is empty")
    for number, row in enumerate(rows, 2):
        if len(row) != len(header):
            raise PrefixCodeError(f"row {number} has {len(row)} cells, not {len(header)}")
    return list(zip(*rows, strict=True))


def _numerals_or_digits(
    codewords: list[str | None], lengths: tuple[str, ...]
) -> tuple[int, str | None]:
    """The least radix that spells the codewords, and its digits unless they are the usual ones."""
    used = [
        (codeword, length) for codeword, length in zip(codewords, lengths, strict=True) if codeword
    ]
    text = "".join(codeword for codeword, _ in used)
    if used and all(str(len(codeword) // 2) == length for codeword, length in used):
        with suppress(ValueError):
            return max(max(bytes.fromhex(text)), _MOST_NUMERALS) + 1, None
    characters = "".join(sorted(set(text)))
    radix = max(len(characters), 2)
    if radix <= _MOST_NUMERALS and set(characters) <= set(digit_names(radix)):
        return radix, None
    return check_digits(characters, None), characters


def _weights(words: Words, cells: list[Any], note: Note) -> list[Exact] | None:
    if None in cells:
        if cells.count(None) < len(cells):
            note(
                f"symbol {quoted(words.symbols[cells.index(None)])} has no weight, so none is shown"
            )
        return None
    return [_weight(symbol, cell) for symbol, cell in zip(words.symbols, cells, strict=True)]


def _weight(symbol: Any, cell: Any) -> Exact:
    with suppress(PrefixCodeError):
        if (weight := cell if type(cell) is int else parse_number(str(cell))) >= 0:
            return weight
    raise PrefixCodeError(
        f"symbol {quoted(symbol)} has the weight {quoted(cell)}, which is not a number >= 0"
    )
