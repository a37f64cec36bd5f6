"""Minimising the total cost with unequal digit costs: best-first (A*) search over frontiers.

The C++ core gives a lower bound on the cost of the rest of a tree, from a linear-programming
relaxation in which node counts may be fractions. Its solution also says where to branch. The cost
so far is an integer, so no rounding error accumulates along a path.

A branch either splits more nodes of the frontier's first level or turns more of them into leaves,
so both sides are frontiers again. That alone is slow if the leaves do not fill the last split: with
three digits, 10 leaves take 4½ splits, and fixing one level only moves the half to another. So the
search first branches on the total number of splits, by setting a *quota*.

Quotas can also accumulate and slow down every bound, especially for a few dozen symbols with
fine-grained costs. Neither strategy is always faster, so a long search is interleaved with one that
sets no quotas.
"""

import heapq
import math
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from itertools import count
from typing import NamedTuple, Optional, Protocol

from ... import _core
from .costs import DigitCosts
from .frontier import Frontier, Quota, Quotas, Splits

# The budget, in entries of the core's simplex tableau: about ten seconds. The search without
# quotas gets another 50%.
MAX_STEPS = 10**10
_HEAD_START = 10**8  # of the search with quotas, which is enough for most problems
_STEPS_OF_A_BRANCH = 50_000
# While the last split lies further down, it matters far less than the first level does.
_QUOTA_BITS = 12
_NOISE = 1e-4  # in a count of splits
_NOISE_BITS = 36  # below a bound


class Ledger(Protocol):
    """The objective, in whole units."""

    def sinking(self, left: int, start: int, end: int) -> int:
        """The cost of moving the `left` lightest symbols down from level `start` to `end`."""

    def estimate(
        self, at: Frontier, quotas: Quotas, start: _core.Prices
    ) -> tuple[int, _core.Prices]:
        """A lower bound on the remaining cost, and the dual prices that prove it."""


class _Path(NamedTuple):
    """The splits so far, last first."""

    level: int
    splits: int
    before: Optional["_Path"]


class _Branch(NamedTuple):
    """A heap entry. It sorts by lowest total, then deepest, then oldest."""

    total: int
    height: int
    number: int
    spent: int
    at: Frontier
    quotas: Quotas
    prices: _core.Prices
    path: _Path


class _Choice(NamedTuple):
    splits: int
    at: Frontier
    quotas: Quotas


def best_splits(ledger: Ledger, size: int, costs: DigitCosts) -> Splits | None:
    """The optimal tree, or None if the budget runs out."""
    rising = sorted(costs.levels)
    searches = [_search(ledger, size, rising, reach) for reach in (_QUOTA_BITS / costs.bits, None)]
    steps = [0, 0]
    while steps[0] < MAX_STEPS:
        turn = steps[0] > 2 * steps[1] + _HEAD_START
        try:
            steps[turn] = next(searches[turn])
        except StopIteration as end:
            splits: Splits = end.value
            return splits
    return None


def _search(
    ledger: Ledger, size: int, rising: Sequence[int], reach: float | None
) -> Generator[int, None, Splits]:
    """A* as a generator, which yields its step count so far and returns the optimal tree.

    It sets quotas up to `reach` levels down, or none if `reach` is None. The heap is ordered by
    `total`, the cost `spent` so far plus a lower bound on the rest, so the first finished tree that
    is popped is optimal. `least_spent` prunes costlier paths to the same frontier and quotas.
    """
    at, numbers = Frontier.below_root(size, rising), count(1)
    total, prices = ledger.estimate(at, (), _core.Prices())
    heap = [_Branch(total, 0, 0, 0, at, (), prices, _Path(0, 1, None))]
    least_spent: dict[tuple[Frontier, Quotas], int] = {(at, ()): 0}
    steps = prices.steps
    while True:
        yield steps
        branch = heapq.heappop(heap)
        if not branch.at.left:
            return _splits_of(branch.path)
        if branch.spent > least_spent[branch.at, branch.quotas]:
            continue
        by_quota = _new_quotas(branch, reach) if reach else []
        for splits, at, quotas in by_quota or _first_level(branch, rising):
            spent, rest, prices = branch.spent, 0, branch.prices
            if at.left:
                spent += ledger.sinking(at.left, branch.at.level, at.level)
            if spent >= least_spent.get((at, quotas), math.inf):
                continue
            least_spent[at, quotas] = spent
            if at.left:
                rest, prices = ledger.estimate(at, quotas, prices)
            steps += prices.steps + _STEPS_OF_A_BRANCH
            path = _Path(branch.at.level, splits, branch.path) if splits else branch.path
            # A bound may be too low, so a rise that could be noise need not end a dive.
            is_higher = spent + rest - (rest >> _NOISE_BITS) > branch.total
            total = spent + rest if is_higher else branch.total
            order = total, branch.height - 1, next(numbers)
            heapq.heappush(heap, _Branch(*order, spent, at, quotas, prices, path))


def _new_quotas(branch: _Branch, reach: float) -> list[_Choice]:
    """If the relaxation's total of splits is fractional, branch on rounding it up or down."""
    splits = branch.prices.splits
    total = math.fsum(splits)
    if len(splits) > reach or not _NOISE < total % 1 < 1 - _NOISE:
        return []
    last = branch.at.level + max((k for k, n in enumerate(splits) if n > _NOISE), default=0)
    new = Quota(last, 1, math.ceil(total)), Quota(last, -1, math.floor(total))
    if any(quota in branch.quotas for quota in new):  # the core's simplex stopped short
        return []
    return [
        _Choice(0, branch.at, (*(old for old in branch.quotas if old[:2] != quota[:2]), quota))
        for quota in new
    ]


def _first_level(branch: _Branch, costs: Sequence[int]) -> Iterator[_Choice]:
    """Branch on the first level: at least `pivot` splits, or fewer. The likelier side is first."""
    at, wish = branch.at, branch.prices.splits[0]
    most = at.most_splits(costs)
    pivot = max(1, min(math.ceil(wish - _NOISE), most))
    sides = [(0, at.place(at.nodes[0] - pivot + 1).settled())]
    if most:
        sides.insert(wish < pivot - 0.5, (pivot, at.split(pivot, costs).settled()))
    for splits, after in sides:
        quotas = _quotas_left(branch.quotas, splits, after.level)
        if not after.left or (after.nodes and quotas is not None):
            yield _Choice(splits, after, quotas or ())


def _quotas_left(quotas: Quotas, splits: int, level: int) -> Quotas | None:
    """After some splits, on reaching a level. None if a quota can no longer be kept."""
    left = []
    for last, sign, due in quotas:
        is_broken = (splits < due and last < level) if sign > 0 else splits > due
        if is_broken:
            return None
        if last >= level:
            left.append(Quota(last, sign, max(due - splits, 0)))
    return tuple(left)


def _splits_of(path: _Path | None) -> Splits:
    splits: Splits = Counter()
    while path:
        splits[path.level] += path.splits
        path = path.before
    return splits
