"""Reading an existing code from a file that another tool or a person wrote."""

import io
from contextlib import suppress
from functools import partial
from typing import Any

from ..bits.codewords import digit_names
from ..bits.words import Words
from ..code import Code, code_of
from ..construct.options import check_radix
from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..support.csv_cells import CSV_HEADER, csv_symbol
from ..support.files import Source, naming, read_pieces
from ..support.json_values import NumberText, parse_json
from ..tables.choose import best_readings, settle
from ..tables.extract import cells_of, distinct, what_was_read
from ..tables.grid import Grid, Hints, Sought
from ..tables.names import LENGTH, SYMBOL, WEIGHT, WORD, is_named
from ..tables.numbers import are_codewords
from ..tables.read import WEIGHTS, cuts_of_file
from ..tables.reading import Reading, Table
from .codebook import FORMAT, code_from_json
from .jpeg import from_jpeg

_OTHER_HEADINGS = SYMBOL | WEIGHT
_NAMES_LENGTHS, _NAMES_CODEWORDS = 1, 2  # how strongly a heading marks its column as the code


def read_code(
    source: Source, radix: int, hints: Hints | None = None, digits: str | None = None
) -> Code:
    """A codebook, JSON with "bits" and "huffval", or a table of lengths or of codewords."""
    hints, radix = hints or Hints(), check_radix(radix)
    with naming(source):
        data, document = b"".join(read_pieces(source)), None
        with suppress(PrefixCodeError):
            document = parse_json(data)
        match document:
            case {"format": name} if name == FORMAT:
                return code_from_json(document)
            case {"bits": list(bits), "huffval": list(huffval)}:
                return from_jpeg(bits, huffval)
        if digits and hints == Hints() and (words := _bare_words(data, digits)):
            return Code.from_codewords(words, digits=digits)

        def is_value(cell: Any) -> bool:
            return _is_word(cell, radix, digits) or WEIGHTS.is_value(cell)

        sought = Sought("codewords or lengths", is_value, _naming, _no_words)
        tied = best_readings(cuts_of_file(io.BytesIO(data), hints), hints, sought)
        reading, body, table = settle(tied, partial(_cells, radix, digits))
        symbols, cells, notes, name = table
        hints.notes += notes + what_was_read(reading, body, table)
        if _are_words(cells, name, body.is_typed, radix, digits):
            spelled = [str(cell) or None for cell in cells]
            return code_of(Words.given(symbols, spelled, radix, digits))
        if hints.header is None and not body.names and are_codewords(cells[1:]):
            problem = f"{body.place(0)}, {quoted(body.text(0))}, has no codeword as the others do"
            raise OptionNeededError(problem, f"skip_rows={body.places[0]}", "header=False")
        lengths = parse_lengths(cells)
        by_symbol = dict(zip(symbols, lengths, strict=True))
        return Code.from_lengths(lengths if isinstance(symbols, range) else by_symbol, radix=radix)


def _no_words(grids: list[Grid]) -> PrefixCodeError:
    questions = filter(None, (_other_digits(grid.last_column()) for grid in grids))
    return next(questions, PrefixCodeError("found no column of codewords or lengths"))


def _other_digits(cells: list[str]) -> PrefixCodeError | None:
    """An error that suggests `digits=`, if a column's cells use only a few characters."""
    whole, below = ("".join(sorted(set("".join(cells[start:])))) for start in (0, 1))
    digits = whole if len(whole) <= 4 else below
    if not 2 <= len(digits) <= 8 or " " in digits:
        return None
    return OptionNeededError("the codewords are in other digits", f"digits={digits}")


def _is_word(cell: Any, radix: int, digits: str | None) -> bool:
    if not isinstance(cell, str):
        return False
    if digits is None:
        text = _plain(cell)
        return set() < set(text) <= set(digit_names(radix)) and not _naming(cell)
    text = csv_symbol(cell.strip())
    # With many letters for digits, headings can be spelled too.
    is_heading = len(text) > 3 and (text.casefold() in _OTHER_HEADINGS or _naming(text))
    return set() < set(text) <= set(digits) and not is_heading


def _plain(codeword: str) -> str:
    """Strip a "0b" prefix, and the bars that RFC 7541 puts between bytes."""
    return codeword.strip().removeprefix("0b").replace("|", "")


def _bare_words(data: bytes, digits: str) -> list[str] | None:
    """A codeword on each line. Read as a table, "---" would be a rule and "->" a delimiter."""
    try:
        lines = list(map(str.strip, data.decode("utf-8-sig").strip().splitlines()))
    except UnicodeError:
        return None
    are_words = all(set() < set(line) <= set(digits) - {",", ";"} for line in lines)
    return lines if lines and are_words and _is_word(lines[0], len(digits), digits) else None


def _naming(heading: Any) -> int:
    """Whether a heading names lengths or codewords. 0 if it names neither."""
    if is_named(heading, LENGTH) and heading.casefold() != "code_bits":
        return _NAMES_LENGTHS
    return _NAMES_CODEWORDS if is_named(heading, WORD) else 0


def _cells(radix: int, digits: str | None, reading: Reading, body: Grid) -> Table:
    table = cells_of(reading, body)
    spell = _plain if radix == 2 and not digits else str.strip
    cells = [
        c if type(c) is NumberText else spell("" if c is None else str(c)) for c in table.values
    ]
    if body.names == CSV_HEADER.split(","):
        cells = list(map(csv_symbol, cells))
    return distinct(table._replace(values=cells), body, reading.layout.hints)


def _are_words(
    cells: list[str], heading: str, is_typed: bool, radix: int, digits: str | None
) -> bool:
    """Whether a column holds codewords rather than lengths.

    Without a heading, only codewords have leading zeros or letters, or are strings in JSON.
    """
    if _naming(heading) == _NAMES_CODEWORDS or (is_typed and not _naming(heading)):
        return _naming(heading) == _NAMES_CODEWORDS or type(cells[0]) is not NumberText
    text = "".join(cells)
    if digits:  # numerals are lengths if a heading says so, or if they are not all digits
        return not (text.isdecimal() and (_naming(heading) or set(text) - set(digits)))
    is_spelled = set(text) <= set(digit_names(radix)) and not is_typed
    has_long_zero = any(cell.startswith("0") and len(cell) > 1 for cell in cells)
    has_sign = has_long_zero or not text.isdecimal() or ("0" in cells and radix == 2)
    # "bits" heads lengths as often as codewords.
    return is_spelled and has_sign and (not _naming(heading) or has_long_zero or "0" in cells)


def parse_lengths(cells: list[str]) -> list[int]:
    """Lengths from their text."""
    for cell in cells:
        if not (cell.isdecimal() and len(cell) < 100):
            raise PrefixCodeError(f"the length {quoted(cell)} is not a whole number")
    return list(map(int, cells))
