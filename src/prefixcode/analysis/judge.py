"""Working out the parts of a `Report`."""

import math
import operator
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _core
from ..bits.codewords import kraft_sum
from ..construct.balanced import ROUNDING
from ..construct.choose import optimal_lengths
from ..construct.cost import Cost
from ..construct.mixture import combined
from ..construct.options import Options
from ..errors import PrefixCodeError
from ..objective import Objective
from ..support.arrays import Lengths
from ..support.logarithms import to_float
from ..weights.checked import Weights
from ..weights.sources import Combined
from .by_source import SourceMeasures, measure_sources, worst_mean_redundancy
from .distribution import Distribution
from .measures import no_word
from .report import Report, is_balanced

# What finds the optimal lengths. A standard has rules that `Options` cannot hold.
Search: TypeAlias = Callable[[Weights, Objective, Options], Lengths]


class Placed(NamedTuple):
    """The user's weights, and the place of each of their symbols in a standard's table."""

    weights: Weights
    places: list[int]


class Problem(NamedTuple):
    """What a code is judged against. Under a standard, `weights` are in the order of its table."""

    weights: Weights
    objective: Objective
    options: Options
    search: Search = optimal_lengths
    placed: Placed | None = None

    @property
    def mixture(self) -> Combined | None:
        """The user's weights, if they were made of several sources."""
        weights = self.placed.weights if self.placed else self.weights
        return weights if isinstance(weights, Combined) else None


class _Standing(NamedTuple):
    """The best value of what is minimised, and how far the code is above it."""

    optimum: float
    gap: float = 0.0


class _Rival(NamedTuple):
    """The measures of Huffman's code, as far as they are known."""

    redundancy: float | None = None
    mean_length: float | None = None
    mean_cost: float | None = None
    unconstrained_mean_length: float | None = None


def judge(problem: Problem, lengths: Lengths, best: Lengths) -> Report:
    """The report on `lengths`, where `best` are the optimal ones that the problem's search gave."""
    weights, objective, options, *_ = problem
    source, cost = Distribution(weights, options.radix), options.checked_cost
    if lengths is not best:
        _check_constraints(source, lengths, options)
    used = lengths[source.used]
    value, lower = source.redundancy(used, objective), source.lower_bound(objective)
    peak, peak_probability = source.peak(used, objective.b if objective.d == math.inf else 0)
    mixture, by_source = problem.mixture, _by_source(problem, lengths)
    upper = None if options.is_constrained or cost else lower + 1
    if mixture and by_source and is_balanced(objective, mixture.how):
        value, lower, upper = worst_mean_redundancy(by_source), max(mixture.bound, 0.0), None
        standing = _Standing(lower, value - lower) if value - lower > ROUNDING else _Standing(value)
    elif cost:
        standing = _standing_by_cost(source, lengths, best, cost)
    elif lengths is best:
        standing = _Standing(value)
    else:
        standing = _standing(source, used, best[source.used], objective)
    is_optimal = not standing.gap and objective.b > -1  # at b = −1, R is −∞ for every code
    rival = _rival(problem, source, lengths if is_optimal else best)
    return Report(
        objective=objective,
        radix=options.radix,
        redundancy=value,
        optimum=standing.optimum,
        gap=standing.gap,
        lower_bound=lower,
        upper_bound=upper,
        exponential_mean_length=source.mean(used, objective.d) if objective.b == math.inf else None,
        mean_length=source.mean(used),
        variance=source.variance(used),
        max_length=int(used.max()),
        total_length=_total_length(weights, lengths),
        entropy=source.entropy(),
        max_redundancy=peak,
        max_redundancy_probability=peak_probability,
        kraft_sum=kraft_sum(used, options.radix),
        mean_cost=source.mean_cost(used, cost) if cost else None,
        huffman_mean_cost=rival.mean_cost,
        huffman_redundancy=rival.redundancy,
        huffman_mean_length=rival.mean_length,
        unconstrained_mean_length=rival.unconstrained_mean_length,
        combine=mixture.how if mixture else None,
        sources=by_source,
    )


def _check_constraints(source: Distribution, lengths: Lengths, options: Options) -> None:
    """Refuse a code that is not among those that it would be compared with."""
    for position in np.flatnonzero(source.used & (lengths == 0))[:1]:
        raise no_word(source.weights.symbols[position])
    for length in (n for n in np.unique(lengths[source.used]).tolist() if n not in options.lengths):
        is_long = options.max_length is not None and length > options.max_length
        rule = f"above the limit of {options.max_length}" if is_long else "which is not allowed"
        raise PrefixCodeError(f"the code has a word of length {length}, {rule}")
    if options.alphabetic and not _core.trie_in_order(lengths, np.flatnonzero(source.used), 2):
        raise PrefixCodeError("no alphabetic code has these lengths in this order")


def _standing(
    source: Distribution, used: Lengths, best: Lengths, objective: Objective
) -> _Standing:
    value, optimum = source.redundancy(used, objective), source.redundancy(best, objective)
    ours, least = value, optimum
    if objective.d == 0 and objective.b > -1:  # near b = −1, R is so vast that it hides the gap
        ours, least = source.mean(used), source.mean(best)
    if least >= ours or math.isclose(least, ours, rel_tol=1e-13, abs_tol=1e-13):
        return _Standing(value)
    # Where both ways agree, keep the bits of `redundancy - optimum`, as `Report` says.
    gap = value - optimum if math.isclose(value - optimum, ours - least) else ours - least
    return _Standing(optimum, gap)


def _standing_by_cost(
    source: Distribution, lengths: Lengths, best: Lengths, cost: Cost
) -> _Standing:
    gap = 0.0 if lengths is best else _cost_gap(source.weights, lengths, best, cost)
    return _Standing(source.mean_cost((best if gap else lengths)[source.used], cost), gap)


def _cost_gap(weights: Weights, lengths: Lengths, best: Lengths, cost: Cost) -> float:
    """In exact arithmetic, since large costs would hide it in the floats of two means."""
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


def _rival(problem: Problem, source: Distribution, best: Lengths) -> _Rival:
    """The code that the objective "huffman" gives with the same options."""
    _, objective, options, search, placed = problem
    cost, usual = options.checked_cost, source
    if (mixture := problem.mixture) and is_balanced(objective, mixture.how):
        return _Rival() if placed else _rival_of_balance(mixture, options)
    if mixture and mixture.how == "worst":
        # Nobody would build Huffman's code for the largest probabilities.
        if placed:
            return _Rival()
        if not cost:
            usual = Distribution(combined(mixture.sources, "equal"), options.radix)

    def huffman(options: Options, search: Search) -> Lengths | None:
        try:
            lengths: Lengths = search(usual.weights, Objective.huffman(), options)[source.used]
        except PrefixCodeError:  # that search may have a smaller budget
            return None
        return lengths

    if cost:
        kept = huffman(replace(options, cost=None, max_length=options.lengths[-1]), search)
    elif objective.d == 0 and usual is source:
        kept = best[source.used]
    else:
        kept = huffman(options, search)
    free = kept
    if options.is_constrained:
        free = huffman(Options(radix=options.radix), optimal_lengths)
    mean_cost = None
    if cost and kept is not None:
        with suppress(PrefixCodeError):  # its codewords may cost too much
            mean_cost = source.mean_cost(kept, cost)
    if cost and mixture and mixture.how == "worst":
        return _Rival(mean_cost=mean_cost)
    return _Rival(
        None if kept is None else source.redundancy(kept, objective),
        None if kept is None else usual.mean(kept),
        mean_cost,
        None if free is None else usual.mean(free),
    )


def _rival_of_balance(mixture: Combined, options: Options) -> _Rival:
    """Huffman's code for the average source, under the source that it serves worst."""
    lengths = optimal_lengths(combined(mixture.sources, "equal"), Objective.huffman(), options)
    return _Rival(worst_mean_redundancy(measure_sources(mixture, lengths, options.radix)))


def _by_source(problem: Problem, lengths: Lengths) -> list[SourceMeasures] | None:
    if not problem.mixture:
        return None
    if problem.placed:  # a symbol of weight 0 may lie beyond a standard's table
        lengths = np.append(lengths, 0)[np.minimum(problem.placed.places, len(lengths))]
    return measure_sources(problem.mixture, lengths, problem.options.radix)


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
