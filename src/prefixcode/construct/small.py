"""A fast path for short arrays with no constraints, where Python overhead would dominate."""

import math
from functools import lru_cache

import numpy as np

from .. import _core
from ..objective import Objective, ObjectiveLike, as_objective
from ..support.arrays import Array, Lengths
from .classic import classic_named
from .leaves import plain_range

_MOST_SYMBOLS = 1023  # from here on, equal weights are merged in runs
_ARE_FLOATS = {np.dtype(np.float64): True, np.dtype(np.int64): False, np.dtype(np.uint64): False}


def small_lengths(weights: Array, objective: ObjectiveLike) -> Lengths | None:
    """The same lengths as the general path, or None if the general path is needed."""
    are_floats = _ARE_FLOATS.get(weights.dtype)
    if are_floats is None or weights.ndim != 1 or not 2 < (size := weights.size) <= _MOST_SYMBOLS:
        return None
    if not isinstance(objective, (str, Objective)):
        return None
    if not (
        weights.flags.c_contiguous and weights.flags.aligned and (plan := plain_merge(objective))
    ):
        return None
    rising, lengths = weights.copy(), np.empty(size, np.int64)
    rising.sort()
    return lengths if _core.small_lengths(weights, rising, are_floats, *plan, lengths) else None


@lru_cache(maxsize=64)
def plain_merge(given: ObjectiveLike) -> tuple[float, float, float] | None:
    """The leaf exponent, the growth of a level, and the bound on weights and their reciprocals."""
    if classic_named(given):
        return None
    objective = as_objective(given)
    if objective.d == math.inf:
        return (1.0, math.inf, 2.0**800) if objective.b == 0 else None
    exponent, bound = plain_range(objective.b, objective.d, 2)
    is_plain = objective.d > -1 and exponent >= 0 and bound > 1
    return (exponent, _core.exp2(objective.d), bound) if is_plain else None
