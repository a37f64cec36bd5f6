"""Optimal codes with a minimum and maximum length for each symbol."""

from collections.abc import Hashable

import numpy as np

from .. import _core
from ..errors import PrefixCodeError, quoted
from ..objective import Objective
from ..support.arrays import Lengths
from ..weights.checked import Weights
from .bounded_merge import convex_steps, merged_lengths
from .bounded_problem import Problem
from .bounded_search import searched_lengths
from .kraft_room import fits, never_complete, overdrawn, spare_room
from .length_bounds import LengthBounds, span_text
from .options import Options

_FIRST_REACH = 24  # levels searched at first, beyond the largest minimum length


def bounded_lengths(
    weights: Weights, objective: Objective, options: Options, usual: Lengths, reverse: bool
) -> Lengths:
    """The optimal lengths under the bounds in `options`.

    `usual` are lengths built without the bounds. They are returned as they are if they satisfy the
    bounds, and are otherwise overwritten. With `reverse`, the unlikely symbols are the heavy
    leaves.
    """
    bounds = options.checked_bounds
    assert bounds
    own = bounds.places(weights.symbols), bounds.least, bounds.greatest
    spans = np.empty((2, len(usual)), np.int64)
    if _core.spread_bounds(usual, *own, options.lengths[0], options.lengths[-1], spans):
        return usual
    order = _lightest_first(weights, reverse)
    least, greatest = spans[0][order], spans[1][order]
    if np.count_nonzero(least > greatest):
        raise _beyond_limits(weights, bounds, options)

    problem = Problem(
        weights.values[order],
        least,
        greatest,
        usual[order],
        objective,
        options.checked_cost,
        options.radix,
        options.is_complete,
    )
    found = _best_lengths(problem)
    if found is None:
        back = np.argsort(order)
        symbols: list[Hashable] = [weights.symbols[place] for place in order[back].tolist()]
        if fits(greatest, options.radix):
            raise never_complete(symbols, least[back])
        raise overdrawn(symbols, greatest[back], options.radix, options.lengths[-1])
    usual[order] = found
    return usual


def _best_lengths(problem: Problem) -> Lengths | None:
    """The optimal lengths in the order of the leaves, or None if no code satisfies the bounds.

    Searching every level would be slow, so maximum lengths beyond `reach` are ignored at first.
    That only relaxes the problem, so a result that satisfies them anyway is optimal. Otherwise
    `reach` doubles.
    """
    least, greatest = problem.least, problem.greatest
    shortest, deepest_least = least.item(least.argmin()), _most(least)
    if (spare := spare_room(least, problem.radix, deepest_least)) >= 0:
        return None if problem.is_complete and spare else least
    longest = _most(greatest)
    # A code with a codeword that is longer than this has room to shorten it.
    limit = min(longest, max(deepest_least, len(least) - 1))
    reach = deepest_least + _FIRST_REACH
    while limit > reach + 1:
        # An objective treats all the levels below the last bound alike. A cost may not.
        last = reach if problem.cost else max(deepest_least, _most(greatest[greatest <= reach]))
        lengths = _on_levels(problem, range(shortest, last + 2), limit)
        allowed = np.minimum(greatest, last + 1) if problem.cost else greatest
        if lengths is None or not np.count_nonzero(lengths > allowed):
            return lengths
        if not fits(greatest, problem.radix):
            return None
        reach *= 2
    if limit == shortest:
        return None
    if limit < longest:
        problem.greatest = np.minimum(greatest, limit)
    return _on_levels(problem, range(shortest, limit + 1), limit)


def _on_levels(problem: Problem, levels: range, limit: int) -> Lengths | None:
    """Package-merge where that is exact, and else a dynamic programme."""
    steps = convex_steps(problem, levels, limit)
    if steps or (problem.objective.d >= 0 and not problem.cost):
        lengths = merged_lengths(problem, levels, steps)
        if lengths is None or not problem.is_complete or not spare_room(lengths, 2, limit):
            return lengths
    elif not fits(problem.greatest, problem.radix):
        return None
    return searched_lengths(problem, levels)


def _most(lengths: Lengths) -> int:
    """The maximum, or 0 if empty. For a few hundred values this is much faster than `max`."""
    return lengths.item(lengths.argmax()) if len(lengths) else 0


def _lightest_first(weights: Weights, reverse: bool) -> Lengths:
    """The indices of the positive weights, lightest leaf first. Ties put later symbols first."""
    values = weights.values
    zeros = len(values) - np.count_nonzero(values)
    if reverse:
        return values.argsort(kind="stable")[zeros:][::-1]
    return len(values) - 1 - values[::-1].argsort(kind="stable")[zeros:]


def _beyond_limits(weights: Weights, bounds: LengthBounds, options: Options) -> PrefixCodeError:
    """The error for a symbol whose bounds conflict with the limits on all lengths."""
    shortest, longest = options.lengths[0], options.lengths[-1]
    is_used = weights.values[bounds.places(weights.symbols)] != 0
    first = np.argmax(is_used & ((bounds.least > longest) | (bounds.greatest < shortest)))
    symbol, span = bounds.spans()[first]
    rule = f"the minimum length for all symbols is {shortest}"
    if span[0] > longest:
        is_limit = longest == options.max_length
        rule = (
            f"the length limit is {longest}" if is_limit else f"the list of costs ends at {longest}"
        )
    return PrefixCodeError(
        f"the length bounds of symbol {quoted(symbol)} ask for {span_text(span)}, but {rule}"
    )
