"""Minimax with unequal digit costs: the smallest R such that each cost is at most its ideal + R.

A symbol's *deadline* is the deepest level that a given R allows it.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from ...support.arrays import Floats, Lengths
from .frontier import Frontier, Splits

_GRID = 2**34  # of a level. Rounding to it turns the ties that rounding errors hid back into ties.


def tightest_deadlines(ideals: Floats, costs: Sequence[int]) -> Lengths:
    """The deepest level that each symbol may have. `ideals` rise from 0, heaviest symbol first.

    As R falls, one deadline after another moves up a level, in the order of the ideals' fractional
    parts. Among ties the heaviest goes first, so that little probability is left at the peak.
    """
    size = len(ideals)
    whole, fraction = np.divmod(np.round(ideals * _GRID), _GRID)
    order = np.argsort(fraction, kind="stable")
    turn = np.argsort(order)

    loose = costs[-1] * size.bit_length()  # a balanced tree is no deeper

    def after(moves: int) -> Lengths:
        deadlines: Lengths = whole.astype(np.int64) + loose - (moves - turn + size - 1) // size
        return deadlines

    moves = _most_that_fit(size * (loose + 1), after, costs)
    deadlines, stuck = after(moves), order[moves % size]
    # R is now settled. If D is a root of a whole number, lighter symbols may tie with the one that
    # is stuck, and may still leave the peak.
    tied = np.flatnonzero((fraction == fraction[stuck]) & (whole > whole[stuck]))
    for group in np.split(tied, np.flatnonzero(np.diff(whole[tied])) + 1):
        raised = partial(_raised, deadlines, group)
        deadlines = raised(_most_that_fit(len(group), raised, costs))
    return deadlines


def _raised(deadlines: Lengths, symbols: Lengths, count: int) -> Lengths:
    tighter = deadlines.copy()
    tighter[symbols[:count]] -= 1
    return tighter


def _most_that_fit(most: int, after: Callable[[int], Lengths], costs: Sequence[int]) -> int:
    """The most moves, each of which tightens a deadline, that some tree can still meet."""

    def is_too_many(moves: int) -> bool:
        deadlines = after(moves)
        return not _can_meet(Frontier.below_root(len(deadlines), costs), _Due(deadlines), costs)

    return bisect_left(range(1, most + 1), True, key=is_too_many)


def splits_within(deadlines: Lengths, costs: Sequence[int]) -> Splits:
    """A tree that meets the deadlines. It spends what slack they leave on the heaviest symbols."""
    due, splits = _Due(deadlines), Counter({0: 1})
    at = Frontier.below_root(len(deadlines), costs)

    def after(count: int) -> Frontier:
        return at.split(count, costs).place(at.nodes[0] - count).settled()

    while at.left:
        most = at.nodes[0] - due.leaves_needed(at, costs)
        count = bisect_left(range(most), True, key=lambda n: _can_meet(after(n), due, costs))
        splits[at.level] = count
        at = after(count)
    return splits


class _Due:
    """The symbols' deadlines. The earliest are met first."""

    def __init__(self, deadlines: Lengths) -> None:
        self.latest_first: list[int] = np.sort(-deadlines).tolist()  # negated

    def by(self, level: int, left: int) -> int:
        """How many of the last `left` symbols must lie on this level or above."""
        return left - bisect_left(self.latest_first, -level, hi=left)

    def leaves_needed(self, at: Frontier, costs: Sequence[int]) -> int:
        """On the first level, for the symbols that are due before any child of it is there."""
        later = accumulate([0, *at.nodes[1 : costs[0]], *[0] * (costs[0] - len(at.nodes))])
        return max(self.by(at.level + k, at.left) - nodes for k, nodes in enumerate(later))


def _can_meet(at: Frontier, due: _Due, costs: Sequence[int]) -> bool:
    """Whether some tree meets the deadlines. Greedy: split every node not needed as a leaf."""
    while at.left:
        if not at.nodes or due.by(at.level - 1, at.left):
            return False
        if at.nodes[0] >= at.left:
            return True
        if (needed := due.leaves_needed(at, costs)) > at.nodes[0]:
            return False
        at = at.split(at.nodes[0] - needed, costs).place(needed).settled()
    return True
