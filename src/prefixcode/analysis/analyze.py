"""`analyze`: from a user's code, in any form, to its report."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..bits.codewords import Codeword
from ..code import Code, words_of
from ..construct.choose import optimal_lengths
from ..construct.cost import CostLike
from ..construct.mixture import combined, rebalanced
from ..construct.options import Options
from ..objective import ObjectiveLike, as_objective
from ..support.arrays import Lengths, Numbers
from ..weights.checked import Weights, WeightsLike, as_weights
from ..weights.sources import How, as_sources
from .judge import Problem, judge
from .measures import aligned_lengths, radix_of
from .report import Report


def analyze(
    weights: WeightsLike,
    code_or_lengths: Code | Numbers | Mapping[Any, Codeword] | Iterable[Codeword],
    objective: ObjectiveLike = "huffman",
    *,
    radix: int | None = None,
    max_length: int | None = None,
    alphabetic: bool = False,
    min_length: int | None = None,
    allowed_lengths: Iterable[int] | None = None,
    cost: CostLike | None = None,
    digits: str | None = None,
    combine: How | None = None,
) -> Report:
    """Judge a code against the weights, and say how far it is from the optimum.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        code_or_lengths: A `Code`, or its lengths or its codewords as a mapping or a sequence.
        objective: What to judge it by: an `Objective` or its text.
        radix: The radix of bare lengths or words, 2 by default.
        max_length: Compare with the best code under this limit.
        alphabetic: Compare with the best alphabetic code.
        min_length: Compare with the best code whose words are no shorter.
        allowed_lengths: Compare with the best code that has only these lengths.
        cost: Judge by the mean of this function of the length, in place of an objective.
        digits: The characters that bare words are spelled in. Their number is the radix.
        combine: "sum", "equal", "worst" or "balanced". `weights` are then several sources, to be
            combined as by `combine_sources`. With "balanced" and the objective "huffman", the code
            is judged by its mean redundancy under the worst source.

    Returns:
        A `Report`.

    >>> report = analyze([8, 4, 3, 2, 2], [2, 2, 2, 3, 3])
    >>> report.total_length, round(report.gap, 6)
    (42, 0.052632)
    """
    checked = as_weights(weights) if combine is None else combined(as_sources(weights), combine)
    target = as_objective(objective)
    radix = radix_of(code_or_lengths, radix, digits)
    options = Options("bottom", max_length, radix, alphabetic, min_length, allowed_lengths, cost)
    checked = rebalanced(checked, options)
    lengths = _checked_lengths(checked, code_or_lengths, options.radix, digits)
    best = optimal_lengths(checked, target, options)
    return judge(Problem(checked, target, options), lengths, best)


def _checked_lengths(weights: Weights, given: Any, radix: int, digits: str | None) -> Lengths:
    if isinstance(given, Code):
        return np.asarray(aligned_lengths(weights, given), np.int64)
    if not (isinstance(given, Mapping) or hasattr(given, "__len__")) and hasattr(given, "__iter__"):
        given = list(given)
    entries = given.values() if isinstance(given, Mapping) else given
    are_words = isinstance(given, Mapping | list | tuple) and any(
        isinstance(entry, str) or hasattr(entry, "to01") for entry in entries
    )
    code = (Code.from_codewords if are_words else Code.from_lengths)(
        given, radix=radix, digits=digits
    )
    by_position = words_of(code).is_listed
    return np.asarray(aligned_lengths(weights, code.lengths if by_position else code), np.int64)
