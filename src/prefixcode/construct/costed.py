"""The tree of minimum mean cost, for any non-decreasing cost of the length.

A *step* is the increase in cost from one level to the next.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Literal, TypeAlias

import numpy as np

from .. import _core
from ..objective import Objective
from ..support.arrays import Array, Exact
from .budget import (
    PYTHON_SLOWDOWN,
    is_affordable,
    is_within_budget,
    refuse_packages,
    without_fractions,
)
from .cost import Cost, TooLargeError
from .deepening import deepened_profile
from .exact import SUMS
from .levels import Forest, Levels
from .ranking import Profile
from .unconstrained import unconstrained_profile

_HUFFMAN = Objective.huffman()
_ROUNDING = Fraction(1, 2**48)  # of a cost that came as a float, after a few operations
_MOST_SLACK = Fraction(1, 2**42)  # of the range of the costs
_SAFE_RANGE = 1e250  # of products that doubles must hold
_NOT_CONVEX = "a cost that is not convex"

_Arithmetic: TypeAlias = Literal["doubles", "64 bits", "128 bits", "Python"]


def costed_profile(rising: Array, levels: Levels, cost: Cost) -> Profile:
    """Package-merge if the cost is convex as far as that matters, else the search over levels."""
    if forest := levels.as_forest():
        try:
            if profile := _convex_profile(rising, levels, forest, cost):
                return profile
        except TooLargeError:  # the search over levels may stop short of that length
            if not is_affordable(levels, 1):
                raise
    return _searched_profile(rising, levels, cost)


def _convex_profile(rising: Array, levels: Levels, forest: Forest, cost: Cost) -> Profile | None:
    """The optimal profile by package-merge, or None if the cost is not convex."""
    # A convex cost only penalises depth more, so its tree is no deeper than Huffman's.
    depth = min(forest.limit, len(unconstrained_profile(rising, _HUFFMAN, forest, False)))
    if not (steps := steps_if_convex(levels, cost, depth)):
        return None
    weights, costs, is_slow = as_leaves(rising, steps, cost.is_rounded)
    refuse_packages(len(rising), depth, is_slow, "a convex cost")
    return _core.package_merge_by_steps(weights, costs, *forest[:2], depth - 1)


def _searched_profile(rising: Array, levels: Levels, cost: Cost) -> Profile:
    cost.check(levels.lengths)
    if rising.dtype.kind == "O":
        rising = without_fractions(rising, levels, _NOT_CONVEX)
    all_steps = _all_steps(rising, levels, cost)

    def plan(depth: int) -> tuple[list[Exact], _Arithmetic]:
        steps = all_steps or _steps(cost, levels.cut(depth).lengths)
        if _suits_doubles(rising, steps, cost.is_rounded):
            return steps, "doubles"
        return steps[:depth], _exact_arithmetic(rising, steps[:depth])

    def search(fans: list[int]) -> Profile:
        steps, arithmetic = plan(len(fans))
        unreached = [levels.size] * (len(steps) - len(fans))
        weights, costs = _leaves_in(arithmetic, rising, steps)
        roots = levels.nodes(levels.lengths[0])
        return _core.level_search_by_steps(weights, costs, roots, fans + unreached)

    def slowdown(depth: int) -> int:
        return PYTHON_SLOWDOWN if plan(depth)[1] == "Python" else 1

    return deepened_profile(levels, search, slowdown, _NOT_CONVEX)


def _all_steps(rising: Array, levels: Levels, cost: Cost) -> list[Exact]:
    """The steps of every level if a full search is within the budget, and otherwise [].

    The steps decide whether doubles are used, and how they round. Programs rebuild their codes from
    counts, so a shallower search must round and break ties exactly as the full one does.
    """
    if is_within_budget(levels, 1):
        with suppress(TooLargeError):
            steps = _steps(cost, levels.lengths)
            is_quick = _suits_doubles(rising, steps, cost.is_rounded)
            if is_quick or is_within_budget(levels, PYTHON_SLOWDOWN):
                return steps
    return []


def _steps(cost: Cost, lengths: Sequence[int]) -> list[Exact]:
    """The rise of the cost from each length to the next."""
    return [dear - cheap for cheap, dear in pairwise(cost.at(lengths))]


def steps_if_convex(levels: Levels, cost: Cost, depth: int) -> list[Exact]:
    """The steps over the first `depth` levels if the cost is convex there, and otherwise [].

    The cost of deeper levels must also stay above the straight line that continues the last step.
    """
    values = cost.at(levels.lengths[:depth])
    rounding = _ROUNDING * max(-values[0], values[-1])
    slack = cost.is_rounded * min(rounding, _MOST_SLACK * (values[-1] - values[0]))
    rises = [dear - cheap for cheap, dear in pairwise(values)]
    steps = list(accumulate(rises, max))
    if any(step - rise > slack for step, rise in zip(steps, rises, strict=True)):
        return []
    # The cost never decreases, so its value at one level clears every level up to the one where
    # the line reaches that value. Jump there.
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


def as_leaves(
    rising: Array, steps: list[Exact], is_rounded: bool
) -> tuple[_core.Leaves, _core.Leaves, bool]:
    """Weights and steps in the fastest safe number type, and whether that is Python's."""
    if _suits_doubles(rising, steps, is_rounded):
        return *_leaves_in("doubles", rising, steps), False
    arithmetic = _exact_arithmetic(rising, steps)
    return *_leaves_in(arithmetic, rising, steps), arithmetic == "Python"


def _suits_doubles(rising: Array, steps: list[Exact], is_rounded: bool) -> bool:
    """Whether the weights or the costs are rounded already, and no product can underflow."""
    kind = rising.dtype.kind
    if not (kind == "f" or (kind == "u" and is_rounded)):
        return False
    least = min(filter(None, steps), default=1) / Fraction(max(steps) or 1)
    return Fraction(rising.item(0)) / Fraction(rising.item(-1)) * least * Fraction(_SAFE_RANGE) > 1


def _exact_arithmetic(rising: Array, steps: list[Exact]) -> _Arithmetic:
    """The narrowest integers in which no total overflows."""
    if rising.dtype.kind != "u" or (rise := sum(_whole(steps))) >= 2**64:
        return "Python"
    most = rising.item(-1) * len(rising) * max(rise, 1)
    return "64 bits" if most < 2**64 else "128 bits" if most < 2**128 else "Python"


def _leaves_in(
    arithmetic: _Arithmetic, rising: Array, steps: list[Exact]
) -> tuple[_core.Leaves, _core.Leaves]:
    """Weights and steps, each in a unit of its own."""
    if arithmetic == "doubles":
        dearest = Fraction(max(steps) or 1)
        shares = np.array([float(step / dearest) for step in steps])
        return _core.powers(rising / rising.item(-1), 1, 1), _core.powers(shares, 1, 1)
    if arithmetic == "Python":
        exact = rising.tolist()
        if rising.dtype.kind == "f":
            exact = _whole(list(map(Fraction, exact)))
        return (
            _core.objects(exact, SUMS.add, SUMS.grow),
            _core.objects(_whole(steps), SUMS.add, SUMS.grow),
        )
    is_wide = arithmetic == "128 bits"
    return _core.sums(rising, is_wide), _core.sums(np.array(_whole(steps), np.uint64), is_wide)


def _whole(numbers: Sequence[Exact]) -> list[int]:
    """The numerators over the common denominator."""
    common = math.lcm(*(number.denominator for number in numbers))
    return [number.numerator * (common // number.denominator) for number in numbers]
