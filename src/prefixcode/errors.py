"""The exception classes, and helpers for error messages."""

import operator
import reprlib
from typing import Any


class PrefixCodeError(ValueError):
    """An argument or input is invalid. A subclass of `ValueError`.

    The message names the value and the rule that it breaks.
    """


class CorruptDataError(PrefixCodeError):
    """Encoded or compressed data is damaged. A subclass of `PrefixCodeError`."""


class OptionNeededError(PrefixCodeError):
    """The input is ambiguous, and an option would resolve it.

    `args` holds the problem, followed by each "keyword=value" that would resolve it. The library
    shows these as keyword arguments, and the command line as flags.
    """

    def __str__(self) -> str:
        options = (option.partition("=")[::2] for option in self.args[1:])
        spelled = (
            f"{key}={value if value.isdecimal() or value in ('', 'True', 'False') else repr(value)}"
            for key, value in options
        )
        return f"{self.args[0]}; use {' or '.join(spelled)}"


_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 60


def quoted(value: object) -> str:
    """The repr of a value, cut short and with no control characters."""
    kind = getattr(getattr(value, "dtype", None), "kind", "M")
    if kind not in "mM" and getattr(value, "ndim", None) == 0:  # a time would become an integer
        value = value.item()  # type: ignore[attr-defined]
    try:
        return _SHORT.repr(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return "a huge number"


def whole_number(value: Any, name: str, least: int, most: int | None = None) -> int:
    """Check an integer argument."""
    try:
        number = operator.index(value)
    except TypeError:
        number = least - 1
    if isinstance(value, bool) or number < least or (most is not None and number > most):
        span = f"of at least {least}" if most is None else f"from {least} to {most}"
        raise PrefixCodeError(f"{name} must be a whole number {span}, not {quoted(value)}")
    return number
