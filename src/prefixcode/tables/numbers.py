"""Parsing numbers exactly, with any locale's separators, and as percentages or fractions."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Context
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
_ERROR = re.compile(r" *(#[A-Z][A-Z/_0-9 ]+[!?]|#N/A|#\w+:\d{3}|Err:\d+) *")
_FRACTION = re.compile(r"([-+]?\d++) *+/ *+(\d++)")


def is_number(cell: Any) -> bool:
    """Whether a cell is a number under some convention."""
    if not isinstance(cell, str) or (text := cell.strip())[:1].isalpha():
        return False
    return text.isdecimal() or any(p.fullmatch(text) for p in (*_PATTERNS.values(), _FRACTION))


def is_error(cell: Any) -> bool:
    """Whether a cell is a spreadsheet error, such as #DIV/0!."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def parse_number(cell: Any, point: str = ".") -> Exact:
    """Parse a number with this decimal mark. The caller prefixes the cell's place to any error."""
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
        what = "a spreadsheet error, " if is_error(cell) else ""
        raise PrefixCodeError(f"{quoted(cell)} is {what}not a finite number")
    return value.numerator if value.denominator == 1 else value


def parse_weights(
    cells: Sequence[Any],
    point: str | None,
    delimiter: str | None,
    describe: Callable[[int], str],
    notes: list[str] | None = None,
) -> list[Exact]:
    """Parse a column of weights. `describe(i)` names cell i in an error message."""
    with suppress(TypeError, ValueError):  # a cell is not text, is empty, or is too long for int()
        if "".join(cells).isdecimal() and max(counts := list(map(int, cells))) < 2**64:
            return list(counts)
    weights = _numbers(cells, point or _decimal_mark(cells, delimiter, describe, notes), describe)
    negative = next((i for i, weight in enumerate(weights) if weight.numerator < 0), None)
    if negative is not None:
        problem = f"{describe(negative)} {quoted(cells[negative])} is negative"
        if max(weights) <= 0 and notes is not None:
            raise OptionNeededError(
                f"{problem}, so these may be logarithms", "log_base=e", "log_base=2", "log_base=10"
            )
        raise PrefixCodeError(problem)
    if any("%" in cell for cell in cells):
        for i, cell in enumerate(cells):
            if "%" not in cell and weights[i] > 1:
                raise PrefixCodeError(f"{describe(i)} {quoted(cell)} lacks the % that others have")
    return weights


def _numbers(cells: Sequence[Any], point: str, describe: Callable[[int], str]) -> list[Exact]:
    numbers: list[Exact] = []
    try:
        numbers.extend(parse_number(cell, point) for cell in cells)
    except PrefixCodeError as error:
        raise PrefixCodeError(f"{describe(len(numbers))} {error}") from None
    return numbers


def powers(
    cells: Sequence[Any], base: Any, point: str | None, describe: Callable[[int], str]
) -> list[float]:
    """Convert a column of logarithms to weights. `decimal` rounds alike on every machine."""
    if base != "e" and not (is_number(str(base)) and 0 < parse_number(str(base)) != 1):
        raise PrefixCodeError(
            f"the base of the logarithms must be e or a positive number, not {quoted(base)}"
        )
    context = Context(20, traps=[])
    unit = (
        1
        if base == "e"
        else context.divide(*parse_number(str(base)).as_integer_ratio()).ln(context)
    )
    point = point or ("," if any("," in str(cell) for cell in cells) else ".")
    logs = (context.divide(*log.as_integer_ratio()) for log in _numbers(cells, point, describe))
    weights = [float(context.multiply(log, unit).exp(context)) for log in logs]
    for i, weight in enumerate(weights):
        if not 1e-307 < weight < 1e308:
            raise PrefixCodeError(
                f"{describe(i)}, {base} to the power {cells[i]}, is beyond the range of floats"
            )
    return weights


def proportional(first: list[Any] | None, second: list[Any] | None) -> bool:
    """Whether two columns are the same up to a factor, or are counts and their rounded shares."""
    if not first or not second or isinstance(first[0], str) or not (any(first) and any(second)):
        return False
    tops = max(first), max(second)
    whole = [all(type(n) is int for n in column) for column in (first, second)]
    is_rounded = whole[0] != whole[1] and tops[whole[0]] <= 100
    error = max(abs(x * tops[1] - y * tops[0]) for x, y in zip(first, second, strict=False))
    leeway = Fraction(1, 50) if is_rounded else 0 if any(whole) else Fraction(1, 500)
    return len(first) == len(second) > 1 and error <= leeway * tops[0] * tops[1]


def are_codewords(cells: Sequence[Any]) -> bool:
    """Whether digits look like binary codewords: one has a leading 0, or they are prefix-free.

    >>> are_codewords(["0", "10", "11"]), are_codewords(["1", "10", "100"])
    (True, False)
    """
    codewords = sorted(filter(None, (str(cell).strip() for cell in cells)))
    if len(codewords) < 3 or "".join(codewords).strip("01"):
        return False
    has_leading_zero = any(bits.startswith("0") and len(bits) > 1 for bits in codewords)
    is_prefix_free = not any(map(str.startswith, codewords[1:], codewords))
    return has_leading_zero or (is_prefix_free and codewords[0] == "0")


def _decimal_mark(
    cells: Sequence[Any],
    delimiter: str | None,
    describe: Callable[[int], str],
    notes: list[str] | None,
) -> str:
    """Infer the decimal mark from the whole column, since 1,234 alone is ambiguous.

    If every cell is ambiguous, both readings give the same code. A comma then separates thousands,
    and so does a point if the delimiter is a semicolon. A quoted comma among integers in a CSV file
    separates thousands too.
    """
    plain = (
        (i, c.strip())
        for i, c in enumerate(cells)
        if isinstance(c, str) and type(c) is not NumberText
    )
    doubtful = []
    for i, text in ((i, text) for i, text in plain if "." in text or "," in text):
        readings = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
        if len(readings) == 1:
            return readings[0]
        if readings:
            doubtful.append((i, text))
    for _, text in doubtful:
        if text.endswith("%"):  # a percentage is never in the thousands
            return "," if "," in text else "."
    marks = {"," if "," in text else "." for _, text in doubtful}
    if len(doubtful) == len(cells) and len(marks) == 1:  # the readings differ by a factor of 1,000
        if notes is not None and (marks == {","} or delimiter == ";"):
            notes.append(
                f"read {quoted(doubtful[0][1])} with a thousands separator; "
                "a decimal mark would give the same code"
            )
        return "," if (marks, delimiter) == ({"."}, ";") else "."
    if not doubtful or (delimiter == "," and marks == {","}):  # counts, some in the thousands
        return "."
    i, text = doubtful[0]
    problem = f"{describe(i)} {quoted(text)} may have a decimal mark or a thousands separator"
    raise OptionNeededError(problem, "decimal=.", "decimal=,")
