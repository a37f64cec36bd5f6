"""Huffman's procedure in Python: exact, and generic over the algebra."""

from bisect import insort
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from ..errors import PrefixCodeError
from ..support.arrays import Lengths
from .options import Ties, is_top_merge

T = TypeVar("T")


class Merge(NamedTuple, Generic[T]):
    """One step. Nodes 0 … n−1 are the leaves in input order, and step j makes node n + j."""

    children: tuple[int, ...]  # lightest first
    weight: T


@dataclass(frozen=True, eq=False)
class MergeTree(Generic[T]):
    """What `huffman_algebra` returns."""

    lengths: Lengths
    root: T
    merges: list[Merge[T]]


def huffman_algebra(
    weights: Mapping[Any, T] | Iterable[T], combine: Callable[[T, T], T], *, ties: Ties = "bottom"
) -> MergeTree[T]:
    """Run Huffman's algorithm with a custom rule for merging two weights.

    It repeatedly replaces the two lightest items by their combination, until one is left. The
    weight of that root is the minimum possible if `combine` is a Huffman algebra in the sense of
    Parker and Knuth.

    Args:
        weights: A sequence, or a mapping from symbols, of anything that `<` orders. Here 0 is a
            weight like any other.
        combine: A function from the lighter and the heavier weight to the weight of their merge.
        ties: How to break ties between equal weights: "bottom" merges a leaf before a subtree, and
            "top" merges the subtree first.

    Returns:
        An object with the `lengths`, the weight of the `root`, and the `merges`, each with its
        `children` and `weight`. Nodes 0 … n−1 are the leaves, and merge j makes node n + j.

    >>> tree = huffman_algebra([8, 4, 3, 2, 2], lambda x, y: x + y)
    >>> tree.lengths.tolist(), tree.root, tree.merges[0]
    ([1, 3, 3, 3, 3], 19, Merge(children=(4, 3), weight=4))
    """
    leaves: list[Any] = list(weights.values() if isinstance(weights, Mapping) else weights)
    if not leaves:
        raise PrefixCodeError("there are no weights")
    if any(isinstance(leaf, float) and leaf != leaf for leaf in leaves):
        raise PrefixCodeError("a weight is NaN, which cannot be sorted")
    return merge_lightest(leaves, lambda pair: combine(*pair), 2, is_top_merge(ties))


def merge_lightest(
    leaves: Sequence[Any], combine: Callable[[list[Any]], Any], radix: int, top_merge: bool
) -> MergeTree[Any]:
    """Huffman's algorithm with two queues. `combine` gets one merge's weights, lightest first.

    `weights[i]` is the weight of node i. `singles` holds the unmerged leaves and `subtrees` the
    unmerged results. Both stay sorted, so the lightest node is at the front of one of them.

    >>> [merge.weight for merge in merge_lightest([4, 3, 2, 2], sum, 2, False).merges]
    [4, 7, 11]
    """
    size, weights = len(leaves), list(leaves)
    try:
        # Later symbols go first among equals, so that they get the longer codewords.
        singles = deque(sorted(range(size - 1, -1, -1), key=weights.__getitem__))
    except TypeError as error:
        raise PrefixCodeError(f"the weights cannot be put in order: {error}") from None
    subtrees: deque[int] = deque()

    def pop_lightest() -> int:
        if not singles or not subtrees:
            return (singles or subtrees).popleft()
        single, subtree = weights[singles[0]], weights[subtrees[0]]
        single_first = single < subtree if top_merge else not subtree < single
        return (singles if single_first else subtrees).popleft()

    merges: list[Merge[Any]] = []
    fan_in = 2 + (size - 2) % (radix - 1)  # as if padded with weightless leaves
    while len(singles) + len(subtrees) > 1:
        children = tuple(pop_lightest() for _ in range(fan_in))
        weight = combine([weights[child] for child in children])
        merges.append(Merge(children, weight))
        weights.append(weight)
        if subtrees and weight < weights[subtrees[-1]]:  # only an unusual `combine` does this
            insort(subtrees, len(weights) - 1, key=weights.__getitem__)
        else:
            subtrees.append(len(weights) - 1)
        fan_in = radix

    depths = [0] * len(weights)
    for node in reversed(range(size, len(weights))):
        for child in merges[node - size].children:
            depths[child] = depths[node] + 1
    return MergeTree(np.maximum(np.array(depths[:size], np.int64), 1), weights[-1], merges)
