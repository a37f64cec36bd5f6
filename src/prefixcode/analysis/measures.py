"""The paper's quantities, one function each.

Results are in digits of `radix`, and in the order of `weights`. A symbol of weight 0 is left out
of every measure, and has 0 in every array. `lengths` may be a Code, a mapping or a sequence, and
need not be whole numbers or satisfy Kraft's inequality.
"""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..bits.digits import check_digits
from ..code import Code, words_of
from ..construct.options import check_radix
from ..errors import PrefixCodeError, quoted
from ..objective import Objective, ObjectiveLike, as_objective, real_number
from ..support.arrays import Array, Floats, Numbers
from ..weights.checked import Weights, WeightsLike, as_weights, split_symbols
from .distribution import Distribution


def renyi_entropy(weights: WeightsLike, order: float = 1, *, radix: int = 2) -> float:
    """Rényi's entropy, H = log(Σ pᵢ^order) / (1 − order). By default it is Shannon's.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        order: Any number from −∞ to ∞. Order 1 is Shannon's entropy.
        radix: The base of the logarithm, from 2 to 256.

    >>> renyi_entropy([2, 1, 1]), renyi_entropy([2, 1, 1], float("inf"))
    (1.5, 1.0)
    """
    return _distribution(weights, radix).entropy(real_number(order, "the order"))


def ideal_lengths(weights: WeightsLike, b: float = 0, *, radix: int = 2) -> Floats:
    """The length that each symbol deserves, which need not be whole.

    It is l†ᵢ = −α log pᵢ + log Σ pⱼ^α, with α = 1/(1+b).

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        b: Which lengths count as ideal, from −1 to ∞: see `Objective`. At 0 they are −log pᵢ.
        radix: The number of digits, from 2 to 256. Lengths are counted in them.

    Returns:
        A float array in the order of `weights`, with 0 where the weight is 0.

    >>> ideal_lengths([2, 1, 1]).round(9).tolist()
    [1.0, 2.0, 2.0]
    """
    source = _distribution(weights, radix)
    return source.widened(source.ideal_lengths(Objective(b, 0).b))


def relaxed_lengths(
    weights: WeightsLike, objective: ObjectiveLike = "huffman", *, radix: int = 2
) -> Floats:
    """The optimal lengths if they could be any real numbers, which the paper calls l‡.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        objective: What to minimise: an `Objective` or its text, such as "campbell:0.5". Its d must
            be above −1.
        radix: The number of digits, from 2 to 256. Lengths are counted in them.

    Returns:
        A float array in the order of `weights`, with 0 where the weight is 0.

    >>> relaxed_lengths([9, 1], "campbell:1").round(3).tolist()
    [0.415, 2.0]
    """
    target = as_objective(objective)
    if target.d <= -1:
        raise PrefixCodeError(f"no real lengths are optimal for d <= -1, and d is {target.d:g}")
    source = _distribution(weights, radix)
    return source.widened(source.relaxed_lengths(target))


def pointwise_redundancy(
    weights: WeightsLike, lengths: Code | Numbers, b: float = 0, *, radix: int | None = None
) -> Floats:
    """How far each symbol's length is above its ideal one: rᵢ = lᵢ − l†ᵢ.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        lengths: A `Code`, a mapping from symbol to length, or a sequence in the order of `weights`.
            They need not be whole numbers, or those of a prefix code.
        b: Which lengths count as ideal, from −1 to ∞: see `Objective`. At 0 they are −log pᵢ.
        radix: The number of digits that the lengths count. By default that of the `Code`, or 2.

    Returns:
        A float array in the order of `weights`, with 0 where the weight is 0.

    >>> pointwise_redundancy([3, 1], [1, 1]).round(3).tolist()
    [0.585, -1.0]
    """
    source, used_lengths = _measured(weights, lengths, radix)
    return source.widened(used_lengths - source.ideal_lengths(Objective(b, 0).b))


def redundancy(
    weights: WeightsLike,
    lengths: Code | Numbers,
    objective: ObjectiveLike = "huffman",
    *,
    radix: int | None = None,
) -> float:
    """The quantity R that an objective minimises, for any lengths.

    R = (1/d) log Σ pᵢ radix^(d·rᵢ), with rᵢ from `pointwise_redundancy`. It is the mean of r at d =
    0, and its maximum at d = ∞.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        lengths: A `Code`, a mapping from symbol to length, or a sequence in the order of `weights`.
            They need not be whole numbers, or those of a prefix code.
        objective: The point (b, d): an `Objective` or its text.
        radix: The number of digits that the lengths count. By default that of the `Code`, or 2.

    >>> round(redundancy([58, 12, 11, 10, 9], [1, 3, 3, 3, 3], "nath:2"), 6)
    0.060096
    """
    source, used_lengths = _measured(weights, lengths, radix)
    return source.redundancy(used_lengths, as_objective(objective))


def exponential_mean_length(
    weights: WeightsLike, lengths: Code | Numbers, beta: float, *, radix: int | None = None
) -> float:
    """Campbell's mean of the lengths, in which long words count for more.

    It is F = (1/β) log Σ pᵢ radix^(β·lᵢ).

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        lengths: A `Code`, a mapping from symbol to length, or a sequence in the order of `weights`.
            They need not be whole numbers, or those of a prefix code.
        beta: How much more. At 0 the result is the mean length, and at ∞ the longest.
        radix: The number of digits that the lengths count. By default that of the `Code`, or 2.

    >>> round(exponential_mean_length([2, 1, 1], [1, 2, 2], beta=1), 6)
    1.584963
    """
    source, used_lengths = _measured(weights, lengths, radix)
    return source.mean(used_lengths, real_number(beta, "beta"))


def redundancy_bounds(
    weights: WeightsLike, objective: ObjectiveLike = "huffman", *, radix: int = 2
) -> tuple[float, float]:
    """Two numbers between which the optimal `redundancy` lies, found without building a code.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        objective: What to minimise: an `Objective` or its text, such as "campbell:0.5".
        radix: The number of digits, from 2 to 256. Lengths are counted in them.

    Returns:
        The pair L and L + 1. For d > −1, L = αb (H_ω − H_α), where H is `renyi_entropy`, α =
        1/(1+b) and ω = (1+b+d)/((1+b)(1+d)).

    >>> redundancy_bounds([8, 4, 3, 2, 2], "minimax")
    (0.0, 1.0)
    """
    lower = _distribution(weights, radix).lower_bound(as_objective(objective))
    return lower, lower + 1


def _distribution(weights: WeightsLike, radix: int) -> Distribution:
    return Distribution(as_weights(weights), check_radix(radix))


def _measured(
    weights: WeightsLike, lengths: Code | Numbers, radix: int | None
) -> tuple[Distribution, Floats]:
    checked = as_weights(weights)
    source = Distribution(checked, radix_of(lengths, radix))
    try:
        real = np.asarray(aligned_lengths(checked, lengths), np.float64)[source.used]
    except (TypeError, ValueError, OverflowError) as error:
        raise PrefixCodeError(f"bad lengths: {error}") from None
    if real.ndim != 1 or not ((real >= 0) & (real < math.inf)).all():
        raise PrefixCodeError("each length must be a finite number, and not negative")
    return source, real


def radix_of(code: object, radix: int | None, digits: str | None = None) -> int:
    """The radix of a Code, or the one given with bare lengths."""
    if digits is not None:
        radix = check_digits(digits, radix)
        if isinstance(code, Code) and code.digits not in (None, digits):
            raise PrefixCodeError(
                f"the code has the digits {quoted(code.digits)}, not {quoted(digits)}"
            )
    if not isinstance(code, Code):
        return 2 if radix is None else check_radix(radix)
    if radix not in (None, code.radix):
        raise PrefixCodeError(f"the code has radix {code.radix}, not {quoted(radix)}")
    return code.radix


def aligned_lengths(weights: Weights, lengths: Code | Numbers) -> Array | list[Any]:
    """Lengths in the order of the weights: by symbol if they have symbols, else by position."""
    if isinstance(lengths, Code):
        return aligned(weights, words_of(lengths).symbols, lengths.lengths)
    return aligned(weights, *split_symbols(lengths, "lengths"))


def aligned(
    weights: Weights, symbols: Sequence[Hashable], given: Array | list[Any]
) -> Array | list[Any]:
    """The same for symbols and a number for each. Symbols in a `range` are only positions."""
    if isinstance(symbols, range):
        if len(given) != len(weights.values):
            raise PrefixCodeError(
                f"there are {len(weights.values):,} weights but {len(given):,} lengths"
            )
        return given
    if symbols is weights.symbols or symbols == weights.symbols:
        return given
    by_symbol = dict(zip(symbols, given, strict=True))
    for symbol, weight in zip(weights.symbols, weights.values.tolist(), strict=True):
        if weight and symbol not in by_symbol:
            raise no_word(symbol)
    return [by_symbol.get(symbol, 0) for symbol in weights.symbols]


def no_word(symbol: object) -> PrefixCodeError:
    """The error for a code that cannot send a symbol that occurs."""
    return PrefixCodeError(f"symbol {quoted(symbol)} has a positive weight but no codeword")
