"""The optimal tree when the allowed lengths are not evenly spaced."""

import math

import numpy as np

from .. import _core
from ..errors import PrefixCodeError
from ..objective import Objective, alpha
from ..support.arrays import Array
from ..support.logarithms import log_ratios
from .budget import PYTHON_SLOWDOWN, needs_python, without_fractions
from .deepening import deepened_profile
from .leaves import Extent, log_leaves, make_leaves
from .levels import Levels
from .ranking import Profile

_PROBLEM = "this list of allowed lengths"
_WIDEST_GAP = 128  # digits; weights that lie further apart may have their gap narrowed
_PEAK_BITS = 118  # what the 128-bit heights of minimax hold
_SLOWDOWN = 3  # of a state in an algebra, over one in plain sums


def uneven_profile(leaves: Array, objective: Objective, levels: Levels) -> Profile:
    """The optimal profile, for weights ordered lightest leaf first."""
    radix, roots, gaps = levels.radix, levels.nodes(levels.lengths[0]), levels.gaps
    if needs_python(leaves, objective):
        leaves = without_fractions(leaves, levels, _PROBLEM)
    has_exact_peaks = objective == Objective.minimax() and leaves.dtype.kind != "f"
    if has_exact_peaks:
        # Past a gap this wide, the lightest leaf is higher than any before it. More adds nothing.
        decisive = int(leaves[-1] // leaves[0]).bit_length()
        gaps = [min(gap, decisive) for gap in gaps]

    def typed(depth: int) -> Array:
        """The weights, as Python's integers if their heights may outgrow those of the core."""
        if not has_exact_peaks or leaves.dtype.kind == "O":
            return leaves
        bits = math.log2(leaves[-1]) + sum(gaps[:depth]) * math.log2(radix)
        return leaves.astype(object) if bits > _PEAK_BITS else leaves

    def search(fans: list[int]) -> Profile:
        depth = len(fans)
        if max(gaps[:depth]) > _WIDEST_GAP:
            _refuse_far_apart(leaves, objective, radix)
        prepared = _prepared(typed(depth), objective, radix, sum(gaps[:depth]))
        # A huge d is rounded to suit all the gaps, so each search is given them all.
        unreached = [levels.size] * (len(gaps) - depth)
        return _core.level_search(prepared, objective.d < -1, roots, fans + unreached, gaps)

    def slowdown(depth: int) -> int:
        return PYTHON_SLOWDOWN if needs_python(typed(depth), objective) else _SLOWDOWN

    return deepened_profile(levels, search, slowdown, _PROBLEM)


def _prepared(leaves: Array, objective: Objective, radix: int, digits: int) -> _core.Leaves:
    """Leaves that may sink by this many digits."""
    if objective.d not in (0, math.inf):
        return log_leaves(leaves, objective, radix)
    # A weight counts once for each digit.
    extent = Extent(leaves.min(), leaves.max(), len(leaves) * digits, sorted_queues=False)
    return make_leaves(leaves, objective, radix, extent)


def _refuse_far_apart(leaves: Array, objective: Objective, radix: int) -> None:
    """Reject weights whose huge gaps `log_weights` would narrow.

    Narrowing is wrong if the gap between two allowed lengths is also huge.
    """
    if leaves.dtype.kind != "f" and (objective.d == 0 or objective == Objective.minimax()):
        return
    widest = float(np.abs(np.diff(log_ratios(leaves))).max()) / _core.log(radix)
    # 1 + α bounds the exponent of a weight, in levels, at every d.
    if widest > 0 and widest * (1 + alpha(objective.b)) > _WIDEST_GAP:
        raise PrefixCodeError(
            f"two allowed lengths in a row may differ by at most {_WIDEST_GAP} "
            "when the weights lie this far apart, or b is this near to -1"
        )
