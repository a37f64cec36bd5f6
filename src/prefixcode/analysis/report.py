"""`Report`, the measures of a code, and its formatting as text and HTML."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import fmean
from typing import Any, NamedTuple, TypeAlias

from ..objective import Objective
from ..support.text import bits_figure, figure, html_table
from ..weights.checked import looks_like_a_slip
from ..weights.sources import How
from .by_source import SourceMeasures, sources_html, sources_text

_MEAN_LENGTH, _LONGEST = "mean length", "longest codeword"

_Row: TypeAlias = tuple[str, str]  # a label and its value


# Existing pickles refer to this module by name, so the class cannot move.
@dataclass(frozen=True, kw_only=True)
class Report:
    """The measures of a code for given weights. `analyze` returns one. Print it for a summary.

    Measures cover the symbols of positive weight, and are in bits, or in digits of `radix`.
    "Huffman's code" means the code of minimum mean length under the same constraints. Its measures
    are None if finding it would take too long. With `combine="worst"`, it is built for the average
    source, and its mean lengths refer to that source. If there is also a cost or a standard
    (DEFLATE or JPEG), they are None.

    With `digit_costs`, every measure uses a codeword's cost instead of its length, including
    `max_length` and the entropy. Logarithms are to the base D for which Σ D^−cost = 1 over the
    digits. Huffman's code gives the cheaper digit to the heavier child of each merge.

    With `combine="balanced"` and the objective "huffman", R is the mean redundancy of the worst
    source. Its exact optimum is unknown, so `optimum` is the proven `lower_bound`, and the code is
    at most `gap` from optimal. Huffman's code is again built for the average source.

    Attributes:
        objective: What the code is judged by. With `cost=`, it applies only to `redundancy` and
            `lower_bound`.
        radix: The number of digits, which is 2 for bits.
        redundancy: R, the quantity that `objective` minimises. For "huffman" it is the mean length
            minus the entropy. For "campbell" it is `exponential_mean_length` minus the logarithm of
            the number of symbols, so it is often negative.
        optimum: The minimum R of any code, under the constraints if there are any.
        gap: `redundancy − optimum`, which is 0 for an optimal code.
        lower_bound: No code has a smaller R.
        upper_bound: The optimum is below this, or equal to it if there is only one symbol. None
            under constraints.
        exponential_mean_length: What Campbell's objective minimises. None for other objectives.
        mean_length: The mean codeword length.
        variance: The variance of the codeword length.
        max_length: The length of the longest codeword.
        total_length: Σ weight × length, exact unless the weights are floats.
        entropy: Shannon's entropy. No code has a smaller mean length.
        max_redundancy: The largest lᵢ + log pᵢ; for "minimax:B", the largest B-redundancy.
        max_redundancy_probability: The probability of the symbols that reach it.
        kraft_sum: Σ radix^−lᵢ, which is 1 for a complete code.
        mean_cost: With `cost=`, the mean cost. `optimum` and `gap` then refer to it instead of R.
            With `digit_costs`, it repeats `mean_length`.
        huffman_mean_cost: The mean cost of Huffman's code.
        huffman_redundancy: R for Huffman's code.
        huffman_mean_length: The mean length of Huffman's code.
        unconstrained_mean_length: The mean length of the unconstrained Huffman code of the same
            radix.
        combine: How several sources were combined, or None for one source.
        sources: With `combine=`, each source's "name", "mean_length", "entropy", "mean_redundancy"
            and "max_redundancy". The other measures are then those of the combined weights.
        digit_costs: What each digit costs, if that was given.
        fixed_length: The length of the shortest fixed-length code. For blocks, that of the original
            symbols times `block_size`. None with `digit_costs`.
        block_size: The number of symbols in a block, for the weights of `block_weights`. The other
            measures are per block.
        rule: "shannon", "fano" or "drmota-szpankowski", if the code was built that way.

    >>> from prefixcode import analyze
    >>> print(analyze([36, 30, 20, 14], [2, 2, 2, 2], "campbell:1"))
    objective                campbell:1
    exponential mean length  2.000000 bits (optimal)
      Huffman's code         2.214125 (this code: 0.214125 less)
    mean length              2.000000 bits
      Huffman's code         1.980000 (this code: 0.020000 more, +1.01%)
    ...
    """

    objective: Objective
    radix: int
    redundancy: float
    optimum: float
    gap: float
    lower_bound: float
    upper_bound: float | None
    exponential_mean_length: float | None
    mean_length: float
    variance: float
    max_length: int
    total_length: int | Fraction | float
    entropy: float
    max_redundancy: float
    max_redundancy_probability: float
    kraft_sum: float
    mean_cost: float | None = None
    huffman_mean_cost: float | None = None
    # Older pickles lack these four fields, so they are excluded from comparison.
    huffman_redundancy: float | None = field(default=None, compare=False)
    huffman_mean_length: float | None = field(default=None, compare=False)
    unconstrained_mean_length: float | None = field(default=None, compare=False)
    combine: How | None = field(default=None, compare=False)
    sources: list[SourceMeasures] | None = field(default=None, hash=False)
    digit_costs: tuple[int | Fraction, ...] | None = None
    fixed_length: int | None = field(default=None, compare=False)
    block_size: int = 1
    rule: str | None = None

    @property
    def efficiency(self) -> float:
        """The entropy divided by the mean length. It is at most 1."""
        return min(self.entropy / self.mean_length, 1.0)

    def __str__(self) -> str:
        rows = _rows(self)
        width = max(len(name) for name, _ in rows) + 2
        text = "\n".join(name.ljust(width) + value for name, value in rows)
        return f"{text}\n\n{sources_text(self.sources, *_terms(self))}" if self.sources else text

    def _repr_html_(self) -> str:
        table = html_table(("measure", "value"), _rows(self))
        return table + sources_html(self.sources, *_terms(self)) if self.sources else table


def report_fields(report: Report) -> dict[str, Any]:
    """The report as a dict, for JSON output."""
    return {**vars(report), "efficiency": report.efficiency}


class _Goal(NamedTuple):
    """The measure that was minimised, under the name that the report gives it."""

    name: str
    value: float
    huffman: float | None
    shift: float = 0.0  # this measure minus R, which is the same for every code


def is_balanced(objective: Objective, combine: How | None) -> bool:
    """Whether a code is judged by the mean redundancy of its worst source."""
    return combine == "balanced" and objective.d == 0 and objective.b == 0


def _terms(report: Report) -> tuple[str, str]:
    """What is measured of a codeword, and in which unit."""
    if report.digit_costs:
        return "cost", "units"
    return "length", "bits" if report.radix == 2 else f"digits of radix {report.radix}"


def _has_length_cost(report: Report) -> bool:
    return report.mean_cost is not None and not report.digit_costs


def _rows(report: Report) -> list[_Row]:
    """The rows of the report. With digit costs, the labels say "cost" instead of "length"."""
    objective, *rows = _rows_in_lengths(report)
    if not report.digit_costs:
        return [objective, *rows]
    costs = ("digit costs", ", ".join(map(figure, report.digit_costs)))
    names = (name.replace(_LONGEST, "largest cost").replace("length", "cost") for name, _ in rows)
    return [objective, costs, *zip(names, (text for _, text in rows), strict=True)]


def _rows_in_lengths(report: Report) -> list[_Row]:
    goal = _goal(report)
    return [
        ("rule" if report.rule else "objective", _objective(report)),
        *_goal_rows(report, goal),
        *_efficiency_rows(report),
        *_length_rows(report, goal),
        *_redundancy_rows(report, goal),
        ("Kraft sum", f"{report.kraft_sum:.9g}"),
        *_scaling_rows(report),
    ]


def _amount(report: Report, value: float) -> str:
    """Format a measure. A tiny number of bits is a rounding error, but a tiny cost may be real."""
    return bits_figure(value) if report.mean_cost is None else figure(value)


def _goal_rows(report: Report, goal: _Goal) -> list[_Row]:
    """The minimised measure and the mean length, each compared with Huffman's code."""
    _, unit = _terms(report)
    amount = _amount(report, goal.value) + ("" if _has_length_cost(report) else f" {unit}")
    rows = [(goal.name, f"{amount} ({_verdict(report, goal)})")]
    if goal.name != _MEAN_LENGTH:
        if goal.huffman is not None:
            rows.append((_huffman_label(report), _beside(goal.value, goal.huffman)))
        rows.append((_MEAN_LENGTH, f"{figure(report.mean_length)} {unit}"))
    return rows + _other_mean_lengths(report, is_goal=goal.name == _MEAN_LENGTH)


def _efficiency_rows(report: Report) -> list[_Row]:
    rows = []
    if report.fixed_length and report.combine != "worst":
        rows.append(("  fixed-length code", _saving(report.mean_length, report.fixed_length)))
    rows += [("entropy", figure(report.entropy)), ("efficiency", f"{report.efficiency:.2%}")]
    if (size := report.block_size) > 1:
        _, unit = _terms(report)
        rows.append(("mean length per symbol", f"{figure(report.mean_length / size)} {unit}"))
        rows.append(("entropy per symbol", figure(report.entropy / size)))
    return rows


def _length_rows(report: Report, goal: _Goal) -> list[_Row]:
    rows = [("variance", figure(report.variance))]
    if goal.name != _LONGEST:
        rows.append((_LONGEST, figure(report.max_length)))
    return [*rows, ("total length", figure(report.total_length))]


def _redundancy_rows(report: Report, goal: _Goal) -> list[_Row]:
    probability = figure(report.max_redundancy_probability)
    if report.objective.d == math.inf:  # the maximum is already shown, as the goal
        rows = [("probability of the worst case", probability)]
    else:
        peak = _amount(report, report.max_redundancy)
        rows = [("largest redundancy", f"{peak} with probability {probability}")]
    if not _has_length_cost(report):
        rows.append(("bounds on the optimum", _bounds(report, goal.shift)))
    return rows


def _scaling_rows(report: Report) -> list[_Row]:
    """A warning row if the weights look like probabilities, but do not sum to 1."""
    if report.combine is None and 0 < report.total_length < 2 * report.mean_length:
        total = (float(report.total_length) / report.mean_length) ** (1 / report.block_size)
        if looks_like_a_slip(total):
            return [("sum of the weights", f"{total:.6g}, so they were scaled to sum to 1")]
    return []


def _saving(ours: float, fixed: int) -> str:
    if _are_alike(ours, fixed):
        return f"{fixed} (the same)"
    return f"{fixed} (this code {'saves' if ours < fixed else 'adds'} {abs(1 - ours / fixed):.2%})"


def _verdict(report: Report, goal: _Goal) -> str:
    if not report.gap:
        return "the same as Huffman's code" if report.rule else "optimal"
    if is_balanced(report.objective, report.combine):
        return f"at most {figure(report.gap)} above the optimum"
    best = goal.value - report.gap if goal.name == _MEAN_LENGTH else report.optimum + goal.shift
    return f"{figure(report.gap)} above the optimum, {_amount(report, best)}"


def _objective(report: Report) -> str:
    name = "custom cost function" if _has_length_cost(report) else str(report.objective)
    if report.rule:
        name = f"{report.rule.title()}'s code, judged by its mean length"
    if report.block_size > 1:
        return f"{name}, on blocks of {report.block_size} symbols"
    if not report.sources:
        return name
    count = f"{len(report.sources):,} source{'s' * (len(report.sources) > 1)}"
    if report.combine == "balanced":
        return f"{name}, on a balanced mixture of {count}"
    return f"{name}, on {count}" + (f" combined by {report.combine}" if report.combine else "")


def _goal(report: Report) -> _Goal:
    if report.mean_cost is not None and _has_length_cost(report):
        return _Goal("mean cost", report.mean_cost, report.huffman_mean_cost)
    name, value = _minimised_measure(report)
    shift = 0.0 if value == report.redundancy else value - report.redundancy  # R may be ±∞
    huffman = report.huffman_redundancy
    return _Goal(name, value, None if huffman is None else huffman + shift, shift)


def _minimised_measure(report: Report) -> tuple[str, float]:
    """The name and value of the most familiar measure that differs from R by a constant."""
    b, d = report.objective.b, report.objective.d
    if is_balanced(report.objective, report.combine):
        return "mean redundancy, worst source", report.redundancy
    if d == 0 and b > -1:
        return _MEAN_LENGTH, report.mean_length
    if report.exponential_mean_length is not None:
        name = _LONGEST if d == math.inf else "exponential mean length"
        return name, report.exponential_mean_length
    if (b, d, report.combine) == (0, math.inf, "worst"):
        return "largest redundancy, any source", _max_redundancy_of_any_source(report)
    if d == math.inf:
        return "largest b-redundancy" if b else "largest redundancy", report.redundancy
    return "d-average b-redundancy" if b else "exponential mean redundancy", report.redundancy


def _max_redundancy_of_any_source(report: Report) -> float:
    if report.digit_costs and report.sources:
        return max(source["max_redundancy"] for source in report.sources)
    # R is computed after normalising the per-symbol maxima to sum to 1. Undo that.
    total = float(report.total_length) / report.mean_length
    return report.redundancy + math.log(total, report.radix)


def _constraints_bind(report: Report) -> bool:
    """Whether the constraints lengthen Huffman's code, so that both versions are shown."""
    kept, free = report.huffman_mean_length, report.unconstrained_mean_length
    return free is not None and (kept is None or not _are_alike(kept, free))


def _huffman_label(report: Report) -> str:
    return "  constrained Huffman" if _constraints_bind(report) else "  Huffman's code"


def _other_mean_lengths(report: Report, is_goal: bool) -> list[_Row]:
    ours, kept, rows = report.mean_length, report.huffman_mean_length, []
    if report.combine == "worst" and report.sources:
        ours, is_goal = fmean(source["mean_length"] for source in report.sources), False
        rows.append(("mean length, average source", f"{figure(ours)} {_terms(report)[1]}"))
    is_that_code = (
        is_goal and not report.digit_costs and kept is not None and _are_alike(ours, kept)
    )
    if kept is not None and not is_that_code:
        rows.append((_huffman_label(report), _beside(ours, kept, as_share=True)))
    if (free := report.unconstrained_mean_length) is not None and _constraints_bind(report):
        rows.append(("  unconstrained Huffman", _beside(ours, free, as_share=True)))
    return rows


def _beside(ours: float, theirs: float, as_share: bool = False) -> str:
    """Another code's figure, and how this code differs."""
    if not math.isfinite(ours - theirs):
        return figure(theirs)
    if _are_alike(ours, theirs):
        return f"{bits_figure(theirs)} (the same)"
    difference = f"{figure(abs(ours - theirs))} {'more' if ours > theirs else 'less'}"
    share = f", {ours / theirs - 1:+.2%}" if as_share else ""
    return f"{figure(theirs)} (this code: {difference}{share})"


def _are_alike(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-13, abs_tol=1e-13)


def _bounds(report: Report, shift: float) -> str:
    lower = bits_figure(report.lower_bound + shift)
    if report.upper_bound is None:
        return f"at least {lower}"
    return f"{lower} to {figure(report.upper_bound + shift)}"
