"""The classic constructions of Shannon, Fano and Drmota–Szpankowski, which may be suboptimal.

They take integers proportional to the weights, so that a probability such as 0.25 is exact.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from typing import Literal, TypeAlias, get_args

import numpy as np

from ..errors import PrefixCodeError
from ..support.arrays import Lengths
from ..weights.checked import Weights
from .options import Options

Classic: TypeAlias = Literal["shannon", "fano", "drmota-szpankowski"]
CLASSICS: tuple[Classic, ...] = get_args(Classic)


def classic_named(objective: object) -> Classic | None:
    """The classic construction that an `objective` argument names, or None."""
    name = objective.strip().lower() if isinstance(objective, str) else None
    return next((classic for classic in CLASSICS if classic == name), None)


def check_options(name: Classic, options: Options) -> None:
    """Reject the options that a classic construction cannot honour."""
    if options.is_constrained or options.checked_cost or options.digit_costs:
        raise PrefixCodeError(f"{name} is a fixed construction, so it takes no constraint or cost")
    if name != "shannon" and options.radix != 2:
        raise PrefixCodeError(
            f"{name} supports only binary codes, but the radix is {options.radix}"
        )


def classic_lengths(weights: Weights, name: Classic, options: Options) -> Lengths:
    """The codeword lengths of a classic construction."""
    check_options(name, options)
    whole = weights.as_whole()
    if name == "fano":
        return np.array(list(map(len, fano_codewords(whole))), np.int64)
    lengths = shannon(whole, options.radix) if name == "shannon" else drmota_szpankowski(whole)
    return np.array(lengths, np.int64)


def heaviest_first(weights: Sequence[int]) -> list[int]:
    """The positions of the weights above 0. Equal ones stay in order."""
    return sorted((i for i, w in enumerate(weights) if w), key=weights.__getitem__, reverse=True)


def shannon(weights: Sequence[int], radix: int = 2) -> list[int]:
    """The lengths ⌈−log pᵢ⌉, and at least 1."""
    total, lengths = sum(weights), [0] * len(weights)
    length, power = 1, radix
    for i in heaviest_first(weights):
        while weights[i] * power < total:
            length, power = length + 1, power * radix
        lengths[i] = length
    return lengths


def shannon_codewords(weights: Sequence[int], radix: int) -> list[bytes]:
    """Shannon's codewords: the leading digits of each symbol's cumulative probability."""
    total, lengths, codewords = sum(weights), shannon(weights, radix), [b""] * len(weights)
    before = 0
    for i in heaviest_first(weights):
        digits, rest = bytearray(), before
        for _ in range(lengths[i]):
            digit, rest = divmod(rest * radix, total)
            digits.append(digit)
        codewords[i] = bytes(digits)
        before += weights[i]
    return codewords


def drmota_szpankowski(weights: Sequence[int]) -> list[int]:
    """Shannon's lengths, with the most redundant shortened while Kraft's inequality allows."""
    total, lengths = sum(weights), shannon(weights)
    deepest = max(lengths)
    spare = (1 << deepest) - sum(1 << deepest - length for length in lengths if length)
    heights = [weight << length for weight, length in zip(weights, lengths, strict=True)]
    for i in heaviest_first(heights):
        spare -= 1 << deepest - lengths[i]
        if spare < 0 or heights[i] <= total or lengths[i] == 1:
            break
        lengths[i] -= 1
    return lengths


def fano_codewords(weights: Sequence[int]) -> list[bytes]:
    """Sort the weights, cut them into the two most equal parts, and cut those again.

    The heavy side gets the digit 0. Of two equally good cuts, the one with fewer symbols on that
    side is taken.

    >>> [list(codeword) for codeword in fano_codewords([4, 2, 1, 1])]
    [[0], [1, 0], [1, 1, 0], [1, 1, 1]]
    """
    order = heaviest_first(weights)
    sums = [0, *accumulate(weights[i] for i in order)]
    codewords, parts = [b""] * len(weights), [(0, len(order), b"")]
    while parts:
        start, stop, prefix = parts.pop()
        if stop - start == 1:
            codewords[order[start]] = prefix or b"\0"
            continue
        ends = sums[start] + sums[stop]  # twice the middle
        cut = bisect_left(sums, ends, start + 1, stop - 1, key=lambda total: 2 * total)
        cut -= cut > start + 1 and sums[cut - 1] + sums[cut] >= ends
        parts += [(start, cut, prefix + b"\0"), (cut, stop, prefix + b"\1")]
    return codewords
