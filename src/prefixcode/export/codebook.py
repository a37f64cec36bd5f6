"""The codebook: a code as versioned JSON or as CSV. docs/codebook.md specifies both formats."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import repeat
from json.encoder import encode_basestring_ascii
from typing import Any

import numpy as np

from ..bits.codewords import check_lengths, check_spelled_size
from ..bits.digits import check_digits
from ..bits.words import Words
from ..code import Code, code_of, words_of
from ..construct.options import check_radix
from ..errors import OptionNeededError, PrefixCodeError, quoted, whole_number
from ..limits import MAX_SYMBOLS
from ..messages.coder import MessageCoder
from ..support.arrays import Lengths
from ..support.csv_cells import CSV_HEADER, csv_cell
from ..support.destinations import whole_file
from ..support.files import PathLike, Source, naming, read_pieces
from ..support.json_values import parse_json, symbol_from_json, symbol_to_json, weight_to_json
from ..support.text import exact_text
from .results import plain_json

FORMAT, VERSION = "prefixcode-codebook", 2
CODER_FORMAT, CODER_VERSION = "prefixcode-message-coder", 1

# Above this many digits, codewords that follow from the lengths are left out of the file.
_MAX_REDUNDANT_DIGITS = 2**28
_ROWS_PER_PIECE = 2**14


def save(code: Code | MessageCoder, path: PathLike) -> None:
    """Save a code or a message coder as JSON.

    The write is atomic: the file is either replaced completely or left unchanged.

    Args:
        code: A `Code` or a `MessageCoder`.
        path: Where to write it.

    Raises:
        PermissionError: The file exists and is read-only.
    """
    if not isinstance(code, Code | MessageCoder):
        raise PrefixCodeError(f"save() takes a Code and then a path, but got {quoted(code)} first")
    with whole_file(path) as file:
        for piece in json_pieces(code) if isinstance(code, Code) else coder_pieces(code):
            file.write(piece.encode())


# A union would break the type checks of programs that load a Code.
def load(path: Source) -> Any:
    """Load a `Code` or `MessageCoder` written by `save` or by the command line.

    Args:
        path: The JSON file, as a path or an open file.

    Returns:
        A `Code` or a `MessageCoder`, whichever the file holds.

    Raises:
        PrefixCodeError: The file holds neither, or has a newer format version.
    """
    with naming(path):
        document = parse_json(b"".join(read_pieces(path)))
        if isinstance(document, dict) and document.get("format") == CODER_FORMAT:
            _check_version(document, "coder", CODER_VERSION)
            return MessageCoder(_code_of_entries(document | {"radix": 2}))
        return code_from_json(document)


def load_code(path: Source) -> Code:
    """`load` for callers that need a `Code` and cannot use a `MessageCoder`."""
    if isinstance(loaded := load(path), Code):
        return loaded
    with naming(path):
        raise PrefixCodeError("this is a message coder; use it with the commands encode and decode")


def coder_pieces(coder: MessageCoder, extras: Mapping[str, Any] | None = None) -> Iterator[str]:
    """A coder as ASCII text: a codebook's entries under a format of its own."""
    head = {"format": CODER_FORMAT, "version": CODER_VERSION, **(extras or {})}
    return json_pieces(code_of(words_of(coder.code).in_numerals()), None, head)


def json_pieces(
    code: Code, weights: Sequence[Any] | None = None, extras: Mapping[str, Any] | None = None
) -> Iterator[str]:
    """The codebook as ASCII text, with a symbol on each line."""
    digits = int(code.lengths.sum())
    with_words = words_of(code).layout == "given" or digits <= _MAX_REDUNDANT_DIGITS
    check_spelled_size(digits if with_words else 0)
    head = {"format": FORMAT, "version": 1, "radix": code.radix}
    if code.digits is not None:  # only custom digits need version 2
        head |= {"version": 2, "digits": code.digits}
    head |= plain_json(extras or {})
    if not with_words:
        head["order"] = words_of(code).layout
    yield json.dumps(head, indent=2, allow_nan=False).removesuffix("\n}") + ',\n  "symbols": [\n'
    for start in range(0, len(code.lengths), _ROWS_PER_PIECE):
        part = slice(start, start + _ROWS_PER_PIECE)
        fields = [repeat('    {"symbol": '), _symbols_as_json(words_of(code).symbols[part])]
        if weights is not None:
            fields += [repeat(', "weight": '), number_texts(weights[part], weight_to_json)]
        fields += [repeat(', "length": '), map(str, code.lengths[part].tolist())]
        if with_words:
            words = words_of(code).spell(part.start, part.stop)
            fields += [
                repeat(', "codeword": '),
                [encode_basestring_ascii(codeword) if codeword else "null" for codeword in words],
            ]
        rows = map("".join, zip(*fields, strict=False))
        yield (",\n" if start else "") + "},\n".join(rows) + "}"
    yield "\n  ]\n}\n"


def number_texts(numbers: Sequence[Any], spell: Callable[[Any], str] = exact_text) -> list[str]:
    """Format weights as text, with a fast path for integers."""
    return list(map(str if set(map(type, numbers)) == {int} else spell, numbers))


def _symbols_as_json(symbols: Sequence[Any]) -> Iterable[str]:
    if set(map(type, symbols)) == {str} and all(map(str.isprintable, symbols)):
        return map(encode_basestring_ascii, symbols)
    return [json.dumps(symbol_to_json(symbol)) for symbol in symbols]


def code_from_json(document: Any) -> Code:
    """Validate a parsed codebook, and make its code."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise PrefixCodeError(f'not a codebook: it lacks "format": "{FORMAT}"')
    _check_version(document, "codebook", VERSION)
    return _code_of_entries(document)


def _check_version(document: dict[str, Any], noun: str, newest: int) -> None:
    version = whole_number(document.get("version"), f"the {noun}'s version", 1)
    if version > newest:
        raise PrefixCodeError(
            f"the {noun} has format version {quoted(version)}, newer than the {newest} that "
            "this release reads; upgrade prefixcode"
        )


def _code_of_entries(document: dict[str, Any]) -> Code:
    """The code that the "symbols" of a codebook or a saved coder describe."""
    radix = check_radix(document.get("radix"))  # type: ignore[arg-type]
    digits = document.get("digits") if document["version"] > 1 else None
    check_digits(digits, radix)
    rows = _checked_entries(document.get("symbols"))
    symbols = _distinct_symbols(rows)
    if all(row["length"] == 0 and row.get("codeword") is None for row in rows):
        zeros = np.zeros(len(rows), np.int64)  # a DEFLATE distance table may be empty
        return code_of(Words(symbols, zeros, radix, digits=digits))
    lengths = check_lengths(symbols, [row["length"] for row in rows], radix)
    if any("codeword" in row for row in rows):
        return _code_of_codewords(symbols, rows, lengths, radix, digits)
    order = document.get("order", "canonical")
    if order not in ("canonical", "ordered"):
        raise PrefixCodeError(f'"order" must be "canonical" or "ordered", not {quoted(order)}')
    words = Words(symbols, lengths, radix, order, digits)
    if order == "ordered":
        words.spell(0, 0)  # builds the trie, which rejects lengths that no alphabetic code has
    return code_of(words)


def _checked_entries(rows: object) -> list[dict[str, Any]]:
    if not isinstance(rows, list) or not 0 < len(rows) <= MAX_SYMBOLS:
        raise PrefixCodeError(f'"symbols" must be a list of 1 to {MAX_SYMBOLS:,} entries')
    for number, row in enumerate(rows, 1):
        if not (isinstance(row, dict) and "symbol" in row and "length" in row):
            raise PrefixCodeError(f'entry {number} of "symbols" needs a "symbol" and a "length"')
    return rows


def _distinct_symbols(rows: list[dict[str, Any]]) -> tuple[Any, ...]:
    symbols = tuple(symbol_from_json(row["symbol"]) for row in rows)
    if len(set(symbols)) < len(symbols):
        ((twice, _),) = Counter(symbols).most_common(1)
        raise PrefixCodeError(f"the symbol {quoted(twice)} is listed more than once")
    return symbols


def _code_of_codewords(
    symbols: Sequence[Any],
    rows: list[dict[str, Any]],
    lengths: Lengths,
    radix: int,
    digits: str | None,
) -> Code:
    """The code with the listed codewords, which must have the listed lengths."""
    try:
        words = Words.given(symbols, [row.get("codeword") for row in rows], radix, digits)
    except OptionNeededError as error:  # no option helps, as a codebook names its own digits
        raise PrefixCodeError(error.args[0]) from None
    for i in np.flatnonzero(words.lengths != lengths)[:1]:
        raise PrefixCodeError(
            f"symbol {quoted(symbols[i])} has the length {lengths[i]}, "
            f"but a codeword of length {words.lengths[i]}"
        )
    return code_of(words)


def csv_pieces(code: Code, weights: Sequence[Any]) -> Iterator[str]:
    """The code as CSV that a spreadsheet can open safely."""
    check_spelled_size(int(code.lengths.sum()))
    yield CSV_HEADER + "\n"
    for start in range(0, len(code.lengths), _ROWS_PER_PIECE):
        part = slice(start, start + _ROWS_PER_PIECE)
        words = words_of(code).spell(part.start, part.stop)
        columns = (
            [
                text if text.isalnum() else csv_cell(text)
                for text in map(str, words_of(code).symbols[part])
            ],
            number_texts(weights[part]),
            map(str, code.lengths[part].tolist()),
            [codeword and csv_cell(codeword) for codeword in words] if code.digits else words,
        )
        yield "\n".join(map(",".join, zip(*columns, strict=True))) + "\n"
