"""Sorting weights, and assigning a profile's lengths back to the symbols."""

from typing import TypeAlias

import numpy as np

from .. import _core
from ..support.arrays import Array, Lengths
from ..weights.checked import Weights

# profile[l] leaves have the length l + 1, and a heavier leaf never has a longer codeword.
Profile: TypeAlias = list[int]


def sorted_positive(weights: Weights) -> Array:
    """The weights above 0 in rising order. Sorted input is not copied."""
    values = weights.values
    if weights.rising:
        rising = values
    elif weights.falling:
        rising = values[::-1]
    else:
        rising = values.copy()
        rising.sort()
    return rising if rising.item(0) else rising[len(rising) - np.count_nonzero(rising) :]


def assign_lengths(weights: Weights, rising: Array, profile: Profile, reverse: bool) -> Lengths:
    """Each symbol's length. With `reverse`, the unlikely symbols are the heavy leaves."""
    values = weights.values
    if values.dtype.kind == "O":
        used = np.flatnonzero(values)
        order = used[np.argsort(values[used] if reverse else -values[used], kind="stable")]
        return spread(profile, order, len(values))

    lengths = np.empty(len(values), np.int64)
    if not (weights.rising or weights.falling):
        _core.look_up_lengths(values, rising[::-1] if reverse else rising, profile, lengths)
        return lengths
    zeros = len(values) - len(rising)
    used_part = slice(zeros, None) if weights.rising else slice(len(rising))
    lengths[slice(zeros) if weights.rising else slice(len(rising), None)] = 0
    _core.fill_lengths(values[used_part], profile, weights.rising != reverse, lengths[used_part])
    return lengths


def rising_lengths(profile: Profile) -> Lengths:
    """The lengths of a profile, for the leaves from heaviest to lightest."""
    return np.repeat(np.arange(1, len(profile) + 1), profile)


def spread(profile: Profile, heaviest_first: Array, size: int) -> Lengths:
    """Give a profile's lengths to the listed positions, and 0 to the others."""
    lengths = np.zeros(size, np.int64)
    lengths[heaviest_first] = rising_lengths(profile)
    return lengths
