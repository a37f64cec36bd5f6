"""`analyze`: convert a code in any accepted form to lengths, and report on it."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..bits.codewords import Codeword
from ..bits.digits import radix_for
from ..code import Code, measured_lengths, optimal_code, words_of
from ..construct.classic import classic_lengths, classic_named
from ..construct.cost import CostLike
from ..construct.length_bounds import LengthBoundsLike
from ..construct.mixture import combined, rebalanced
from ..construct.options import Options
from ..construct.unequal.costs import DigitCostsLike, as_digit_costs
from ..errors import PrefixCodeError
from ..objective import ObjectiveLike, as_objective
from ..support.arrays import Numbers
from ..weights.blocks import Blocks
from ..weights.checked import WeightsLike, as_weights
from ..weights.sources import How, as_sources
from .judge import Problem, judge
from .measures import aligned, radix_of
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
    length_bounds: LengthBoundsLike | None = None,
    digits: str | None = None,
    digit_costs: DigitCostsLike | None = None,
    combine: How | None = None,
) -> Report:
    """Measure a code against the weights, and report how far it is from the optimum.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        code_or_lengths: A `Code`, or its lengths or its codewords as a mapping or a sequence.
        objective: What to measure it by: an `Objective` or its string form. "shannon", "fano" or
            "drmota-szpankowski" states that the code was built by that construction. It must then
            have that construction's lengths, and is measured by its mean length.
        radix: The radix, if lengths or codewords are given instead of a `Code`. Defaults to 2.
        max_length: Compare with the best length-limited code with this maximum length.
        alphabetic: Compare with the best alphabetic (order-preserving) code.
        min_length: Compare with the best code with this minimum length.
        allowed_lengths: Compare with the best code that has only these lengths.
        cost: Measure by the mean of this function of the length, instead of by an objective.
        length_bounds: Compare with the best code that satisfies these per-symbol (minimum, maximum)
            lengths.
        digits: The characters that the given codewords use as digits. Their number is the radix.
        digit_costs: The cost of each digit. The report then uses each codeword's cost instead of
            its length, so it needs codewords, not only lengths.
        combine: "sum", "equal", "worst" or "balanced". `weights` are then several sources, to be
            combined as by `combine_sources`. With "balanced" and the objective "huffman", the code
            is judged by its mean redundancy under the worst source.

    Returns:
        A `Report`.

    Raises:
        PrefixCodeError: The code is not a prefix code, has no codeword for a symbol of positive
            weight, or violates the given constraints.

    >>> report = analyze([8, 4, 3, 2, 2], [2, 2, 2, 3, 3])
    >>> report.total_length, round(report.gap, 6)
    (42, 0.052632)
    """
    checked = as_weights(weights) if combine is None else combined(as_sources(weights), combine)
    rule = classic_named(objective)
    target, costs = as_objective("huffman" if rule else objective), as_digit_costs(digit_costs)
    if costs and not isinstance(code_or_lengths, Code):
        radix = radix_for(digits, radix, costs)
    radix = radix_for(None, radix_of(code_or_lengths, radix, digits), costs)
    options = Options(
        max_length=max_length,
        radix=radix,
        alphabetic=alphabetic,
        min_length=min_length,
        allowed_lengths=allowed_lengths,
        cost=cost,
        length_bounds=length_bounds,
        digit_costs=costs,
    )
    checked = rebalanced(checked, options)
    code = _as_code(code_or_lengths, options, digits)
    lengths = np.asarray(
        aligned(checked, words_of(code).symbols, measured_lengths(code, options)), np.int64
    )
    if rule and not np.array_equal(lengths, classic_lengths(checked, rule, options)):
        raise PrefixCodeError(
            f"these are not the lengths that {rule} gives; leave out the objective to judge any "
            "code by its mean length"
        )
    best = measured_lengths(optimal_code(checked, target, options), options)
    size = weights.size if isinstance(weights, Blocks) else 1
    return judge(Problem(checked, target, options, block_size=size, rule=rule), lengths, best)


def _as_code(given: Any, options: Options, digits: str | None) -> Code:
    if isinstance(given, Code):
        return given
    if not (isinstance(given, Mapping) or hasattr(given, "__len__")) and hasattr(given, "__iter__"):
        given = list(given)
    entries = given.values() if isinstance(given, Mapping) else given
    if isinstance(given, Mapping | list | tuple) and any(
        isinstance(entry, str) or hasattr(entry, "to01") for entry in entries
    ):
        return Code.from_codewords(given, radix=options.radix, digits=digits)
    if options.digit_costs:
        raise PrefixCodeError(
            "with digit costs, lengths do not determine the cost of a code; give codewords"
        )
    return Code.from_lengths(given, radix=options.radix, digits=digits)
