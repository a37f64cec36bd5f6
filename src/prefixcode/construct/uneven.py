"""The best tree for an objective, when the lengths that are allowed are not evenly spaced."""

import math

from .. import _core
from ..errors import PrefixCodeError
from ..objective import Objective
from ..support.arrays import Array
from .budget import needs_python, refuse_levels
from .leaves import Extent, log_leaves, make_leaves
from .levels import Levels
from .ranking import Profile

_WIDEST_GAP = 128  # digits; weights that lie further apart have their gap narrowed
_PEAK_BITS = 118  # what the 128-bit heights of minimax hold


def uneven_profile(leaves: Array, objective: Objective, levels: Levels) -> Profile:
    """For weights ordered lightest leaf first."""
    gaps, radix, top = levels.gaps, levels.radix, leaves.max()
    if max(gaps) > _WIDEST_GAP:
        raise PrefixCodeError(f"two allowed lengths in a row may differ by at most {_WIDEST_GAP}")
    if objective == Objective.minimax() and leaves.dtype.kind == "u":
        is_huge = math.log2(top) + sum(gaps) * math.log2(radix) > _PEAK_BITS
        leaves = leaves.astype(object) if is_huge else leaves
    refuse_levels(
        levels, 100 if needs_python(leaves, objective) else 3, "this list of allowed lengths"
    )
    if objective.d in (0, math.inf):
        # A weight counts once for each digit.
        extent = Extent(leaves.min(), top, len(leaves) * sum(gaps), sorted_queues=False)
        prepared = make_leaves(leaves, objective, radix, extent)
    else:
        prepared = log_leaves(leaves, objective, radix)
    roots, fans = levels.nodes(levels.lengths[0]), list(map(levels.nodes, gaps))
    return _core.level_search(prepared, objective.d < -1, roots, fans, gaps)
