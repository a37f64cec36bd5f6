"""What the searches under length bounds work on."""

from dataclasses import dataclass

import numpy as np

from .. import _core
from ..objective import Objective
from ..support.arrays import Array, Lengths
from .cost import Cost


@dataclass(slots=True)
class Problem:
    """Positive weights, lightest leaf first, and the bounds of each.

    The levels of a search have the lengths from `shortest` to `longest`. A symbol whose greatest
    length lies beyond them may go to any depth.
    """

    leaves: Array
    least: Lengths
    greatest: Lengths
    objective: Objective
    cost: Cost | None
    radix: int
    shortest: int
    longest: int

    @property
    def lengths(self) -> range:
        """Those of the levels."""
        return range(self.shortest, self.longest + 1)

    def blank_code(self) -> tuple[_core.BoundedCode, Lengths]:
        """The bounds as the core takes them, and the array that it fills."""
        lengths, last = np.empty(len(self.leaves), np.int64), self.longest - self.shortest
        code = _core.BoundedCode(
            self.least, self.greatest, lengths, self.radix, self.shortest, last
        )
        return code, lengths
