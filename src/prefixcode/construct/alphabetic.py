"""The best binary tree whose leaves keep their order."""

import math

import numpy as np

from .. import _core
from ..objective import Objective
from ..weights import Array, Lengths
from .leaves import Extent, make_leaves
from .limited import needs_python, refuse_beyond

# Budgets of a few seconds, in symbols² × limit and in symbols³ × limit.
_MAX_SQUARE_STEPS = 150_000_000
_MAX_CUBIC_STEPS = 8_000_000_000
_EXACT_SLOWDOWN = 50


def alphabetic_lengths(values: Array, objective: Objective, limit: int | None) -> Lengths:
    """For two or more positive weights."""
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

    if objective.d < 0:
        most = int(math.cbrt(_MAX_CUBIC_STEPS / limit))
    else:
        slowdown = _EXACT_SLOWDOWN if needs_python(values, objective) else 1
        most = math.isqrt(_MAX_SQUARE_STEPS // (limit * slowdown))
    refuse_beyond(
        size, most, f"an alphabetic code with a length limit of {limit} and this objective"
    )
    search_intervals(limit)
    return lengths
