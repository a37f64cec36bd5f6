"""The optimal code at many points of the plane, for one set of weights."""

import numpy as np

from ..construct.choose import is_reversed, optimal_profile
from ..construct.options import Options
from ..construct.ranking import assign_lengths, rising_lengths, sorted_positive
from ..objective import Objective
from ..support.arrays import Lengths
from ..support.logarithms import log_ratios
from ..weights.checked import Weights


class CodeFinder:
    """Builds codes for many objectives, sorting only once, and numbers the distinct codes."""

    def __init__(self, weights: Weights) -> None:
        self._weights, self._rising, self._options = weights, sorted_positive(weights), Options()
        self._is_uniform = self._rising[0] == self._rising[-1]
        # Long decimals make huge integers. Only the ties at d = 0 need all their digits.
        self._rounded = self._rising
        if self._rising.dtype.kind == "O":
            shares = np.exp(log_ratios(self._rising))
            if shares[0] > 1e-300 and len(np.unique(shares)) == len(set(self._rising)):
                self._rounded = shares
        self._numbers: dict[tuple[int, ...], int] = {}
        self._trees: list[tuple[list[int], bool]] = []

    def at(self, b: float, d: float) -> int:
        """The number of the optimal code at (b, d). Numbers count up in order of discovery."""
        objective = Objective(b, d)
        values = self._rising if d == 0 else self._rounded
        profile = optimal_profile(values, objective, self._options)
        # Reversal changes nothing if all the weights are equal, or all the lengths are.
        reverse = is_reversed(objective) and not self._is_uniform and any(profile[:-1])
        number = self._numbers.setdefault((reverse, *profile), len(self._trees))
        if number == len(self._trees):
            self._trees.append((profile, reverse))
        return number

    def lengths(self, number: int) -> Lengths:
        """The lengths of a code, in input order."""
        return assign_lengths(self._weights, self._rising, *self._trees[number])

    def sorted_lengths(self, number: int) -> Lengths:
        """The lengths of a code, from the shortest to the longest."""
        return rising_lengths(self._trees[number][0])
