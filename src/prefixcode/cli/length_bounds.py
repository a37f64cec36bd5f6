"""--length-bounds: from its text to the symbols of the weights."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence

import click

from ..construct.length_bounds import LengthBounds, Span, checked_span, unknown_symbol
from ..errors import PrefixCodeError, quoted
from ..export.deflate_bounds import TableNames
from ..support.numerals import number_of
from ..weights.checked import Weights
from .output import note

_ITEM = re.compile(
    r"""\s* (?P<name> "(?:[^"\\]|\\.)*" | '(?:[^'\\]|\\.)*' | [^,]+? | , ) \s* =
        \s* (?P<least>\d{0,20}) \s* (?P<dots>\.\.)? \s* (?P<greatest>\d{0,20}) \s* (?:,|\Z)""",
    re.VERBOSE | re.ASCII | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|.)", re.DOTALL)
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t"}


def parse_bounds(text: str) -> LengthBounds:
    """The bounds as written. Each name is text, or a `range` of integer symbols.

    >>> parse_bounds('EOB=..12, 0..3=2..5, ","=2').spans()
    [('EOB', (1, 12)), (range(0, 4), (2, 5)), (',', (2, 2))]
    """
    spans: list[tuple[Hashable, Span]] = []
    start = 0
    while not spans or text[start:].strip():
        item = _ITEM.match(text, start)
        if not item or not _is_span(*item.group("least", "dots", "greatest")):
            raise PrefixCodeError(
                f"cannot read {quoted(text[start:].partition(',')[0].strip())}; write each bound "
                "as in a=2, b=..12, c=3.. or 0..143=2..8, and a symbol such as a space in quotes"
            )
        least = int(item["least"]) if item["least"] else None
        greatest = int(item["greatest"]) if item["greatest"] else None
        pair = least, greatest if item["dots"] else least
        spans.append((_name(item["name"]), checked_span(item["name"], pair)))
        start = item.end()
    return LengthBounds.of(spans)


def _is_span(least: str, dots: str | None, greatest: str) -> bool:
    return bool(least or greatest) if dots else bool(least) and not greatest


def _name(text: str) -> str | range:
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        return _ESCAPE.sub(_unescaped, text[1:-1])
    first, _, last = map(number_of, text.partition(".."))
    if first is None or last is None:
        return text
    if first > last:
        raise PrefixCodeError(f"the range of symbols {text} runs backwards")
    return range(first, last + 1)


def _unescaped(escape: re.Match[str]) -> str:
    body = escape[1]
    return chr(int(body[1:], 16)) if len(body) > 1 else _ESCAPED.get(body, body)


def _parsed(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> LengthBounds | None:
    try:
        spans = [span for text in texts for span in parse_bounds(text).spans()]
    except PrefixCodeError as error:
        raise click.BadParameter(str(error)) from None
    return LengthBounds.of(spans) if spans else None


length_bounds_option = click.option(
    "--length-bounds",
    metavar="LIST",
    multiple=True,
    callback=_parsed,
    help="Minimum and maximum codeword lengths for individual symbols, separated by commas: a=2 "
    "(exactly 2), b=..12 (at most 12), c=3.. (at least 3), 0..143=2..8 (a range of integer "
    'symbols). Quote a symbol if needed: " "=..3 or "\\n"=4. With --for deflate, EOB is the '
    "end-of-block symbol. May be repeated.",
)


def matched(written: LengthBounds, weights: Weights) -> LengthBounds:
    """The bounds with the very symbols of the weights, where 65 and "65" are spelled alike."""
    symbols = weights.symbols
    known = dict(zip(symbols, range(len(symbols)), strict=True))
    numbered: dict[int | None, list[int]] = defaultdict(list)
    for place, symbol in enumerate(symbols):
        numbered[number_of(symbol)].append(place)
    numbered.pop(None, None)

    spans: list[tuple[Hashable, Span]] = []
    unused = []
    for name, span in written.spans():
        if isinstance(name, range):
            places = [place for n, alike in numbered.items() if n in name for place in alike]
        else:
            places = [known[name]] if name in known else numbered.get(number_of(name), [])
        if not places:
            raise _unknown(name, symbols)
        if not weights.values[places].any():
            unused.append(name)
        spans += [(symbols[place], span) for place in places]
    _note_unused(unused)
    return LengthBounds.joined(spans)


def matched_in_table(written: LengthBounds, names: TableNames) -> LengthBounds | None:
    """The same for the entries of a DEFLATE table."""
    spans: list[tuple[int, Span]] = []
    unused = []
    for name, span in written.spans():
        if not isinstance(name, range):
            if name != "EOB" and name not in names.places and number_of(name) is None:
                raise _unknown(name, tuple(names.places))
            places = range(place := names.place(name), place + 1)
        elif not (places := range(max(name.start, 0), min(name.stop, names.size))):
            raise _unknown(name, range(names.size))
        if not names.spread.values[places.start : places.stop].any():
            unused.append(name)
        spans += [(place, span) for place in places]
    _note_unused(unused)
    return names.bounds(spans)


def _unknown(name: str | range, symbols: Sequence[Hashable]) -> PrefixCodeError:
    if isinstance(name, range):
        return PrefixCodeError(
            f"the length bounds name the symbols {_shown(name)}, and none is among the weights"
        )
    number = number_of(name)
    error = unknown_symbol(name if number is None else number, symbols)
    if ".." in name[1:-1]:
        return PrefixCodeError(f"{error}; only integers make a range, so name each symbol")
    is_byte = number is None and len(name) == 1 and name.isascii() and ord(name) in symbols
    return PrefixCodeError(f"{error}; as a byte it is {ord(name)}") if is_byte else error


def _note_unused(names: list[str | range]) -> None:
    if names:
        more = f" and {len(names) - 1:,} more" if len(names) > 1 else ""
        note(
            "a zero-weight symbol gets no codeword, so the length bounds of "
            f"{_shown(names[0])}{more} have no effect"
        )


def _shown(name: str | range) -> str:
    if isinstance(name, range):
        return f"{name.start}..{name.stop - 1}"
    return quoted(name) if number_of(name) is None else name
