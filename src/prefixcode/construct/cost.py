"""A user-supplied cost function of the codeword length, validated."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from ..errors import PrefixCodeError, quoted
from ..support.arrays import Exact
from ..weights.checked import exact_ratio

CostLike: TypeAlias = Callable[[int], Any] | Iterable[Any]

_LENGTHS_CHECKED, _DEAREST_CHECKED = 256, 2**1024


class TooLargeError(PrefixCodeError):
    """A cost is infinite, or overflows a float."""


def _shown(value: Exact) -> str:
    if -1e300 < value < 1e300:
        return f"{float(value):g}"
    return "over 1e300" if value > 0 else "under -1e300"


class Cost:
    """A non-decreasing function of the length. Each value is computed once, and stored exactly."""

    def __init__(self, given: CostLike) -> None:
        self._values: dict[int, Exact] = {}
        self.is_rounded = False  # whether some value was a float with a fractional part
        self.longest: int | None = None  # a list of costs allows no codeword beyond its end
        if callable(given):
            self._function = given
            return
        if isinstance(given, str | bytes | Mapping | Set) or not isinstance(given, Iterable):
            raise PrefixCodeError(
                "cost must be a function of the length, or a list of its values from length 1, "
                f"not {type(given).__name__}"
            )
        listed = list(given)
        self._function, self.longest = lambda length: listed[length - 1], len(listed)
        if not self.at(range(1, len(listed) + 1)):
            raise PrefixCodeError("the list of costs is empty")

    def at(self, lengths: Iterable[int]) -> list[Exact]:
        """The costs of some lengths."""
        values = list(map(self.value, lengths))
        for (shorter, cheap), (longer, dear) in pairwise(sorted(self._values.items())):
            if dear < cheap:
                raise PrefixCodeError(
                    f"the cost must not decrease, but length {shorter} costs {_shown(cheap)} "
                    f"and length {longer} costs {_shown(dear)}"
                )
        return values

    def check(self, lengths: Sequence[int]) -> None:
        """Check that the cost does not decrease over the first lengths, until it becomes huge."""
        with suppress(TooLargeError):
            for length in lengths[:_LENGTHS_CHECKED]:
                if self.value(length) > _DEAREST_CHECKED:
                    break
        self.at([])

    def value(self, length: int) -> Exact:
        """The cost of one length. It is checked against the others at the next call of `at`."""
        if length not in self._values:
            try:
                value = self._function(length)
            except OverflowError:
                value = float("inf")
            if isinstance(value, float) and value == float("inf"):
                raise TooLargeError(
                    f"the cost of length {length} is infinite; to rule it out, limit the length"
                )
            try:
                above, below = exact_ratio(
                    int(value) if isinstance(value, bool | np.bool_) else value, None
                )
            except PrefixCodeError:
                raise PrefixCodeError(
                    f"the cost of length {length} is {quoted(value)}, which is not a finite number"
                ) from None
            self.is_rounded |= below > 1 and not hasattr(value, "denominator")
            self._values[length] = above if below == 1 else Fraction(above, below)
        return self._values[length]
