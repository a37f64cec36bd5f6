"""Exhaustive search over trees with unequal digit costs. It shares no code with the package."""

import itertools
from functools import cache

import mpmath


@cache
def base(costs):
    """D, for which the D^−cost sum to 1."""
    return mpmath.findroot(
        lambda x: sum(x**-c for c in costs) - 1, (1, 257), "bisect", verify=False
    )


@cache
def trees(size, costs):
    """The leaves' costs, rising, of every tree in which each fork uses its cheapest digits."""
    if size == 1:
        return {(0,)}
    found = set()
    for used in range(2, min(size, len(costs)) + 1):
        for cuts in itertools.combinations(range(1, size), used - 1):
            parts = [trees(b - a, costs) for a, b in itertools.pairwise((0, *cuts, size))]
            for subtrees in itertools.product(*parts):
                pairs = zip(sorted(costs), subtrees, strict=False)
                found.add(tuple(sorted(c + leaf for c, tree in pairs for leaf in tree)))
    return found
