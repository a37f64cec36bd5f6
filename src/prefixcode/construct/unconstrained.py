"""The optimal tree with no length limit: Huffman's algorithm, or the unary code for d ≤ −1."""

import numpy as np

from .. import _core
from ..objective import Objective
from ..support.arrays import Array
from .exact import exact_algebra
from .leaves import Extent, make_leaves
from .levels import Forest
from .merge import merge_lightest
from .ranking import Profile

# Real counts repeat a lot. Merging run by run wins once runs are this long on average.
_MEAN_RUN = 8
_FEWEST_FOR_RUNS = 1024


def extent_of(leaves: Array, limit: int = 0) -> Extent:
    """The extent of sorted leaves."""
    first, last = leaves.item(0), leaves.item(-1)
    if first > last:
        first, last = last, first
    return Extent(first, last, len(leaves), limit)


def unconstrained_profile(
    leaves: Array, objective: Objective, forest: Forest, top: bool
) -> Profile:
    """Huffman's procedure on weights ordered lightest leaf first, down to the roots. For d > −1."""
    radix, roots, _ = forest
    if leaves.dtype.kind == "O":
        if roots == radix and (algebra := exact_algebra(objective, radix, top)):
            tree = merge_lightest([algebra.leaf(w) for w in leaves], algebra.combine, radix, top)
            profile: Profile = np.bincount(tree.lengths)[1:].tolist()
            return profile
    elif len(leaves) >= _FEWEST_FOR_RUNS and radix == 2 and objective.d >= 0:
        room = len(leaves) // _MEAN_RUN
        distinct, repeats = np.empty(room, np.uint64), np.empty(room, np.int64)
        runs = _core.find_runs(leaves, distinct, repeats)
        if runs >= 2:
            values = distinct[:runs].view(leaves.dtype)
            prepared = make_leaves(values, objective, radix, extent_of(leaves))
            return _core.two_queue_of_runs(prepared, repeats[:runs], roots, top)
    prepared = make_leaves(leaves, objective, radix, extent_of(leaves))
    return _core.two_queue(prepared, radix, roots, top)


def unary_profile(symbols: int, forest: Forest) -> Profile:
    """The optimum for d ≤ −1: each leaf in turn takes the shortest codeword that leaves room.

    The objective is then convex in the Kraft shares radix^−l, and these shares majorise those
    of every other code within the limit.
    """
    profile: Profile = []
    radix, nodes, limit = forest
    while symbols > nodes:
        levels_left = min(limit - len(profile) - 1, 64)
        # A node that is kept open holds this many more leaves than it would as a leaf itself.
        gain = symbols if levels_left == 64 else radix**levels_left - 1
        kept_open = -((nodes - symbols) // gain)
        profile.append(nodes - kept_open)
        symbols -= nodes - kept_open
        nodes = kept_open * radix
    return [*profile, symbols]
