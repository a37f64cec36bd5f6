"""Type aliases for the numbers and arrays that are passed around the package."""

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any, Protocol, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Lengths: TypeAlias = NDArray[np.int64]
Exact: TypeAlias = int | Fraction


class SupportsArray(Protocol):
    """A NumPy array, a pandas Series, or another library's array."""

    def __array__(self) -> Array: ...


class SupportsBuffer(Protocol):
    """`collections.abc.Buffer`, which Python 3.11 lacks."""

    def __buffer__(self, flags: int, /) -> memoryview: ...


# NumPy declares that arrays are buffers only from Python 3.12 on.
BytesLike: TypeAlias = SupportsBuffer | Array
# Text, bytes, an array or tokens.
Data: TypeAlias = Iterable[Hashable] | SupportsArray | SupportsBuffer
# A number for each symbol. The keys are Any because a Mapping is invariant in them.
Numbers: TypeAlias = Mapping[Any, SupportsFloat] | Iterable[SupportsFloat] | SupportsArray
