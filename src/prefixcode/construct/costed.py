"""The tree of least mean cost, for any cost of a length that never falls."""

import math
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from .. import _core
from ..objective import Objective
from ..support.arrays import Array, Exact
from .budget import refuse_levels, refuse_packages
from .cost import Cost, TooLargeError
from .exact import SUMS
from .levels import Levels
from .ranking import Profile
from .unconstrained import unconstrained_profile

_HUFFMAN = Objective.huffman()
_ROUNDING = Fraction(1, 2**48)  # of a cost that came as a float, after a few operations
_MOST_SLACK = Fraction(1, 2**42)  # of the range of the costs
_SAFE_RANGE = 1e250  # of products that doubles must hold


def costed_profile(rising: Array, levels: Levels, cost: Cost) -> Profile:
    """Package-merge if the cost is convex as far as that matters, else the search over levels."""
    if forest := levels.as_forest():
        # A convex cost only makes depth dearer, so its tree is no deeper than Huffman's.
        depth = min(forest.limit, len(unconstrained_profile(rising, _HUFFMAN, forest, False)))
        if steps := _convex_steps(levels, cost, depth):
            weights, costs, is_slow = _as_leaves(rising, steps, cost.is_rounded)
            refuse_packages(len(rising), depth, is_slow, "a convex cost")
            return _core.package_merge_by_steps(weights, costs, *forest[:2], depth - 1)
    refuse_levels(levels, 100 if rising.dtype.kind == "O" else 1, "a cost that is not convex")
    steps = [dear - cheap for cheap, dear in pairwise(cost.at(levels.lengths))]
    weights, costs, is_slow = _as_leaves(rising, steps, cost.is_rounded)
    refuse_levels(levels, 100 if is_slow else 1, "a cost that is not convex")
    fans = list(map(levels.nodes, levels.gaps))
    return _core.level_search_by_steps(weights, costs, levels.nodes(levels.lengths[0]), fans)


def _convex_steps(levels: Levels, cost: Cost, depth: int) -> list[Exact]:
    """The rises of the cost over `depth` levels, if they grow and no later level undercuts them."""
    values = cost.at(levels.lengths[:depth])
    rounding = _ROUNDING * max(-values[0], values[-1])
    slack = cost.is_rounded * min(rounding, _MOST_SLACK * (values[-1] - values[0]))
    rises = [dear - cheap for cheap, dear in pairwise(values)]
    steps = list(accumulate(rises, max))
    if any(step - rise > slack for step, rise in zip(steps, rises, strict=True)):
        return []
    # The cost must stay above the line that goes on from the last step. It never falls, so one
    # value answers for all the levels up to where the line reaches it.
    level, slope = depth, min(steps[-1], rises[-1]) - slack
    while slope > 0 and level < len(levels.lengths):
        try:
            reach = depth + (cost.value(levels.lengths[level]) - values[-1]) // slope
        except TooLargeError:
            break
        if reach <= level:
            return []
        level = reach
    cost.check(levels.lengths)
    return steps


def _as_leaves(
    rising: Array, steps: list[Exact], is_rounded: bool
) -> tuple[_core.Leaves, _core.Leaves, bool]:
    """Weights and steps in the quickest type that is safe, and whether that is Python's."""
    kind, top = rising.dtype.kind, rising.item(-1)
    if kind == "f" or (kind == "u" and is_rounded):
        dearest = Fraction(max(steps) or 1)
        least = min(filter(None, steps), default=1) / dearest
        if Fraction(rising.item(0)) / Fraction(top) * least * Fraction(_SAFE_RANGE) > 1:
            shares = np.array([float(step / dearest) for step in steps])
            return _core.powers(rising / top, 1, 1), _core.powers(shares, 1, 1), False
    common = math.lcm(*(step.denominator for step in steps))
    whole = [int(step * common) for step in steps]
    if kind == "u" and sum(whole) < 2**64 and (most := top * len(rising) * sum(whole)) < 2**128:
        is_wide = max(most, top * len(rising)) >= 2**64
        return _core.sums(rising, is_wide), _core.sums(np.array(whole, np.uint64), is_wide), False
    exact = list(map(Fraction, rising.tolist())) if kind == "f" else rising.tolist()
    return (
        _core.objects(exact, SUMS.add, SUMS.grow),
        _core.objects(whole, SUMS.add, SUMS.grow),
        True,
    )
