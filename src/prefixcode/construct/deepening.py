"""Iterative deepening for the search over levels.

A search to a given *depth* covers that many levels, and relaxes the problem: one open node of the
last level may hold any number of leaves on the level below. No real tree does better, since its
deeper leaves cost at least as much. So if those leaves happen to fit in the real nodes, the tree is
optimal. It is also the tree that the full search would pick: the chosen tree has the same score
there, and no alternative has a better one.
"""

from bisect import bisect_left
from collections.abc import Callable

from .budget import is_affordable, out_of_reach
from .levels import Levels
from .ranking import Profile

_FIRST_LENGTH = 16  # to try, or twice the digits that the symbols need if that is more


def deepened_profile(
    levels: Levels,
    search: Callable[[list[int]], Profile],
    slowdown: Callable[[int], int],
    problem: str,
) -> Profile:
    """The best tree, from searches that double in depth.

    Args:
        levels: All the allowed levels.
        search: The best tree if a node of level j has `fans[j]` children, given those fans.
        slowdown: What a state costs at some depth, in steps of the budget.
        problem: How an error message names the problem.
    """

    def is_too_deep(depth: int) -> bool:
        return not is_affordable(levels.cut(depth), slowdown(depth))

    tried, wanted, deepest = 0, _first_depth(levels), len(levels.lengths) - 1
    while True:
        # A depth near the end would cost almost as much as the end, and might not suffice.
        depth = deepest if 3 * wanted > 2 * deepest else wanted
        if is_too_deep(depth):
            depth = bisect_left(range(depth), True, tried + 1, key=is_too_deep) - 1
        cut = levels.cut(depth)
        if depth == tried or not cut.has_room:
            raise out_of_reach(levels, depth, problem)
        if depth == deepest:
            return search(levels.fans)
        profile = search([*cut.fans[:-1], levels.size])
        if cut.holds(profile):
            return profile
        tried, wanted = depth, 2 * depth


def _first_depth(levels: Levels) -> int:
    needed = bisect_left(range(32), levels.size, key=levels.nodes)
    return max(1, bisect_left(levels.lengths, max(_FIRST_LENGTH, 2 * needed)))
