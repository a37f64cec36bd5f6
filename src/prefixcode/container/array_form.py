"""Hints for the block encoder about an array: its element type and its strides."""

import ast
import math
import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .numbers import is_number, width_of

NPY_MAGIC = b"\x93NUMPY"
_MAX_AXES = 4  # the encoder tries every pair of them
NPY_HEADER_BYTES = 10_000  # NumPy's own limit, since `literal_eval` parses the header


class ArrayForm(NamedTuple):
    """Affects only the compression ratio: each block holds all that its decoder needs."""

    kind: str  # the byte order, and f, i or u
    width: int  # of a number, in bytes
    axes: list[int]  # the stride of each axis, in numbers, in increasing order
    start: int = 0  # with `end`, the byte range of the numbers in a stream of bytes
    end: float = math.inf

    def lead(self, position: int) -> int:
        """The distance in bytes from `position` in a stream of bytes to the start of a number."""
        return max(self.start - position, (self.start - position) % self.width)


def form_of(dtype: np.dtype[Any], shape: Sequence[int], byte_order: str = "<") -> ArrayForm:
    """The form of an array in C order. A complex number counts as two adjacent floats.

    >>> form_of(np.dtype("float32"), (480, 640, 3))
    ArrayForm(kind='<f', width=4, axes=[1, 3, 1920], start=0, end=inf)
    """
    width, axes = width_of(dtype), []
    stride = dtype.itemsize // width
    for size in reversed(shape):
        if size > 1:
            axes.append(stride)
        stride *= max(size, 1)
    is_float = dtype.kind in "fc" or "float" in dtype.name
    kind = "f" if is_float else "i" if dtype.name.startswith("int") else "u"
    return ArrayForm(byte_order + kind, width, axes[:_MAX_AXES])


def npy_form(start: bytes) -> ArrayForm | None:
    """Parse the header of an .npy file. None if `start` does not begin a numeric one."""
    if not start.startswith(NPY_MAGIC) or len(start) < 12:
        return None
    field = struct.Struct("<H" if start[6] == 1 else "<I")
    first, (size,) = 8 + field.size, field.unpack_from(start, 8)
    if first + size > NPY_HEADER_BYTES:
        return None
    try:
        header = ast.literal_eval(start[first : first + size].decode("latin-1"))
        dtype, shape = np.dtype(str(header["descr"])), list(header["shape"])
        shape = shape[::-1] if header["fortran_order"] else shape
    except (ValueError, TypeError, LookupError, SyntaxError, MemoryError, RecursionError):
        return None
    if not (is_number(dtype) and all(type(n) is int and 0 <= n < 2**63 for n in shape)):
        return None
    form = form_of(dtype, shape, ">" if dtype.str[0] == ">" else "<")
    return form._replace(start=first + size, end=first + size + dtype.itemsize * math.prod(shape))
