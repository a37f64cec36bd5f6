"""--length-bounds: parsing it, and matching the names in it to symbols."""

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

# One bound and the comma after it: NAME=N, NAME=N.., NAME=..N or NAME=N..N. NAME may be quoted.
_ITEM = re.compile(
    r"""\s* (?P<name> "(?:[^"\\]|\\.)*" | '(?:[^'\\]|\\.)*' | [^,]+? | , ) \s* =
        \s* (?P<minimum>\d{0,20}) \s* (?P<dots>\.\.)? \s* (?P<maximum>\d{0,20}) \s* (?:,|\Z)""",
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
        if not item or not _is_span(*item.group("minimum", "dots", "maximum")):
            raise PrefixCodeError(
                f"cannot read {quoted(text[start:].partition(',')[0].strip())}; write each bound "
                "as in a=2, b=..12, c=3.. or 0..143=2..8, and a symbol such as a space in quotes"
            )
        minimum = int(item["minimum"]) if item["minimum"] else None
        maximum = int(item["maximum"]) if item["maximum"] else None
        pair = minimum, maximum if item["dots"] else minimum
        spans.append((_name(item["name"]), checked_span(item["name"], pair)))
        start = item.end()
    return LengthBounds.of(spans)


def _is_span(minimum: str, dots: str | None, maximum: str) -> bool:
    return bool(minimum or maximum) if dots else bool(minimum) and not maximum


def _name(text: str) -> str | range:
    """The left side of a bound: a symbol, without its quotes, or a range such as 0..143."""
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
    'symbols). Put a space, a comma or an escape in quotes, as in ","=2 or "\\n"=4. With '
    "--for deflate, EOB is the end-of-block symbol. May be repeated.",
)


def resolve_bounds(written: LengthBounds, weights: Weights) -> LengthBounds:
    """Replace each name or range with the symbols that it means. 65 matches both 65 and "65"."""
    symbols = weights.symbols
    known = dict(zip(symbols, range(len(symbols)), strict=True))
    # The positions of the symbols that are, or spell, each integer.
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


def resolve_deflate_bounds(written: LengthBounds, names: TableNames) -> LengthBounds | None:
    """Replace each name or range with indices into a DEFLATE table."""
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
