"""Refusing an exact search that would take more than a few seconds."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ..errors import PrefixCodeError
from ..objective import Objective
from ..support.arrays import Array
from .exact import exact_algebra
from .levels import Levels

# Budgets of a few seconds, in symbols × levels and in states of the search over levels.
MAX_PACKAGES, MAX_EXACT_PACKAGES = 500_000_000, 5_000_000
_MAX_STATES = 600_000_000
# Bytes and DEFLATE's symbols are searched at any depth, which takes 12 million states at most.
_NEVER_REFUSED = 288
PYTHON_SLOWDOWN = 100  # of a state whose arithmetic calls back into Python
_BITS_PER_STEP = 2048  # adding this many bits takes about as long as a call into Python
_MAX_DENOMINATOR_BITS = 2**18  # finding a longer common denominator takes seconds itself


def refuse_beyond(symbols: int, most: int, problem: str) -> None:
    """Raise an error if there are more than `most` symbols, before any slow search starts."""
    if symbols > most:
        raise PrefixCodeError(
            f"the exact search for {problem} handles at most {most:,} symbols, "
            f"and there are {symbols:,}"
        )


def refuse_packages(symbols: int, levels: int, is_slow: bool, problem: str) -> None:
    """`refuse_beyond` for package-merge. `is_slow` means that it runs on Python numbers."""
    refuse_beyond(symbols, (MAX_EXACT_PACKAGES if is_slow else MAX_PACKAGES) // levels, problem)


def is_affordable(levels: Levels, slowdown: int) -> bool:
    """Whether the search over these levels may run, if a state takes `slowdown` steps."""
    return levels.size <= _NEVER_REFUSED or is_within_budget(levels, slowdown)


def is_within_budget(levels: Levels, slowdown: int) -> bool:
    """`is_affordable` without the exemption for small alphabets."""
    return _depth_within_budget(levels, slowdown) == len(levels.lengths) - 1


def _depth_within_budget(levels: Levels, slowdown: int) -> int:
    """How many levels below the first the search can cover within its budget.

    A state is a number of leaves and of open nodes. It counts once for each digit that it descends.
    """
    states, size = 0, levels.size
    for depth, (length, longer) in enumerate(pairwise(levels.lengths)):
        nodes, gap = min(levels.nodes(length), size // 2), longer - length
        # If one node has room for all, the states with equally many leaves sink as one.
        states += size * (nodes + gap - 1 if levels.nodes(gap) == size else nodes * gap)
        if states > _MAX_STATES // slowdown:
            return depth
    return len(levels.lengths) - 1


def out_of_reach(levels: Levels, depth: int, problem: str) -> PrefixCodeError:
    """The error for a search over levels whose budget covers only this depth."""
    if not levels.cut(depth).has_room:
        return PrefixCodeError(
            f"the exact search for {problem} cannot handle {levels.size:,} symbols"
        )
    return PrefixCodeError(
        f"the exact search for {problem} would take too long on {levels.size:,} symbols "
        f"with codewords of up to {levels.lengths[-1]:,} digits; "
        f"a length limit of {levels.lengths[depth]} or less would be fast enough"
    )


def needs_python(values: Array, objective: Objective) -> bool:
    """Whether a search must call back into Python for exact arithmetic, 100 times as slowly."""
    return values.dtype.kind == "O" and exact_algebra(objective, 2) is not None


def as_integers(values: Array, most_symbols: Callable[[int], int], problem: str) -> Array:
    """Scale exact weights to integers, or raise an error if those would be too long to search.

    `most_symbols(cost)` is the search's size limit when one addition costs as much as `cost` calls
    into Python. Fractions would only hide that cost: their sums grow just as long, and each needs a
    greatest common divisor.
    """
    refuse_beyond(len(values), most_symbols(1), problem)
    top = values.max()
    top_bits = top.numerator.bit_length() - top.denominator.bit_length()
    common, denominators = 1, {value.denominator for value in values}
    for denominator in sorted(denominators):
        common = math.lcm(common, denominator)
        bits = top_bits + common.bit_length()
        cost = max(1, -(-bits // _BITS_PER_STEP))
        if len(values) > most_symbols(cost) or common.bit_length() > _MAX_DENOMINATOR_BITS:
            raise PrefixCodeError(
                f"the exact search for {problem} would take too long on {len(values):,} weights "
                f"that need {bits:,} bits or more as whole numbers; round them, or give floats"
            )
    factors = {denominator: common // denominator for denominator in denominators}
    return np.array([value.numerator * factors[value.denominator] for value in values], object)


def without_fractions(values: Array, levels: Levels, problem: str) -> Array:
    """`as_integers` for a search over levels. A short search takes any fractions, as they are."""
    try:
        return as_integers(values, lambda _: len(values), problem)
    except PrefixCodeError:
        if is_within_budget(levels, PYTHON_SLOWDOWN):
            return values
        raise
