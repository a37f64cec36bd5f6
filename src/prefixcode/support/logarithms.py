"""Logarithms and exponential means that stay accurate at every scale.

Any calculation that decides between codes uses the core's exp, log and power. Those of NumPy and
the C library differ in the last bit between CPUs and systems.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from .. import _core
from .arrays import Array, Exact, Floats

LN2 = _core.log(2)


def of_each(function: "_core.Function", values: Floats) -> Floats:
    """Apply one of the core's functions to each element of a flat array."""
    function(np.ascontiguousarray(values, np.float64), results := np.empty(len(values)))
    return results


def log_ratios(values: Array) -> Floats:
    """ln(value / largest) of positive weights, to full relative precision."""
    top = values.max()
    if values.dtype.kind == "O" and not 2**-1000 < values.min() <= top < 2**1000:
        return np.array([log_ratio(value, top) for value in values])
    mantissas, exponents = np.frexp(values.astype(np.float64, copy=False))
    top_mantissa, top_exponent = math.frexp(top)
    logs: Floats = of_each(_core.log, mantissas / top_mantissa) + (exponents - top_exponent) * LN2
    near = np.flatnonzero(logs > -0.5)
    logs[near] = of_each(_core.log1p, -((top - values[near]) / top).astype(np.float64))
    return logs


def log_ratio(value: Exact, top: Exact) -> float:
    """ln(value / top) for exact numbers of any size."""
    above, below = value.numerator * top.denominator, value.denominator * top.numerator
    shift = below.bit_length() - above.bit_length()
    if abs(shift) <= 1:
        return _core.log1p((above - below) / below)
    return _core.log((above << max(shift, 0)) / (below << max(-shift, 0))) - shift * LN2


def scaled(logs: Floats, factor: float) -> Floats:
    """factor · logs, where 0 stays 0 even if the factor is infinite."""
    with np.errstate(over="ignore"):
        return np.multiply(logs, factor, out=np.zeros_like(logs), where=logs != 0)


def log_sum(logs: Floats) -> float:
    """ln Σ e^log, also known as log-sum-exp."""
    peak = int(np.argmax(logs))
    rest = np.exp(logs - logs[peak])
    rest[peak] = 0
    return float(logs[peak]) + math.log1p(rest.sum())


def tilted(logs: Floats, power: float) -> Floats:
    """ln of the distribution that is proportional to e^(power · log)."""
    powers = scaled(logs - (logs.max() if power >= 0 else logs.min()), power)
    return powers - log_sum(powers)


def exponential_mean(values: Array, log_p: Floats, rate: float) -> float:
    """(1/rate) ln Σ p e^(rate · value): the mean at rate 0, and an extreme at ±∞."""
    top, bottom = float(values.max()), float(values.min())
    if rate == math.inf:
        return top
    if rate == -math.inf or (bottom == -math.inf and rate <= 0):
        return bottom
    p = np.exp(log_p)
    if abs(rate) < 1e-200 and bottom > -math.inf:
        return float((p * values).sum())
    with np.errstate(over="ignore"):
        # Measured from the top, all the terms have one sign and nothing cancels.
        exponents = rate * (values - top)
        if exponents.max() < 600:
            excess = float((p * np.expm1(exponents)).sum())
            if excess > -0.5:
                return top + math.log1p(excess) / rate
        elif (log_p + exponents).max() < 0:  # huge terms, but of still smaller probability
            rare = exponents > 1
            excess = float((p[~rare] * np.expm1(exponents[~rare])).sum())
            excess += float((np.exp(log_p[rare] + exponents[rare]) - p[rare]).sum())
            return top + math.log1p(excess) / rate
        anchor = top if rate > 0 else bottom
        return anchor + log_sum(log_p + rate * (values - anchor)) / rate


def first_true(holds: Callable[[float], bool], low: float, high: float) -> float:
    """Bisect for the point where a condition becomes true. It must be true at `high`."""
    while low < (middle := low + (high - low) / 2) < high and high - low > 1e-17:
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def to_float(number: Exact) -> float:
    """The nearest float, which may be infinite."""
    try:
        return float(Fraction(number))
    except OverflowError:
        return math.inf if number > 0 else -math.inf
