"""Numbers as people write them, read exactly."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from ..errors import OptionNeededError, PrefixCodeError, quoted
from ..limits import MAX_NUMBER_DIGITS
from ..support.arrays import Exact
from ..support.json_values import NumberText

_SPACES = " \u00a0\u202f\u2009'’_"


def _pattern(point: str, other: str) -> re.Pattern[str]:
    marks = re.escape(other + _SPACES)
    # Groups of three, or the Indian groups of two before a last one of three.
    grouped = (
        rf"[1-9]\d{{0,2}}(?:[{marks}]\d{{3}})++|[1-9]\d?(?:[{marks}]\d\d(?!\d))++[{marks}]\d{{3}}"
    )
    return re.compile(
        rf"(?P<sign>[-+−]?)(?=[{point}]?\d)(?P<whole>{grouped}|\d*+)(?:[{point}](?P<part>\d*+))?"
        r"(?:[eE](?P<exponent>[-+]?\d++))?\s*+(?P<percent>[%％‰]?)"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_FRACTION = re.compile(r"([-+]?\d++) *+/ *+(\d++)")


def is_number(cell: Any) -> bool:
    """Whether a cell is a number under some convention."""
    if not isinstance(cell, str):
        return False
    text = cell.strip()
    return text.isdecimal() or any(p.fullmatch(text) for p in (*_PATTERNS.values(), _FRACTION))


def parse_number(cell: Any, point: str = ".") -> Exact:
    """A number with this decimal mark. The error's message says what is wrong with the cell."""
    text = cell.strip() if isinstance(cell, str) else None
    if text == "" or cell is None:
        raise PrefixCodeError("is empty; write 0 if the symbol never occurs")
    if text and len(text) > MAX_NUMBER_DIGITS:
        raise PrefixCodeError(f"is longer than the limit, {MAX_NUMBER_DIGITS} characters")
    if text and (match := _PATTERNS["." if type(cell) is NumberText else point].fullmatch(text)):
        sign, whole, part, exponent, percent = match.groups("")
        if abs(int(exponent or 0)) > MAX_NUMBER_DIGITS - len(text):
            raise PrefixCodeError(f"{quoted(text)} needs more than {MAX_NUMBER_DIGITS} digits")
        digits = int((whole if whole.isdecimal() else re.sub(r"\D", "", whole)) + part)
        power = int(exponent or 0) - len(part) - (0 if not percent else 3 if percent == "‰" else 2)
        value = digits * 10**power if power >= 0 else Fraction(digits, 10**-power)
        value = -value if sign in ("-", "−") else value
    elif text and (match := _FRACTION.fullmatch(text)) and int(match[2]):
        value = Fraction(int(match[1]), int(match[2]))
    else:
        raise PrefixCodeError(f"{quoted(cell)} is not a finite number")
    return value.numerator if value.denominator == 1 else value


def parse_weights(
    cells: Sequence[Any], point: str | None, delimiter: str | None, describe: Callable[[int], str]
) -> list[Exact]:
    """A column of weights. `describe(i)` names cell i in a message."""
    try:
        if "".join(cells).isdecimal():
            counts: list[Any] = list(map(int, cells))
            if max(counts) < 2**64:
                return counts
    except (TypeError, ValueError):  # a cell is not text, is empty, or is too long for int()
        pass
    point = point or _decimal_mark(cells, delimiter, describe)
    weights = []
    for i, cell in enumerate(cells):
        try:
            weights.append(parse_number(cell, point))
        except PrefixCodeError as error:
            raise PrefixCodeError(f"{describe(i)} {error}") from None
        if weights[-1].numerator < 0:
            raise PrefixCodeError(f"{describe(i)} {quoted(cell)} is negative")
    if any("%" in cell for cell in cells):
        for i, cell in enumerate(cells):
            if "%" not in cell and weights[i] > 1:
                raise PrefixCodeError(f"{describe(i)} {quoted(cell)} lacks the % that others have")
    return weights


def _decimal_mark(
    cells: Sequence[Any], delimiter: str | None, describe: Callable[[int], str]
) -> str:
    """The one mark under which the whole column reads, since 1,234 alone has two readings."""
    marked = [
        (i, cell.strip())
        for i, cell in enumerate(cells)
        if isinstance(cell, str) and type(cell) is not NumberText and ("." in cell or "," in cell)
    ]
    for _, text in marked:
        readings = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
        if len(readings) == 1:
            return readings[0]
    doubtful = [(i, text) for i, text in marked if is_number(text)]
    if not doubtful:
        return "."
    for _, text in doubtful:
        if text.endswith("%"):  # a share does not run to thousands
            return "," if "," in text else "."
    all_points = len(marked) == len(cells) and not any("," in text for _, text in marked)
    if all_points and delimiter != ";":
        return "."
    i, text = doubtful[0]
    if delimiter == "," and (len(marked) < len(cells) and "," in text):
        return "."  # counts, some of them in the thousands
    raise OptionNeededError(
        f"{describe(i)} {quoted(text)} may have a decimal mark or a thousands separator", "decimal"
    )
