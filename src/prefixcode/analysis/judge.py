"""Computing the parts of a `Report`."""

import math
import operator
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _core
from ..bits.codewords import kraft_sum
from ..construct.balanced import ROUNDING
from ..construct.choose import optimal_lengths
from ..construct.cost import Cost
from ..construct.mixture import combined
from ..construct.options import Options
from ..construct.unequal.choose import huffman_levels
from ..errors import PrefixCodeError
from ..objective import Objective
from ..support.arrays import Lengths
from ..support.logarithms import to_float
from ..weights.checked import Weights
from ..weights.sources import Combined
from .by_source import SourceMeasures, measure_sources, worst_mean_redundancy
from .distribution import Distribution
from .measures import no_codeword
from .report import Report, is_balanced

# A function that finds the optimal lengths. DEFLATE and JPEG have rules that `Options` lacks.
Search: TypeAlias = Callable[[Weights, Objective, Options], Lengths]


class Placed(NamedTuple):
    """The user's weights, and each symbol's index in the table of a standard (DEFLATE or JPEG)."""

    weights: Weights
    places: list[int]


class Problem(NamedTuple):
    """What a code is judged against. Under a standard, `weights` are in the order of its table."""

    weights: Weights
    objective: Objective
    options: Options
    search: Search = optimal_lengths
    placed: Placed | None = None
    block_size: int = 1
    rule: str | None = None  # the classic construction that built the code, if any

    @property
    def mixture(self) -> Combined | None:
        """The user's weights, if they were made of several sources."""
        weights = self.placed.weights if self.placed else self.weights
        return weights if isinstance(weights, Combined) else None

    @property
    def base(self) -> float:
        """The base of the logarithms: the radix, or D with digit costs."""
        return self.options.digit_costs.base if self.options.digit_costs else self.options.radix

    @property
    def unit(self) -> float:
        """The factor from lengths (or cost levels) to the units of the report."""
        return float(self.options.digit_costs.unit) if self.options.digit_costs else 1.0


class _Standing(NamedTuple):
    """The fields of a `Report` that compare the code with the optimum."""

    redundancy: float
    optimum: float
    gap: float
    lower_bound: float
    upper_bound: float | None


class _Baseline(NamedTuple):
    """The measures of Huffman's code. None means that a measure is unavailable."""

    redundancy: float | None = None
    mean_length: float | None = None
    mean_cost: float | None = None
    unconstrained_mean_length: float | None = None


def judge(problem: Problem, lengths: Lengths, best: Lengths) -> Report:
    """Report on `lengths`. `best` are the optimal lengths, from the problem's search.

    With digit costs, both are costs in levels (see `DigitCosts`).
    """
    weights, objective, options, *_ = problem
    cost, digit_costs, mixture = options.checked_cost, options.digit_costs, problem.mixture
    source, unit = Distribution(weights, problem.base), problem.unit
    if lengths is not best:
        _check_constraints(source, lengths, options)
    used, by_source = lengths[source.used], _by_source(problem, lengths)
    if mixture and by_source and is_balanced(objective, mixture.how):
        standing = _standing_of_balance(by_source, mixture)
    elif cost:
        standing = _standing_by_cost(problem, source, lengths, best, cost)
    else:
        standing = _standing(problem, source, used, used if lengths is best else best[source.used])
    is_optimal = not standing.gap and objective.b > -1  # at b = −1, R is −∞ for every code
    huffman = _baseline(problem, source, lengths if is_optimal else best)
    peak, peak_probability = source.peak(used, objective.b if objective.d == math.inf else 0)
    mean, longest = source.mean(used) * unit, int(used.max())
    total = _total_length(weights, lengths)
    return Report(
        objective=objective,
        radix=options.radix,
        redundancy=standing.redundancy,
        optimum=standing.optimum,
        gap=standing.gap,
        lower_bound=standing.lower_bound,
        upper_bound=standing.upper_bound,
        exponential_mean_length=(
            source.mean(used, objective.d) * unit if objective.b == math.inf else None
        ),
        mean_length=mean,
        variance=source.variance(used) * unit**2,
        max_length=digit_costs.cost(longest) if digit_costs else longest,
        total_length=digit_costs.cost(total) if digit_costs else total,
        entropy=source.entropy() * unit,
        max_redundancy=peak * unit,
        max_redundancy_probability=peak_probability,
        kraft_sum=(
            float(np.exp(-source.nats * used).sum())
            if digit_costs
            else kraft_sum(used, options.radix)
        ),
        mean_cost=source.mean_cost(used, cost) if cost else mean if digit_costs else None,
        huffman_mean_cost=huffman.mean_cost,
        huffman_redundancy=huffman.redundancy,
        huffman_mean_length=huffman.mean_length,
        unconstrained_mean_length=huffman.unconstrained_mean_length,
        combine=mixture.how if mixture else None,
        sources=by_source,
        digit_costs=digit_costs.given if digit_costs else None,
        fixed_length=None if digit_costs else _fixed_length(len(used), problem),
        block_size=problem.block_size,
        rule=problem.rule,
    )


def _check_constraints(source: Distribution, lengths: Lengths, options: Options) -> None:
    """Reject a code that violates the constraints under which it would be compared."""
    for position in np.flatnonzero(source.used & (lengths == 0))[:1]:
        raise no_codeword(source.weights.symbols[position])
    for length in (n for n in np.unique(lengths[source.used]).tolist() if n not in options.lengths):
        is_long = options.max_length is not None and length > options.max_length
        rule = f"above the limit of {options.max_length}" if is_long else "which is not allowed"
        raise PrefixCodeError(f"the code has a codeword of length {length}, {rule}")
    if options.alphabetic and not _core.trie_in_order(lengths, np.flatnonzero(source.used), 2):
        raise PrefixCodeError("no alphabetic code has these lengths in this order")
    if options.checked_bounds:
        options.checked_bounds.check(source.weights, lengths)


def _standing(problem: Problem, source: Distribution, used: Lengths, best: Lengths) -> _Standing:
    objective, options, unit = problem.objective, problem.options, problem.unit
    value, gap = source.redundancy(used, objective), 0.0
    optimum = value if used is best else source.redundancy(best, objective)
    ours, least = value, optimum
    if objective.d == 0 and objective.b > -1 and used is not best:
        ours, least = source.mean(used), source.mean(best)  # near b = −1, R hides the gap
    if least >= ours or math.isclose(least, ours, rel_tol=1e-13, abs_tol=1e-13):
        optimum = value
    elif math.isclose(value - optimum, ours - least):
        gap = value - optimum  # exactly the difference that `Report` documents
    else:
        gap = ours - least
    lower = source.lower_bound(objective)
    dearest = max(options.digit_costs.levels) if options.digit_costs else 1
    upper = None if options.is_constrained else (lower + dearest) * unit
    return _Standing(value * unit, optimum * unit, gap * unit, lower * unit, upper)


def _standing_of_balance(by_source: list[SourceMeasures], mixture: Combined) -> _Standing:
    value, bound = worst_mean_redundancy(by_source), max(mixture.bound, 0.0)
    optimum = bound if value - bound > ROUNDING else value
    return _Standing(value, optimum, value - optimum, bound, None)


def _standing_by_cost(
    problem: Problem, source: Distribution, lengths: Lengths, best: Lengths, cost: Cost
) -> _Standing:
    gap = 0.0 if lengths is best else _cost_gap(source.weights, lengths, best, cost)
    optimum = source.mean_cost((best if gap else lengths)[source.used], cost)
    value = source.redundancy(lengths[source.used], problem.objective)
    return _Standing(value, optimum, gap, source.lower_bound(problem.objective), None)


def _cost_gap(weights: Weights, lengths: Lengths, best: Lengths, cost: Cost) -> float:
    """The mean cost of `lengths` minus that of `best`.

    It is computed exactly, because with large costs the difference of two floats would lose it.
    """
    used = weights.values > 0
    values, both = weights.values[used], np.stack([lengths[used], best[used]])
    is_float, distinct = values.dtype.kind == "f", np.unique(both).tolist()
    values = values / values.max() if is_float else values
    add: Any = math.fsum if is_float else sum
    costs = cost.at(distinct)
    ours, least = (
        sum(
            Fraction(add(values[row == length].tolist())) * (price - costs[0])
            for length, price in zip(distinct, costs, strict=True)
        )
        for row in both
    )
    if ours - least <= (is_float or cost.is_rounded) * least / Fraction(10**13):
        return 0.0
    return max(to_float((ours - least) / Fraction(add(values.tolist()))), math.ulp(0))


def _baseline(problem: Problem, source: Distribution, best: Lengths) -> _Baseline:
    """Measure the code that the objective "huffman" gives with the same options."""
    options, mixture = problem.options, problem.mixture
    built_for = source
    if mixture and is_balanced(problem.objective, mixture.how):
        return _Baseline() if problem.placed else _baseline_of_balance(mixture, options)
    if mixture and mixture.how == "worst":
        # Nobody builds a Huffman code for the per-symbol maxima, so use the average source.
        if problem.placed:
            return _Baseline()
        if options.checked_cost:
            return _Baseline(mean_cost=_baseline_by_cost(problem, source).mean_cost)
        built_for = Distribution(combined(mixture.sources, "equal"), problem.base)
    if options.digit_costs:
        levels = huffman_levels(built_for.weights, options.digit_costs)[source.used]
        mean = built_for.mean(levels) * problem.unit
        redundancy = source.redundancy(levels, problem.objective) * problem.unit
        return _Baseline(redundancy, mean, mean, mean)
    if options.checked_cost:
        return _baseline_by_cost(problem, source)
    if problem.objective.d == 0 and built_for is source:
        return _measured_baseline(problem, source, source, best)
    lengths = _huffman_lengths(built_for.weights, options, problem.search)
    return _measured_baseline(problem, source, built_for, lengths)


def _baseline_by_cost(problem: Problem, source: Distribution) -> _Baseline:
    """Huffman's code ignores a cost function, except for the length limit that a list implies."""
    cost = problem.options.checked_cost
    assert cost
    options = replace(problem.options, cost=None, max_length=problem.options.lengths[-1])
    lengths = _huffman_lengths(source.weights, options, problem.search)
    baseline = _measured_baseline(problem, source, source, lengths)
    if lengths is not None:
        with suppress(PrefixCodeError):  # the cost of its longest codewords may be infinite
            return baseline._replace(mean_cost=source.mean_cost(lengths[source.used], cost))
    return baseline


def _measured_baseline(
    problem: Problem, source: Distribution, built_for: Distribution, lengths: Lengths | None
) -> _Baseline:
    """Measure Huffman's `lengths`: redundancy under `source`, mean length under `built_for`."""
    free = lengths
    if problem.options.is_constrained:
        radix_only = Options(radix=problem.options.radix)
        free = _huffman_lengths(built_for.weights, radix_only, optimal_lengths)
    free_mean = None if free is None else built_for.mean(free[source.used])
    if lengths is None:
        return _Baseline(unconstrained_mean_length=free_mean)
    used = lengths[source.used]
    return _Baseline(
        redundancy=source.redundancy(used, problem.objective),
        mean_length=built_for.mean(used),
        unconstrained_mean_length=free_mean,
    )


def _huffman_lengths(weights: Weights, options: Options, search: Search) -> Lengths | None:
    """Huffman's lengths, or None if that search exceeds a limit that the objective's did not."""
    try:
        return search(weights, Objective.huffman(), options)
    except PrefixCodeError:
        return None


def _baseline_of_balance(mixture: Combined, options: Options) -> _Baseline:
    """Huffman's code for the average source, under the source that it serves worst."""
    lengths = optimal_lengths(combined(mixture.sources, "equal"), Objective.huffman(), options)
    return _Baseline(worst_mean_redundancy(measure_sources(mixture, lengths, options.radix)))


def _by_source(problem: Problem, lengths: Lengths) -> list[SourceMeasures] | None:
    if not problem.mixture:
        return None
    if problem.placed:  # a symbol of weight 0 may lie beyond a standard's table
        lengths = np.append(lengths, 0)[np.minimum(problem.placed.places, len(lengths))]
    return measure_sources(problem.mixture, lengths, problem.base, problem.unit)


def _fixed_length(used: int, problem: Problem) -> int:
    """The length of the shortest fixed-length code for `used` symbols, or blocks of symbols."""
    symbols = round(used ** (1 / problem.block_size))
    return problem.block_size * next(n for n in count(1) if problem.options.radix**n >= symbols)


def _total_length(weights: Weights, lengths: Lengths) -> int | Fraction | float:
    values = weights.values
    if values.dtype.kind == "f":
        with np.errstate(over="ignore"):
            return float((values * lengths).sum())
    if values.dtype.kind == "u" and int(values.max()) * int(lengths.sum()) < 2**63:
        total = int(values.view(np.int64) @ lengths)
    else:
        total = sum(map(operator.mul, values.tolist(), lengths.tolist()))
    exact = Fraction(total, weights.denominator)
    return exact.numerator if exact.denominator == 1 else exact
