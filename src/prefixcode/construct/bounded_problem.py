"""What the searches under length bounds work on."""

from dataclasses import dataclass

import numpy as np

from .. import _core
from ..objective import Objective
from ..support.arrays import Array, Lengths
from .cost import Cost

PROBLEM = "these length bounds"  # in a refusal


@dataclass(slots=True)
class Problem:
    """Positive weights, lightest leaf first, and the bounds of each.

    A search also gets its `levels`, as a range of lengths. No least length lies outside them. If a
    greatest length does, the last level is endless: the symbol may go to any depth.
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
