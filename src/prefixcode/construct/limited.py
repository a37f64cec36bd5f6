"""Length-limited codes, for when the unconstrained optimum exceeds the limit."""

import math
from fractions import Fraction

import numpy as np

from .. import _core
from ..objective import Objective, leaf_exponent
from ..support.arrays import Array, Floats
from ..support.logarithms import of_each
from .budget import MAX_EXACT_PACKAGES, as_integers, needs_python, refuse_beyond, refuse_packages
from .exact import exact_algebra
from .leaves import log_leaves, log_weights, make_leaves
from .levels import Forest, Levels
from .ranking import Profile
from .unconstrained import extent_of, unary_profile

_MAX_LEVEL_STATES = 600_000_000  # a few seconds, in symbols² × limit
# Shares below this cannot matter for d < 0, and sums of them would turn subnormal, which is slow.
_LEAST_SHARE_BITS = -900


def limited_profile(leaves: Array, objective: Objective, levels: Levels, forest: Forest) -> Profile:
    """The optimal profile, for d > −1 and weights ordered lightest leaf first."""
    problem, limit = f"a length limit of {levels.lengths[-1]}", forest.limit
    if objective.d < 0:
        most = math.isqrt(_MAX_LEVEL_STATES // max(limit, 16))
        refuse_beyond(len(leaves), most, f"{problem} with d < 0")
        return levels.tightened(_concave_profile(_relative(leaves, objective), objective, forest))
    if needs_python(leaves, objective):
        leaves = as_integers(leaves, lambda cost: MAX_EXACT_PACKAGES // (limit * cost), problem)
    refuse_packages(len(leaves), limit, False, problem)
    prepared = make_leaves(leaves, objective, forest.radix, extent_of(leaves, limit))
    return _core.package_merge(prepared, forest.radix, forest.roots, limit - 1)


def _concave_profile(shares: Floats, objective: Objective, forest: Forest) -> Profile:
    """A dynamic programme for −1 < d < 0, where package-merge is not optimal."""
    growth, fans = _core.power(forest.radix, objective.d), [forest.radix] * (forest.limit - 1)
    return _core.level_search_by_growth(shares, growth, forest.roots, fans)


def profile_with_spare_codeword(
    leaves: Array, objective: Objective, limit: int, top: bool
) -> Profile:
    """The optimal binary tree that leaves one codeword unused, as JPEG requires.

    It adds a weightless leaf, and removes it from the deepest level afterwards.
    """

    def with_spare() -> _core.Leaves:
        if algebra := exact_algebra(objective, 2):
            exact = [algebra.leaf(Fraction(weight)) for weight in [0, *leaves.tolist()]]
            return _core.objects(exact, algebra.add, algebra.grow)
        return log_leaves(leaves, objective, 2, spare=1)

    forest, size = Forest(2, 2, limit), len(leaves) + 1
    if objective.d <= -1:
        profile = unary_profile(size, forest)
    else:
        profile = _core.two_queue(with_spare(), 2, 2, top)
    if len(profile) > limit and objective.d < 0:
        profile = _concave_profile(np.append(0.0, _relative(leaves, objective)), objective, forest)
        profile = Levels(range(1, limit + 1), 2, size).tightened(profile)
    elif len(profile) > limit:
        profile = _core.package_merge(with_spare(), 2, 2, limit - 1)
    profile[-1] -= 1
    return profile


def _relative(leaves: Array, objective: Objective) -> Floats:
    """Leaf weights as shares of the heaviest."""
    logs = log_weights(leaves, leaf_exponent(objective), 2)
    return np.where(logs > _LEAST_SHARE_BITS, of_each(_core.exp2, logs), 0.0)
