"""The optimal code at every point of a lattice on the (b, d) plane.

`map_plane` keeps off the lines where codes tie, and fills in the cells whose corners agree. Here
the named lines are on the lattice, and each code is built just as `build` would build it.
"""

import math
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from ..construct.choose import is_reversed, optimal_profile
from ..construct.options import Options
from ..construct.ranking import sorted_positive
from ..errors import PrefixCodeError, whole_number
from ..objective import Objective
from ..weights.checked import Weights

# Cells along each side. All are even, which puts 0 on the axes. The finer ones also have 1 and 2.
_CELLS = (480, 240, 120, 60, 24, 16, 8, 4, 2)
_PLAIN_CELLS = 16
_PYTHON_NUMBER_COST = 16  # weights that fit no machine word take about so many times as long


class Shape(NamedTuple):
    """A code's lengths, without their assignment to symbols."""

    is_reversed: bool  # the least likely symbols have the shortest codewords
    profile: tuple[int, ...]  # the number of codewords of length 1, 2, …


@dataclass(frozen=True)
class Lattice:
    """`axis` has the values of both b and d. `points` has an index into `shapes`, row by row."""

    axis: list[float]
    shapes: list[Shape]
    points: list[int]


def lattice_of(weights: Weights, max_samples: int | None = None) -> Lattice:
    """Build the optimal code at each point of the finest lattice that has at most `max_samples`.

    As for `map_plane`, 0 selects the basic lattice of 17 × 17 = 289 points.
    """
    rising, options = sorted_positive(weights), Options()
    if max_samples is None:
        work = len(rising) * (_PYTHON_NUMBER_COST if rising.dtype.kind == "O" else 1)
        cells = 240 if work <= 64 else 120 if work <= 512 else 60 if work <= 8192 else 24
    else:
        cells = _cells_within(whole_number(max_samples, "max_samples", 0))
    axis = [_round_value(step, cells) for step in range(cells + 1)]
    is_uniform = rising[0] == rising[-1]

    def shape_at(objective: Objective) -> Shape:
        profile = optimal_profile(rising, objective, options)
        # Reversal changes nothing if all the weights are equal, or all the lengths are.
        reverse = is_reversed(objective) and not is_uniform and any(profile[:-1])
        return Shape(reverse, tuple(profile))

    numbers: dict[Shape, int] = {}
    points = [
        numbers.setdefault(shape_at(Objective(b, d)), len(numbers)) for d in axis for b in axis
    ]
    return Lattice(axis, list(numbers), points)


def _cells_within(samples: int) -> int:
    if samples == 0:
        return _PLAIN_CELLS
    for cells in _CELLS:
        if (cells + 1) ** 2 <= samples:
            return cells
    least = (_CELLS[-1] + 1) ** 2
    raise PrefixCodeError(f"an HTML map needs at least {least} samples, not {samples}")


def _round_value(step: int, cells: int) -> float:
    """The shortest decimal within a fifth of a cell of a step. Steps are even in 1 − 1/(2 + value).

    >>> [_round_value(step, 8) for step in range(9)]
    [-1.0, -0.86, -0.7, -0.4, 0.0, 0.7, 2.0, 6.0, inf]
    """
    if step == cells:
        return math.inf
    exact = cells / (cells - step) - 2
    decimals = (round(exact, places) + 0.0 for places in count())  # −0.0 becomes 0.0
    return next(value for value in decimals if abs(cells - cells / (2 + value) - step) < 0.2)
