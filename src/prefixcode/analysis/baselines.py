"""Classic codes to compare the optimum with: Shannon, Fano and Drmota–Szpankowski."""

import numpy as np

from ..bits.codewords import satisfies_kraft
from ..construct import classic
from ..errors import PrefixCodeError
from ..limits import MAX_WORD_DIGITS
from ..objective import ObjectiveLike, as_objective
from ..support.arrays import Lengths
from ..weights.checked import WeightsLike, as_weights
from .distribution import omega
from .measures import relaxed_lengths


def shannon_lengths(
    weights: WeightsLike, objective: ObjectiveLike = "huffman", *, radix: int = 2
) -> Lengths:
    """The lengths of the Shannon code: the `relaxed_lengths`, rounded up.

    This is a baseline to compare the optimum with. Its redundancy R is within 1 of the lower bound.
    For "huffman" the lengths are ⌈−lg pᵢ⌉, also known as Shannon–Fano lengths.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        objective: What to minimise: an `Objective` or its string form, such as "campbell:0.5".
        radix: The number of digits of an n-ary code, from 2 to 256. Lengths are in these digits.

    Returns:
        The lengths, as an int64 array in the order of `weights`.

    >>> shannon_lengths([8, 4, 3, 2, 2]).tolist()
    [2, 3, 3, 4, 4]
    """
    checked = as_weights(weights)
    real = relaxed_lengths(checked, objective, radix=radix)
    if real.max() > MAX_WORD_DIGITS:
        raise PrefixCodeError(
            f"a codeword would be longer than the limit, {MAX_WORD_DIGITS:,} digits"
        )
    used = checked.values != 0
    lengths: Lengths = np.maximum(np.ceil(real - 1e-9).astype(np.int64), used)
    # These are too close to an integer for floating point to round them up reliably.
    doubtful = np.flatnonzero(used & (np.abs(real - lengths) <= 1e-9))
    if len(doubtful) and omega(as_objective(objective)) == 1:
        exact = checked.as_whole()
        total = sum(exact)
        lengths[doubtful] += [exact[i] * radix ** int(lengths[i]) < total for i in doubtful]
    elif not satisfies_kraft(lengths, radix):
        lengths[doubtful] += 1
    return lengths


def drmota_szpankowski_lengths(weights: WeightsLike) -> Lengths:
    """The lengths of the Drmota–Szpankowski code, a baseline for minimax redundancy.

    It starts from the Shannon code, and shortens the most redundant codewords while Kraft's
    inequality allows. It achieves the minimax redundancy, but may leave the tree incomplete.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.

    Returns:
        The lengths, as an int64 array in the order of `weights`.

    >>> drmota_szpankowski_lengths([8, 4, 3, 2, 2]).tolist()
    [1, 2, 3, 4, 4]
    """
    return np.array(classic.drmota_szpankowski(as_weights(weights).as_whole()), np.int64)


def fano_lengths(weights: WeightsLike) -> Lengths:
    """The lengths of the Fano (Shannon–Fano) code.

    >>> fano_lengths([15, 7, 6, 6, 5]).tolist()
    [2, 2, 2, 3, 3]
    """
    codewords = classic.fano_codewords(as_weights(weights).as_whole())
    return np.array(list(map(len, codewords)), np.int64)
