"""What the encoder of a block may know of an array: its type, and where its neighbours lie."""

import ast
import math
import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .numbers import is_number, width_of

NPY_MAGIC = b"\x93NUMPY"
_MOST_AXES = 4  # each is tried with each of the others
NPY_HEADER_BYTES = 10_000  # as in NumPy, since Python parses it


class ArrayForm(NamedTuple):
    """It decides only how well the data compresses: a block holds all that decoding needs."""

    kind: str  # the byte order, and f, i or u
    width: int
    axes: list[int]  # how many numbers lie between neighbours along each, rising
    start: int = 0  # where the numbers lie in a stream of bytes
    end: float = math.inf

    def lead(self, position: int) -> int:
        """The bytes from this place in a stream of bytes to the next number."""
        return max(self.start - position, (self.start - position) % self.width)


def form_of(dtype: np.dtype[Any], shape: Sequence[int], byte_order: str = "<") -> ArrayForm:
    """For C order. The parts of a complex number are one more axis."""
    width, axes = width_of(dtype), []
    stride = dtype.itemsize // width
    for size in reversed(shape):
        if size > 1:
            axes.append(stride)
        stride *= max(size, 1)
    is_float = dtype.kind in "fc" or "float" in dtype.name
    kind = "f" if is_float else "i" if dtype.name.startswith("int") else "u"
    return ArrayForm(byte_order + kind, width, axes[:_MOST_AXES])


def npy_form(start: bytes) -> ArrayForm | None:
    """Of the .npy file that begins so, if it is one and holds numbers."""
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
