"""The optimal codes along a line of the plane."""

import math
from collections.abc import Callable, Iterator
from typing import Any, Literal

from ..errors import PrefixCodeError, quoted, whole_number
from ..numerics import LN2, exponential_mean, first_true, log_sum
from ..objective import Objective, real_number
from ..weights import WeightsLike, as_weights
from .comparison import summary
from .distribution import Distribution
from .finder import CodeFinder

# For each line: b, and where it starts. Below β = −1, Campbell's code is always the unary one.
LINES = {"nath": (0.0, 0.0), "campbell": (math.inf, -1.0)}

_TIE = 1e-12  # codes that differ by less are equally good
_LENGTHS_LISTED = 5_000_000
# A code may come back after another one, so the search also looks in at these d. Past the last,
# the second term of R is below _TIE.
_PROBES = [k / 64 for k in range(-64, 128)] + [2 ** (k / 16) for k in range(16, 34 * 16)]


def sweep(
    weights: WeightsLike,
    line: Literal["nath", "campbell"] = "nath",
    *,
    start: float | None = None,
    stop: float = math.inf,
    max_codes: int | None = None,
) -> dict[str, Any]:
    """The distinct optimal codes as d rises, and the d at which each gives way to the next.

    Nath's line runs from Huffman at d = 0 to minimax, and Campbell's from the unary code at
    β = −1 to the most even lengths. Each entry of "codes" has "from", "to", an "objective" in
    between, the measures of `compare`, and "lengths". If "complete" is false, the list ended at
    `max_codes`, which by default keeps it to 5 million lengths.

    >>> [round(code["to"], 6) for code in sweep([58, 12, 11, 10, 9], "campbell")["codes"]]
    [-0.662965, 1.334419, inf]
    """
    if line not in LINES:
        raise PrefixCodeError(f"the line must be 'nath' or 'campbell', not {quoted(line)}")
    checked, (b, origin) = as_weights(weights), LINES[line]
    low, high = real_number(origin if start is None else start, "start"), real_number(stop, "stop")
    if not -1 <= low < high:
        raise PrefixCodeError(
            f"a sweep must rise from d = -1 or later, not run {low:g} to {high:g}"
        )
    most = max(20, _LENGTHS_LISTED // len(checked.values)) if max_codes is None else max_codes
    most = whole_number(most, "max_codes", 1)

    finder, source = CodeFinder(checked), Distribution(checked)
    codes: list[dict[str, Any]] = []
    for begin, end, number in _stretches(finder, source, b, low, high):
        inside = (begin + end) / 2 if end < math.inf else math.inf
        entry = {
            "from": begin,
            "to": end,
            "objective": str(Objective(b, _short(begin, inside, end))),
        }
        codes.append(entry | summary(source, finder.lengths(number)))
        if len(codes) == most:
            break
    return {"line": line, "complete": codes[-1]["to"] == high, "codes": codes}


def _short(low: float, middle: float, high: float) -> float:
    """The number with the fewest digits in the middle half of an interval."""
    rounded = (float(f"{middle:.{digits}g}") for digits in range(1, 18))
    return next(x for x in rounded if x == middle or abs(x - middle) < (high - low) / 4)


def _stretches(
    finder: CodeFinder, source: Distribution, b: float, low: float, high: float
) -> Iterator[tuple[float, float, int]]:
    """Where two codes cost the same, either one follows the other or a third beats both."""
    ideal = source.ideal_lengths(b)

    def advantage(new: int, old: int) -> Callable[[float], float]:
        # Symbols on which the codes agree would only drown the difference.
        after, before = (finder.lengths(number)[source.used] for number in (new, old))
        differ = after != before
        log_p = source.log_p[differ] - log_sum(source.log_p[differ])
        worse, better = (before - ideal)[differ], (after - ideal)[differ]
        return lambda d: (
            exponential_mean(worse, log_p, d * LN2) - exponential_mean(better, log_p, d * LN2)
        )

    probes = [d for d in _PROBES if low < d < high] + ([high] if high < math.inf else [])
    ahead, begin, current = probes[::-1], low, finder.at(b, low)
    while ahead:
        probe = ahead[-1]
        rival = finder.at(b, probe)
        if rival == current or (gain := advantage(rival, current))(probe) <= _TIE:
            low = ahead.pop()
            continue
        change = first_true(lambda d, gain=gain: gain(d) > 0, low, probe)  # type: ignore[misc]
        third = finder.at(b, change)
        if (
            low < change < probe
            and third not in (current, rival)
            and advantage(third, current)(change) > _TIE
        ):
            ahead.append(change)
            continue
        if change - begin > 1e-9 * max(1, abs(begin)):  # else they only tied at the start
            yield begin, change, current
            begin = change
        low, current = change, rival
    yield begin, high, current
