"""Formatting users' symbols and numbers for display."""

import html
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..errors import quoted

_MAX_PLACES = 400  # enough for the digits of any float
_ROUNDING_ERROR = 1e-13
_ESCAPES = {"\n": "\\n", "\r": "\\r", "\t": "\\t", "\\": "\\\\", " ": "␣", "␣": "\\u2423"}


def printable(text: str) -> str:
    """Escape every control or invisible character."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def is_plain(text: str) -> bool:
    """Whether `visible` leaves every character as it is."""
    return text.isprintable() and " " not in text and "\\" not in text and "␣" not in text


def visible(symbol: object) -> str:
    """Format a symbol for a table or a plot. A space becomes ␣, and a control its escape."""
    if type(symbol) is int and abs(symbol) < 2**64:
        return str(symbol)
    if not isinstance(symbol, str):
        return printable(quoted(symbol))
    if symbol and is_plain(symbol):
        return symbol
    return printable("".join(_ESCAPES.get(c, c) for c in symbol)) or "∅"


def shortened(text: str, width: int) -> str:
    """Text of at most `width` characters."""
    return text if len(text) <= width else text[: width - 1] + "…"


def exact_text(number: Any) -> str:
    """A weight in a form that reads back as the same number: 12, 0.127 or 3/19."""
    if not isinstance(number, Fraction) or number.denominator == 1:
        return str(number)
    below = number.denominator
    twos = (below & -below).bit_length() - 1
    rest, fives = below >> twos, 0
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    places = max(twos, fives)
    if rest > 1 or places > _MAX_PLACES:
        return str(number)
    whole, part = divmod(number.numerator * 10**places // below, 10**places)
    return f"{whole}.{part:0{places}}"


def figure(number: Any) -> str:
    """Format a measurement, to six decimal places or six significant digits."""
    if number is None:
        return "-"
    if isinstance(number, int) and number < 10**24:
        return f"{number:,}"
    if isinstance(number, Fraction) and max(number.numerator, number.denominator) < 10**12:
        return exact_text(number)
    if isinstance(number, int | Fraction):
        return f"{Decimal(number.numerator) / number.denominator:.12g}"
    if number == 0 or 1e-4 <= abs(number) < 1e9:
        return f"{number:.6f}"
    return f"{number:.6g}"


def bits_figure(number: float) -> str:
    """Like `figure`, for a quantity in bits. A rounding error such as 3e-17 is shown as 0."""
    return figure(0.0 if 0 < abs(number) < _ROUNDING_ERROR else number)


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table for a notebook. The classes and <code> keep MathJax away from dollar signs."""
    head = "".join(f"<th>{html.escape(name)}</th>" for name in header)
    body = "".join(
        f"<tr>{''.join(f'<td><code>{html.escape(cell)}</code></td>' for cell in row)}</tr>"
        for row in rows
    )
    return (
        '<table class="tex2jax_ignore mathjax_ignore">'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )
