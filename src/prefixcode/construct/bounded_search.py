"""The dynamic programmes under length bounds: for d < 0, any cost, or a code that is complete."""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .. import _core
from ..errors import PrefixCodeError
from ..support.arrays import Array, Lengths
from .bounded_problem import PROBLEM, Problem
from .budget import PYTHON_SLOWDOWN, as_integers, needs_python
from .cost import Cost
from .costed import as_leaves
from .kraft_room import fits, tightened
from .leaves import Extent, log_leaves, make_leaves

_MAX_STEPS = 600_000_000  # a few seconds
_BITS_PER_CALL = 2048  # adding this many bits takes about as long as a call into Python
_MAX_STATES, _MAX_LEVEL_STATES = 2**28, 2**23  # a byte for each, and two scores for each


def searched_lengths(problem: Problem, levels: range) -> Lengths | None:
    """The optimal lengths, or None if there is no code.

    There are two searches. The one over groups of symbols with equal bounds slows down with each
    distinct pair of bounds, so it enforces only the bounds that an earlier result violated, and is
    repeated. The one over the remaining Kraft sum ("room") enforces all the bounds at once, and
    takes over when it would be faster.
    """
    if needs_python(problem.leaves, problem.objective):
        size = len(problem.leaves)
        problem = replace(problem, leaves=as_integers(problem.leaves, lambda _: size, PROBLEM))
    endless = levels.stop
    least, greatest = problem.least, problem.greatest
    if greatest.max() >= endless:  # such a last level cannot hold a bound of its own
        greatest = np.where(greatest < levels[-1], greatest, endless)
    pairs = least * (endless + 1) + greatest

    def broken(lengths: Lengths) -> Lengths:
        return pairs[(lengths < least) | (np.minimum(lengths, endless) > greatest)]

    budget = _MAX_STEPS // _slowdown(problem, levels)
    room_steps = math.inf if endless in greatest else _room_steps(problem, levels[-1])
    is_enforced, spent = np.isin(pairs, broken(problem.usual)), 0.0
    while True:
        relaxed = replace(
            problem,
            least=np.where(is_enforced, least, levels[0]),
            greatest=np.where(is_enforced, greatest, greatest.max()),
        )
        spent += _group_steps(relaxed, levels)
        if min(spent, room_steps) > budget:
            raise _too_slow(problem, budget)
        by_room = room_steps < spent
        lengths = _search(problem if by_room else relaxed, levels, by_room)
        if lengths is None or not len(broken(lengths)):
            return lengths
        is_enforced |= np.isin(pairs, broken(lengths))


def _search(problem: Problem, levels: range, by_room: bool) -> Lengths | None:
    leaves, objective, radix = problem.leaves, problem.objective, problem.radix
    code, lengths = problem.blank_code(levels)
    shares = [radix ** (levels[-1] - length) for length in levels] if by_room else []
    plan = code, radix ** levels[0], shares, problem.is_complete
    if problem.cost:
        weights, steps, _ = _costed_leaves(leaves, problem.cost, levels)
        is_found = _core.bounded_search_by_steps(weights, steps, *plan)
    else:
        if objective.d in (0, math.inf):
            size = len(leaves) * len(levels)  # a weight counts once for each level
            extent = Extent(leaves.item(0), leaves.item(-1), size, sorted_queues=False)
            prepared = make_leaves(leaves, objective, radix, extent)
        else:
            prepared = log_leaves(leaves, objective, radix)
        is_found = _core.bounded_search(prepared, objective.d < -1, *plan)
    return tightened(lengths, problem.least, radix) if is_found else None


def _costed_leaves(
    leaves: Array, cost: Cost, levels: range
) -> tuple[_core.Leaves, _core.Leaves, bool]:
    """Leaves and cost steps. Past the last level the cost is held constant, as a lower bound."""
    steps = [dear - cheap for cheap, dear in pairwise(cost.at(levels))]
    return as_leaves(leaves, steps, cost.is_rounded)


def _slowdown(problem: Problem, levels: range) -> int:
    """The relative cost of one step: 1, or more if its arithmetic calls back into Python."""
    if needs_python(problem.leaves, problem.objective):
        return PYTHON_SLOWDOWN * (1 + int(problem.leaves[-1]).bit_length() // _BITS_PER_CALL)
    is_slow = problem.cost and _costed_leaves(problem.leaves, problem.cost, levels)[2]
    return PYTHON_SLOWDOWN if is_slow else 1


def _group_steps(problem: Problem, levels: range) -> float:
    """The work of the search over groups. Infinite if it would need too much memory."""
    groups = Counter(zip(problem.least.tolist(), problem.greatest.tolist(), strict=True))
    steps = all_states = 0
    for length in levels:
        sizes = [size for (_, greatest), size in groups.items() if greatest >= length]
        nodes = sum(sizes) if length == levels[-1] else problem.radix ** min(length, 32)
        states = math.prod(size + 1 for size in sizes) * (min(nodes, sum(sizes)) + 1)
        all_states += states
        if states > _MAX_LEVEL_STATES or all_states > _MAX_STATES:
            return math.inf
        steps += states * (len(sizes) + 1) // 2  # no state has more open nodes than symbols
    return steps


def _room_steps(problem: Problem, limit: int) -> float:
    """The work of the search over the Kraft room under a length limit, or infinity likewise."""
    room = problem.radix ** min(limit, 32)
    if room > _MAX_LEVEL_STATES or room * len(problem.leaves) > _MAX_STATES:
        return math.inf
    return int(room) * int((np.minimum(problem.greatest, limit) - problem.least + 1).sum())


def _too_slow(problem: Problem, budget: int) -> PrefixCodeError:
    if problem.cost:
        case = "a cost that is not convex"
    else:
        case = "d < 0" if problem.objective.d < 0 else "a complete code"
    limits = [
        limit
        for limit in range(int(problem.least.max()), 32)
        if _room_steps(problem, limit) <= budget
        and fits(np.minimum(problem.greatest, limit), problem.radix)
    ]
    advice = "it needs fewer symbols, or fewer distinct bounds"
    if needs_python(problem.leaves, problem.objective):
        advice = "weights that fit in 64 bits, or floats, are about 100 times faster"
    if limits:
        advice = f"a length limit of {limits[-1]} would be fast enough"
    return PrefixCodeError(
        f"the exact search for {PROBLEM} with {case} would take too long on "
        f"{len(problem.leaves):,} symbols; {advice}"
    )
