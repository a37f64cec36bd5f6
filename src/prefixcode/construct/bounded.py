"""The best code in which each symbol keeps to its own least and greatest length."""

from collections.abc import Hashable

import numpy as np

from ..errors import PrefixCodeError, quoted
from ..objective import Objective
from ..support.arrays import Lengths
from ..weights.checked import Weights
from .bounded_merge import convex_steps, merged_lengths
from .bounded_problem import Problem
from .bounded_search import searched_lengths
from .kraft_room import fits, never_complete, overdrawn, spare_room
from .length_bounds import span_text
from .options import Options

_FIRST_REACH = 24  # digits beyond the largest least length


def bounded_lengths(
    weights: Weights, objective: Objective, options: Options, usual: Lengths, reverse: bool
) -> Lengths:
    """`usual` are the best lengths without the bounds, and stay if they keep to them.

    With `reverse`, the unlikely symbols are the heavy leaves.
    """
    least, greatest = _bounds_of_all(weights, options)
    if not np.count_nonzero(((usual < least) | (usual > greatest)) & (usual > 0)):
        return usual
    order = _lightest_first(weights, reverse)
    least, greatest = least[order], greatest[order]
    if np.count_nonzero(least > greatest):
        raise _beyond_limits(weights, options)

    problem = Problem(
        weights.values[order], least, greatest, objective, options.checked_cost, options.radix, 0, 0
    )
    found = _best_lengths(problem, options.is_complete, usual[order])
    if found is None:
        back = np.argsort(order)
        symbols: list[Hashable] = [weights.symbols[place] for place in order[back].tolist()]
        if fits(greatest, options.radix):
            raise never_complete(symbols, least[back])
        raise overdrawn(symbols, greatest[back], options.radix, options.lengths[-1])
    usual[order] = found
    return usual


def _best_lengths(problem: Problem, is_complete: bool, usual: Lengths) -> Lengths | None:
    """Greatest lengths that lie beyond a reach are left out, until a result breaks one."""
    least, greatest = problem.least, problem.greatest
    problem.shortest, deepest_least = int(least.min()), int(least.max())
    if (spare := spare_room(least, problem.radix, deepest_least)) >= 0:
        return None if is_complete and spare else least
    # A codeword that is longer than this can be shortened without touching any other.
    problem.greatest = greatest = np.minimum(greatest, max(deepest_least, len(least) - 1))
    limit, reach = int(greatest.max()), deepest_least + _FIRST_REACH
    if limit == problem.shortest:
        return None
    while limit > reach:
        # An objective treats all the levels below the last bound alike. A cost may not.
        deepest_bound = int(greatest.max(where=greatest <= reach, initial=deepest_least))
        problem.longest = 1 + (reach if problem.cost else deepest_bound)
        problem.greatest = np.where(greatest > reach, problem.longest + 1, greatest)
        lengths = _within_reach(problem, limit, is_complete, usual)
        allowed = np.minimum(greatest, problem.longest) if problem.cost else greatest
        if lengths is None or not np.count_nonzero(lengths > allowed):
            return lengths
        if not fits(greatest, problem.radix):
            return None
        reach *= 2
    problem.greatest, problem.longest = greatest, limit
    return _within_reach(problem, limit, is_complete, usual)


def _within_reach(
    problem: Problem, limit: int, is_complete: bool, usual: Lengths
) -> Lengths | None:
    """Package-merge where that is exact, and else a dynamic programme."""
    steps = convex_steps(problem, limit)
    if steps or (problem.objective.d >= 0 and not problem.cost):
        lengths = merged_lengths(problem, steps)
        if lengths is None or not is_complete or not spare_room(lengths, 2, problem.longest):
            return lengths
    elif not fits(
        np.where(problem.greatest > problem.longest, limit, problem.greatest), problem.radix
    ):
        return None
    return searched_lengths(problem, is_complete, usual)


def _bounds_of_all(weights: Weights, options: Options) -> tuple[Lengths, Lengths]:
    """The least and greatest length of every symbol, with those that hold for all."""
    bounds, size = options.checked_bounds, len(weights.values)
    assert bounds
    shortest, longest, places = (
        options.lengths[0],
        options.lengths[-1],
        bounds.places(weights.symbols),
    )
    least, greatest = np.full(size, shortest, np.int64), np.full(size, longest, np.int64)
    least[places] = np.maximum(bounds.least, shortest)
    greatest[places] = np.minimum(bounds.greatest, longest)
    return least, greatest


def _lightest_first(weights: Weights, reverse: bool) -> Lengths:
    """The places of the positive weights. Among equals the first symbol is the heaviest leaf."""
    values = weights.values
    zeros = len(values) - np.count_nonzero(values)
    if reverse:
        return values.argsort(kind="stable")[zeros:][::-1]
    return len(values) - 1 - values[::-1].argsort(kind="stable")[zeros:]


def _beyond_limits(weights: Weights, options: Options) -> PrefixCodeError:
    """The error for a symbol whose bounds leave none of the lengths that all must keep to."""
    bounds, shortest, longest = options.checked_bounds, options.lengths[0], options.lengths[-1]
    assert bounds
    is_used = weights.values[bounds.places(weights.symbols)] != 0
    first = np.argmax(is_used & ((bounds.least > longest) | (bounds.greatest < shortest)))
    symbol, span = bounds.spans()[first]
    rule = f"the least length of all is {shortest}"
    if span[0] > longest:
        is_limit = longest == options.max_length
        rule = (
            f"the length limit is {longest}" if is_limit else f"the list of costs ends at {longest}"
        )
    return PrefixCodeError(
        f"the length bounds of symbol {quoted(symbol)} ask for {span_text(span)}, but {rule}"
    )
