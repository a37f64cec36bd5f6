"""The tree-height problem: minimise max(wᵢ + c·lᵢ)."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Generic, NamedTuple, SupportsFloat, TypeVar, overload

import numpy as np

from .. import _core
from ..errors import PrefixCodeError, quoted
from ..support.arrays import Lengths
from ..support.logarithms import to_float
from ..weights.checked import WeightsLike, exact_ratio, split_symbols
from .merge import merge_lightest
from .options import Ties, is_top_merge
from .ranking import spread

Height = TypeVar("Height")


class TreeHeight(NamedTuple, Generic[Height]):
    """What `tree_height` returns."""

    lengths: Lengths
    height: Height


@overload
def tree_height(
    weights: Mapping[Any, int] | Sequence[int], cost: int = 1, *, ties: Ties = "bottom"
) -> TreeHeight[int]: ...
@overload
def tree_height(
    weights: Mapping[Any, float] | Sequence[float], cost: float = 1, *, ties: Ties = "bottom"
) -> TreeHeight[float]: ...
@overload  # an int, a float or a Fraction, depending on the numbers
def tree_height(
    weights: WeightsLike, cost: SupportsFloat = 1, *, ties: Ties = "bottom"
) -> TreeHeight[Any]: ...
def tree_height(
    weights: WeightsLike, cost: SupportsFloat = 1, *, ties: Ties = "bottom"
) -> TreeHeight[Any]:
    """Find the binary tree that minimises max(wᵢ + cost·lᵢ), where lᵢ is the depth of leaf i.

    For example, if signals arrive at the times `weights` and a two-input gate has the delay `cost`,
    this tree is the circuit that finishes first.

    Args:
        weights: A sequence, or a mapping from symbols, of any real numbers, 0 and negative ones
            too.
        cost: What each level of the tree adds. It must be positive.
        ties: How to break ties between equal weights: "bottom" merges a leaf before a subtree, and
            "top" merges the subtree first.

    Returns:
        A named tuple of `lengths`, the depth of each leaf, and `height`, the maximum.

    >>> lengths, height = tree_height([5, -1, 0, 2.5], cost=2)
    >>> lengths.tolist(), height
    ([1, 3, 3, 2], 7.0)
    """
    top_merge = is_top_merge(ties)
    symbols, given = split_symbols(weights, "weights")
    try:
        step = Fraction(*exact_ratio(cost, None))
    except PrefixCodeError:
        step = Fraction(0)
    if step <= 0:
        raise PrefixCodeError(f"the cost of a level must be a positive number, not {quoted(cost)}")

    types = {given.dtype.type} if isinstance(given, np.ndarray) else set(map(type, given))
    types.add(type(cost))
    is_machine = all(issubclass(kind, _MACHINE_NUMBERS) for kind in types)
    if (
        is_machine
        and len(given) > 1
        and -(2**52) < np.min(given) <= np.max(given) < 2**52 - 64 * step
    ):
        times = np.asarray(given, np.float64)
        order = np.argsort(-times, kind="stable")
        leaves = _core.log_peaks(times[order[::-1]], np.zeros(len(times)), float(step))
        lengths = spread(_core.two_queue(leaves, 2, 2, top_merge), order, len(times))
        height = float((times + float(step) * lengths).max())
        whole = all(issubclass(kind, int | np.integer) for kind in types)
        return TreeHeight(lengths, math.floor(height) if whole else height)

    exact = [Fraction(*exact_ratio(w, symbol)) for symbol, w in zip(symbols, given, strict=True)]
    tree = merge_lightest(exact, lambda pair: pair[1] + step, 2, top_merge)
    root = tree.root + step if len(exact) == 1 else tree.root
    if any(issubclass(kind, float | np.floating) for kind in types):
        return TreeHeight(tree.lengths, to_float(root))
    return TreeHeight(tree.lengths, root.numerator if root.denominator == 1 else root)


_MACHINE_NUMBERS = (int, float, np.integer, np.float32)
