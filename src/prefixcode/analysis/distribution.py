"""The paper's quantities for one set of weights."""

import math
import operator
from fractions import Fraction
from functools import cached_property

import numpy as np

from ..construct.cost import Cost
from ..objective import Objective, alpha
from ..support.arrays import Array, Floats
from ..support.logarithms import exponential_mean, log_ratios, log_sum, scaled, tilted, to_float
from ..weights.checked import Weights


class Distribution:
    """A probability distribution over the symbols of positive weight.

    Array arguments and results cover only those symbols, and are in digits of `radix`. With digit
    costs they are in levels, and `radix` is the D for which Σ D^−cost = 1 over the digits.
    """

    def __init__(self, weights: Weights, radix: float = 2) -> None:
        self.weights, self.used = weights, weights.values != 0
        self.values = weights.values[self.used]
        self.radix, self.nats = radix, math.log(radix)
        self.logs = log_ratios(self.values)
        self.log_p = self.logs - log_sum(self.logs)

    @cached_property
    def p(self) -> Floats:
        """The probabilities. Those below 1e-308 are 0 here, and only `log_p` has them."""
        return np.exp(self.log_p)

    def widened(self, values: Array) -> Array:
        """Values for all the symbols, with 0 where the weight is 0."""
        full = np.zeros(len(self.used), values.dtype)
        full[self.used] = values
        return full

    def mean(self, values: Array, rate: float = 0) -> float:
        """The exponential mean (1/rate) log Σ p radix^(rate · value), or its limit at 0 or ±∞."""
        return exponential_mean(values, self.log_p, rate * self.nats) + 0.0

    def mean_cost(self, lengths: Array, cost: Cost) -> float:
        """The mean of a user's cost. It is infinite if no float can hold it."""
        distinct, group = np.unique(lengths, return_inverse=True)
        shares = np.bincount(group, self.p).tolist()
        return to_float(sum(map(operator.mul, map(Fraction, shares), cost.at(distinct.tolist()))))

    def variance(self, values: Array) -> float:
        """The mean squared distance from the mean."""
        if values.min() == values.max():  # their mean may be off by a rounding
            return 0.0
        return self.mean((values - self.mean(values)) ** 2)

    def entropy(self, order: float = 1) -> float:
        """Rényi's entropy, which is an exponential mean of −log p."""
        return max(0.0, self.mean(-self.log_p / self.nats, 1 - order))

    def ideal_lengths(self, b: float) -> Floats:
        """The ideal lengths l†, against which b-redundancy is measured."""
        return 0.0 - tilted(self.logs, alpha(b)) / self.nats

    def relaxed_lengths(self, objective: Objective) -> Floats:
        """The optimal real-valued lengths l‡, for d > −1."""
        return 0.0 - tilted(self.logs, omega(objective)) / self.nats

    def redundancy(self, lengths: Array, objective: Objective) -> float:
        """The d-average b-redundancy R."""
        return self.mean(lengths - self.ideal_lengths(objective.b), objective.d)

    def lower_bound(self, objective: Objective) -> float:
        """The minimum R over real-valued lengths that satisfy Kraft's inequality."""
        b, d = objective.b, objective.d
        if (b == 0 and d >= -1) or d == math.inf:
            return 0.0
        if d <= -1:  # approached as the heaviest leaf's length falls to 0
            return float((self.log_p / self.nats / d - self.ideal_lengths(b)).min())
        power = omega(objective)
        if math.isinf(alpha(b)) and d <= 0:
            return -math.inf if self.logs.any() else 0.0
        if power < 0:  # l‡ is long where l† is short, so subtracting them loses no precision
            return self.mean(self.relaxed_lengths(objective) - self.ideal_lengths(b), d)
        # l‡ − l†, formed from ω − α so that two huge lengths are never subtracted.
        excess = scaled(self.logs, -_one_minus_alpha(b) / (1 + d))
        excess += log_sum(scaled(self.logs, power)) - log_sum(scaled(self.logs, alpha(b)))
        return self.mean(excess / self.nats, d)

    def peak(self, lengths: Array, b: float = 0) -> tuple[float, float]:
        """The largest pointwise b-redundancy, and the probability of reaching it."""
        excess = lengths - self.ideal_lengths(b)
        top = float(excess.max())
        tied = np.flatnonzero(excess >= top - 1e-11)
        if b == 0 and len(tied) > 1 and isinstance(self.radix, int):
            # Decide the near-ties exactly, by comparing weight × radix^length.
            pairs = list(zip(self.values[tied].tolist(), lengths[tied].tolist(), strict=True))
            shortest = int(lengths[tied].min())
            heights = {(w, n): Fraction(w) * self.radix ** (n - shortest) for w, n in set(pairs)}
            highest = max(heights.values())
            winners = {pair for pair, height in heights.items() if height == highest}
            tied = tied[[pair in winners for pair in pairs]]
        return top, min(1.0, float(self.p[tied].sum()))


def omega(objective: Objective) -> float:
    """ω = (1+b+d)/((1+b)(1+d)). The relaxed lengths l‡ are those of the distribution ∝ p^ω."""
    b, d = objective.b, objective.d
    if d == math.inf:
        return alpha(b)
    return 1 - _one_minus_alpha(b) * (d / (1 + d)) if d else 1.0


def _one_minus_alpha(b: float) -> float:
    """1 − α = b/(1+b), without cancellation near b = 0."""
    return 1.0 if b == math.inf else b * alpha(b)
