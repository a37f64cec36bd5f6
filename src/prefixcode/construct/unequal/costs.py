"""Digit costs, validated and converted to integer levels."""

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from ... import _core
from ...errors import PrefixCodeError, quoted
from ...limits import MAX_RADIX
from ...support.arrays import Lengths
from ...support.logarithms import first_true
from ...weights.checked import exact_ratio

# The search slows down steeply with the number of levels per bit, that is, per doubling of nodes.
_MOST_LEVELS_A_BIT = 12
_QUICK_LEVELS_A_BIT = (
    8  # for suggestions; at the maximum, a few dozen symbols can exhaust the budget
)
_DEAREST = 256  # the maximum cost of a digit, in levels
_WIDEST_RANGE = 10**100  # of a cost, either way from 1, so that floats hold every measure


@dataclass(frozen=True)
class DigitCosts:
    """Digit j costs `levels[j]` times `unit`. The levels have no common divisor."""

    levels: tuple[int, ...]
    unit: Fraction
    bits: float  # the information per level: lg D, where the D^−levels[j] sum to 1

    @property
    def given(self) -> tuple[int | Fraction, ...]:
        """The user's numbers."""
        return tuple(map(self.cost, self.levels))

    def cost(self, levels: int | Fraction | float) -> Any:
        """A number of levels in the user's unit. An exact one stays exact."""
        cost = levels * self.unit
        return cost.numerator if isinstance(cost, Fraction) and cost.denominator == 1 else cost

    @property
    def base(self) -> float:
        """D, which takes the place of the radix."""
        return len(self.levels) if self.are_equal else _core.exp2(self.bits)

    @property
    def are_equal(self) -> bool:
        """Whether a codeword's cost follows from its length."""
        return max(self.levels) == 1

    def levels_of(self, codewords: Iterable[bytes]) -> Lengths:
        """What codewords cost, given as the values of their digits."""
        return np.array(
            [sum(map(self.levels.__getitem__, codeword)) for codeword in codewords], np.int64
        )


DigitCostsLike: TypeAlias = Iterable[Any] | DigitCosts


def as_digit_costs(given: DigitCostsLike | None) -> DigitCosts | None:
    """Check a list of costs. A float stands for the decimal that it prints as."""
    if given is None or isinstance(given, DigitCosts):
        return given
    is_list = isinstance(given, Iterable) and getattr(given, "ndim", 1) > 0
    if isinstance(given, str | bytes | Mapping | Set) or not is_list:
        raise PrefixCodeError(
            f"the digit costs must be a list of numbers, not {type(given).__name__}"
        )
    costs = list(map(_checked, given))
    if not 2 <= len(costs) <= MAX_RADIX:
        raise PrefixCodeError(f"give costs for 2 to {MAX_RADIX} digits, not {len(costs)}")
    below = math.lcm(*(cost.denominator for cost in costs))
    unit = Fraction(math.gcd(*(int(cost * below) for cost in costs)), below)
    levels = tuple(int(cost / unit) for cost in costs)
    if not _is_within(levels, _MOST_LEVELS_A_BIT):
        raise PrefixCodeError(
            "these digit costs are too fine-grained, or too far apart, for the exact search; "
            f"only their ratios matter, and {rounded(costs)} works"
        )
    return DigitCosts(levels, unit, _bits_of_a_level(levels))


def _checked(cost: Any) -> Fraction:
    try:
        number = Decimal(str(cost)) if isinstance(cost, float | np.floating) else cost
        exact = Fraction(*exact_ratio(number, None))
    except PrefixCodeError:
        exact = Fraction(0)
    if exact <= 0:
        raise PrefixCodeError(
            f"each digit cost must be a finite number above 0, not {quoted(cost)}"
        )
    if not Fraction(1, _WIDEST_RANGE) <= exact <= _WIDEST_RANGE:
        raise PrefixCodeError("each digit cost must lie between 1e-100 and 1e100")
    return exact


def _kraft_sum(levels: Sequence[int], bits: float) -> float:
    return math.fsum(_core.exp2(-bits * level) for level in levels)


def _bits_of_a_level(levels: Sequence[int]) -> float:
    return first_true(lambda bits: _kraft_sum(levels, bits) <= 1, 0, math.log2(MAX_RADIX))


def _is_within(levels: Sequence[int], levels_a_bit: int) -> bool:
    return max(levels) <= _DEAREST and _kraft_sum(levels, 1 / levels_a_bit) >= 1


def rounded(costs: Sequence[int | Fraction], dearest: int = _DEAREST) -> str:
    """Suggest integer costs up to `dearest` that are fast to search and have the closest ratios."""

    def distortion(levels: list[int]) -> Fraction:
        ratios = [Fraction(level, cost) for level, cost in zip(levels, costs, strict=True)]
        return max(ratios) / min(ratios)

    units = (Fraction(max(costs), top) for top in range(1, dearest + 1))
    roundings = ([max(1, round(cost / unit)) for cost in costs] for unit in units)
    quick = (levels for levels in roundings if _is_within(levels, _QUICK_LEVELS_A_BIT))
    return ",".join(map(str, min(quick, key=distortion)))
