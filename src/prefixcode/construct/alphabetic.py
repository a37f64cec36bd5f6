"""Optimal alphabetic (order-preserving) binary codes."""

import math

import numpy as np

from .. import _core
from ..objective import Objective
from ..support.arrays import Array, Lengths
from .budget import as_integers, needs_python, refuse_beyond
from .leaves import Extent, make_leaves

# Budgets of a few seconds, in symbols² × limit and in symbols³ × limit.
_MAX_SQUARE_STEPS = 150_000_000
_MAX_CUBIC_STEPS = 8_000_000_000
_EXACT_SLOWDOWN = 50


def alphabetic_lengths(values: Array, objective: Objective, limit: int | None) -> Lengths:
    """The optimal lengths for two or more positive weights, in the given order.

    Garsia–Wachs solves d ≥ 0. If d < 0, or the result exceeds the length limit, a dynamic programme
    over intervals is used.
    """
    size = len(values)
    extent = Extent(values.min(), values.max(), size, sorted_queues=False)
    lengths = np.empty(size, np.int64)

    def search_intervals(depth: int) -> None:
        _core.interval_search(
            make_leaves(values, objective, 2, extent), objective.d, depth, lengths
        )

    if objective.d >= 0:
        _core.garsia_wachs(make_leaves(values, objective, 2, extent), lengths)
    else:
        refuse_beyond(size, round(math.cbrt(_MAX_CUBIC_STEPS)), "an alphabetic code with d < 0")
        search_intervals(0)
    if limit is None or lengths.max() <= limit:
        return lengths

    problem = f"an alphabetic code with a length limit of {limit} and this objective"
    if objective.d < 0:
        refuse_beyond(size, int(math.cbrt(_MAX_CUBIC_STEPS / limit)), problem)
    elif needs_python(values, objective):
        steps = _MAX_SQUARE_STEPS // (limit * _EXACT_SLOWDOWN)
        values = as_integers(values, lambda cost: math.isqrt(steps // cost), problem)
    else:
        refuse_beyond(size, math.isqrt(_MAX_SQUARE_STEPS // limit), problem)
    search_intervals(limit)
    return lengths
