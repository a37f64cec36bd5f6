"""Finding the values of d at which the optimal code changes, along a line of constant b ≥ 0."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..support.logarithms import LN2, exponential_mean, first_true, log_sum
from .distribution import Distribution
from .finder import CodeFinder

_TIE = 1e-12  # codes that differ by less are equally good
# A code can be optimal on two separate intervals, so the search also probes these values of d.
# Beyond the last probe, the second term of R is below _TIE.
_PROBES = [k / 64 for k in range(-64, 128)] + [2 ** (k / 16) for k in range(16, 34 * 16)]


class Stretch(NamedTuple):
    """An interval of d on which one code is optimal, and a d at which that code was built."""

    begin: float
    end: float
    found_at: float


class Line:
    """The optimal codes at one b, for d ≥ −1, where a likelier symbol is never longer."""

    def __init__(self, source: Distribution, b: float) -> None:
        self.b, self._finder = b, CodeFinder(source.weights)
        likeliest_first = np.argsort(source.values)[::-1]
        self._log_p = source.log_p[likeliest_first]
        self._ideal = source.ideal_lengths(b)[likeliest_first]
        self._numbers: dict[float, int] = {}

    def code_at(self, d: float) -> int:
        """The `CodeFinder` number of the optimal code at d."""
        if d not in self._numbers:
            self._numbers[d] = self._finder.at(self.b, d)
        return self._numbers[d]

    def has_more_codes(self, count: int, low: float, high: float) -> bool:
        """Whether the probes alone show more than `count` codes, which is quick to find out."""
        probes = [d for d in _PROBES if low < d < high]
        if len(probes) <= count or len(set(map(self.code_at, probes))) <= count:
            return False
        steps = ((self.code_at(d), self.code_at(before), d) for before, d in pairwise(probes))
        return count <= sum(
            new != old and self._advantage(new, old)(d) > _TIE for new, old, d in steps
        )

    def stretches(self, low: float, high: float) -> Iterator[Stretch]:
        """Yield the stretches from `low` to `high`, in order."""
        begin = found_at = low
        for change, next_found_at in self._changes(low, high):
            if change - begin > 1e-9 * max(1, abs(begin)):  # else they only tied at the start
                yield Stretch(begin, change, found_at)
                begin = change
            found_at = next_found_at
        yield Stretch(begin, high, found_at)

    def stretch_around(self, d: float, low: float, high: float) -> Stretch:
        """The stretch of the code at d, as far as it lies between `low` and `high`."""
        begin, end = (next(self._changes(d, limit), (limit,))[0] for limit in (low, high))
        return Stretch(begin, end, d)

    def _changes(self, origin: float, limit: float) -> Iterator[tuple[float, float]]:
        """Yield each d where the code changes, moving up or down from `origin` to `limit`.

        Each comes with a d at which the next code can be built.

        `current` is optimal at `reached`, and `ahead` is a stack of the probes still to visit,
        nearest on top. If the next probe has a better code, bisection finds the d at which the two
        codes cost the same. Either that is the boundary between them, or a third code beats both
        there, and that d becomes the next probe.
        """
        low, high = sorted((origin, limit))
        probes = [d for d in _PROBES if low < d < high]
        ahead = ([limit] if limit < math.inf else []) + (probes[::-1] if origin == low else probes)
        reached, current = origin, self.code_at(origin)
        while ahead:
            probe = ahead[-1]
            rival = self.code_at(probe)
            if rival == current or (gain := self._advantage(rival, current))(probe) <= _TIE:
                reached = ahead.pop()
                continue
            change = _first_gain(gain, reached, probe)
            third = self.code_at(change)
            if (
                change not in (reached, probe)
                and third not in (current, rival)
                and self._advantage(third, current)(change) > _TIE
            ):
                ahead.append(change)
                continue
            yield change, probe
            reached, current = change, rival

    def _advantage(self, new: int, old: int) -> Callable[[float], float]:
        """How much less the new code costs, as a function of d."""
        after, before = self._finder.sorted_lengths(new), self._finder.sorted_lengths(old)
        # Symbols on which the codes agree would only add rounding error to the difference.
        differ = np.flatnonzero(after != before)
        ideal = self._ideal[differ]
        worse, better = before[differ] - ideal, after[differ] - ideal
        # Merge neighbours of equal redundancy. On Campbell's line, only a few groups remain.
        starts = np.flatnonzero(np.append(True, (np.diff(worse) != 0) | (np.diff(better) != 0)))
        log_p = np.logaddexp.reduceat(self._log_p[differ], starts)
        log_p, worse, better = log_p - log_sum(log_p), worse[starts], better[starts]
        return lambda d: (
            exponential_mean(worse, log_p, d * LN2) - exponential_mean(better, log_p, d * LN2)
        )


def _first_gain(gain: Callable[[float], float], origin: float, probe: float) -> float:
    """The d at which a gain turns positive, on the way from `origin` to `probe`."""
    if origin == math.inf:
        return origin
    sign = 1 if origin <= probe else -1
    change = sign * first_true(lambda d: gain(sign * d) > 0, sign * origin, sign * probe) + 0.0
    # Codes of equal mean length cross at 0 exactly, where bisection finds only rounding error.
    if origin == 0 and abs(gain(0)) <= _TIE and abs(gain(change / 2)) <= _TIE:
        return 0.0
    return change
