"""The input of the searches under per-symbol length bounds."""

from dataclasses import dataclass

import numpy as np

from .. import _core
from ..objective import Objective
from ..support.arrays import Array, Lengths
from .cost import Cost

PROBLEM = "these length bounds"  # how error messages name this problem


@dataclass(slots=True)
class Problem:
    """Positive weights, lightest leaf first, with the minimum and maximum length of each.

    A search also gets `levels`, a range of lengths that includes every minimum length. If a maximum
    length lies beyond it, the last level is unbounded: that symbol may go to any depth.
    """

    leaves: Array
    least: Lengths
    greatest: Lengths
    usual: Lengths  # of a code that ignores the bounds
    objective: Objective
    cost: Cost | None
    radix: int
    is_complete: bool

    def blank_code(self, levels: range) -> tuple[_core.BoundedCode, Lengths]:
        """The bounds as the core takes them, and the array that it fills."""
        lengths, last = np.empty(len(self.leaves), np.int64), len(levels) - 1
        code = _core.BoundedCode(self.least, self.greatest, lengths, self.radix, levels[0], last)
        return code, lengths
