"""Picking the algorithm that is exact for an objective and its constraints."""

import numpy as np

from ..objective import Objective, ObjectiveLike, as_objective, leaf_exponent
from ..support.arrays import Array, Lengths
from ..weights.checked import Weights, WeightsLike, as_weights
from .alphabetic import alphabetic_lengths
from .limited import limited_profile
from .options import Options, Ties, as_options
from .ranking import Profile, assign_lengths, sorted_positive
from .unconstrained import unary_profile, unconstrained_profile


def code_lengths(
    weights: WeightsLike,
    objective: ObjectiveLike = "huffman",
    *,
    ties: Ties = "bottom",
    max_length: int | None = None,
    radix: int = 2,
    alphabetic: bool = False,
) -> Lengths:
    """The codeword lengths of the optimal code, as an int64 array in the order of `weights`.

    Args:
        weights: A mapping from symbols, a sequence, an array or a pandas Series. They need not
            sum to 1. A weight of 0 gets the length 0, and a lone symbol the length 1.
        objective: An `Objective` or its text, such as "campbell:0.5".
        ties: On equal weights, "bottom" merges a leaf before a subtree, and "top" the subtree
            first. Both are optimal. For "huffman" with no binding limit and no order, "bottom"
            has the least variance of all optimal codes; for other objectives it may not.
        max_length: No word may be longer.
        radix: The number of digits, from 2 to 256.
        alphabetic: The words must sort as the symbols stand.

    >>> code_lengths([36, 30, 20, 14]).tolist()
    [1, 2, 3, 3]
    >>> code_lengths([36, 30, 20, 14], "campbell:0.5").tolist()
    [2, 2, 2, 2]
    """
    options = as_options(ties, max_length, radix, alphabetic)
    return optimal_lengths(as_weights(weights), as_objective(objective), options)


def optimal_lengths(weights: Weights, objective: Objective, options: Options) -> Lengths:
    """`code_lengths` on checked arguments."""
    if options.alphabetic:
        used = weights.values != 0
        lengths: Lengths = used.astype(np.int64)
        values = weights.values[used]
        options.check_room(len(values))
        if len(values) > 2:
            lengths[used] = alphabetic_lengths(values, objective, options.max_length)
        return lengths
    rising = sorted_positive(weights)
    profile = optimal_profile(rising, objective, options)
    return assign_lengths(weights, rising, profile, is_reversed(objective))


def is_reversed(objective: Objective) -> bool:
    """Whether 1 + b + d < 0, where the likeliest symbol gets the longest word."""
    return objective.d < 0 and leaf_exponent(objective) < 0


def optimal_profile(rising: Array, objective: Objective, options: Options) -> Profile:
    """The optimal tree for positive weights in rising order."""
    size, radix, limit = len(rising), options.radix, options.max_length
    if limit is not None:
        options.check_room(size)
    if size <= radix:
        return [size]
    if objective.d <= -1:
        return unary_profile(size, radix, limit)
    leaves = rising[::-1] if is_reversed(objective) else rising
    profile = unconstrained_profile(leaves, objective, radix, options.ties == "top")
    if limit is None or len(profile) <= limit:
        return profile
    return limited_profile(leaves, objective, radix, limit)
