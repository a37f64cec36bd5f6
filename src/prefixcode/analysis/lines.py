"""The optimal codes along a line of the plane."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Literal, TypedDict

import numpy as np

from ..construct.choose import code_lengths
from ..errors import PrefixCodeError, quoted, whole_number
from ..objective import Objective, real_number
from ..weights.checked import WeightsLike, as_weights
from .comparison import Summary, summary
from .crossings import Line, Stretch
from .distribution import Distribution
from .regions import squash, unsquash
from .result import shown_briefly

# For each line: b, and where it starts. Below β = −1, Campbell's code is always the unary one.
LINES = {"nath": (0.0, 0.0), "campbell": (math.inf, -1.0)}

_LENGTHS_LISTED = 5_000_000
_FEWEST_CODES, _MOST_SAMPLED = 20, 41

_Span = TypedDict("_Span", {"from": float, "to": float})  # a class cannot have a field `from`


class SweptCode(_Span, Summary):
    """A code, and the interval of d on which it is optimal."""

    objective: str


class Sweep(TypedDict):
    """What `sweep` returns."""

    line: Literal["nath", "campbell"]
    complete: bool
    sampled: bool
    codes: list[SweptCode]


def sweep(
    weights: WeightsLike,
    line: Literal["nath", "campbell"] = "nath",
    *,
    start: float | None = None,
    stop: float = math.inf,
    max_codes: int | None = None,
) -> Sweep:
    """List the distinct optimal codes as d increases, and the d at which the code changes.

    The list is limited to `max_codes` codes, or by default to 5 million lengths in total. If it is
    truncated, "complete" is false. With `start` or `max_codes`, the list then ends early: pass the
    last "to" as `start` to continue. With neither, "sampled" is true and the list is a sample, with
    gaps, of the whole line. The sample includes both ends and the Huffman code.

    The default limit is never below 20 codes, and a sample has at most 41. Codes whose costs differ
    by less than 10⁻¹² count as one.

    Args:
        weights: How often each symbol occurs: a mapping from symbols, or a sequence, as for
            `build`.
        line: "nath" runs from Huffman at d = 0 to minimax. "campbell" runs from the unary code at β
            = −1 to the most even lengths.
        start: The first d, at least −1. By default 0 for "nath", and −1 for "campbell".
        stop: The last d.
        max_codes: The maximum number of codes to list.

    Returns:
        A dict of "line", "complete", "sampled" and "codes". Each code has "lengths", the measures
        of `compare`, the interval of d in which it is optimal ("from" and "to"), and an "objective"
        in that interval that builds those lengths.

    >>> [round(code["to"], 6) for code in sweep([58, 12, 11, 10, 9], "campbell")["codes"]]
    [-0.662965, 1.334419, inf]
    """
    if line not in LINES:
        raise PrefixCodeError(f"the line must be 'nath' or 'campbell', not {quoted(line)}")
    checked, (b, origin) = as_weights(weights), LINES[line]
    low, high = real_number(origin if start is None else start, "start"), real_number(stop, "stop")
    if not -1 <= low < high:
        raise PrefixCodeError(
            f"a sweep needs -1 <= start < stop, but start is {low:g} and stop is {high:g}"
        )
    most = max(_FEWEST_CODES, _LENGTHS_LISTED // len(checked.values))
    if max_codes is not None:
        most = min(whole_number(max_codes, "max_codes", 1), 2**62)

    source = Distribution(checked)
    search = Line(source, b)
    may_sample = start is None and max_codes is None
    has_too_many = may_sample and search.has_more_codes(most, low, high)
    stretches = [] if has_too_many else list(islice(search.stretches(low, high), most))
    complete = not has_too_many and stretches[-1].end == high
    sampled = may_sample and not complete
    if sampled:
        stretches = list(_spread(search, low, high, min(most, _MOST_SAMPLED)))
    codes: list[SweptCode] = []
    for stretch in stretches:
        objective = Objective(b, stretch.found_at if sampled else _point_inside(search, stretch))
        measures = summary(source, code_lengths(checked, objective))
        codes.append(
            {"from": stretch.begin, "to": stretch.end, "objective": str(objective), **measures}
        )
    return shown_briefly(Sweep(line=line, complete=complete, sampled=sampled, codes=codes))


def _spread(search: Line, low: float, high: float, count: int) -> Iterator[Stretch]:
    """Up to `count` stretches, evenly along the axis of the map, with the ends and d = 0."""
    even = unsquash(np.linspace(squash(low), squash(high), count))[1:-1]
    inner = [float(f"{d:.3g}") for d in even]
    if low < 0 < high:
        inner[int(np.abs(even).argmin())] = 0.0
    reached = -math.inf
    for d in [low, *sorted({d for d in inner if low < d < high}), high]:
        if d > reached:
            stretch = search.stretch_around(d, max(low, reached), high)
            reached = stretch.end
            yield stretch


def _point_inside(search: Line, stretch: Stretch) -> float:
    """A d that builds the code of a stretch, preferably a round number near its middle.

    Codes that tie to within rounding error can alternate inside one stretch.
    """
    begin, end, found_at = stretch
    middle = _short(begin, (begin + end) / 2, end)
    if search.code_at(middle) != search.code_at(found_at) and begin <= found_at <= end:
        return found_at
    return middle


def _short(low: float, middle: float, high: float) -> float:
    """The number with the fewest digits in the middle half of an interval."""
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, 18))
    return next(x for x in rounded if x == middle or abs(x - middle) < (high - low) / 4)
