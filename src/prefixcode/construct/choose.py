"""Picking the algorithm that is exact for an objective and its constraints."""

from collections.abc import Iterable

import numpy as np

from ..errors import PrefixCodeError
from ..objective import Objective, ObjectiveLike, as_objective, leaf_exponent
from ..support.arrays import Array, Lengths
from ..weights.checked import Weights, WeightsLike, as_weights
from .alphabetic import alphabetic_lengths
from .bounded import bounded_lengths
from .classic import classic_lengths, classic_named
from .cost import CostLike
from .costed import costed_profile
from .length_bounds import LengthBoundsLike
from .levels import Levels
from .limited import limited_profile
from .options import Options, Ties, as_options
from .ranking import Profile, assign_lengths, sorted_positive
from .small import small_lengths
from .unconstrained import unary_profile, unconstrained_profile
from .uneven import uneven_profile


def code_lengths(
    weights: WeightsLike,
    objective: ObjectiveLike = "huffman",
    *,
    ties: Ties = "bottom",
    max_length: int | None = None,
    radix: int = 2,
    alphabetic: bool = False,
    min_length: int | None = None,
    allowed_lengths: Iterable[int] | None = None,
    cost: CostLike | None = None,
    length_bounds: LengthBoundsLike | None = None,
) -> Lengths:
    """The codeword lengths of the optimal code: `build` without constructing the codewords.

    Args:
        weights: A mapping from symbols, a sequence, an array or a pandas Series. They need not sum
            to 1. A zero-weight symbol gets length 0. If there is only one symbol, it gets length 1.
        objective: An `Objective` or its string form, such as "campbell:0.5". As in `build`, it may
            also be "shannon", "fano" or "drmota-szpankowski".
        ties: How to break ties between equal weights: "bottom" merges a leaf before a subtree, and
            "top" merges the subtree first. Both are optimal. For "huffman" with no binding length
            limit and no alphabetic order, "bottom" has the minimum variance of all optimal codes;
            for other objectives it may not.
        max_length: The maximum codeword length, for a length-limited code.
        radix: The number of digits of an n-ary code, from 2 to 256.
        alphabetic: Build an alphabetic (order-preserving) code, whose codewords sort in the order
            of the symbols.
        min_length: The minimum codeword length.
        allowed_lengths: Every codeword must have one of these lengths.
        cost: A non-decreasing function of the codeword length, whose mean is minimised instead of
            an objective. A list gives the costs of lengths 1, 2, … and also limits the length to
            the size of the list.
        length_bounds: Per-symbol (minimum, maximum) codeword lengths, where None means no bound:
            `{"EOB": (None, 12), 0: (2, 2)}`. A zero-weight symbol still gets no codeword. Cannot be
            combined with `alphabetic` or `allowed_lengths`.

    Returns:
        The lengths, as an int64 array in the order of `weights`.

    Raises:
        PrefixCodeError: A weight is negative or not a number, no code satisfies the constraints, or
            the exact search would take too long.

    >>> code_lengths([36, 30, 20, 14]).tolist()
    [1, 2, 3, 3]
    >>> code_lengths([36, 30, 20, 14], "campbell:0.5").tolist()
    [2, 2, 2, 2]
    >>> code_lengths([8, 4, 2, 1, 1], cost=[1, 2, 3, 9]).tolist()
    [1, 3, 3, 3, 3]
    >>> code_lengths([8, 4, 2, 1, 1], length_bounds={4: (None, 2)}).tolist()
    [1, 3, 4, 4, 2]
    """
    is_unlimited = max_length is None and min_length is None and allowed_lengths is None
    is_plain = cost is None and length_bounds is None and not alphabetic
    is_usual = is_unlimited and is_plain and ties == "bottom"
    if is_usual and type(radix) is int and radix == 2 and type(weights) is np.ndarray:
        lengths = small_lengths(weights, objective)
        if lengths is not None:
            return lengths
    options = as_options(
        ties, max_length, radix, alphabetic, min_length, allowed_lengths, cost, length_bounds
    )
    if rule := classic_named(objective):
        return classic_lengths(as_weights(weights), rule, options)
    return optimal_lengths(as_weights(weights), as_objective(objective), options)


def optimal_lengths(weights: Weights, objective: Objective, options: Options) -> Lengths:
    """`code_lengths` on checked arguments."""
    if options.checked_cost and objective.d != 0:
        raise PrefixCodeError(f"a cost replaces the objective, so leave out {objective}")
    if options.alphabetic:
        used = weights.values != 0
        lengths: Lengths = used.astype(np.int64)
        values = weights.values[used]
        options.check_room(len(values))
        if len(values) > 2:
            lengths[used] = alphabetic_lengths(values, objective, options.max_length)
        return lengths
    if options.checked_bounds:
        usual = _first_try(weights, objective, options)
        return bounded_lengths(weights, objective, options, usual, is_reversed(objective))
    return _ranked_lengths(weights, objective, options)


def _ranked_lengths(weights: Weights, objective: Objective, options: Options) -> Lengths:
    """The lengths when there are no per-symbol constraints, so a heavier leaf is never deeper."""
    rising = sorted_positive(weights)
    profile = optimal_profile(rising, objective, options)
    return assign_lengths(weights, rising, profile, is_reversed(objective))


def _first_try(weights: Weights, objective: Objective, options: Options) -> Lengths:
    """Lengths that ignore the per-symbol bounds, but may happen to satisfy them."""
    if options.checked_cost or objective.d < 0:
        return _ranked_lengths(weights, objective, options)
    # Ignore the length limit too. It needs package-merge, which can enforce the bounds as well.
    options.check_room(int(np.count_nonzero(weights.values)))
    ties, radix, least = options.ties, options.radix, options.min_length
    return code_lengths(weights.values, objective, ties=ties, radix=radix, min_length=least)


def is_reversed(objective: Objective) -> bool:
    """Whether 1 + b + d < 0, where the likeliest symbol gets the longest codeword."""
    return objective.d < 0 and leaf_exponent(objective) < 0


def optimal_profile(rising: Array, objective: Objective, options: Options) -> Profile:
    """The optimal tree for positive weights in rising order."""
    levels = Levels.of(options, len(rising))
    if options.checked_cost:  # checked even where there is no choice to make
        options.checked_cost.at(options.lengths[:2])
    if levels.nodes(levels.lengths[0]) == levels.size:
        return levels.by_length([levels.size])
    if options.checked_cost:
        return levels.by_length(
            levels.tightened(costed_profile(rising, levels, options.checked_cost))
        )
    leaves = rising[::-1] if is_reversed(objective) else rising
    if not (forest := levels.as_forest()):
        return levels.by_length(levels.tightened(uneven_profile(leaves, objective, levels)))
    if objective.d <= -1:
        return levels.by_length(unary_profile(levels.size, forest))
    profile = unconstrained_profile(leaves, objective, forest, options.ties == "top")
    if len(profile) > forest.limit:
        profile = limited_profile(leaves, objective, levels, forest)
    return levels.by_length(profile)
