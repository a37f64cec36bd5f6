"""Ledgers: an objective with finite d, expressed as integer costs for the search.

A leaf on level l costs its weight times 1 + g + … + g^(l−1), where g = D^d. For every d > −1, the
tree of minimum total cost is the optimal one.
"""

import math
from itertools import accumulate

import numpy as np

from ... import _core
from ...support.arrays import Array, Floats
from ...support.logarithms import of_each
from .costs import DigitCosts
from .frontier import Frontier, Quotas

_WINDOW_BITS = 36  # how far the prices may fall before the core's sums lose them
_UNIT_BITS = 56  # below the total, for rounded costs
# A rounded bound is inflated slightly, so that the search follows one of many ties to its end.
# R may then exceed the optimum by this many levels.
_TOLERANCE = 1e-10


def _relaxation(
    mantissas: Floats, exponents: Array, growth_bits: float, costs: DigitCosts
) -> _core.Relaxation:
    widest = math.ceil(_WINDOW_BITS / costs.bits)
    return _core.Relaxation(
        mantissas,
        exponents.astype(np.int64),
        growth_bits,
        sorted(costs.levels),
        costs.base,
        widest,
    )


class ExactLedger:
    """The mean cost of exact weights."""

    def __init__(self, rising: Array, costs: DigitCosts) -> None:
        weights = rising.tolist()
        below = math.lcm(*{weight.denominator for weight in weights})
        whole = [int(weight * below) for weight in weights]
        common = math.gcd(*whole)
        whole = [weight // common for weight in whole]
        self._totals = list(accumulate(whole, initial=0))
        exponents = [weight.bit_length() for weight in whole]
        mantissas = [(w << 53 >> e) / 2**53 for w, e in zip(whole, exponents, strict=True)]
        self._relaxation = _relaxation(np.array(mantissas), np.array(exponents), 0, costs)

    def sinking(self, left: int, start: int, end: int) -> int:
        """See `Ledger`."""
        total: int = self._totals[left] * (end - start)
        return total

    def estimate(
        self, at: Frontier, quotas: Quotas, start: _core.Prices
    ) -> tuple[int, _core.Prices]:
        """See `Ledger`. Every tree costs a whole number, so the bound is rounded up."""
        prices = self._relaxation.solve(*at, quotas, start, None)
        above, below = max(prices.bound - prices.error, 0.0).as_integer_ratio()
        return -(-(above << prices.scale) // below), prices


class RoundedLedger:
    """Any other objective, to within the tolerance."""

    def __init__(
        self, bits: Floats, growth_bits: float, costs: DigitCosts, peak_bits: float | None
    ) -> None:
        """`bits` are lg of the leaves' weights, and rise to 0.

        Where g is so large that floats cannot span what leaves pay, `peak_bits` is lg of the most
        that one leaf pays in a good tree.
        """
        whole = np.floor(bits)
        mantissas, carries = np.frexp(of_each(_core.exp2, bits - whole))
        exponents = whole.astype(np.int64) + carries
        self._relaxation = _relaxation(mantissas, exponents, growth_bits, costs)
        self._scale = None if peak_bits is None else math.floor(peak_bits)
        self._eagerness = 1 + _TOLERANCE * max(growth_bits, 0.05)
        self._unit = (self._scale or 0) - _UNIT_BITS

    def sinking(self, left: int, start: int, end: int) -> int:
        """See `Ledger`."""
        return int(self._relaxation.sinking(left, start, end, self._unit))

    def estimate(
        self, at: Frontier, quotas: Quotas, start: _core.Prices
    ) -> tuple[int, _core.Prices]:
        """See `Ledger`."""
        prices = self._relaxation.solve(*at, quotas, start, self._scale)
        shift = max(-2000, min(prices.scale - self._unit, 500))
        return int(math.ldexp(prices.bound * self._eagerness, shift)), prices
