"""Names for the types of numbers and arrays that the stages pass along."""

from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Lengths: TypeAlias = NDArray[np.int64]
Exact: TypeAlias = int | Fraction
