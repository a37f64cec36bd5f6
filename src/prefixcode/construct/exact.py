"""The algebras of the two rational objectives, on exact Python numbers."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple

from ..objective import Objective


class Algebra(NamedTuple):
    """How nodes are weighed. A merge joins subtrees (`add`) and lowers them a level (`grow`)."""

    leaf: Callable[[Any], Any]
    add: Callable[[Any, Any], Any]
    grow: Callable[[Any], Any]

    def combine(self, children: list[Any]) -> Any:
        """The weight of the parent."""
        return self.grow(reduce(self.add, children))


class Peak(NamedTuple):
    """The paper's pair (w′, w″): a subtree's largest redundancy, and the weight that reaches it."""

    height: Any
    mass: Any


def add_peaks(first: Peak, second: Peak) -> Peak:
    """Keep the higher peak. If the two are equally high, add their masses."""
    if first.height == second.height:
        return Peak(first.height, first.mass + second.mass)
    return max(first, second)


def _same(weight: Any) -> Any:
    return weight


SUMS = Algebra(_same, operator.add, _same)


def peak_algebra(radix: int) -> Algebra:
    """The paper's pairs, with the leaves of b = 0."""
    return Algebra(
        lambda weight: Peak(weight, weight),
        add_peaks,
        lambda peak: Peak(radix * peak.height, peak.mass),
    )


def exact_algebra(objective: Objective, radix: int, top_merge: bool = False) -> Algebra | None:
    """The algebra of Huffman or of minimax at b = 0. None for the irrational objectives."""
    if objective.d == 0:
        return SUMS
    if objective.d != math.inf or objective.b != 0:
        return None
    if top_merge:  # on a tie the subtree goes first whatever its mass, so w′ is enough
        return Algebra(_same, max, lambda height: radix * height)
    return peak_algebra(radix)
