"""The best tree under a length limit that binds."""

import math
from fractions import Fraction

import numpy as np

from .. import _core
from ..objective import Objective, leaf_exponent
from ..support.arrays import Array, Floats
from .budget import as_integers, needs_python, refuse_beyond
from .exact import exact_algebra
from .leaves import log_leaves, log_weights, make_leaves
from .ranking import Profile
from .unconstrained import extent_of, unary_profile

# Budgets of a few seconds. The first two count symbols × limit, the last symbols² × limit.
_MAX_PACKAGES = 500_000_000
_MAX_EXACT_PACKAGES = 5_000_000
_MAX_LEVEL_STATES = 600_000_000
# Shares below this cannot matter for d < 0, and sums of them would turn subnormal, which is slow.
_LEAST_SHARE_BITS = -900


def limited_profile(leaves: Array, objective: Objective, radix: int, limit: int) -> Profile:
    """For weights ordered lightest leaf first, and d > −1."""
    if objective.d < 0:
        most = math.isqrt(_MAX_LEVEL_STATES // max(limit, 16))
        refuse_beyond(len(leaves), most, f"a length limit of {limit} with d < 0")
        return _core.level_search(_relative(leaves, objective), radix**objective.d, radix, limit)
    problem = f"a length limit of {limit}"
    if needs_python(leaves, objective):
        leaves = as_integers(leaves, lambda cost: _MAX_EXACT_PACKAGES // (limit * cost), problem)
    refuse_beyond(len(leaves), _MAX_PACKAGES // limit, problem)
    prepared = make_leaves(leaves, objective, radix, extent_of(leaves, limit))
    return _core.package_merge(prepared, radix, limit)


def profile_with_spare_word(leaves: Array, objective: Objective, limit: int, top: bool) -> Profile:
    """The best binary tree that leaves a word unused: one more leaf, which weighs nothing."""

    def with_spare() -> _core.Leaves:
        if algebra := exact_algebra(objective, 2):
            exact = [algebra.leaf(Fraction(weight)) for weight in [0, *leaves.tolist()]]
            return _core.objects(exact, algebra.add, algebra.grow)
        return log_leaves(leaves, objective, 2, spare=1)

    if objective.d <= -1:
        profile = unary_profile(len(leaves) + 1, 2, limit)
    else:
        profile = _core.two_queue(with_spare(), 2, top)
    if len(profile) > limit and objective.d < 0:
        weights = np.append(0.0, _relative(leaves, objective))
        profile = _core.level_search(weights, 2**objective.d, 2, limit)
    elif len(profile) > limit:
        profile = _core.package_merge(with_spare(), 2, limit)
    profile[-1] -= 1
    return profile


def _relative(leaves: Array, objective: Objective) -> Floats:
    """Leaf weights as shares of the heaviest."""
    logs = log_weights(leaves, leaf_exponent(objective), 2)
    return np.exp2(logs, out=np.zeros_like(logs), where=logs > _LEAST_SHARE_BITS)
