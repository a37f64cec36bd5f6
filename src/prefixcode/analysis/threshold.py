"""The d beyond which the optimal code is a minimax code."""

import math
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..objective import Objective
from ..support.arrays import Array
from ..support.logarithms import LN2, log_ratio
from ..weights.checked import WeightsLike, as_weights
from .distribution import Distribution


class Threshold(NamedTuple):
    """What `minimax_threshold` returns."""

    delta: float
    d: float


def minimax_threshold(weights: WeightsLike, b: float = 0) -> Threshold | None:
    """A value of d above which the optimal code for (b, d) is also a minimax code.

    Let δ be the smallest positive fractional part of a difference between two ideal lengths, and D
    = lg(2/p_min) / δ. For every d ≥ D, the optimal code minimises the largest b-redundancy.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        b: Sets the ideal lengths, from −1 to ∞: see `Objective`. At 0 they are −log pᵢ.

    Returns:
        A named tuple of `delta` and `d`, which are δ and D. None if all ideal lengths differ by
        whole numbers, since δ is then undefined and no threshold is needed.

    >>> minimax_threshold([8, 4, 3, 2, 2])
    Threshold(delta=0.415037..., d=10.235045...)
    >>> minimax_threshold([28, 7, 7]) is None
    True
    """
    source, b = Distribution(as_weights(weights)), Objective(b, 0).b
    if b == 0:
        gaps = _exact_gaps(source.values)
    else:
        ideal = source.ideal_lengths(b)
        parts = np.sort(ideal[np.isfinite(ideal)] % 1)
        around = np.diff(parts, append=parts[0] + 1)
        gaps = around[around > 1e-11].tolist()  # smaller ones are rounding errors
    if len(gaps) < 2:
        return None
    delta = min(gaps)
    return Threshold(delta, (1 - float(source.log_p.min()) / LN2) / delta if delta else math.inf)


def _exact_gaps(values: Array) -> list[float]:
    """The gaps between the sorted fractional parts of lg p, including the wrap-around gap."""
    mantissas = set()
    for value in map(Fraction, set(values.tolist())):
        value *= Fraction(2) ** (value.denominator.bit_length() - value.numerator.bit_length())
        mantissas.add(value if value >= 1 else 2 * value)
    ordered = sorted(mantissas)
    return [-log_ratio(low, high) / LN2 for low, high in pairwise([*ordered, 2 * ordered[0]])]
