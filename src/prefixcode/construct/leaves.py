"""Converting weights to the fastest C++ number type (algebra) that is safe for them."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from .. import _core
from ..limits import MAX_SYMBOLS
from ..objective import Objective, alpha, leaf_exponent
from ..support.arrays import Array, Floats
from ..support.logarithms import LN2, log_ratios, of_each, scaled
from .exact import SUMS

# Doubles span 2^±1022. The margin covers sums over any alphabet.
_SAFE_BITS = 900
# Rounding log heights to this grid turns the ties that rounding errors hid back into ties.
_HEIGHT_GRID = 2.0**-36
# Weights that lie this many levels apart never compete, so a wider gap may be narrowed to it.
_DECISIVE_GAP = 200.0
# This far from 0, doubles are coarser than the error of a logarithm, so that a sum never falls
# when a term rises. Alphabetic codes depend on that.
_LOG_OFFSET = 128.0


@dataclass(slots=True)
class Extent:
    """What decides the number type: the minimum and maximum weight, and the size of the tree."""

    least: Any
    greatest: Any
    symbols: int
    limit: int = 0  # a length limit, which lets rejected candidates grow that deep
    sorted_queues: bool = True  # whether subtrees are only ever compared with leaves


def make_leaves(values: Array, objective: Objective, radix: int, extent: Extent) -> _core.Leaves:
    """Positive weights as leaves of the objective's algebra, in the same order."""
    kind = values.dtype.kind
    if objective.d == math.inf:
        return _peak_leaves(values, objective, radix, extent)
    if kind == "O":
        if objective.d == 0:
            return _core.objects(values.tolist(), SUMS.add, SUMS.grow)
    elif objective.d == 0 and kind == "u":
        # A search may count a weight once per level, and 2^56 leaves room for any depth.
        return _core.sums(values, int(extent.greatest) * extent.symbols >= 2**56)
    else:
        exponent, bound = plain_range(objective.b, objective.d, radix)
        if extent.greatest < bound and extent.least > 1 / bound:
            return _core.powers(values, exponent, _core.power(radix, objective.d))
    return log_leaves(values, objective, radix)


def _peak_leaves(values: Array, objective: Objective, radix: int, extent: Extent) -> _core.Leaves:
    """The leaves for minimax (d = ∞). Only b = 0 has exact representations."""
    kind = values.dtype.kind
    if objective.b == 0:
        if kind == "O":
            return _core.object_peaks(values.tolist(), radix)
        if radix == 2 and _fits_flagged_peaks(kind, extent):
            return _core.flagged_peaks(values)
        if kind == "u":
            return _core.count_peaks(values, radix)
    return log_leaves(values, objective, radix)


def _fits_flagged_peaks(kind: str, extent: Extent) -> bool:
    is_double = extent.greatest <= 2**53 if kind == "u" else extent.least >= 2.0**-_SAFE_BITS
    has_room = math.log2(extent.greatest) + extent.limit < _SAFE_BITS
    return bool(is_double and has_room and extent.sorted_queues)


@lru_cache(maxsize=64)
def plain_range(b: float, d: float, radix: int) -> tuple[float, float]:
    """The leaf exponent, and the bound within which plain doubles hold weights and reciprocals."""
    exponent = leaf_exponent(Objective(b, d))
    # An optimal root outgrows its leaves by no more than the root of a balanced tree does.
    spare_bits = _SAFE_BITS - abs(d) * _core.log2(radix) * (MAX_SYMBOLS.bit_length() + 1)
    if spare_bits <= abs(exponent):
        return exponent, 1.0
    return exponent, _core.exp2(spare_bits / max(abs(exponent), 1))


def log_leaves(values: Array, objective: Objective, radix: int, spare: int = 0) -> _core.Leaves:
    """Leaves as logarithms, which suit any weights, preceded by `spare` weightless leaves."""
    d = max(-1e100, min(objective.d, 1e100))  # a larger d gives the same doubles
    unit = max(1.0, abs(d))
    is_peak = objective.d == math.inf
    exponent = alpha(objective.b) if is_peak else leaf_exponent(Objective(objective.b, d)) / unit
    heights = log_weights(values, exponent, radix)
    heights = np.append([heights.min() - _DECISIVE_GAP] * spare, heights)
    if not is_peak:
        return _core.logarithms(heights - _LOG_OFFSET, d / unit, unit * _core.log(radix))
    if values.dtype.kind == "O":
        masses = of_each(_core.exp, log_ratios(values))
    else:  # a power of two, so that sums of counts stay exact
        masses = np.ldexp(values.astype(np.float64), -math.frexp(values.max())[1])
    heights = np.round(heights / _HEIGHT_GRID) * _HEIGHT_GRID
    return _core.log_peaks(heights, np.append([0.0] * spare, masses), 1.0)


def log_weights(values: Array, exponent: float, radix: int) -> Floats:
    """log(value^exponent), in levels below the heaviest leaf, with huge gaps narrowed.

    Narrowing preserves the precision of light leaves as b approaches −1, and gives the limit at b =
    −1.
    """
    logs = log_ratios(values) / LN2 / _core.log2(radix)
    if abs(exponent) * max(-logs.min(), 1e-3) < 1e4:
        return exponent * (logs - logs.min() if exponent < 0 else logs)
    _, first, group = np.unique(values, return_index=True, return_inverse=True)
    gaps = np.maximum(np.diff(logs[first]), np.finfo(np.float64).tiny)
    gaps = np.minimum(scaled(gaps, abs(exponent)), _DECISIVE_GAP)
    below = np.cumsum(np.append(0, gaps if exponent < 0 else gaps[::-1]))
    return -(below if exponent < 0 else below[::-1])[group]
