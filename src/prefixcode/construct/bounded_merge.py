"""Package-merge under length bounds, for d ≥ 0 or a convex cost."""

from .. import _core
from ..support.arrays import Exact, Lengths
from .bounded_problem import PROBLEM, Problem
from .budget import MAX_EXACT_PACKAGES, as_integers, needs_python, refuse_packages
from .costed import as_leaves, steps_if_convex
from .kraft_room import spare_room, tightened
from .leaves import Extent, make_leaves
from .levels import Levels


def convex_steps(problem: Problem, levels: range, limit: int) -> list[Exact]:
    """The increments of the cost if it is convex on these levels, and otherwise []."""
    if not problem.cost:
        return []
    all_levels = Levels(range(levels[0], limit + 1), problem.radix, len(problem.leaves))
    return steps_if_convex(all_levels, problem.cost, len(levels))


def merged_lengths(problem: Problem, levels: range, steps: list[Exact]) -> Lengths | None:
    """The optimal lengths, or None if none fit. Past `steps`, a cost is extended linearly."""
    leaves, depth, debt = problem.leaves, len(levels), _debt(problem, levels)
    code, lengths = problem.blank_code(levels)
    if problem.cost:
        weights, costs, is_slow = as_leaves(leaves, steps, problem.cost.is_rounded)
        refuse_packages(len(leaves), depth, is_slow, PROBLEM)
        if not _core.bounded_merge_by_steps(weights, costs, code, *debt):
            return None
        return tightened(lengths, problem.least, problem.radix)  # a step may cost nothing
    if needs_python(leaves, problem.objective):
        leaves = as_integers(leaves, lambda cost: MAX_EXACT_PACKAGES // (depth * cost), PROBLEM)
    refuse_packages(len(leaves), depth, False, PROBLEM)
    # A weight counts once a level, and an `Extent` allows for 256 of them.
    extent = Extent(leaves.item(0), leaves.item(-1), len(leaves) * (1 + depth // 128), depth)
    prepared = make_leaves(leaves, problem.objective, problem.radix, extent)
    return lengths if _core.bounded_merge(prepared, code, *debt) else None


def _debt(problem: Problem, levels: range) -> tuple[list[int], int]:
    """How far the minimum lengths exceed Kraft's inequality, in the form that the core needs.

    The excess is counted in packages of the deepest level, and written in base `radix`.

    Returns:
        The size of the first package on each level, and the number of packages to select.
    """
    radix = problem.radix
    # A codeword that grows by a digit keeps one of its `radix` children, and frees the others.
    owed = -(spare_room(problem.least, radix, levels[-1]) // (radix - 1))
    firsts, rest = [], owed - 1
    for _ in levels[1:]:
        firsts.append(rest % radix + 1)
        rest //= radix
    return firsts[::-1], rest + 1
