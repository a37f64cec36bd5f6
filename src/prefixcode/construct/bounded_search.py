"""The dynamic programmes under length bounds: for d < 0, any cost, or a code that is complete."""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .. import _core
from ..errors import PrefixCodeError
from ..support.arrays import Lengths
from .bounded_problem import Problem
from .budget import PYTHON_SLOWDOWN, needs_python
from .costed import _as_leaves
from .kraft_room import fits, tightened
from .leaves import Extent, log_leaves, make_leaves

_MAX_STEPS = 600_000_000  # a few seconds
_MAX_STATES, _MAX_LEVEL_STATES = 2**28, 2**23  # a byte for each, and two scores for each


def searched_lengths(problem: Problem, is_complete: bool, usual: Lengths) -> Lengths | None:
    """The best lengths, or None if there is no code. `usual` are the best without the bounds.

    The search over groups slows with each distinct pair of bounds, so it heeds only those that an
    earlier result broke. The search over the Kraft room heeds all, and takes over if it is quicker.
    """
    least, greatest = problem.least, problem.greatest
    is_endless = greatest > problem.longest
    pairs = least * (problem.longest + 2) + greatest
    is_heeded = np.zeros(len(least), bool)
    budget = _MAX_STEPS // (PYTHON_SLOWDOWN if _is_slow(problem) else 1)
    room_steps = math.inf if is_endless.any() else _room_steps(problem, problem.longest)

    def broken(lengths: Lengths) -> Lengths:
        return pairs[(lengths < least) | ((lengths > greatest) & ~is_endless)]

    spent, lengths = 0.0, usual
    while True:
        is_heeded |= np.isin(pairs, broken(lengths))
        relaxed = replace(
            problem,
            least=np.where(is_heeded, least, problem.shortest),
            greatest=np.where(is_heeded, greatest, greatest.max()),
        )
        spent += _group_steps(relaxed)
        if min(spent, room_steps) > budget:
            raise _too_slow(problem, budget)
        by_room = room_steps < spent
        found = _search(problem if by_room else relaxed, by_room, is_complete)
        if found is None or not len(broken(found)):
            return found
        lengths = found


def _search(problem: Problem, by_room: bool, is_complete: bool) -> Lengths | None:
    leaves, objective, radix = problem.leaves, problem.objective, problem.radix
    code, lengths = problem.blank_code()
    shares = [radix ** (problem.longest - length) for length in problem.lengths if by_room]
    plan = code, radix**problem.shortest, shares, is_complete
    if problem.cost:
        weights, steps, _ = _costed_leaves(problem)
        is_found = _core.bounded_search_by_steps(weights, steps, *plan)
    else:
        if objective.d in (0, math.inf):
            # A weight counts once for each level.
            size = len(leaves) * len(problem.lengths)
            extent = Extent(leaves.item(0), leaves.item(-1), size, sorted_queues=False)
            prepared = make_leaves(leaves, objective, radix, extent)
        else:
            prepared = log_leaves(leaves, objective, radix)
        is_found = _core.bounded_search(prepared, objective.d < -1, *plan)
    return tightened(lengths, problem.least, radix) if is_found else None


def _costed_leaves(problem: Problem) -> tuple[_core.Leaves, _core.Leaves, bool]:
    """Beyond the last level the cost is taken to stay as it is, which is too little if anything."""
    assert problem.cost
    steps = [dear - cheap for cheap, dear in pairwise(problem.cost.at(problem.lengths))]
    return _as_leaves(problem.leaves, steps, problem.cost.is_rounded)


def _is_slow(problem: Problem) -> bool:
    if problem.cost:
        return _costed_leaves(problem)[2]
    return needs_python(problem.leaves, problem.objective)


def _group_steps(problem: Problem) -> float:
    """The work of the search over groups. Infinite if it would need too much memory."""
    groups = Counter(zip(problem.least.tolist(), problem.greatest.tolist(), strict=True))
    steps = all_states = 0
    for length in problem.lengths:
        sizes = [size for (_, greatest), size in groups.items() if greatest >= length]
        nodes = sum(sizes) if length == problem.longest else problem.radix ** min(length, 32)
        states = math.prod(size + 1 for size in sizes) * (min(nodes, sum(sizes)) + 1)
        all_states += states
        if states > _MAX_LEVEL_STATES or all_states > _MAX_STATES:
            return math.inf
        steps += states * (len(sizes) + 1) // 2  # no state has more open nodes than symbols
    return steps


def _room_steps(problem: Problem, limit: int) -> float:
    """The same for the search over the Kraft room, under a length limit."""
    room = problem.radix ** min(limit, 32)
    if room > _MAX_LEVEL_STATES or room * len(problem.leaves) > _MAX_STATES:
        return math.inf
    return int(room) * int((np.minimum(problem.greatest, limit) - problem.least + 1).sum())


def _too_slow(problem: Problem, budget: int) -> PrefixCodeError:
    if problem.cost:
        case = "a cost that is not convex"
    else:
        case = "d < 0" if problem.objective.d < 0 else "a complete code"
    greatest = np.where(problem.greatest > problem.longest, 32, problem.greatest)
    limits = [
        limit
        for limit in range(int(problem.least.max()), 32)
        if _room_steps(replace(problem, greatest=greatest), limit) <= budget
        and fits(np.minimum(greatest, limit), problem.radix)
    ]
    advice = "it needs fewer symbols, or fewer distinct bounds"
    if limits:
        advice = f"a length limit of {limits[-1]} is within reach"
    return PrefixCodeError(
        f"the exact search for these length bounds with {case} would take too long on "
        f"{len(problem.leaves):,} symbols; {advice}"
    )
