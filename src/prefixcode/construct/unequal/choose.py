"""Choosing the exact algorithm for digits of unequal cost, and turning its tree into codewords."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from ...errors import PrefixCodeError
from ...limits import MAX_SPELLED_DIGITS
from ...objective import Objective, alpha, leaf_exponent
from ...support.arrays import Array, Floats, Lengths
from ...weights.checked import Weights
from ..choose import is_reversed
from ..leaves import log_weights
from ..merge import merge_lightest
from .costs import DigitCosts, rounded
from .deadlines import splits_within, tightest_deadlines
from .frontier import Splits
from .ledgers import ExactLedger, RoundedLedger
from .search import Ledger, best_splits

# From here on, R is within 10⁻⁹ of its value at d = ∞, and exponents might outgrow 64 bits.
_LARGEST_D, _MOST_BITS = 1e12, 2.0**60
_WIDE_RANGE = 2**53  # of exact weights: a bound in floats cannot tell the lightest from nothing


def cheapest_codewords(weights: Weights, objective: Objective, costs: DigitCosts) -> list[bytes]:
    """The digits of each symbol's codeword in the optimal code. A weight of 0 gets none."""
    used = np.flatnonzero(weights.values)
    # Of two equal weights, the later is the lighter leaf.
    if is_reversed(objective):
        order = used[np.argsort(weights.values[used], kind="stable")][::-1]
    else:
        order = used[::-1][np.argsort(weights.values[used[::-1]], kind="stable")]
    splits = _optimal_splits(weights.values[order], objective, costs)
    _check_size(splits, costs)
    codewords = [b""] * len(weights.values)
    for position, codeword in zip(order[::-1].tolist(), _leaves(splits, costs), strict=False):
        codewords[position] = codeword
    return codewords


def _optimal_splits(leaves: Array, objective: Objective, costs: DigitCosts) -> Splits:
    """The optimal tree, for weights ordered lightest leaf first."""
    rising, d = sorted(costs.levels), objective.d
    if d <= -1:
        # The objective is convex in the leaves' shares D^−cost, and those of the tree that only
        # ever splits its costliest digit majorise any other's.
        forks = max(1, math.ceil((len(leaves) - 1) / (len(rising) - 1)))
        return Counter(range(0, forks * rising[-1], rising[-1]))
    ledger = _ledger(leaves, objective, costs) if d <= _LARGEST_D else None
    if ledger is None:
        ideals = -_heights(leaves, alpha(objective.b), costs)[::-1]
        return splits_within(tightest_deadlines(ideals, rising), rising)
    if splits := best_splits(ledger, len(leaves), costs):
        return splits
    advice = f"coarser costs such as {rounded(costs.levels, max(1, rising[-1] // 2))} are faster"
    if isinstance(ledger, ExactLedger) and leaves.item(-1) > leaves.item(0) * _WIDE_RANGE:
        advice = "weights this far apart are much faster as floats"
    raise PrefixCodeError(
        f"the exact search for these digit costs exceeded its work limit on {len(leaves):,} "
        f"symbols; {advice}, and the objective minimax needs no search"
    )


def _ledger(leaves: Array, objective: Objective, costs: DigitCosts) -> Ledger | None:
    d = objective.d
    if d == 0 and leaves.dtype.kind != "f":
        return ExactLedger(leaves, costs)
    unit = max(1.0, d)
    heights = _heights(leaves, leaf_exponent(objective) / unit, costs)
    bits, growth_bits = heights * (unit * costs.bits), d * costs.bits
    if bits[0] < -_MOST_BITS:
        return None
    peak_bits = None
    if d > 1:  # a leaf pays about g^(height + level)
        deadlines = tightest_deadlines(-heights[::-1], sorted(costs.levels))
        peak_bits = float((heights[::-1] + deadlines - 1).max()) * growth_bits
    return RoundedLedger(bits, growth_bits, costs, peak_bits)


def _heights(leaves: Array, exponent: float, costs: DigitCosts) -> Floats:
    """log_D of leaf^exponent, rising to 0. Gaps that no tree could bridge are narrowed."""
    dearest = max(costs.levels)
    heights = np.maximum.accumulate(log_weights(leaves, exponent / (dearest * costs.bits), 2))
    levels: Floats = (heights - heights[-1]) * dearest
    return levels


def _check_size(splits: Splits, costs: DigitCosts) -> None:
    """Reject a tree whose codewords are too long to write out, using a lower bound on size."""
    gain, dearest = len(costs.levels) - 1, max(costs.levels)
    digits = sum(count * gain * (level // dearest) for level, count in splits.items())
    if digits > MAX_SPELLED_DIGITS:
        raise PrefixCodeError(
            f"the codewords would have {digits:,} digits or more in all, and at most "
            f"{MAX_SPELLED_DIGITS:,} can be written out"
        )


def _leaves(splits: Splits, costs: DigitCosts) -> Iterator[bytes]:
    """The digits of each node that is not split, cheapest first."""
    nodes: defaultdict[int, list[bytes]] = defaultdict(list, {0: [b""]})
    while nodes:
        level = min(nodes)
        here = sorted(nodes.pop(level), key=lambda digits: (len(digits), digits))
        kept = len(here) - splits[level]
        yield from here[:kept]
        for digit, cost in enumerate(costs.levels):
            if children := [parent + bytes([digit]) for parent in here[kept:]]:
                nodes[level + cost] += children


def huffman_levels(weights: Weights, costs: DigitCosts) -> Lengths:
    """What each codeword of Huffman's code costs, with the heavier child on the cheaper digit."""
    used, rising = np.flatnonzero(weights.values), sorted(costs.levels)
    tree = merge_lightest(weights.values[used].tolist(), sum, len(rising), False)
    depths = [0] * (len(used) + len(tree.merges))
    for node, merge in reversed(list(enumerate(tree.merges, len(used)))):
        for child, cost in zip(reversed(merge.children), rising, strict=False):
            depths[child] = depths[node] + cost
    levels = np.zeros(len(weights.values), np.int64)
    levels[used] = np.maximum(depths[: len(used)], rising[0])
    return levels
