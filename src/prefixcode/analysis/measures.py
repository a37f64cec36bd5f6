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
    """The Rényi entropy, H = log(Σ pᵢ^order) / (1 − order). By default, the Shannon entropy.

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
    """The ideal, real-valued codeword length of each symbol.

    It is l†ᵢ = −α log pᵢ + log Σ pⱼ^α, with α = 1/(1+b). Redundancy is measured against these
    lengths.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        b: Sets the ideal lengths, from −1 to ∞: see `Objective`. At 0 they are −log pᵢ.
        radix: The number of digits of an n-ary code, from 2 to 256. Lengths are in these digits.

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
    """The optimal lengths if they did not have to be integers. The paper calls them l‡.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        objective: What to minimise: an `Objective` or its string form, such as "campbell:0.5". Its
            d must be above −1.
        radix: The number of digits of an n-ary code, from 2 to 256. Lengths are in these digits.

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
    """Each symbol's codeword length minus its ideal length: rᵢ = lᵢ − l†ᵢ.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        lengths: A `Code`, a mapping from symbol to length, or a sequence in the order of `weights`.
            The lengths need not be integers or satisfy Kraft's inequality.
        b: Sets the ideal lengths, from −1 to ∞: see `Objective`. At 0 they are −log pᵢ.
        radix: The radix that the lengths refer to. Defaults to that of the `Code`, or else 2.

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
    """The redundancy R that an objective minimises, evaluated for any lengths.

    R = (1/d) log Σ pᵢ radix^(d·rᵢ), with rᵢ from `pointwise_redundancy`. This is the mean of rᵢ
    when d = 0, and the maximum when d = ∞.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        lengths: A `Code`, a mapping from symbol to length, or a sequence in the order of `weights`.
            The lengths need not be integers or satisfy Kraft's inequality.
        objective: The point (b, d): an `Objective` or its string form.
        radix: The radix that the lengths refer to. Defaults to that of the `Code`, or else 2.

    >>> round(redundancy([58, 12, 11, 10, 9], [1, 3, 3, 3, 3], "nath:2"), 6)
    0.060096
    """
    source, used_lengths = _measured(weights, lengths, radix)
    return source.redundancy(used_lengths, as_objective(objective))


def exponential_mean_length(
    weights: WeightsLike, lengths: Code | Numbers, beta: float, *, radix: int | None = None
) -> float:
    """Campbell's exponential mean length, which penalises long codewords.

    It is F = (1/β) log Σ pᵢ radix^(β·lᵢ).

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        lengths: A `Code`, a mapping from symbol to length, or a sequence in the order of `weights`.
            The lengths need not be integers or satisfy Kraft's inequality.
        beta: The penalty β. At 0 the result is the mean length, and at ∞ the maximum length.
        radix: The radix that the lengths refer to. Defaults to that of the `Code`, or else 2.

    >>> round(exponential_mean_length([2, 1, 1], [1, 2, 2], beta=1), 6)
    1.584963
    """
    source, used_lengths = _measured(weights, lengths, radix)
    return source.mean(used_lengths, real_number(beta, "beta"))


def redundancy_bounds(
    weights: WeightsLike, objective: ObjectiveLike = "huffman", *, radix: int = 2
) -> tuple[float, float]:
    """Lower and upper bounds on the optimal `redundancy`, computed without building a code.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        objective: What to minimise: an `Objective` or its string form, such as "campbell:0.5".
        radix: The number of digits of an n-ary code, from 2 to 256. Lengths are in these digits.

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
    """The radix of a `Code`, checked against the arguments. For plain lengths, the given radix."""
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
    """Reorder `given` from the order of `symbols` to that of the weights.

    If `symbols` is a `range`, the values are matched by position.
    """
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
            raise no_codeword(symbol)
    return [by_symbol.get(symbol, 0) for symbol in weights.symbols]


def no_codeword(symbol: object) -> PrefixCodeError:
    """The error for a symbol that has a positive weight but no codeword."""
    return PrefixCodeError(f"symbol {quoted(symbol)} has a positive weight but no codeword")
